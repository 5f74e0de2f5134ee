-- One query to a line. PostgreSQL decides which are valid, and what they give.
-- Select lists and names
SELECT
SELECT *
SELECT FROM t
TABLE u
SELECT * FROM t, u
SELECT u.*, t.id, public.u.w, public.u.* FROM t, u
SELECT 1, 2147483648, -2147483648, 9223372036854775808, 1.5, 1e3, 'a', NULL, true, B'01', X'ff'
SELECT a::text, 1::text, 1::int::text, (a + 1)::bigint, 'a'::varchar(3), CAST(1 AS double precision), date '2020-01-01', interval '1' day FROM t
SELECT CASE WHEN ok THEN 1 END, CASE WHEN ok THEN 1 ELSE a END, (CASE WHEN ok THEN 1 END)::text, CASE WHEN ok THEN 1 ELSE 2::bigint END FROM t
SELECT (SELECT 1), (SELECT a), (SELECT 1 AS z)::text, (SELECT 1)::text, (SELECT * FROM (SELECT 1 AS q) s), EXISTS (SELECT), ARRAY(SELECT 1), a IN (SELECT 1) FROM t
SELECT coalesce(a, b), nullif(a, b), greatest(a, n), least('a', 'b'), ARRAY[a], ROW(a), (a, b), ns[1], (p).n, s COLLATE "C" FROM t
SELECT current_date, current_time(2), current_timestamp, localtime, localtimestamp(1), current_user, user, session_user, current_role, current_catalog, current_schema
SELECT trim(s), substring(s FROM 1 FOR 2), position('a' IN s), extract(year FROM d), overlay(s PLACING 'x' FROM 1), ts AT TIME ZONE 'UTC', (d, d) OVERLAPS (d, d) FROM t
SELECT nosuch FROM t
SELECT t.nosuch FROM t
SELECT q.a FROM t
SELECT t.a FROM t q
SELECT a FROM t, u
SELECT * FROM nosuch
SELECT * FROM t, t
SELECT * FROM t q, u q
SELECT * FROM u, other.u
SELECT u.id FROM u, other.u
SELECT other.u.id, public.u.id FROM u, other.u
SELECT public.q.id FROM u q
SELECT a.b.c.d.e FROM t
SELECT * FROM u q (i, j)
SELECT * FROM u q (i, j, k, l, m)
SELECT i FROM u q (i, i)
SELECT id FROM u q (i)
SELECT DEFAULT
SELECT 1::nosuch
SELECT 1::numeric(1 + 1)
SELECT a COLLATE "C" FROM t
SELECT * FROM counter
SELECT ctid, xmin, cmax, tableoid, u.* FROM u
SELECT ctid FROM t, u
SELECT ctid FROM people
SELECT ctid FROM t JOIN u USING (id)
SELECT u.ctid, * FROM w JOIN u USING (id)
SELECT * FROM ONLY parent
SELECT * FROM parent, ONLY u
SELECT * FROM u TABLESAMPLE system (100) REPEATABLE (1)
SELECT q.i FROM u q (i) TABLESAMPLE bernoulli (100.0)
SELECT * FROM people TABLESAMPLE system (1)
SELECT * FROM u TABLESAMPLE nosuch (1)
SELECT * FROM u TABLESAMPLE system (1, 2)
SELECT * FROM t, u TABLESAMPLE system (t.a)
SELECT c.relname, n.nspname, c.tableoid FROM pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace WHERE relname = 't'
SELECT table_name FROM information_schema.tables WHERE table_schema = 'other'
-- Rows and fields
SELECT u, u.*::text, (u).w, (u.*).w, (u).*, ROW(u.*), ROW(u.*, 1), to_json(u.*), u IS NULL FROM u
SELECT u, u IS NULL, u IS DISTINCT FROM NULL FROM w LEFT JOIN u USING (id)
SELECT q FROM (SELECT 1, 'a') q
SELECT (p).*, (t.p).s, n(p), p IS NULL, p IS NOT NULL, p IS DISTINCT FROM NULL, p IS NOT DISTINCT FROM NULL FROM t
SELECT (p).nosuch FROM t
SELECT (a).n FROM t
SELECT (a).* FROM t
SELECT p.n FROM t
SELECT u.label, label(u), w(u), (u).label, u.to_json, (u.w).upper, (u.a).text FROM u
SELECT u.count FROM u
SELECT u.text FROM u
SELECT (ROW(1, 'a'::text)).f2, (ROW(1, 2)).*, ROW(1, 'a')::pair, (ROW(1, 'a')::pair).s
SELECT ROW(1)::pair
SELECT (two()).*, (two()).r, (pairs()).n
SELECT (json_each(j)).* FROM t
SELECT (json_to_record(j)).* FROM t
SELECT ns[1], ns[1:2], ns[:1], ns[2:], ns[:], ns[1][2], ns[1][1:2], ns[n], ns['1'], vs[1], jb['a'][0], jb[s], (ARRAY[p])[1].s, (point(1, 2))[0] FROM t
SELECT a[1] FROM t
SELECT ns[s] FROM t
SELECT jb[1:2] FROM t
SELECT jb[ok] FROM t
SELECT ns[1][1][1][1][1][1][1] FROM t
SELECT ARRAY[1, 2.5], ARRAY['a', NULL], ARRAY[[1], [2]], ARRAY[ns, ns], ARRAY[]::int[], ARRAY['1', 2]::text[], ARRAY[[1], ['2']]::bigint[], ARRAY[pos], ARRAY[v] FROM t
SELECT ARRAY[]
SELECT ARRAY[a, s] FROM t
SELECT ARRAY(SELECT ns FROM t WHERE id = 1), ARRAY(SELECT 'a'), ARRAY(SELECT p FROM t ORDER BY id)
-- Joins
SELECT * FROM u JOIN w USING (id)
SELECT * FROM w LEFT JOIN u USING (id)
SELECT * FROM w RIGHT JOIN u USING (id)
SELECT * FROM w FULL JOIN u USING (id) FULL JOIN other.u o USING (id)
SELECT id, a, v, t.id, u.id FROM t NATURAL JOIN u
SELECT * FROM w NATURAL LEFT JOIN (SELECT 1 AS q) s
SELECT * FROM u CROSS JOIN w
SELECT * FROM u JOIN w USING (a)
SELECT * FROM u JOIN w USING (k)
SELECT * FROM u JOIN w USING (id, id)
SELECT * FROM (t CROSS JOIN u) JOIN w USING (id)
SELECT * FROM u JOIN (SELECT 'a' AS id) q USING (id)
SELECT q.*, q.k, q FROM (u JOIN w USING (id)) q
SELECT u.id FROM (u JOIN w USING (id)) q
SELECT i, q.j, w FROM (u JOIN w USING (id)) q (i, j)
SELECT 1 FROM (u JOIN w USING (id)) q (a, b, c, d, e, f, g)
SELECT q.id, q.*, u.id, q FROM u JOIN w USING (id) AS q
SELECT q.k FROM u JOIN w USING (id) AS q
SELECT 1 FROM u JOIN w USING (id) AS u
SELECT 1 FROM u JOIN u ON true
SELECT 1 FROM (u JOIN w ON true) q, u
SELECT 1 FROM t, u JOIN w ON t.id = w.id
SELECT 1 FROM t, u JOIN w ON a = k
SELECT 1 FROM u JOIN w ON k
SELECT 1 FROM u JOIN w ON count(*) > 1
SELECT u.id, q.* FROM u, LATERAL (SELECT u.a + 1) q
SELECT 1 FROM u, (SELECT u.a) q
SELECT 1 FROM u, (SELECT a) q
SELECT u.id, q.k FROM u LEFT JOIN LATERAL (SELECT k FROM w WHERE w.id = u.id) q ON true
SELECT 1 FROM u RIGHT JOIN LATERAL (SELECT u.a) q ON true
SELECT q.* FROM u, w JOIN LATERAL (SELECT u.a, w.k) q ON true
SELECT 1 FROM u, LATERAL (SELECT max(u.a)) q
SELECT (SELECT q.a FROM w, (SELECT u.a) q LIMIT 1) FROM u
-- Functions in FROM
SELECT * FROM generate_series(1, 2)
SELECT g, g.g, g.* FROM generate_series(1, 2) g
SELECT g, i FROM generate_series(1, 2) g (i)
SELECT g, * FROM generate_series(1, 2) WITH ORDINALITY g
SELECT id, e FROM t, unnest(ns) e
SELECT q.* FROM t, unnest(ns, vs) WITH ORDINALITY q
SELECT * FROM unnest(ARRAY[1], ARRAY['a', 'b'])
SELECT * FROM ROWS FROM (generate_series(1, 3), pairs(), two(), ones(), json_to_record('{"k":1}') AS (k int)) WITH ORDINALITY
SELECT q, q.* FROM pairs() q
SELECT * FROM ones() q
SELECT q.* FROM t, unnest(ARRAY[p]) q
SELECT e, e.*, value FROM jsonb_array_elements('[1]') e
SELECT e, e.* FROM json_each('{"a":1}') e
SELECT * FROM json_to_recordset('[{"a":1}]') q (a int, b text COLLATE "C")
SELECT * FROM json_to_record('{}')
SELECT * FROM json_to_record('{}') q (a int, a int)
SELECT * FROM json_to_record('{}') WITH ORDINALITY q (a int)
SELECT * FROM generate_series(1, 2) q (a int)
SELECT * FROM pairs() q (a int)
SELECT * FROM two() q (a int)
SELECT * FROM ROWS FROM (pairs(), ones()) q (a int)
SELECT * FROM lower('A'), coalesce(1, 2), current_date, CAST(1 AS text)
SELECT * FROM generate_series(1, generate_series(1, 2))
SELECT * FROM abs(generate_series(1, 2))
SELECT * FROM u, abs(max(a))
SELECT * FROM abs(rank() OVER ())
SELECT * FROM generate_series(1, 2), generate_series(1, 3)
-- Set-returning calls
SELECT id, unnest(ns), generate_series(1, 2) + 1 FROM t
SELECT generate_series(1, generate_series(1, 2)), generate_series(1, 3)
SELECT unnest(ns) e, count(*) FROM t GROUP BY e
SELECT unnest(ns) + 1, generate_series(1, count(*)) FROM t GROUP BY unnest(ns)
SELECT a, unnest(array_agg(id)) FROM t GROUP BY a
SELECT DISTINCT unnest(ns) FROM t ORDER BY 1
SELECT id FROM t ORDER BY unnest(ns)
SELECT DISTINCT ON (a) a, id, generate_series(1, 3) FROM t ORDER BY a, id DESC LIMIT 4
SELECT DISTINCT ON (a) a, generate_series(1, 3) g FROM t ORDER BY a, g DESC
SELECT unnest(ns), count(*) OVER (PARTITION BY unnest(ns)) FROM t
SELECT count(*) OVER (), unnest(ns) FROM t
SELECT unnest(ns) IN (SELECT a FROM u) FROM t
SELECT unnest(ns) = ANY (ns), nullif(unnest(ns), 1) FROM t
SELECT 1 FROM t WHERE unnest(ns) = 1
SELECT CASE WHEN ok THEN unnest(ns) END FROM t
SELECT coalesce(unnest(ns), 1) FROM t
SELECT sum(unnest(ns)) FROM t
SELECT sum(unnest(ns)) OVER () FROM t
SELECT unnest(ns) = 1 AND ok FROM t
SELECT unnest(ns) IN (1, 2) FROM t
SELECT unnest(ns) IN (a, 2) FROM t
SELECT 1 LIMIT generate_series(1, 2)
VALUES (generate_series(1, 2))
-- Conditions
SELECT id FROM t WHERE a
SELECT id FROM t WHERE 'true' AND NULL IS NULL
SELECT id FROM t WHERE 'maybe'
SELECT NOT s FROM t
SELECT ok IS TRUE, ok IS NOT TRUE, ok IS FALSE, ok IS NOT FALSE, ok IS UNKNOWN, ok IS NOT UNKNOWN, a ISNULL, a NOTNULL FROM t
SELECT a IS TRUE FROM t
SELECT a IS DISTINCT FROM b, a IS NOT DISTINCT FROM b, j IS DISTINCT FROM NULL, NULL IS NOT DISTINCT FROM a, (a, b) IS DISTINCT FROM (1, NULL), (a, b) IS NOT DISTINCT FROM (1, 1) FROM t
SELECT j IS DISTINCT FROM j FROM t
SELECT a IN (1), a IN (1, 2.5), a NOT IN (2, NULL), a IN (b, 2, '3'), v IN ('a', 'b'), c IN ('a', 'b '), m IN ('sad', 'fine'), '1' IN (1, 2), ns IN ('{1,2}', '{}'), (a, b) IN ((1, 1), (2, 2)), (a, b) NOT IN ((1, 1)) FROM t
SELECT a IN ('1.5', 2.5), f::real IN (1.1, 1.5), p IN (ROW(1, 'a')::pair, ROW(2, 'b')::pair) FROM t
SELECT ROW(1, NULL)::pair IN (ROW(1, NULL)::pair), ROW(1, NULL)::pair NOT IN (ROW(1, NULL)::pair), ROW(1, NULL)::pair = ROW(1, NULL)::pair
SELECT ROW(1, NULL)::pair IN (ROW(1, NULL)::pair, ROW(2, 'b')::pair), ROW(1, NULL::text) IN (ROW(1, NULL)::pair, ROW(2, 'b')::pair)
SELECT ROW(a, NULL)::pair IN (ROW(a, NULL)::pair, ROW(3, 'b')::pair), ROW(2, NULL)::pair IN (p), p IN (ROW(2, NULL)::pair) FROM t
SELECT u IN (u), u::u IN (u::u), q::pair IN (ROW(1, NULL)::pair), q IN (q) FROM u, (SELECT 1, NULL) q
SELECT ROW(1, NULL)::pair IN (SELECT 1, NULL), ROW(1, NULL)::pair IS DISTINCT FROM ROW(1, NULL)::pair
SELECT ROW(1, NULL)::pair IN (SELECT p FROM t)
SELECT a IN ('x', 'y') FROM t
SELECT a IN (1, s) FROM t
SELECT a IN (true, false) FROM t
SELECT a BETWEEN 1 AND b, a NOT BETWEEN 1 AND b, a BETWEEN SYMMETRIC 2 AND b, a NOT BETWEEN SYMMETRIC 2 AND b, d BETWEEN '2020-01-01' AND ts, (a, b) BETWEEN (1, 2) AND (2, 0) FROM t
SELECT (a, b) = (1, 1), (a, b) <> (1, 1), (a, b) < (2, 0), (b, a, id) <= (2, 1, 2), (b, a) > (1, 2), (a, s) >= (1, 'a'), ROW(a) = ROW(1), p = ROW(1, 'a'::text), ROW(u.*) = ROW(u.*) FROM t, (SELECT 1) u
SELECT (a, b) = (1, 2, 3) FROM t
SELECT ROW() = ROW()
SELECT (s, s) ~~ ('a', 'b') FROM t
SELECT (a, b) = (SELECT 1, 1), (a, b) < (SELECT id, k FROM w WHERE false) FROM t
SELECT (a, b) = (SELECT 1) FROM t
SELECT s LIKE 'a%', s NOT ILIKE 'b' ESCAPE '!', v SIMILAR TO 'a|b', c NOT SIMILAR TO 'a' ESCAPE '#', s LIKE ANY (ARRAY['a', 'b']), s NOT LIKE ALL ('{a}') FROM t
SELECT a LIKE 'a' FROM t
SELECT a = ANY (ns), a <> ALL (ns), b = ANY ('{1,2}'), 'a' = ANY (vs), v = ANY ('{a}'), m = ANY ('{sad}'), n > ALL (ns), pos = ANY ('{1}'), '1' = ANY ('{1}'), a = ANY (NULL) FROM t
SELECT a = ANY (a) FROM t
SELECT a + ANY (ns) FROM t
SELECT s = ANY (ns) FROM t
SELECT ns = ANY ('{}') FROM t
SELECT a IN (SELECT a FROM u), a NOT IN (SELECT a FROM u), a > ALL (SELECT id FROM u), (a, b) IN (SELECT id, k FROM w), (a, b) < ANY (SELECT id, k FROM w), (a, b) <> ALL (SELECT id, k FROM w) FROM t
SELECT a IN (SELECT id, k FROM w) FROM t
SELECT (a, b) IN (SELECT id FROM w) FROM t
SELECT a IN (SELECT '1') FROM t
SELECT (SELECT 1, 2)
SELECT CASE a WHEN 1 THEN 'x' WHEN b THEN v END, CASE 'a' WHEN s THEN 1 ELSE n END, CASE WHEN ok THEN v ELSE c END, CASE WHEN ok THEN pos ELSE pos END FROM t
SELECT CASE WHEN a THEN 1 END FROM t
SELECT CASE WHEN ok THEN a ELSE s END FROM t
SELECT CASE '1' WHEN 1 THEN 1 END
SELECT nullif(v, 'a'), nullif(a, 1.5), nullif(NULL, NULL), coalesce(NULL, NULL), coalesce(v, c) FROM t
SELECT twice(1), twice(y => 3, x => a), twice(1, y => 3), concat(VARIADIC ns), - a, a OPERATOR(pg_catalog.+) 1 FROM t
SELECT twice(x => 1, 2)
SELECT twice(x => 1, x => 2)
SELECT lower(DISTINCT s) FROM t
SELECT lower(s ORDER BY s) FROM t
SELECT lower(s) FILTER (WHERE ok) FROM t
SELECT lower(s) OVER () FROM t
SELECT now(*)
SELECT text(a), date(ts), text(lower(s)) FROM t
-- ORDER BY, DISTINCT, LIMIT
SELECT a AS b, b AS a FROM t ORDER BY a DESC, id LIMIT 2
SELECT a AS b, b AS a FROM t ORDER BY a + 0 NULLS FIRST, id LIMIT 2
SELECT id FROM t ORDER BY s USING >, 1 USING < LIMIT 2
SELECT id FROM t ORDER BY s USING ~<~, id LIMIT 2
SELECT id FROM t ORDER BY a USING =
SELECT a, a FROM t ORDER BY a
SELECT a, b AS a FROM t ORDER BY a
SELECT t.a FROM t, u ORDER BY a
SELECT a AS z FROM t ORDER BY z + 1
SELECT a FROM t ORDER BY 2
SELECT a FROM t ORDER BY 0
SELECT a FROM t ORDER BY 'a'
SELECT a FROM t ORDER BY NULL
SELECT 'x' AS z, NULL FROM t ORDER BY z, 2
SELECT a FROM t ORDER BY j
SELECT DISTINCT a + 1, 'x' FROM t ORDER BY a + 1
SELECT DISTINCT a FROM t ORDER BY t.a
SELECT DISTINCT a FROM t ORDER BY b
SELECT DISTINCT j FROM t
SELECT DISTINCT count(*), rank() OVER (ORDER BY a) FROM t GROUP BY a ORDER BY count(*), rank() OVER (ORDER BY a)
SELECT DISTINCT (SELECT max(k) FROM w WHERE id = a) FROM t ORDER BY (SELECT max(k) FROM w WHERE id = a)
SELECT DISTINCT ON (a) id FROM t ORDER BY a, id DESC
SELECT DISTINCT ON (1, s) a z, s FROM t ORDER BY s, z, id
SELECT DISTINCT ON (a, s) a FROM t ORDER BY a
SELECT DISTINCT ON (a, s) a FROM t ORDER BY a, id
SELECT DISTINCT ON (a) a FROM t ORDER BY id, a
SELECT DISTINCT ON (j) 1 FROM t
SELECT id FROM t ORDER BY id LIMIT 1.6 OFFSET '1'
SELECT id FROM t LIMIT ALL OFFSET NULL
SELECT id FROM t ORDER BY a FETCH FIRST ROW WITH TIES
SELECT id FROM t ORDER BY a FETCH FIRST NULL ROWS WITH TIES
SELECT id FROM t LIMIT a
SELECT id FROM t LIMIT (SELECT a)
SELECT id FROM t LIMIT true
SELECT id FROM t LIMIT count(*)
SELECT ARRAY(SELECT k FROM w ORDER BY k LIMIT t.a) FROM t
SELECT id FROM u FOR UPDATE OF u NOWAIT
SELECT id FROM (SELECT id FROM u) q FOR SHARE SKIP LOCKED
SELECT id FROM u FOR UPDATE OF t
SELECT count(*) FROM u FOR UPDATE
SELECT DISTINCT a FROM u FOR UPDATE
SELECT a FROM u UNION SELECT 1 FOR UPDATE
-- Groups
SELECT a, count(*), sum(b), avg(n), count(DISTINCT s), string_agg(s, ',' ORDER BY id DESC) FILTER (WHERE ok) FROM t GROUP BY a HAVING min(id) > 0
SELECT a, b FROM t GROUP BY a
SELECT a, count(*) FROM t
SELECT 1 FROM t HAVING true
SELECT 1 FROM t HAVING a > 1
SELECT 1 FROM t ORDER BY count(*)
SELECT a FROM t GROUP BY a ORDER BY b
SELECT a + b, (a + b) * 2, 1 + a + b FROM t GROUP BY a + b
SELECT a + b, (a + b) * 2, lower(v) FROM t GROUP BY a + b, v
SELECT a + 1 AS z FROM t GROUP BY z
SELECT b AS a FROM t GROUP BY a
SELECT t.a FROM t, u GROUP BY a
SELECT 'x', a, 'x' || s FROM t GROUP BY 1, 2, s
SELECT 'x', count(*) FROM t WHERE false GROUP BY 1
SELECT count(*) FROM t GROUP BY 1
SELECT count(*) FROM t GROUP BY count(*)
SELECT rank() OVER () FROM t GROUP BY 1
SELECT a FROM t GROUP BY 'a'
SELECT 1 FROM t GROUP BY j
SELECT a, b FROM t GROUP BY (a, b)
SELECT a, b FROM t GROUP BY ROW(a, b)
SELECT id, s, j, count(*) FROM t GROUP BY id
SELECT u, u.*, k FROM u, w GROUP BY u.id, k
SELECT u, count(*) FROM u GROUP BY u
SELECT u FROM u GROUP BY a
SELECT w FROM u GROUP BY u
SELECT z FROM w GROUP BY id
SELECT z FROM w GROUP BY k, id
SELECT a FROM deferred GROUP BY id
SELECT s FROM people GROUP BY id
SELECT u.w FROM u JOIN w USING (id) GROUP BY id
SELECT u.w FROM w JOIN u USING (id) GROUP BY id
SELECT u.w FROM w LEFT JOIN u USING (id) GROUP BY id
SELECT id, count(*) FROM w FULL JOIN u USING (id) GROUP BY id
SELECT id FROM w FULL JOIN u USING (id) GROUP BY w.id, u.id
SELECT (SELECT id) FROM w FULL JOIN u USING (id) GROUP BY id
SELECT (SELECT max(k) FROM w WHERE id = a), a IN (SELECT k FROM w WHERE id = a) FROM t GROUP BY a
SELECT (SELECT b) FROM t GROUP BY a
SELECT (SELECT a + b) FROM t GROUP BY a + b
SELECT a + b IN (SELECT k FROM w) FROM t GROUP BY a + b
SELECT (SELECT u.w) FROM u GROUP BY id
SELECT (SELECT max(k) FROM w WHERE id = a) z FROM t GROUP BY z
SELECT (SELECT max(a)) FROM t
SELECT (SELECT max(a) + min(k) FROM w) FROM t
SELECT id, (SELECT max(a + k) FROM w) FROM t
SELECT id, (SELECT max(a)) FROM t
SELECT a FROM t GROUP BY a HAVING EXISTS (SELECT FROM w WHERE k = max(b))
SELECT (SELECT sum(k + max(a)) FROM w) FROM t
SELECT (SELECT sum(max(a)) FROM w) FROM t
SELECT (SELECT count(*) FILTER (WHERE a = 1)) FROM t
SELECT (SELECT k FROM w GROUP BY k HAVING k = b) FROM t GROUP BY a
SELECT 1 FROM t WHERE EXISTS (SELECT max(a))
SELECT 1 FROM t WHERE count(*) > 1
SELECT sum(count(*)) FROM t
SELECT max((SELECT max(a))) FROM t
SELECT max((SELECT max(k) FROM w WHERE k = a)) FROM t
SELECT sum(rank() OVER ()) FROM t
SELECT count(*) FILTER (WHERE count(*) > 1) FROM t
SELECT count(*) FILTER (WHERE a) FROM t
SELECT count() FROM t
SELECT count(DISTINCT j) FROM t
SELECT string_agg(DISTINCT v, ',' ORDER BY v), array_agg(DISTINCT a ORDER BY a DESC), count(DISTINCT (a, b)), count('x') FROM t
SELECT array_agg(DISTINCT a ORDER BY b) FROM t
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY n), percentile_disc(ARRAY[0.5]) WITHIN GROUP (ORDER BY s DESC), mode() WITHIN GROUP (ORDER BY m), rank(1, 'a') WITHIN GROUP (ORDER BY b, s) FROM t
SELECT percentile_cont(a / 10.0) WITHIN GROUP (ORDER BY n) FROM t GROUP BY a
SELECT percentile_cont(a) WITHIN GROUP (ORDER BY n) FROM t
SELECT mode() WITHIN GROUP (ORDER BY a) OVER () FROM t
SELECT a, s, grouping(a, s), grouping(s), count(*) FROM t GROUP BY ROLLUP (a, s)
SELECT a, s, b FROM t GROUP BY CUBE (a, (s, b))
SELECT a, s, b FROM t GROUP BY b, GROUPING SETS (a, (), ROLLUP (s), (a, s))
SELECT a FROM t GROUP BY DISTINCT ROLLUP (a), ROLLUP (a)
SELECT a FROM t GROUP BY ROLLUP (a), ROLLUP (a)
SELECT count(*) FROM t WHERE false GROUP BY ()
SELECT 1 FROM t GROUP BY GROUPING SETS ((), ())
SELECT s, a FROM t GROUP BY id, ROLLUP (a)
SELECT s FROM t GROUP BY ROLLUP (id)
SELECT a + 1 z, grouping(a + 1), (SELECT grouping(b)) FROM t GROUP BY ROLLUP (z, b) ORDER BY grouping(a + 1)
SELECT grouping(b) FROM t GROUP BY a
SELECT grouping(a) FROM t
SELECT 1 FROM t WHERE grouping(a) = 1 GROUP BY a
SELECT 1 FROM t GROUP BY CUBE (a, a, a, a, a, a, a, a, a, a, a, a, a)
SELECT 1 FROM t GROUP BY CUBE (a, a, a, a, a, a, a), CUBE (b, b, b, b, b, b)
-- Windows
SELECT id, rank() OVER w, sum(b) OVER (w ROWS 1 PRECEDING), lag(s, 1, 'x') OVER (v ORDER BY id) FROM t WINDOW v AS (PARTITION BY a), w AS (v ORDER BY id)
SELECT sum(sum(b)) OVER (ORDER BY count(*), a), count(*) FILTER (WHERE a > 1) OVER () FROM t GROUP BY a
SELECT sum(b) OVER () FROM t GROUP BY a
SELECT a, rank() OVER (ORDER BY b) FROM t GROUP BY a
SELECT a FROM t GROUP BY a WINDOW w AS (ORDER BY b)
SELECT 1 FROM t WINDOW w AS (ORDER BY count(*))
SELECT a AS z, rank() OVER (ORDER BY z) FROM t
SELECT id, rank() OVER (PARTITION BY 'a' ORDER BY 1) FROM t
SELECT sum(id) OVER (ORDER BY a GROUPS BETWEEN CURRENT ROW AND 1 FOLLOWING EXCLUDE TIES), sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING EXCLUDE GROUP), sum(id) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING EXCLUDE CURRENT ROW) FROM t
SELECT count(*) OVER (ORDER BY d RANGE '2 days' PRECEDING), count(*) OVER (ORDER BY a RANGE 1::bigint PRECEDING), count(*) OVER (ORDER BY n RANGE 1 PRECEDING), count(*) OVER (ORDER BY f RANGE 0.5 PRECEDING), count(*) OVER (ORDER BY b RANGE 1 PRECEDING) FROM t
SELECT count(*) OVER (ORDER BY s RANGE 1 PRECEDING) FROM t
SELECT count(*) OVER (ORDER BY a RANGE 1.5 PRECEDING) FROM t
SELECT count(*) OVER (ORDER BY d RANGE 1 PRECEDING) FROM t
SELECT count(*) OVER (RANGE 1 PRECEDING) FROM t
SELECT count(*) OVER (GROUPS 1 PRECEDING) FROM t
SELECT count(*) OVER (ROWS a PRECEDING) FROM t
SELECT rank() FROM t
SELECT rank() OVER w FROM t
SELECT 1 FROM t WINDOW w AS (), w AS ()
SELECT 1 FROM t WINDOW w AS (v), v AS ()
SELECT rank() OVER (w PARTITION BY a) FROM t WINDOW w AS ()
SELECT rank() OVER (w ORDER BY a) FROM t WINDOW w AS (ORDER BY b)
SELECT rank() OVER (w) FROM t WINDOW w AS (ROWS 1 PRECEDING)
SELECT rank() OVER (ORDER BY rank() OVER ()) FROM t
SELECT sum(rank() OVER ()) OVER () FROM t
SELECT count(DISTINCT a) OVER () FROM t
SELECT array_agg(a ORDER BY a) OVER () FROM t
SELECT rank() FILTER (WHERE ok) OVER () FROM t
SELECT 1 FROM t WHERE rank() OVER () = 1
SELECT 1 FROM t HAVING rank() OVER () = 1
SELECT rank() OVER (PARTITION BY j) FROM t
-- VALUES and set operations
VALUES (1, 'a', NULL), (2.5, NULL, NULL) ORDER BY column1 + 1 DESC LIMIT 1
VALUES (1), (1, 2)
VALUES (1), (true)
VALUES (count(*))
SELECT q.* FROM u, LATERAL (VALUES (u.*), (1, 2, 'a', 'b')) q (i)
SELECT a, v, 'x' FROM t UNION SELECT id, v, w FROM u ORDER BY a DESC, 2
SELECT NULL UNION SELECT 1
SELECT '1' UNION ALL SELECT 1 UNION ALL SELECT 1.5
SELECT NULL UNION SELECT NULL UNION SELECT 1
SELECT DISTINCT '1' UNION SELECT 1
(SELECT '1' ORDER BY 1) UNION SELECT 1
SELECT DISTINCT x FROM (VALUES (9007199254740993), (9007199254740992)) q (x) UNION ALL SELECT 1::float8
(SELECT a FROM t ORDER BY id LIMIT 2) INTERSECT ALL SELECT id FROM u EXCEPT ALL VALUES (5)
SELECT UNION SELECT
SELECT 1, 2 UNION SELECT 1
SELECT a FROM t EXCEPT SELECT s FROM t
SELECT j FROM t UNION SELECT j FROM t
SELECT j FROM t UNION ALL SELECT j FROM t
SELECT a FROM t UNION SELECT 1 ORDER BY a + 1
SELECT a FROM t UNION SELECT 1 ORDER BY t.a
SELECT a FROM t UNION SELECT 1 AS z ORDER BY z
SELECT (SELECT a UNION SELECT b ORDER BY 1 LIMIT 1) FROM t
SELECT (SELECT a UNION SELECT b ORDER BY 1 LIMIT a - a + 1) FROM t WHERE id < 3
-- WITH
WITH q AS (SELECT 1 AS a, 'x'), r (z) AS MATERIALIZED (SELECT * FROM q) SELECT * FROM q, r, q AS again
WITH u AS (SELECT id FROM u) SELECT * FROM u, public.u p
WITH q AS (SELECT * FROM r), r AS (SELECT 1) SELECT 1
WITH RECURSIVE q AS (SELECT * FROM r), r AS (SELECT 1 AS a) SELECT * FROM q
WITH q AS (SELECT 1), q AS (SELECT 2) SELECT 1
WITH q (a, b) AS (SELECT 1) SELECT 1
WITH q AS (SELECT nosuch) SELECT 1
WITH q AS NOT MATERIALIZED (SELECT 1 AS a) SELECT (WITH q AS (SELECT a + 1 AS a FROM q) SELECT a FROM q) FROM q UNION SELECT a FROM q
WITH q AS (SELECT k FROM w) SELECT a, (SELECT count(*) FROM q WHERE k = a), (WITH r AS (SELECT a) SELECT * FROM r) FROM t, q GROUP BY a
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM q WHERE n < 3) SELECT * FROM q
WITH RECURSIVE q AS (SELECT 'a' AS s UNION SELECT left(s || 'a', 3) FROM q) SELECT * FROM q
WITH RECURSIVE q AS (SELECT NULL AS a UNION SELECT 1) SELECT * FROM q
WITH RECURSIVE q (n) AS (VALUES (1) UNION (WITH r AS (SELECT * FROM q) SELECT n + 1 FROM r LEFT JOIN u ON false WHERE n < 3)) SELECT * FROM q
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n + 1.5 FROM q) SELECT * FROM q
WITH RECURSIVE q (n) AS (SELECT v FROM t UNION ALL SELECT n || 'a' FROM q) SELECT * FROM q
WITH RECURSIVE q (n) AS (SELECT n FROM q) SELECT 1
WITH RECURSIVE q (n) AS (SELECT n FROM q UNION SELECT 1) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 INTERSECT SELECT n FROM q) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION SELECT q.n FROM q, q r) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION SELECT (SELECT n FROM q)) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION SELECT n FROM u LEFT JOIN q ON true) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION (SELECT 1 EXCEPT SELECT n FROM q)) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION SELECT max(n) FROM q) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION SELECT n FROM q ORDER BY 1) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION SELECT n FROM r), r (n) AS (SELECT 1 UNION SELECT n FROM q) SELECT 1
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM q WHERE n < 3) SEARCH DEPTH FIRST BY n SET o SELECT * FROM q ORDER BY o
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM q WHERE n < 3) SEARCH BREADTH FIRST BY n SET o SELECT n, o::text FROM q ORDER BY o
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n % 3 + 1 FROM q) CYCLE n SET looped USING path SELECT * FROM q
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n % 3 + 1 FROM q) SEARCH DEPTH FIRST BY n SET o CYCLE n SET looped TO 'y' DEFAULT 'n' USING path SELECT * FROM q
WITH RECURSIVE q (n) AS (SELECT 1 UNION ALL SELECT n FROM q) CYCLE z SET looped USING path SELECT 1
WITH q (n) AS (SELECT 1) CYCLE n SET looped USING path SELECT 1
WITH RECURSIVE q AS (SELECT 1 AS n UNION ALL SELECT q.* FROM q WHERE NOT looped) CYCLE n SET looped USING path SELECT * FROM (TABLE q) s, q
-- Parameters
SELECT $1, $2::int + a, $3 || s FROM t WHERE d > $4 AND a = ANY ($5) AND $6 AND b IN ($7, $8) LIMIT $9
SELECT $1 UNION SELECT 1
SELECT a + $1 FROM t GROUP BY a + $1
SELECT $2::int
SELECT $1 IS NULL
SELECT $0
-- XML
SELECT xmlelement(NAME "a$1", xmlattributes(a, s AS "b c"), 'x', d), xmlforest(a, s AS z), xmlconcat(x, '<a/>'), xmlparse(CONTENT s PRESERVE WHITESPACE), xmlpi(NAME p, s), xmlpi(NAME p) FROM t
SELECT xmlroot(x, VERSION '1.0', STANDALONE YES), xmlroot(x, VERSION NO VALUE), xmlserialize(CONTENT x AS varchar(99)), x IS DOCUMENT, x IS NOT DOCUMENT, xmlexists('/r' PASSING x) FROM t
SELECT xmlforest(a + 1) FROM t
SELECT xmlelement(NAME e, xmlattributes(a, a)) FROM t
SELECT xmlconcat(a) FROM t
SELECT xmlserialize(CONTENT x AS int) FROM t
SELECT q.* FROM t, xmltable(XMLNAMESPACES('u' AS n), '/r' PASSING x COLUMNS i FOR ORDINALITY, e int PATH 'e' DEFAULT 7 NOT NULL, "o p" text) q
SELECT * FROM xmltable('/r' PASSING '<r/>' COLUMNS a int, a int)
