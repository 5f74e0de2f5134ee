-- case: a window on top
CREATE VIEW v AS SELECT id, shop_id, pay FROM clerk WHERE pay > 0;
SELECT id, sum(pay) OVER (PARTITION BY shop_id ORDER BY id) AS s FROM clerk WHERE pay > 3;
-- case: a window is not read after another filter
CREATE VIEW v AS SELECT id, shop_id, pay, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk;
SELECT id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk WHERE pay > 3;
-- case: the first of each partition
CREATE VIEW v AS SELECT id, shop_id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk;
SELECT id FROM (SELECT id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk) t WHERE r = 1;
-- case: the first from the first three
CREATE VIEW v AS SELECT * FROM (SELECT id, shop_id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk) t WHERE r <= 3;
SELECT id FROM (SELECT id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk) t WHERE r = 1;
-- case: a window over a parent's join
-- allow: shop
CREATE VIEW v AS SELECT id, shop_id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk;
SELECT s.name, rank() OVER (PARTITION BY c.shop_id ORDER BY c.pay) AS r FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.size > 1;
-- case: a filter on the key of DISTINCT ON
CREATE VIEW v AS SELECT DISTINCT ON (shop_id) shop_id, name FROM clerk ORDER BY shop_id, pay, id;
SELECT DISTINCT ON (shop_id) name FROM clerk WHERE shop_id > 2 ORDER BY shop_id, pay, id;
-- case: a join to a view with a limit
-- allow: shop
CREATE VIEW v AS SELECT id, shop_id, pay FROM clerk ORDER BY pay, id LIMIT 3;
SELECT s.name FROM (SELECT shop_id FROM clerk ORDER BY pay, id LIMIT 2) t JOIN shop s ON s.id = t.shop_id;
-- case: the best groups from more of them
CREATE VIEW v AS SELECT shop_id, sum(pay) AS s FROM clerk GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10;
SELECT shop_id FROM clerk GROUP BY 1 ORDER BY sum(pay) DESC, 1 LIMIT 2;
-- case: a sorted view
CREATE VIEW v AS SELECT id, pay FROM clerk ORDER BY name;
SELECT id FROM clerk ORDER BY pay, id;
-- case: a recursion over a view
CREATE VIEW v AS SELECT id, boss_id FROM clerk;
WITH RECURSIVE up AS (SELECT id, 0 AS depth FROM clerk WHERE boss_id IS NULL UNION ALL SELECT c.id, depth + 1 FROM clerk c JOIN up ON c.boss_id = up.id)
SELECT depth, count(*) AS n FROM up GROUP BY 1;
-- case: a calendar from a series
CREATE VIEW v AS SELECT qty, count(*) AS n FROM sale GROUP BY 1;
SELECT g, count(s.id) AS n FROM generate_series(1, 3) g LEFT JOIN sale s ON s.qty = g GROUP BY g;
-- case: an array from a subquery
CREATE VIEW a AS SELECT id FROM shop;
CREATE VIEW b AS SELECT shop_id, pay FROM clerk;
SELECT id, ARRAY(SELECT pay FROM clerk c WHERE c.shop_id = s.id ORDER BY pay) AS pays FROM shop s;
-- case: ALL over a summary
CREATE VIEW a AS SELECT id, size FROM shop;
CREATE VIEW b AS SELECT DISTINCT pay FROM clerk;
SELECT id FROM shop WHERE size > ALL (SELECT pay FROM clerk);
-- case: a filter above the query's window
CREATE VIEW v AS SELECT id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk WHERE shop_id = 1;
SELECT id, r FROM (SELECT id, shop_id, rank() OVER (PARTITION BY shop_id ORDER BY pay) AS r FROM clerk) t WHERE shop_id = 1;
-- case: DISTINCT ON from numbered rows
CREATE VIEW v AS SELECT id, shop_id, row_number() OVER (PARTITION BY shop_id ORDER BY pay DESC, id) AS place FROM clerk;
SELECT DISTINCT ON (shop_id) shop_id, id FROM clerk ORDER BY shop_id, pay DESC, id;
-- case: the rows numbered 1 from DISTINCT ON
CREATE VIEW v AS SELECT DISTINCT ON (shop_id) shop_id, id FROM clerk ORDER BY shop_id, pay DESC, id;
SELECT id FROM (SELECT *, row_number() OVER (PARTITION BY shop_id ORDER BY pay DESC, id) AS place FROM clerk) t WHERE place = 1;
-- case: a window from a grouped view
CREATE VIEW v AS SELECT id, shop_id FROM clerk;
CREATE VIEW w AS SELECT shop_id, sum(pay) AS paid FROM clerk GROUP BY shop_id;
SELECT id, sum(pay) OVER (PARTITION BY shop_id) AS paid FROM clerk;
