-- case: a view and the rest of a table
-- allow: clerk
CREATE VIEW v AS SELECT id, name FROM clerk WHERE pay > 10;
SELECT id, name FROM clerk WHERE pay > 5;
-- reads: v
-- case: a summary and the rest of a table
-- allow: sale
CREATE VIEW v AS SELECT shop_id, sum(qty) AS q, count(qty) AS n FROM sale WHERE day < '2024-01-01' GROUP BY 1;
SELECT shop_id, sum(qty) AS q, avg(qty) AS mean FROM sale GROUP BY 1;
-- reads: v
-- case: a joined summary and the rest of the tables
-- allow: clerk, shop
CREATE VIEW v AS SELECT s.id, c.name, count(*) AS n FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.id > 10 AND s.id < 20 GROUP BY 1, 2;
SELECT c.name, count(*) AS n FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.id > 5 AND s.id < 30 GROUP BY 1;
-- reads: v
-- case: the rows with NULL are a third part
CREATE VIEW a AS SELECT id FROM clerk WHERE bonus > 0;
CREATE VIEW b AS SELECT id FROM clerk WHERE bonus <= 0;
CREATE VIEW c AS SELECT id FROM clerk WHERE bonus IS NULL;
CREATE VIEW d AS SELECT id FROM clerk WHERE bonus > 7;
SELECT id FROM clerk;
-- known: SELECT id FROM a UNION ALL SELECT id FROM b UNION ALL SELECT id FROM c
-- case: groups that lie in one part each
CREATE VIEW a AS SELECT day, count(DISTINCT item_id) AS n FROM sale WHERE day < '2024-01-01' GROUP BY 1;
CREATE VIEW b AS SELECT day, count(DISTINCT item_id) AS n FROM sale WHERE day >= '2023-06-01' GROUP BY 1;
SELECT day, count(DISTINCT item_id) AS n FROM sale GROUP BY 1;
-- case: a grand total from parts
CREATE VIEW a AS SELECT count(*) AS n, min(qty) AS m FROM sale WHERE paid;
CREATE VIEW b AS SELECT count(*) AS n, min(qty) AS m FROM sale WHERE paid IS NOT TRUE;
SELECT count(*) AS n, min(qty) AS m FROM sale;
-- case: parts under a join
-- allow: shop
CREATE VIEW a AS SELECT shop_id, qty FROM sale WHERE day < '2024-01-01';
CREATE VIEW b AS SELECT shop_id, qty FROM sale WHERE day >= '2024-01-01';
SELECT p.name, s.qty FROM sale s JOIN shop p ON p.id = s.shop_id;
-- case: parts under a left join
-- allow: shop
CREATE VIEW a AS SELECT shop_id, qty FROM sale WHERE day < '2024-01-01';
CREATE VIEW b AS SELECT shop_id, qty FROM sale WHERE day >= '2024-01-01';
SELECT p.name, s.qty FROM shop p LEFT JOIN sale s ON p.id = s.shop_id;
-- case: parts of two tables
CREATE VIEW a AS SELECT shop_id, qty FROM sale WHERE day < '2024-01-01';
CREATE VIEW b AS SELECT shop_id, qty FROM sale WHERE day >= '2024-01-01';
CREATE VIEW c AS SELECT id, name FROM shop WHERE region_id < 5;
CREATE VIEW d AS SELECT id, name FROM shop WHERE region_id >= 5;
SELECT p.name, s.qty FROM sale s JOIN shop p ON p.id = s.shop_id;
-- case: an overlap dropped by a key that is not selected
CREATE VIEW a AS SELECT id, name FROM clerk WHERE pay > 5;
CREATE VIEW b AS SELECT id, name FROM clerk WHERE bonus > 5;
SELECT name FROM clerk WHERE pay > 5 OR bonus > 5;
-- case: both conditions from two views
CREATE VIEW a AS SELECT id, name FROM clerk WHERE pay > 5;
CREATE VIEW b AS SELECT id FROM clerk WHERE bonus > 5;
SELECT name FROM clerk WHERE pay > 5 AND bonus > 5;
-- case: an arm told by its tag
CREATE VIEW v AS SELECT 'sale' AS kind, shop_id, amount FROM sale UNION ALL SELECT 'refund', shop_id, amount FROM refund;
SELECT shop_id, sum(amount) AS s FROM refund GROUP BY 1;
-- case: arms in another order
CREATE VIEW v AS SELECT shop_id, amount FROM sale UNION ALL SELECT shop_id, amount FROM refund;
SELECT amount FROM refund UNION ALL SELECT amount FROM sale;
-- case: the same filter in each arm
CREATE VIEW v AS SELECT shop_id, amount FROM sale UNION ALL SELECT shop_id, amount FROM refund;
SELECT amount FROM sale WHERE shop_id > 1 UNION ALL SELECT amount FROM refund WHERE shop_id > 1;
-- case: two of three arms
CREATE VIEW v AS SELECT shop_id FROM sale UNION ALL SELECT shop_id FROM refund;
CREATE VIEW w AS SELECT shop_id FROM clerk;
SELECT shop_id FROM sale UNION ALL SELECT shop_id FROM clerk UNION ALL SELECT shop_id FROM refund;
-- case: UNION from UNION ALL
CREATE VIEW v AS SELECT shop_id, day FROM sale UNION ALL SELECT shop_id, day FROM refund;
SELECT shop_id FROM sale UNION SELECT shop_id FROM refund;
-- case: a summary of a union
CREATE VIEW v AS SELECT shop_id, day, sum(amount) AS s FROM (SELECT shop_id, day, amount FROM sale UNION ALL SELECT shop_id, day, amount FROM refund) t GROUP BY 1, 2;
SELECT day, sum(amount) AS s FROM (SELECT day, amount FROM sale UNION ALL SELECT day, amount FROM refund) t GROUP BY 1;
-- case: a summary for each arm
CREATE VIEW a AS SELECT shop_id, sum(amount) AS s FROM sale GROUP BY 1;
CREATE VIEW b AS SELECT shop_id, day, sum(amount) AS s FROM refund GROUP BY 1, 2;
SELECT shop_id, sum(amount) AS s FROM (SELECT shop_id, amount FROM sale UNION ALL SELECT shop_id, amount FROM refund) t GROUP BY 1;
-- case: a filter pushed into the arms
CREATE VIEW a AS SELECT shop_id, day FROM sale WHERE shop_id > 1;
CREATE VIEW b AS SELECT shop_id, day FROM refund WHERE shop_id > 2;
SELECT day FROM (SELECT shop_id, day FROM sale UNION SELECT shop_id, day FROM refund) t WHERE shop_id > 3;
-- case: INTERSECT in another order
CREATE VIEW v AS SELECT shop_id FROM sale INTERSECT SELECT shop_id FROM refund;
SELECT shop_id FROM refund INTERSECT SELECT shop_id FROM sale;
-- case: the rest of a UNION ALL
CREATE VIEW v AS SELECT shop_id FROM sale UNION ALL SELECT shop_id FROM refund;
CREATE VIEW w AS SELECT shop_id FROM refund;
SELECT shop_id FROM sale;
-- case: a total less a part
CREATE VIEW a AS SELECT count(*) AS n FROM clerk;
CREATE VIEW b AS SELECT count(*) AS n FROM clerk WHERE pay > 5;
SELECT count(*) AS n FROM clerk WHERE pay <= 5;
-- case: a left join from its matched and unmatched rows
CREATE VIEW a AS SELECT s.name, c.pay FROM shop s JOIN clerk c ON c.shop_id = s.id;
CREATE VIEW b AS SELECT s.name FROM shop s WHERE NOT EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id);
SELECT s.name, c.pay FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
-- case: a filter above the view's union
CREATE VIEW v AS SELECT day FROM (SELECT shop_id, day FROM sale UNION ALL SELECT shop_id, day FROM refund) t WHERE shop_id = 1;
SELECT day FROM sale WHERE shop_id = 1 UNION ALL SELECT day FROM refund WHERE shop_id = 1;
