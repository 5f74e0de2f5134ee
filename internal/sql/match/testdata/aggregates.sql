-- case: fewer keys
CREATE VIEW v AS SELECT id, shop_id FROM clerk GROUP BY id, shop_id;
SELECT shop_id FROM clerk GROUP BY shop_id;
-- case: expressions over rolled-up sums
CREATE VIEW v AS SELECT shop_id, name, count(*) AS c, sum(pay) AS s FROM clerk WHERE shop_id >= 10 GROUP BY shop_id, name;
SELECT shop_id + 1 AS next, sum(pay) + 1 AS s, count(*) * 2 AS c FROM clerk WHERE shop_id > 10 GROUP BY shop_id;
-- case: only an expression is stored
CREATE VIEW v AS SELECT shop_id, sum(pay) / count(*) AS mean FROM clerk GROUP BY shop_id;
SELECT sum(pay) / count(*) AS mean FROM clerk WHERE shop_id > 1 GROUP BY shop_id;
-- case: a filter fixes the other key
CREATE VIEW v AS SELECT shop_id, name, count(DISTINCT pay) AS n FROM clerk GROUP BY shop_id, name;
SELECT shop_id, count(DISTINCT pay) AS n FROM clerk WHERE name = 'a' GROUP BY shop_id;
-- known: SELECT shop_id, n FROM v WHERE name = 'a'
-- case: a grand total of one group
CREATE VIEW v AS SELECT shop_id, count(DISTINCT pay) AS n, avg(bonus) AS mean FROM clerk GROUP BY shop_id;
SELECT count(DISTINCT pay) AS n, avg(bonus) AS mean FROM clerk WHERE shop_id = 1;
-- case: a grand total as it is
CREATE VIEW v AS SELECT count(*) AS n, max(pay) AS top, sum(bonus) AS s FROM clerk;
SELECT max(pay) - 1 AS top, count(1) AS n FROM clerk;
-- case: the only key is a constant
CREATE VIEW v AS SELECT name, count(*) AS n FROM clerk WHERE shop_id = 1 GROUP BY name;
SELECT shop_id, count(*) AS n FROM clerk WHERE shop_id = 1 GROUP BY shop_id;
-- case: count of a required column
CREATE VIEW v AS SELECT shop_id, name, count(*) AS n, sum(pay) AS s FROM clerk GROUP BY 1, 2;
SELECT shop_id, count(pay) AS n, avg(pay) AS mean FROM clerk GROUP BY 1;
-- case: count of a key
CREATE VIEW v AS SELECT shop_id, name, count(*) AS n FROM clerk GROUP BY 1, 2;
SELECT shop_id, count(name) AS n, count(DISTINCT name) AS d, min(name) AS m FROM clerk GROUP BY 1;
-- case: distinct count of a unique column
CREATE VIEW v AS SELECT shop_id, name, count(*) AS n FROM clerk GROUP BY 1, 2;
SELECT shop_id, count(DISTINCT id) AS n FROM clerk GROUP BY 1;
-- case: count from a distinct count of a unique column
CREATE VIEW v AS SELECT shop_id, name, count(DISTINCT id) AS n FROM clerk GROUP BY 1, 2;
SELECT shop_id, count(*) AS n FROM clerk GROUP BY 1;
-- case: distinct counts that cannot overlap
CREATE VIEW v AS SELECT shop_id, count(DISTINCT id) AS n FROM clerk GROUP BY 1;
SELECT count(DISTINCT id) AS n FROM clerk;
-- case: aggregates of a key at the same grouping
CREATE VIEW v AS SELECT shop_id, pay, count(*) AS n FROM clerk GROUP BY 1, 2;
SELECT shop_id, pay, sum(pay) AS s, max(pay) AS m, avg(pay) AS a FROM clerk GROUP BY 1, 2;
-- case: DISTINCT from a grouping
CREATE VIEW v AS SELECT shop_id, name, sum(pay) AS s FROM clerk GROUP BY 1, 2;
SELECT DISTINCT name FROM clerk;
-- case: a grouping from DISTINCT
CREATE VIEW v AS SELECT DISTINCT shop_id, name FROM clerk;
SELECT shop_id, count(DISTINCT name) AS n FROM clerk GROUP BY shop_id;
-- case: a count over DISTINCT
CREATE VIEW v AS SELECT shop_id, count(DISTINCT pay) AS n FROM clerk GROUP BY shop_id;
SELECT shop_id, count(*) AS n FROM (SELECT DISTINCT shop_id, pay FROM clerk) t GROUP BY shop_id;
-- case: HAVING after a roll-up
CREATE VIEW v AS SELECT shop_id, name, sum(pay) AS s FROM clerk GROUP BY 1, 2;
SELECT shop_id FROM clerk GROUP BY 1 HAVING sum(pay) > 10 AND shop_id > 1 ORDER BY sum(pay) DESC, 1 LIMIT 2;
-- case: a filter above the grouping
CREATE VIEW v AS SELECT shop_id, sum(pay) AS s FROM clerk GROUP BY 1 HAVING sum(pay) > 5;
SELECT * FROM (SELECT shop_id, sum(pay) AS s FROM clerk GROUP BY 1) t WHERE s > 10;
-- case: a filter above a join to the grouping
-- allow: shop
CREATE VIEW v AS SELECT shop_id, sum(pay) AS s FROM clerk GROUP BY 1 HAVING sum(pay) > 5;
SELECT p.name, t.s FROM shop p JOIN (SELECT shop_id, sum(pay) AS s FROM clerk GROUP BY 1) t ON t.shop_id = p.id WHERE s > 10;
-- case: a key of the parent
CREATE VIEW v AS SELECT c.name, s.id, sum(c.pay) AS s FROM clerk c JOIN shop s ON s.id = c.shop_id GROUP BY 1, 2;
SELECT shop_id, sum(pay) AS s FROM clerk GROUP BY 1;
-- case: a join that repeats the view's groups
-- allow: refund
CREATE VIEW v AS SELECT shop_id, sum(pay) AS s, count(*) AS n FROM clerk GROUP BY 1;
SELECT r.day, sum(c.pay) AS s, count(*) AS n, sum(r.amount) AS a, max(r.amount) AS m FROM clerk c JOIN refund r USING (shop_id) GROUP BY 1;
-- case: two summaries joined
CREATE VIEW a AS SELECT shop_id, sum(pay) AS s, count(*) AS n FROM clerk GROUP BY 1;
CREATE VIEW b AS SELECT shop_id, day, sum(amount) AS s, count(*) AS n FROM refund GROUP BY 1, 2;
SELECT r.day, sum(c.pay) AS pay, sum(r.amount) AS back, count(*) AS n FROM clerk c JOIN refund r USING (shop_id) GROUP BY 1;
-- case: a join back to a dimension of a summary
-- allow: shop, region
CREATE VIEW v AS SELECT s.id, sum(c.pay) AS pay FROM clerk c JOIN shop s ON s.id = c.shop_id GROUP BY s.id;
SELECT r.name, sum(c.pay) AS pay FROM clerk c JOIN shop s ON s.id = c.shop_id JOIN region r ON r.id = s.region_id GROUP BY 1;
-- case: a semi-join on a key of the summary
-- allow: refund
CREATE VIEW v AS SELECT shop_id, name, sum(pay) AS s FROM clerk GROUP BY 1, 2;
SELECT name, sum(pay) AS s FROM clerk WHERE shop_id IN (SELECT shop_id FROM refund) GROUP BY 1;
-- case: an extra left join on a key
CREATE VIEW v AS SELECT s.shop_id, i.brand, sum(s.qty) AS q FROM sale s LEFT JOIN item i ON i.id = s.item_id GROUP BY 1, 2;
SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1;
-- case: an inner join from a summary of a left one
CREATE VIEW v AS SELECT s.id, s.name, count(c.id) AS n, sum(c.pay) AS pay FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
SELECT s.name, sum(c.pay) AS pay, count(*) AS n FROM shop s JOIN clerk c ON c.shop_id = s.id GROUP BY s.name;
-- case: the child alone from a summary of a left join
CREATE VIEW v AS SELECT s.id, count(c.id) AS n, sum(c.pay) AS pay FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
SELECT shop_id, sum(pay) AS pay FROM clerk GROUP BY 1;
-- case: the parent alone from a summary of a left join
CREATE VIEW v AS SELECT s.id, s.region_id, count(c.id) AS n FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
SELECT region_id, count(*) AS shops FROM shop GROUP BY 1;
-- case: a summary under a left join
-- allow: shop
CREATE VIEW v AS SELECT shop_id, count(*) AS n, sum(pay) AS s, max(pay) AS m FROM clerk GROUP BY 1;
SELECT s.id, count(c.id) AS n, sum(c.pay) AS s, max(c.pay) AS m, avg(c.pay) AS a FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
-- case: a count over repeated rows with a key
CREATE VIEW v AS SELECT s.id, s.region_id, s.size, c.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT region_id, sum(size) AS size FROM shop GROUP BY 1;
-- case: months from days
CREATE VIEW v AS SELECT day, shop_id, sum(amount) AS s FROM sale GROUP BY 1, 2;
SELECT date_trunc('month', day) AS month, sum(amount) AS s FROM sale WHERE day BETWEEN '2024-01-01' AND '2024-03-31' GROUP BY 1;
-- case: years from months
CREATE VIEW v AS SELECT date_trunc('month', at) AS month, count(*) AS n FROM sale GROUP BY 1;
SELECT extract(year FROM at) AS year, count(*) AS n FROM sale WHERE at >= '2023-04-01' GROUP BY 1;
-- case: dates from hours
CREATE VIEW v AS SELECT date_trunc('hour', at) AS hour, count(*) AS n FROM sale GROUP BY 1;
SELECT at::date AS day, count(*) AS n FROM sale WHERE at::date > '2023-04-01' GROUP BY 1;
-- case: the same day in other words
CREATE VIEW v AS SELECT at::date AS day, count(DISTINCT item_id) AS n FROM sale GROUP BY 1;
SELECT date_trunc('day', at) AS day, count(DISTINCT item_id) AS n FROM sale GROUP BY 1;
-- case: months of dates
CREATE VIEW v AS SELECT date_trunc('month', day)::date AS month, sum(qty) AS q FROM sale GROUP BY 1;
SELECT sum(qty) AS q FROM sale WHERE day BETWEEN '2024-01-01' AND '2024-02-29';
-- case: a year and a month as numbers
CREATE VIEW v AS SELECT extract(year FROM day)::int AS y, extract(month FROM day)::int AS m, sum(qty) AS q FROM sale GROUP BY 1, 2;
SELECT extract(year FROM day) AS y, sum(qty) AS q FROM sale WHERE day >= '2020-01-01' GROUP BY 1;
-- case: a CASE on a key inside a sum
CREATE VIEW v AS SELECT shop_id, channel, sum(qty) AS q, count(*) AS n FROM sale GROUP BY 1, 2;
SELECT shop_id, sum(CASE WHEN channel = 'web' THEN qty ELSE 0 END) AS web, sum(CASE WHEN channel = 'web' THEN 1 ELSE 0 END) AS n,
  count(CASE WHEN channel = 'till' THEN 1 END) AS t FROM sale GROUP BY 1;
-- case: a FILTER from a CASE
CREATE VIEW v AS SELECT shop_id, day, sum(CASE WHEN paid THEN qty END) AS q, sum(CASE WHEN paid THEN 1 ELSE 0 END) AS n FROM sale GROUP BY 1, 2;
SELECT shop_id, sum(qty) FILTER (WHERE paid) AS q, count(*) FILTER (WHERE paid) AS n FROM sale GROUP BY 1;
-- case: a WHERE from a FILTER
CREATE VIEW v AS SELECT shop_id, sum(qty) FILTER (WHERE paid) AS q, count(*) FILTER (WHERE paid) AS n FROM sale GROUP BY 1;
SELECT shop_id, sum(qty) AS q FROM sale WHERE paid GROUP BY 1;
-- case: a FILTER from a WHERE
CREATE VIEW v AS SELECT shop_id, sum(qty) AS q FROM sale WHERE paid GROUP BY 1;
SELECT sum(qty) FILTER (WHERE paid) AS q FROM sale;
-- case: a stored COALESCE
CREATE VIEW v AS SELECT shop_id, day, COALESCE(sum(qty), 0) AS q FROM sale GROUP BY 1, 2;
SELECT shop_id, COALESCE(sum(qty), 0) AS q, sum(COALESCE(qty, 0)) AS r FROM sale GROUP BY 1;
-- case: a sum of a difference
CREATE VIEW v AS SELECT shop_id, sum(pay) AS p, sum(id) AS i, count(*) AS n FROM clerk GROUP BY 1;
SELECT sum(pay - id) AS d, sum(2 * pay + 1) AS e FROM clerk;
-- case: a maximum plus a key
CREATE VIEW v AS SELECT shop_id, name, max(pay) AS m FROM clerk GROUP BY 1, 2;
SELECT shop_id, max(CASE WHEN name = 'a' THEN pay END) AS m FROM clerk GROUP BY 1;
-- case: a cube from a summary
CREATE VIEW v AS SELECT shop_id, channel, day, sum(qty) AS q, count(*) AS n FROM sale GROUP BY 1, 2, 3;
SELECT shop_id, channel, sum(qty) AS q, count(*) AS n FROM sale WHERE day > '2020-01-01' GROUP BY CUBE (shop_id, channel);
-- case: a rollup from a cube
CREATE VIEW v AS SELECT shop_id, channel, GROUPING(shop_id, channel) AS g, count(DISTINCT qty) AS n FROM sale GROUP BY CUBE (shop_id, channel);
SELECT shop_id, channel, count(DISTINCT qty) AS n FROM sale GROUP BY ROLLUP (shop_id, channel);
-- case: a slice told by keys that are never NULL
CREATE VIEW v AS SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY ROLLUP (shop_id, day);
SELECT day, sum(qty) AS q FROM sale GROUP BY day;
-- case: the grand total of a rollup
CREATE VIEW v AS SELECT shop_id, count(DISTINCT qty) AS n FROM sale GROUP BY ROLLUP (shop_id);
SELECT count(DISTINCT qty) AS n FROM sale;
-- case: a summary of a summary
CREATE VIEW v AS SELECT shop_id, sum(n) AS n, max(m) AS m FROM (SELECT shop_id, day, count(*) AS n, max(qty) AS m FROM sale GROUP BY 1, 2) t GROUP BY 1;
SELECT count(*) AS n, max(qty) AS m FROM sale WHERE shop_id > 1;
-- case: the query sums its own summary
CREATE VIEW v AS SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1;
SELECT shop_id, sum(q) AS q FROM (SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY 1, 2) t GROUP BY 1;
-- case: the view groups before it joins
CREATE VIEW v AS SELECT s.name, s.region_id, t.q FROM shop s JOIN (SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1) t ON t.shop_id = s.id;
SELECT s.region_id, sum(x.qty) AS q FROM shop s JOIN sale x ON x.shop_id = s.id GROUP BY 1;
-- case: the query groups before it joins
CREATE VIEW v AS SELECT s.id, s.name, sum(x.qty) AS q FROM shop s JOIN sale x ON x.shop_id = s.id GROUP BY s.id;
SELECT s.name, t.q FROM shop s JOIN (SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1) t ON t.shop_id = s.id WHERE t.q > 1;
-- case: both group before they join
CREATE VIEW v AS SELECT k.name, t.* FROM child k JOIN (SELECT boss_id, count(*) AS n, sum(pay) AS s FROM clerk GROUP BY 1) t ON t.boss_id = k.clerk_id;
SELECT k.name, t.s FROM (SELECT sum(pay) AS s, boss_id FROM clerk GROUP BY 2) t JOIN child k ON t.boss_id = k.clerk_id WHERE t.s > 2;
-- case: a correlated count from a left join
CREATE VIEW v AS SELECT s.id, s.name, count(c.id) AS n FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
SELECT name, (SELECT count(*) FROM clerk c WHERE c.shop_id = s.id) AS n FROM shop s;
-- known: SELECT name, n FROM v
-- case: a left join from a correlated count
CREATE VIEW v AS SELECT id, name, (SELECT count(*) FROM clerk c WHERE c.shop_id = s.id) AS n FROM shop s;
SELECT s.name, count(c.id) AS n FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.name;
-- case: above the mean of the shop
CREATE VIEW a AS SELECT id, shop_id, pay FROM clerk;
CREATE VIEW b AS SELECT shop_id, avg(pay) AS mean FROM clerk GROUP BY 1;
SELECT id FROM clerk c WHERE pay > (SELECT avg(pay) FROM clerk d WHERE d.shop_id = c.shop_id);
-- case: a share of the grand total
CREATE VIEW v AS SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY 1, 2;
SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1 HAVING sum(qty) > (SELECT sum(qty) / 10 FROM sale);
-- case: a WITH that is read twice
CREATE VIEW v AS SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY 1, 2;
WITH t AS (SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1) SELECT shop_id FROM t WHERE q = (SELECT max(q) FROM t);
-- case: a window over rolled-up sums
CREATE VIEW v AS SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY 1, 2;
SELECT shop_id, rank() OVER (ORDER BY sum(qty)) AS r, sum(sum(qty)) OVER () AS all_shops FROM sale GROUP BY 1;
-- case: any aggregate at the same grouping
CREATE VIEW v AS SELECT shop_id, stddev(pay) AS d, string_agg(name, ',' ORDER BY id) AS names FROM clerk GROUP BY 1;
SELECT stddev(pay) AS d, string_agg(name, ',' ORDER BY id) AS names FROM clerk WHERE shop_id < 9 GROUP BY shop_id;
-- case: a distinct count from an array
CREATE VIEW v AS SELECT shop_id, day, array_agg(DISTINCT item_id) AS items FROM sale GROUP BY 1, 2;
SELECT shop_id, count(DISTINCT item_id) AS n FROM sale GROUP BY 1;
-- case: a mean from two views
CREATE VIEW a AS SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1;
CREATE VIEW b AS SELECT shop_id, day, count(qty) AS n FROM sale GROUP BY 1, 2;
SELECT shop_id, avg(qty) AS mean FROM sale GROUP BY 1;
-- case: grand totals from two views
CREATE VIEW a AS SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1;
CREATE VIEW b AS SELECT count(*) AS n FROM sale;
SELECT sum(qty) AS q, count(*) AS n FROM sale;
-- case: a view that groups by a key has the rows
CREATE VIEW v AS SELECT id, shop_id, sum(pay) AS pay FROM clerk GROUP BY id;
SELECT shop_id, count(*) AS n, sum(pay) AS pay FROM clerk GROUP BY 1;
-- case: a query that groups by a key
CREATE VIEW v AS SELECT shop_id, pay FROM clerk;
SELECT shop_id, sum(pay) AS pay FROM clerk GROUP BY id;
-- case: a filtered count from a view of its own
CREATE VIEW a AS SELECT channel, count(*) AS n FROM sale GROUP BY 1;
CREATE VIEW b AS SELECT channel, count(*) AS n, sum(qty) AS q FROM sale WHERE paid GROUP BY 1;
SELECT channel, count(*) AS n, count(*) FILTER (WHERE paid) AS paid, sum(qty) FILTER (WHERE paid) AS q FROM sale GROUP BY 1;
-- case: a left join to a summary of the inner one
-- allow: clerk
CREATE VIEW v AS SELECT c.id, count(*) AS n, max(k.age) AS oldest FROM clerk c JOIN child k ON k.clerk_id = c.id GROUP BY c.id;
SELECT c.name, count(k.name) AS n, max(k.age) AS oldest FROM clerk c LEFT JOIN child k ON k.clerk_id = c.id GROUP BY c.name;
-- case: a summary with a left join rolls up
CREATE VIEW v AS SELECT s.region_id, c.name, count(*) AS n, sum(c.pay) AS pay FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY 1, 2;
SELECT s.region_id, count(*) AS n, sum(c.pay) AS pay FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id WHERE c.name IS DISTINCT FROM 'a' GROUP BY 1;
-- case: an inner join from a summary with a key of the optional side
CREATE VIEW v AS SELECT i.price, sum(s.qty) AS q FROM sale s LEFT JOIN item i ON i.id = s.item_id GROUP BY 1;
SELECT sum(s.qty) AS q FROM sale s JOIN item i ON i.id = s.item_id;
-- case: a summary of a full join
CREATE VIEW v AS SELECT c.shop_id, k.age, count(*) AS n FROM clerk c FULL JOIN child k ON k.clerk_id = c.id GROUP BY 1, 2;
SELECT k.age, count(*) AS n FROM clerk c LEFT JOIN child k ON k.clerk_id = c.id GROUP BY 1;
-- case: a count stored as an integer
CREATE VIEW v AS SELECT shop_id, day, count(*)::int AS n FROM sale GROUP BY 1, 2;
SELECT shop_id, count(*) AS n FROM sale GROUP BY 1;
-- case: a key that is an expression of the view's
CREATE VIEW v AS SELECT lower(name) AS name, pay / 10 AS band, bit_or(bonus) AS bits, every(bonus > 0) AS all_paid FROM clerk GROUP BY 1, 2;
SELECT left(lower(name), 1) AS initial, bit_or(bonus) AS bits, bool_and(bonus > 0) AS all_paid FROM clerk WHERE pay / 10 > 2 GROUP BY 1;
-- case: a sum over a join on a view's expression
-- allow: region
CREATE VIEW v AS SELECT lower(name) AS name, sum(pay) AS pay FROM clerk GROUP BY 1;
SELECT r.id, sum(c.pay) AS pay FROM clerk c JOIN region r ON r.name = lower(c.name) GROUP BY 1;
-- case: a self-join of a summary
CREATE VIEW v AS SELECT shop_id, count(*) AS n, sum(pay) AS pay FROM clerk GROUP BY 1;
SELECT a.shop_id, count(*) AS pairs, sum(b.pay) AS pay FROM clerk a JOIN clerk b ON a.shop_id < b.shop_id GROUP BY 1;
-- case: IN over groups with HAVING
CREATE VIEW a AS SELECT id, name FROM shop;
CREATE VIEW b AS SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY 1, 2;
SELECT name FROM shop WHERE id IN (SELECT shop_id FROM sale GROUP BY 1 HAVING sum(qty) > 3);
-- case: a view's HAVING and a join to a parent
-- allow: shop
CREATE VIEW v AS SELECT shop_id, count(*) AS n FROM clerk GROUP BY 1 HAVING count(*) > 1;
SELECT s.name, count(*) AS n FROM clerk c JOIN shop s ON s.id = c.shop_id GROUP BY s.id HAVING count(*) > 2;
-- case: a view's HAVING on a key
CREATE VIEW v AS SELECT shop_id, name, count(*) AS n FROM clerk GROUP BY 1, 2 HAVING shop_id > 1;
SELECT name, count(*) AS n FROM clerk WHERE shop_id > 2 GROUP BY 1;
-- case: a mean of decimals
CREATE VIEW v AS SELECT shop_id, day, sum(amount) AS s, count(amount) AS n FROM sale GROUP BY 1, 2;
SELECT shop_id, round(avg(amount), 2) AS mean FROM sale GROUP BY 1 HAVING avg(amount) > 1;
-- case: a sum of a cast
CREATE VIEW v AS SELECT shop_id, day, sum(qty::bigint) AS q FROM sale GROUP BY 1, 2;
SELECT shop_id, sum(qty) AS q FROM sale GROUP BY 1;
-- case: a sum at the same grouping from a wider type
CREATE VIEW v AS SELECT shop_id, sum(qty::numeric) AS q, min(qty::bigint) AS m FROM sale GROUP BY 1;
SELECT shop_id, sum(qty) AS q, min(qty) AS m FROM sale GROUP BY 1;
-- case: grouping sets over a join to a summary
-- allow: shop
CREATE VIEW v AS SELECT shop_id, day, sum(qty) AS q FROM sale GROUP BY 1, 2;
SELECT p.region_id, s.day, sum(s.qty) AS q FROM sale s JOIN shop p ON p.id = s.shop_id GROUP BY GROUPING SETS ((p.region_id), (s.day), ());
-- case: a rollup whose key is fixed by the filter
CREATE VIEW v AS SELECT day, sum(qty) AS q FROM sale WHERE shop_id = 1 GROUP BY 1;
SELECT shop_id, day, sum(qty) AS q FROM sale WHERE shop_id = 1 GROUP BY ROLLUP (shop_id, day);
-- case: a rollup of two keys that are equal
CREATE VIEW v AS SELECT s.shop_id, sum(s.qty) AS q FROM sale s JOIN shop p ON p.id = s.shop_id GROUP BY 1;
SELECT p.id, sum(s.qty) AS q FROM sale s JOIN shop p ON p.id = s.shop_id GROUP BY ROLLUP (p.id);
-- case: whether any row exists
CREATE VIEW v AS SELECT count(*) AS n FROM sale WHERE paid;
SELECT EXISTS (SELECT FROM sale WHERE paid) AS some_paid;
-- case: a join through a unique column of a dropped parent
CREATE VIEW v AS SELECT p.id, p.name, sum(s.qty) AS q FROM sale s JOIN shop p ON p.id = s.shop_id GROUP BY 1, 2;
CREATE VIEW w AS SELECT p.id, r.name FROM shop p JOIN region r ON r.id = p.region_id;
SELECT r.name, sum(s.qty) AS q FROM sale s JOIN shop p ON p.id = s.shop_id JOIN region r ON r.id = p.region_id WHERE p.name > 'a' GROUP BY 1;
-- case: a document of documents
CREATE VIEW a AS SELECT id, name FROM region;
CREATE VIEW b AS SELECT region_id, jsonb_agg(name ORDER BY id) AS shops FROM shop GROUP BY 1;
SELECT jsonb_build_object('name', name, 'shops', (SELECT jsonb_agg(s.name ORDER BY s.id) FROM shop s WHERE s.region_id = r.id)) AS doc FROM region r;
-- case: an array for each parent from stored arrays
CREATE VIEW a AS SELECT id, name FROM region;
CREATE VIEW b AS SELECT region_id, array_agg(name ORDER BY id) AS shops FROM shop GROUP BY 1;
SELECT name, ARRAY(SELECT s.name FROM shop s WHERE s.region_id = r.id ORDER BY s.id) AS shops FROM region r;
-- case: two summaries with different keys
CREATE VIEW a AS SELECT shop_id, day, min(qty) AS low FROM sale GROUP BY 1, 2;
CREATE VIEW b AS SELECT shop_id, channel, max(qty) AS high FROM sale GROUP BY 1, 2;
SELECT shop_id, max(qty) - min(qty) AS spread FROM sale GROUP BY 1 HAVING min(qty) > 0 ORDER BY 1;
-- case: aggregates with constants added
CREATE VIEW v AS SELECT shop_id, name, count(*) + 1 AS n, max(pay) AS top FROM clerk GROUP BY shop_id, name;
SELECT shop_id, count(*) AS n, max(pay + 2) AS top FROM clerk GROUP BY shop_id;
-- case: a bound on the greatest value
CREATE VIEW v AS SELECT shop_id, max(pay) AS top FROM clerk GROUP BY shop_id;
SELECT DISTINCT shop_id FROM clerk WHERE pay > 1;
-- case: one row for each partition of a window
CREATE VIEW v AS SELECT shop_id, name, sum(pay) AS paid FROM clerk GROUP BY shop_id, name;
SELECT DISTINCT shop_id, sum(pay) OVER (PARTITION BY shop_id) AS paid FROM clerk;
-- case: a month as text from days
CREATE VIEW v AS SELECT date_trunc('day', at) AS day, count(*) AS n FROM sale GROUP BY 1;
SELECT to_char(at, 'YYYY-MM') AS month, count(*) AS n FROM sale GROUP BY 1;
-- case: a bound that is a date but no constant
CREATE VIEW v AS SELECT date_trunc('day', at) AS day, count(*) AS n FROM sale GROUP BY 1;
SELECT count(*) AS n FROM sale WHERE at >= current_date - interval '7 days';
-- case: constant factors of aggregates
CREATE VIEW v AS SELECT shop_id, sum(amount) AS total, max(qty) AS most FROM sale GROUP BY shop_id;
SELECT shop_id, sum(-amount) AS owed, max(2 * qty) AS twice FROM sale GROUP BY shop_id;
-- case: groups in which some row meets a condition
CREATE VIEW v AS SELECT shop_id, bool_or(paid) AS any_paid FROM sale GROUP BY shop_id;
SELECT DISTINCT shop_id FROM sale WHERE paid;
-- case: a filter from counts of values
CREATE VIEW v AS SELECT shop_id, count(*) AS n, count(bonus) AS given FROM clerk GROUP BY shop_id;
SELECT shop_id, count(*) AS n FROM clerk WHERE bonus IS NULL GROUP BY shop_id;
-- case: each grouping set from its own view
CREATE VIEW v AS SELECT shop_id, sum(qty) AS units FROM sale GROUP BY shop_id;
CREATE VIEW w AS SELECT channel, sum(qty) AS units FROM sale GROUP BY channel;
SELECT shop_id, channel, grouping(channel) AS g, sum(qty) AS units FROM sale GROUP BY GROUPING SETS ((shop_id), (channel)) ORDER BY 4;
-- case: a document of the one group that a filter leaves
CREATE VIEW v AS SELECT shop_id, jsonb_agg(id ORDER BY id) AS ids FROM clerk GROUP BY shop_id;
SELECT jsonb_agg(id ORDER BY id) AS ids FROM clerk WHERE shop_id = 1;
-- case: an inner join from the groups of a left join along a foreign key
CREATE VIEW v AS SELECT s.item_id, i.brand, sum(s.qty) AS units FROM sale s LEFT JOIN item i ON i.id = s.item_id GROUP BY 1, 2;
SELECT i.brand, sum(s.qty) AS units FROM sale s JOIN item i ON i.id = s.item_id GROUP BY 1;
-- case: a distinct count from the latest value of each group
CREATE VIEW v AS SELECT shop_id, max(day) AS latest FROM sale GROUP BY shop_id;
SELECT count(DISTINCT shop_id) AS active FROM sale WHERE day >= '2024-01-01';
-- case: a filtered sum that tells which groups have a row
CREATE VIEW v AS SELECT shop_id, sum(pay) FILTER (WHERE bonus > 0) AS paid FROM clerk GROUP BY shop_id;
SELECT shop_id, sum(pay) AS paid FROM clerk WHERE bonus > 0 GROUP BY shop_id;
-- case: an extreme from one with a constant added
CREATE VIEW v AS SELECT shop_id, max(pay + 1) AS top FROM clerk GROUP BY shop_id;
SELECT max(pay) AS top FROM clerk;
