SELECT * FROM sample;
SELECT id, int4_1 FROM sample ORDER BY int4_1 DESC, int4_2, text_1 COLLATE "C" NULLS FIRST LIMIT 6 OFFSET 1;
SELECT id, int2_1 * 1000, int2_1 - -3, 1 - (2 - int4_1), -(-int4_1), 2.50 * numeric_1 + 1, 5000000000 + id, 1e3, 'it''s $1 $T', NULL FROM sample;
SELECT id, CASE int4_1 WHEN 7 THEN numeric_1 ELSE 1 END, coalesce(int2_2, int8_1), nullif(int4_1, 7), greatest(int4_1, int4_2), least(date_1, date_2), bool_1 IS NOT TRUE, bool_1 IS FALSE, bool_1 IS NULL, NOT bool_1 OR bool_2 AND id > 2, text_1 IS DISTINCT FROM text_2, array_1 IS NOT DISTINCT FROM array_2 FROM sample;
SELECT id, int4_1 IN (7, NULL), int4_1 NOT IN (0, 7), numeric_1 BETWEEN 0 AND 2.5, (int4_1, int4_2) < (7, 3), enum_1 = 'sad', text_2 IN ('a', 'B'), date_1 > '2018-11-04', timestamp_1 >= '2018-11-04 00:30' FROM sample;
SELECT id, int4_1 = ANY (array_1), 1 = ANY (array_2), int4_2 <> ALL (array_1), 2 > ALL (array_2), text_2 = ANY (ARRAY['a', NULL]), ARRAY[text_1] = ARRAY[text_2::text], '{1,NULL}'::int[], ROW(id, text_1), (record_1)."b c" FROM sample;
SELECT "select", sum("Big")::text IS NULL FROM "odd `one" GROUP BY 1; -- both: the cast from numeric to text
SELECT "select", sum("Big") - 9223372036854775807 AS rest, count(DISTINCT wild), count(*) FILTER (WHERE wild > 1e300), array_agg(DISTINCT pivot) FILTER (WHERE "select" > 2), sum(DISTINCT "select") FROM "odd `one" GROUP BY 1 HAVING count(*) > 0;
SELECT a.wild = b.wild, a.wild < b.wild, count(*) FROM "odd `one" a, "odd `one" b GROUP BY 1, 2;
SELECT id, text_1, count(*) FROM sample GROUP BY id;
SELECT sum(total), sum(n)::bigint, sum(total * n) FROM totals;
SELECT s.id, pivot, o."select" FROM sample s FULL JOIN "odd `one" o ON s.int4_1 = o."select" LEFT JOIN totals USING (bool_2);
SELECT int4_1 FROM sample EXCEPT ALL SELECT "select" FROM "odd `one" WHERE wild = 'NaN' UNION ALL (SELECT int4_2 FROM sample INTERSECT ALL SELECT "select" FROM "odd `one") UNION ALL SELECT 1.5 ORDER BY 1;
WITH sample AS (SELECT DISTINCT array_1, 1 AS one FROM sample) SELECT one, x, v.* FROM sample, unnest(array_1) x, (VALUES (1, 'a'), (2, NULL)) v;
SELECT id, p.* FROM sample LEFT JOIN LATERAL unnest(pairs) p ON true;
SELECT id FROM sample s WHERE int4_1 NOT IN (SELECT "select" FROM "odd `one" WHERE pivot = s.text_2) AND EXISTS (SELECT 1 FROM totals WHERE n > s.id - 4) AND id IN (SELECT n FROM totals);
SELECT id, (SELECT count(*) FROM "odd `one" WHERE "select" = int4_1), ARRAY(SELECT pivot FROM "odd `one" WHERE "select" = ANY (array_1)), NOT EXISTS (SELECT 1 FROM totals WHERE n = id) FROM sample;
SELECT id, rank() OVER w, sum(int4_1) OVER w, count(*) OVER (PARTITION BY bool_1), max(int4_2) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) FROM sample WINDOW w AS (PARTITION BY bool_2 ORDER BY int4_1 DESC);
SELECT id, int4_1 IN (SELECT "select" FROM "odd `one") FROM sample; -- Spark: IN over a subquery
SELECT DISTINCT ON (bool_1) id FROM sample ORDER BY bool_1, id DESC; -- Spark: DISTINCT ON
SELECT bool_1, id % 2, count(*) FROM sample GROUP BY ROLLUP (bool_1, id % 2); -- Spark: grouping by several sets
SELECT count(*) FROM sample WHERE id < 0 GROUP BY CUBE (bool_1, bool_2); -- Spark: grouping by several sets
SELECT array_agg(int4_1 ORDER BY int4_2 DESC, id) = '{NULL}' OR array_agg(int4_1 ORDER BY int4_2 DESC, id) = '{1,NULL,7,-1,7,-7,0,30000}' FROM sample; -- Spark: ORDER BY inside array_agg
SELECT id, (SELECT n + id FROM totals ORDER BY n LIMIT 1) FROM sample; -- Spark: a subquery that reads an outer row
SELECT text_1 FROM sample ORDER BY 1; -- both: the order of text without COLLATE "C"
SELECT max(text_1) FROM sample; -- both: max(text) without COLLATE "C"
SELECT enum_1 < enum_2 FROM sample; -- both: the operator <(mood, mood)
SELECT lower(text_1) FROM sample; -- both: the function lower(text)
SELECT text_1 LIKE text_2 FROM sample; -- both: the operator LIKE
SELECT numeric_1 / 3 FROM sample; -- both: the operator /(numeric, numeric)
SELECT numeric_2 * numeric_2 FROM sample; -- both: more than six decimals
SELECT mean FROM totals; -- both: more than six decimals
SELECT text_1::varchar(2) FROM sample; -- both: the cast from text to varchar(2)
SELECT '{}'::jsonb; -- both: the type jsonb
SELECT 'infinity'::date; -- both: the value infinity
SELECT record_1 IS NULL FROM sample; -- both: IS NULL on a row
SELECT a FROM (SELECT 1 AS a, 2 AS "A") t; -- both: the difference between the names
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n FROM r) SELECT n FROM r; -- both: WITH RECURSIVE
