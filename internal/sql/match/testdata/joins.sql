-- case: the other side of an equality
CREATE VIEW v AS SELECT c.id, s.id AS shop FROM clerk c JOIN shop s ON s.id = c.shop_id;
SELECT c.id, c.shop_id FROM shop s JOIN clerk c ON c.shop_id = s.id WHERE c.shop_id > 1;
-- case: a range through an equality
CREATE VIEW v AS SELECT c.id, c.shop_id FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.id > 10;
SELECT c.id FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE c.shop_id > 20;
-- case: a table is joined to the view
-- allow: child
CREATE VIEW v AS SELECT c.id, s.name FROM clerk c JOIN shop s ON s.id = c.shop_id;
SELECT s.name, k.name AS kid FROM child k JOIN clerk c ON c.id = k.clerk_id JOIN shop s ON s.id = c.shop_id;
-- case: the key of a dropped parent
CREATE VIEW v AS SELECT c.name, s.id FROM clerk c JOIN shop s ON s.id = c.shop_id JOIN region r ON r.id = s.region_id;
SELECT name, shop_id FROM clerk;
-- case: a nullable foreign key that the query tests
CREATE VIEW v AS SELECT s.id, s.item_id FROM sale s JOIN item i ON i.id = s.item_id;
SELECT id FROM sale WHERE item_id > 5;
-- case: a needless join in the query
CREATE VIEW v AS SELECT id, item_id, shop_id FROM sale;
SELECT s.id, i.id AS item FROM sale s JOIN item i ON i.id = s.item_id JOIN shop p ON p.id = s.shop_id LEFT JOIN region r ON r.id = s.qty;
-- case: the parent twice
CREATE VIEW v AS SELECT c.id, a.name FROM clerk c JOIN shop a ON a.id = c.shop_id JOIN shop b ON b.id = c.shop_id;
SELECT c.id, s.name FROM clerk c JOIN shop s ON s.id = c.shop_id;
-- case: a join back for a column
-- allow: shop
CREATE VIEW v AS SELECT c.name, c.shop_id FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.size > 3;
SELECT c.name, s.name AS shop FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.size > 3;
-- case: two views share a table
CREATE VIEW a AS SELECT c.name, s.id FROM clerk c JOIN shop s ON s.id = c.shop_id WHERE s.size > 1;
CREATE VIEW b AS SELECT s.id, r.name FROM shop s JOIN region r ON r.id = s.region_id;
SELECT c.name, r.name AS region FROM clerk c JOIN shop s ON s.id = c.shop_id JOIN region r ON r.id = s.region_id WHERE s.size > 1;
-- case: a self-join the other way round
CREATE VIEW v AS SELECT a.name AS boss, b.name AS worker, b.pay FROM clerk a JOIN clerk b ON b.boss_id = a.id;
SELECT x.name, y.name AS boss FROM clerk x, clerk y WHERE x.boss_id = y.id AND x.pay > 3;
-- case: a cross join with a filter on top
CREATE VIEW v AS SELECT c.id, c.pay, s.size FROM clerk c, shop s;
SELECT c.id FROM clerk c JOIN shop s ON s.size = c.pay;
-- case: left from right
CREATE VIEW v AS SELECT s.id, s.size, c.name FROM clerk c RIGHT JOIN shop s ON s.id = c.shop_id;
SELECT s.id, c.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id WHERE s.size > 2;
-- case: inner from left by a filter that rejects NULL
CREATE VIEW v AS SELECT s.id, c.bonus FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT s.id FROM shop s JOIN clerk c ON c.shop_id = s.id WHERE c.bonus > 0;
-- known: SELECT id FROM v WHERE bonus > 0
-- case: inner from full
CREATE VIEW v AS SELECT c.id, k.name FROM clerk c FULL JOIN child k ON k.clerk_id = c.id;
SELECT c.id, k.name FROM clerk c JOIN child k ON k.clerk_id = c.id;
-- case: full from full
CREATE VIEW v AS SELECT c.id, c.pay, k.name FROM clerk c FULL JOIN child k ON k.clerk_id = c.id;
SELECT k.name FROM child k FULL JOIN clerk c ON c.id = k.clerk_id WHERE c.pay IS NULL OR c.pay > 1;
-- case: full of two views
CREATE VIEW a AS SELECT id, pay FROM clerk;
CREATE VIEW b AS SELECT clerk_id, name FROM child;
SELECT c.pay, k.name FROM clerk c FULL JOIN child k ON c.id = k.clerk_id;
-- case: left along a required foreign key
CREATE VIEW v AS SELECT c.id, s.name FROM clerk c JOIN shop s ON s.id = c.shop_id;
SELECT c.id, s.name FROM clerk c LEFT JOIN shop s ON s.id = c.shop_id;
-- case: left from a table and an inner view
-- allow: clerk
CREATE VIEW v AS SELECT c.id, k.name FROM clerk c JOIN child k ON k.clerk_id = c.id;
SELECT c.pay, k.name FROM clerk c LEFT JOIN child k ON k.clerk_id = c.id;
-- case: a stricter left join on a key
CREATE VIEW v AS SELECT s.id, i.brand, i.price FROM sale s LEFT JOIN item i ON i.id = s.item_id;
SELECT s.id, i.brand FROM sale s LEFT JOIN item i ON i.id = s.item_id AND i.price > 5;
-- case: a stricter left join with many rows
CREATE VIEW v AS SELECT s.id, s.name, c.id AS clerk, c.pay FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT s.name, c.id FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id AND c.pay > 5;
-- case: a left join after the view's
-- allow: child
CREATE VIEW v AS SELECT s.name, c.id FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT s.name, k.age FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id LEFT JOIN child k ON k.clerk_id = c.id;
-- case: an inner join after the view's left one
-- allow: region
CREATE VIEW v AS SELECT s.region_id, c.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT r.name AS region, c.name FROM region r JOIN shop s ON s.region_id = r.id LEFT JOIN clerk c ON c.shop_id = s.id;
-- case: left joins bracketed otherwise
CREATE VIEW v AS SELECT s.id, c.name, k.age FROM shop s LEFT JOIN (clerk c LEFT JOIN child k ON k.clerk_id = c.id) ON c.shop_id = s.id;
SELECT s.id, c.name, k.age FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id LEFT JOIN child k ON k.clerk_id = c.id;
-- case: the view is the optional side
-- allow: shop
CREATE VIEW v AS SELECT c.shop_id, k.age FROM clerk c LEFT JOIN child k ON k.clerk_id = c.id;
SELECT s.id, k.age FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id LEFT JOIN child k ON k.clerk_id = c.id;
-- case: a constant under a left join
CREATE VIEW v AS SELECT s.id, c.id AS clerk FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT s.id, c.one FROM shop s LEFT JOIN (SELECT shop_id, 1 AS one FROM clerk) c ON c.shop_id = s.id;
-- case: a filter inside the optional side
CREATE VIEW v AS SELECT s.id, c.name FROM shop s LEFT JOIN (SELECT * FROM clerk WHERE pay > 5) c ON c.shop_id = s.id;
SELECT s.id, c.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id AND c.pay >= 6;
-- case: a join back under an outer join
-- allow: item
CREATE VIEW v AS SELECT s.id, i.id AS item FROM sale s LEFT JOIN item i ON i.id = s.item_id AND i.price > 1;
SELECT s.id, i.brand FROM sale s LEFT JOIN item i ON i.id = s.item_id AND i.price > 1;
-- case: IN from EXISTS
CREATE VIEW v AS SELECT id, name FROM shop s WHERE EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id AND c.pay > 1);
SELECT name FROM shop WHERE id IN (SELECT shop_id FROM clerk WHERE pay > 1) AND id > 2;
-- case: EXISTS from a join with a key
CREATE VIEW v AS SELECT s.id, s.name, c.pay FROM shop s JOIN clerk c ON c.shop_id = s.id;
SELECT name FROM shop s WHERE EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id AND c.pay > 1);
-- case: a distinct join from EXISTS
CREATE VIEW v AS SELECT name FROM shop WHERE id IN (SELECT shop_id FROM clerk);
SELECT DISTINCT s.name FROM shop s JOIN clerk c ON c.shop_id = s.id;
-- case: an anti-join from NOT EXISTS
CREATE VIEW v AS SELECT id, name FROM shop s WHERE NOT EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id);
SELECT s.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id WHERE c.id IS NULL;
-- case: NOT IN from NOT EXISTS
CREATE VIEW v AS SELECT id, name FROM shop s WHERE NOT EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id);
SELECT name FROM shop WHERE id NOT IN (SELECT shop_id FROM clerk);
-- case: NOT EXISTS from a count
CREATE VIEW v AS SELECT s.id, s.name, count(c.id) AS n FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
SELECT name FROM shop s WHERE NOT EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id);
-- case: EXISTS from a count
CREATE VIEW v AS SELECT s.id, s.name, count(c.id) AS n FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id GROUP BY s.id;
SELECT name FROM shop s WHERE EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id);
-- case: a look-up in the select list
CREATE VIEW v AS SELECT s.id, i.brand FROM sale s LEFT JOIN item i ON i.id = s.item_id;
SELECT id, (SELECT brand FROM item i WHERE i.id = s.item_id) AS brand FROM sale s;
-- case: a lateral subquery with a limit
CREATE VIEW a AS SELECT id, name FROM shop;
CREATE VIEW b AS SELECT id, shop_id, pay FROM clerk;
SELECT s.name, t.pay FROM shop s, LATERAL (SELECT pay FROM clerk c WHERE c.shop_id = s.id ORDER BY pay, id LIMIT 1) t;
-- case: a join back on a parent that the query lacks
-- allow: shop
CREATE VIEW v AS SELECT c.id, c.shop_id FROM clerk c JOIN shop s ON s.id = c.shop_id;
SELECT c.id, s.size FROM clerk c, shop s WHERE s.id = c.shop_id AND s.name = 'x';
-- case: a join to DISTINCT from EXISTS
CREATE VIEW v AS SELECT name FROM shop s WHERE EXISTS (SELECT FROM clerk c WHERE c.shop_id = s.id);
SELECT name FROM shop s JOIN (SELECT DISTINCT shop_id FROM clerk) c ON c.shop_id = s.id;
-- case: a chain of dropped parents under a left join
CREATE VIEW v AS SELECT s.id, s.qty, r.name FROM sale s LEFT JOIN shop p ON p.id = s.shop_id LEFT JOIN region r ON r.id = p.region_id
  LEFT JOIN item i ON i.id = s.item_id;
SELECT id, qty FROM sale WHERE qty > 1;
-- case: a nullable foreign key under a left join
CREATE VIEW v AS SELECT s.id, i.id AS item FROM sale s LEFT JOIN item i ON i.id = s.item_id;
SELECT id, item_id FROM sale;
-- case: a parent joined under the optional side
CREATE VIEW v AS SELECT i.id, s.qty, p.name FROM item i LEFT JOIN (sale s JOIN shop p ON p.id = s.shop_id) ON s.item_id = i.id;
SELECT i.id, s.qty FROM item i LEFT JOIN sale s ON s.item_id = i.id;
-- case: a parent left-joined to the optional side
CREATE VIEW v AS SELECT i.id, s.qty, p.name FROM item i LEFT JOIN sale s ON s.item_id = i.id LEFT JOIN shop p ON p.id = s.shop_id;
SELECT i.id, s.qty, p.name FROM item i LEFT JOIN (sale s JOIN shop p ON p.id = s.shop_id) ON s.item_id = i.id;
-- case: a filter on the kept side before the join
CREATE VIEW v AS SELECT s.id, s.size, c.name FROM (SELECT * FROM shop WHERE size > 1) s LEFT JOIN clerk c ON c.shop_id = s.id AND s.size > 0;
SELECT s.id, c.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id WHERE s.size > 2;
-- case: a filter that also narrows the optional side
CREATE VIEW v AS SELECT s.id, c.name FROM shop s LEFT JOIN clerk c ON c.shop_id = s.id;
SELECT s.id, c.name FROM shop s LEFT JOIN (SELECT * FROM clerk WHERE shop_id > 2) c ON c.shop_id = s.id WHERE s.id > 2;
-- case: filters inside a full join
CREATE VIEW v AS SELECT c.id, k.name FROM (SELECT * FROM clerk WHERE pay > 1) c FULL JOIN (SELECT * FROM child WHERE age > 1) k ON k.clerk_id = c.id;
SELECT c.id, k.name FROM clerk c LEFT JOIN child k ON k.clerk_id = c.id AND k.age > 1 WHERE c.pay > 1;
-- case: a full join of narrower views
CREATE VIEW a AS SELECT id, pay FROM clerk;
CREATE VIEW b AS SELECT clerk_id, age FROM child;
SELECT c.id, k.age FROM (SELECT * FROM clerk WHERE pay > 1) c FULL JOIN child k ON k.clerk_id = c.id;
-- case: a full join to a filtered view of a join
CREATE VIEW a AS SELECT c.id, s.size FROM clerk c JOIN shop s ON s.id = c.shop_id;
CREATE VIEW b AS SELECT clerk_id, age FROM child;
SELECT c.id, k.age FROM clerk c JOIN shop s ON s.id = c.shop_id AND s.size > 1 FULL JOIN child k ON k.clerk_id = c.id;
-- case: a full join with USING
CREATE VIEW v AS SELECT id, s.qty, r.amount FROM sale s FULL JOIN refund r USING (id);
SELECT id, r.amount FROM refund r FULL JOIN sale s USING (id) WHERE id > 1;
-- case: one table twice from one view of a self-join
CREATE VIEW v AS SELECT a.id, a.name, b.name AS boss FROM clerk a LEFT JOIN clerk b ON b.id = a.boss_id;
SELECT a.name, b.name AS other FROM clerk a JOIN clerk b ON a.id < b.id;
-- case: a join on alternatives
CREATE VIEW v AS SELECT c.id, c.pay, c.bonus, s.size FROM clerk c JOIN shop s ON s.size = c.pay OR s.size = c.bonus;
SELECT c.id FROM clerk c JOIN shop s ON s.size = c.pay;
-- case: a subquery that both have, in other words
CREATE VIEW v AS SELECT id, name FROM clerk c WHERE pay > (SELECT avg(d.pay) FROM clerk d JOIN shop s ON s.id = d.shop_id WHERE d.shop_id = c.shop_id AND s.size > 1);
SELECT name FROM clerk x WHERE (SELECT avg(pay) FROM shop, clerk y WHERE 1 < size AND x.shop_id = y.shop_id AND y.shop_id = shop.id) < x.pay AND id > 3;
-- case: a view of a join whose key comes from the other view
CREATE VIEW a AS SELECT id, shop_id FROM clerk;
CREATE VIEW b AS SELECT c.id, s.name FROM clerk c JOIN shop s ON s.id = c.shop_id;
SELECT c.shop_id, s.name FROM clerk c JOIN shop s ON s.id = c.shop_id;
