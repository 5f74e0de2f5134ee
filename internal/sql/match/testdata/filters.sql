-- case: a constant stands for a hidden column
CREATE VIEW v AS SELECT id, name FROM clerk WHERE shop_id = 3;
SELECT id + 1 AS next, shop_id, name FROM clerk WHERE shop_id = 3;
-- case: a condition on arithmetic
CREATE VIEW v AS SELECT shop_id - 10 AS x, id + 1 AS y, name FROM clerk;
SELECT name, id + 1 AS e FROM clerk WHERE shop_id - 10 = 2;
-- case: one of several alternatives
CREATE VIEW v AS SELECT id, shop_id, name FROM clerk WHERE shop_id = 1 OR shop_id = 2 OR id < 160;
SELECT id, name FROM clerk WHERE shop_id = 1;
-- case: alternatives of conjunctions
CREATE VIEW v AS SELECT id, shop_id, pay FROM clerk WHERE (pay > 1000 AND shop_id >= 30) OR (pay > 500 AND id < 5);
SELECT id FROM clerk WHERE pay > 2000 AND (shop_id > 30 OR id < 3);
-- case: the constant comes first
CREATE VIEW v AS SELECT id, shop_id FROM clerk WHERE 10 < shop_id;
SELECT id FROM clerk WHERE 30 < shop_id AND shop_id <> 40;
-- case: a shorter list
CREATE VIEW v AS SELECT id, channel FROM sale WHERE channel IN ('web', 'till', 'phone');
SELECT id FROM sale WHERE channel IN ('web', 'till');
-- known: SELECT id FROM v WHERE channel IN ('web', 'till')
-- case: a list as an array
CREATE VIEW v AS SELECT id FROM sale WHERE channel = ANY (ARRAY['web', 'till']);
SELECT id FROM sale WHERE channel IN ('till', 'web');
-- case: a list as an array literal
CREATE VIEW v AS SELECT id FROM sale WHERE qty = ANY ('{1,2}');
SELECT id FROM sale WHERE qty IN (2, 1);
-- case: a list of varchar as a dump writes it
CREATE VIEW v AS SELECT id FROM item WHERE (brand)::text = ANY ((ARRAY['a'::varchar, 'b'::varchar])::text[]);
SELECT id FROM item WHERE brand IN ('a', 'b');
-- case: half of a BETWEEN is implied
CREATE VIEW v AS SELECT id, pay <= 20 AS low FROM clerk WHERE pay >= 10;
SELECT id FROM clerk WHERE pay BETWEEN 10 AND 20;
-- case: a comparison implies NOT NULL
CREATE VIEW v AS SELECT id, bonus FROM clerk WHERE bonus IS NOT NULL;
SELECT id FROM clerk WHERE bonus + 1 > 5;
-- case: a Boolean tested in other words
CREATE VIEW v AS SELECT id FROM sale WHERE paid = true;
SELECT id FROM sale WHERE paid IS TRUE;
-- case: a folded constant
CREATE VIEW v AS SELECT id FROM sale WHERE day < DATE '2024-01-01' + 31;
SELECT id FROM sale WHERE day <= '2024-01-31';
-- case: a folded interval
CREATE VIEW v AS SELECT id, day FROM sale WHERE day <= DATE '1998-12-01';
SELECT id FROM sale WHERE day <= DATE '1998-12-01' - interval '90 days';
-- case: a cast in the view
CREATE VIEW v AS SELECT id::bigint AS big, name FROM clerk;
SELECT id, name FROM clerk WHERE id > 1;
-- case: a parameter
CREATE VIEW v AS SELECT id, shop_id FROM clerk;
SELECT id FROM clerk WHERE shop_id = $1;
-- case: a year as a range
CREATE VIEW v AS SELECT id, qty FROM sale WHERE day >= '2024-01-01' AND day < '2025-01-01';
SELECT id FROM sale WHERE extract(year FROM day) = 2024;
-- case: a range as a year
CREATE VIEW v AS SELECT id, extract(year FROM day) AS year FROM sale;
SELECT id FROM sale WHERE day BETWEEN '2023-01-01' AND '2024-12-31';
-- case: a pattern on top
CREATE VIEW v AS SELECT id, name FROM clerk WHERE name LIKE 'a%';
SELECT id FROM clerk WHERE name LIKE 'a%' AND name LIKE '%z' ORDER BY name, id LIMIT 3;
-- case: a subquery in FROM
CREATE VIEW v AS SELECT id, name, pay FROM (SELECT * FROM clerk WHERE shop_id < 300) c;
SELECT name FROM (SELECT name, pay FROM clerk WHERE shop_id < 300) c WHERE pay > 5;
-- case: the target reads a view
CREATE VIEW rich AS SELECT * FROM clerk WHERE pay > 10;
SELECT r.name FROM rich r JOIN clerk c ON c.id = r.id WHERE c.bonus > 0;
-- case: an empty result
CREATE VIEW v AS SELECT id FROM clerk WHERE pay > 10;
SELECT id FROM clerk WHERE pay > 10 AND pay < 5;
-- case: no table at all
CREATE VIEW v AS SELECT id FROM clerk;
SELECT 1 AS one;
-- case: a set-returning call in the select list
CREATE VIEW v AS SELECT id, tags FROM item;
SELECT id, unnest(tags) AS tag FROM item;
-- known: SELECT id, unnest(tags) AS tag FROM v
-- case: a set-returning call written elsewhere
CREATE VIEW v AS SELECT id, unnest(tags) AS tag FROM item;
SELECT t FROM item, unnest(tags) t WHERE id > 3;
-- case: a set-returning call after a grouping
CREATE VIEW v AS SELECT shop_id, count(*) AS n FROM clerk GROUP BY shop_id;
SELECT shop_id, generate_series(1, count(*)) AS i FROM clerk GROUP BY shop_id;
-- case: a whole row of a subquery
CREATE VIEW v AS SELECT id, name, pay FROM clerk;
SELECT to_jsonb(t) AS doc FROM (SELECT id, name FROM clerk WHERE pay > 1) t;
-- case: a whole row of a table
CREATE VIEW v AS SELECT name, id FROM region;
SELECT to_jsonb(r) AS doc FROM region r;
-- case: VALUES
CREATE VIEW v AS SELECT id, pay FROM clerk;
SELECT c.id, b.band FROM clerk c JOIN (VALUES (1, 'low'), (2, 'high')) b (pay, band) USING (pay);
-- case: a pattern that a fixed text meets
CREATE VIEW v AS SELECT id, name FROM shop WHERE name LIKE 'A%';
SELECT id FROM shop WHERE name = 'Abe';
-- case: a function of a column with listed values
CREATE VIEW v AS SELECT id, pay FROM clerk WHERE pay % 2 = 0;
SELECT id FROM clerk WHERE pay IN (2, 4);
-- case: a column from one with a constant added
CREATE VIEW v AS SELECT id, pay + 1 AS next FROM clerk WHERE pay > 1;
SELECT id, pay FROM clerk WHERE pay - 1 > 1;
