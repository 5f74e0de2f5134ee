-- Each paragraph is a query. It is printed as it stands, or as the text after "-- becomes".

SELECT id, name FROM singer WHERE name = 'a' AND fee > 1 AND born < '2000-01-01' OR active

SELECT s.id AS id FROM singer AS s WHERE (((s.name)::text = 'a'::text) AND (s.fee > (0)::numeric))
-- becomes
SELECT id FROM singer WHERE name = 'a' AND fee > 0

SELECT * FROM song

SELECT (id + 1) * 2 AS a, id - (id - 1) AS b, -(-id) AS c, (-5)::text, 2 ^ (-id) AS d FROM song
-- becomes
SELECT (id + 1) * 2 AS a, id - (id - 1) AS b, -(-id) AS c, (-5)::text, 2 ^ -id AS d
FROM song

SELECT id::numeric / 2, (id = 1) = (id = 2), NOT (id = 1 OR id = 2), (@ id) + 1 FROM song

SELECT NULL, NULL::integer AS a, 'x' AS b, 1::bigint AS c, DATE '2020-01-01' AS d, 1.50

SELECT id FROM singer WHERE name IN ('a', 'b') AND mood NOT IN ('sad') AND id IN (1, 2.5)

SELECT id FROM singer WHERE seen BETWEEN '2020-01-01' AND now() - INTERVAL '1 day'

SELECT id FROM singer WHERE (id, name) <= (1, 'a') AND (id, choir) IN ((1, 'a'), (2, 'b'))

SELECT id FROM singer WHERE name LIKE 'a!%' ESCAPE '!' OR choir NOT SIMILAR TO 'a|b'

SELECT id FROM singer WHERE choir IS NOT DISTINCT FROM name AND active IS NOT TRUE

SELECT CASE mood WHEN 'sad' THEN 1 WHEN 'glad' THEN 2.5 END AS n, COALESCE(name, 'none')
FROM singer

SELECT extract(year FROM born), position('a' IN name), trim(name), left(name, 2),
  seen AT TIME ZONE 'UTC', CURRENT_DATE
FROM singer

SELECT tags[1], (tags || ARRAY['a'])[1:2], doc ->> 'k', (best).n, ARRAY[]::date[]
FROM singer

SELECT ROW(1, 'a')::pair, ROW(id, 'a'::text), singer, name COLLATE "C" FROM singer

SELECT make_interval(days => id), kind(choir), kind(id), kind('a', true), other.twice(id)
FROM singer

SELECT upper(name), upper(name::text), concat(VARIADIC tags), mail = 'a', mail::text = 'a'
FROM singer

SELECT id FROM singer WHERE choir = ANY (tags) AND id <> ALL ('{1,2}') AND id > $1

SELECT date_trunc('day', $1::timestamp), $2::text IS NULL

SELECT s.id, t.title
FROM singer s
JOIN song t ON t.singer_id = s.id
WHERE s.id NOT IN (SELECT singer_id FROM song)

SELECT choir, s.name FROM singer s FULL JOIN song t USING (choir)

SELECT a.id FROM song a JOIN song b ON a.id = b.id AND a.title = b.title
-- becomes
SELECT id FROM song a JOIN song b USING (id, title)

SELECT a.id FROM song a LEFT JOIN (song b CROSS JOIN other.song c) ON c.t = a.id

SELECT id
FROM singer s
WHERE EXISTS (SELECT 1 FROM song WHERE singer_id = s.id AND choir = s.choir)

SELECT s.id, l.title
FROM singer s,
  LATERAL (
    SELECT title
    FROM song
    WHERE singer_id = s.id
    ORDER BY length DESC
    LIMIT 1
  ) l

SELECT s.id, tag, e.* FROM singer s, unnest(s.tags) tag, jsonb_each(s.doc) e

SELECT * FROM unnest(ARRAY[1]) WITH ORDINALITY t (n, i)

SELECT * FROM jsonb_to_recordset('[]') t (a integer, b text)

SELECT id, unnest(tags) FROM singer

SELECT lower(choir), count(*) FILTER (WHERE active), string_agg(DISTINCT name, ',')
FROM singer
GROUP BY 1
HAVING sum(fee) > 1
ORDER BY count DESC NULLS LAST

SELECT id, name, percentile_cont(0.5) WITHIN GROUP (ORDER BY fee) FROM singer GROUP BY id

SELECT choir, mood, GROUPING(mood) FROM singer GROUP BY choir, ROLLUP (mood, born)

SELECT count(*) FROM singer GROUP BY CUBE (mood, born)

SELECT count(*) FROM singer GROUP BY GROUPING SETS ((mood), (born), ())

SELECT 1 FROM singer GROUP BY ()

SELECT count(*) FROM singer GROUP BY 7::integer, 'a'::text

SELECT rank() OVER w, sum(fee) OVER w, avg(fee) OVER (ORDER BY id ROWS 2 PRECEDING)
FROM singer
WINDOW w AS (PARTITION BY choir ORDER BY born)

SELECT DISTINCT ON (choir) -id AS id FROM singer ORDER BY choir, singer.id LIMIT 5 OFFSET 2

SELECT "order" FROM singer ORDER BY "order" FETCH FIRST 3 ROWS WITH TIES

SELECT id, NULL AS x FROM singer UNION ALL SELECT 2.5, length FROM song ORDER BY id LIMIT 3

(SELECT id FROM song LIMIT 1) EXCEPT (SELECT 1 UNION SELECT 2) INTERSECT SELECT 3

VALUES (1, 'a'), (2.5, NULL)

SELECT a FROM (VALUES (1, 2)) v (a, b)

WITH a AS (SELECT id FROM song), b AS NOT MATERIALIZED (SELECT id FROM a) SELECT id FROM b
-- becomes
WITH a AS (SELECT id FROM song),
b AS NOT MATERIALIZED (SELECT id FROM a)
SELECT id
FROM b

WITH song AS (SELECT id FROM song) SELECT id FROM song
-- becomes
WITH song2 AS (SELECT id FROM song) SELECT id FROM song2

WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE n < 5)
SELECT n
FROM r

SELECT (WITH w AS (SELECT s.id + 1 AS n) SELECT max(n) FROM w) FROM singer s

SELECT title, name FROM singer JOIN song ON song.singer_id = singer.id WHERE song.id > 1

SELECT 1 FROM song WHERE title = ANY (SELECT name FROM singer) AND length < '1 day'
-- becomes
SELECT 1 FROM song WHERE title IN (SELECT name FROM singer) AND length < '1 day'

SELECT (born, born) OVERLAPS (born, born), XMLELEMENT(NAME a, id), B'101' FROM singer

SELECT id FROM song WHERE id IS DISTINCT FROM NULL::integer
