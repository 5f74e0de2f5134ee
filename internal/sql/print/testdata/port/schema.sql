CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE pair AS (a integer, "b c" text);

-- Two columns of each type, with the values on which engines are known to part. The second is never zero.
CREATE TABLE sample (
  id integer PRIMARY KEY,
  int2_1 smallint, int2_2 smallint, int4_1 integer, int4_2 integer, int8_1 bigint, int8_2 bigint,
  numeric_1 numeric(12,2), numeric_2 numeric(18,4), float8_1 double precision, float8_2 double precision,
  bool_1 boolean, bool_2 boolean, text_1 text, text_2 varchar(20), enum_1 mood, enum_2 mood,
  date_1 date, date_2 date, timestamp_1 timestamp, timestamp_2 timestamp,
  array_1 integer[], array_2 integer[], record_1 pair, pairs pair[]
);
INSERT INTO sample VALUES
  (1, 7, 2, 7, 2, 7, 2, 2.5, 0.5, 0.5, 0.25, true, true, 'a', 'a', 'sad', 'sad',
   '2018-11-04', '2018-11-04', '2018-11-04 00:30', '2018-11-04', '{1,2}', '{1,2}', '(1,x)', '{"(1,x)","(2,)"}'),
  (2, -7, 2, -7, 2, -7, 2, -2.5, 2.5, -1.5, 2, false, true, ' a%b ', 'B', 'glad', 'sad',
   '2020-02-29', '2021-01-03', '2021-01-03 23:59:59.999999', '2020-02-29 00:00:01', '{1,NULL}', '{1,NULL}', '(,)', '{}'),
  (3, 100, -3, 30000, -3, 30000, -3, 9999.45, -99999999999.1235, 1000, -0.5, true, false, E'é😀\\b', '😀', 'glad', 'glad',
   '1582-10-10', '1969-12-31', '1969-12-31 23:59:59.500001', '1582-10-10 01:00', '{2,1}', '{1,2}', '(2,"it''s")', '{NULL}'),
  (4, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, false, false, '', '', NULL, 'sad',
   '2024-12-30', NULL, '2024-12-30 12:00', NULL, '{}', '{NULL}', NULL, NULL),
  (5, 7, 7, 7, 7, 7, 7, 1.05, 1.05, 2, 2, true, NULL, E'a\nb', '', 'sad', NULL,
   NULL, '2000-01-01', NULL, '2000-01-01', '{7,7}', NULL, '(1,x)', '{"(1,x)"}'),
  (6, -1, 5, -1, 5, -1, 5, -0.15, NULL, NULL, 1, NULL, true, E'\u00a0\t${a} ', '～', 'sad', 'glad',
   '2000-01-01', '2000-01-02', '2000-01-01', '2000-01-01', '{NULL}', '{0}', '(3,)', '{}'),
  (7, 1, NULL, 1, NULL, 1, NULL, 3.5, 3.5, 1, NULL, true, true, '😀', '～', 'sad', 'sad',
   '2000-01-01', '2000-01-01', '2000-01-01', '2000-01-01', '{1}', '{1,1}', '(3,)', '{}');
INSERT INTO sample (id) VALUES (8);

CREATE TABLE "odd `one" ("select" integer, "Big" bigint, wild double precision, pivot text);
INSERT INTO "odd `one" VALUES (7, 9223372036854775807, 'NaN', 'a'), (7, 9223372036854775807, 'Infinity', 'a'),
  (NULL, -9223372036854775807, '-0', NULL), (2, 1, 0, 'b'), (NULL, NULL, 'NaN', NULL);

CREATE VIEW totals AS
  SELECT bool_2, sum(numeric_1) AS total, count(*) AS n, round(avg(int2_2), 2) + avg(id) * 0 AS mean FROM sample WHERE false GROUP BY bool_2
  UNION ALL SELECT bool_2, sum(numeric_1 * int2_2), count(*), NULL FROM sample GROUP BY bool_2;
