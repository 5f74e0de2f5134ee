CREATE TYPE mood AS ENUM ('low', 'mid', 'high');
CREATE TYPE pair AS (n integer, s text);
CREATE DOMAIN cents AS numeric(6,2) CHECK (VALUE >= 0);
CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);

CREATE TABLE dept (id integer PRIMARY KEY, name text NOT NULL, code text UNIQUE, budget integer);
CREATE TABLE emp (
  id integer PRIMARY KEY, name text NOT NULL, job text, boss integer REFERENCES emp,
  dept integer NOT NULL REFERENCES dept, sal integer NOT NULL CHECK (sal >= 0), comm integer, hired date
);
CREATE TABLE t (a integer, b integer, s text, p boolean);
CREATE TABLE u (a integer, b integer);
CREATE TABLE odd (
  n numeric, m numeric, c cents, f float8, i interval, ch char(3), ci text COLLATE folded, mo mood, pr pair,
  xs integer[], j jsonb, ring circle, tenth numeric(6,1) GENERATED ALWAYS AS (n) STORED
);
CREATE TABLE huge (g integer, n numeric, m numeric);
CREATE TABLE event (at timestamp, tz timestamptz, day date, x integer);
CREATE TABLE opening (at timestamptz PRIMARY KEY);
CREATE TABLE visit (at timestamp NOT NULL REFERENCES opening);
CREATE TABLE parent (id integer PRIMARY KEY, v integer);
CREATE TABLE child () INHERITS (parent);
CREATE TABLE login (name text, live boolean NOT NULL, n integer);
CREATE UNIQUE INDEX ON login (lower(name)) WHERE live;
CREATE TABLE unchecked (x integer);
INSERT INTO unchecked VALUES (-1);
ALTER TABLE unchecked ADD CHECK (x > 0) NOT VALID;

CREATE FUNCTION before(a text, b text) RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT a < b';
CREATE FUNCTION or_zero(x integer) RETURNS integer LANGUAGE sql IMMUTABLE STRICT AS 'SELECT coalesce(x, 0)';
CREATE FUNCTION short(x varchar(1)) RETURNS varchar(1) LANGUAGE sql IMMUTABLE AS 'SELECT x';
CREATE FUNCTION tenths(x numeric) RETURNS numeric(6,1) LANGUAGE sql IMMUTABLE AS 'SELECT x';
CREATE FUNCTION counted(VARIADIC xs integer[]) RETURNS integer LANGUAGE sql IMMUTABLE STRICT AS 'SELECT cardinality(xs)';
CREATE FUNCTION headcount() RETURNS bigint LANGUAGE sql IMMUTABLE AS 'SELECT count(*) FROM emp';
CREATE FUNCTION in_tokyo(x timestamptz) RETURNS date LANGUAGE sql STABLE SET timezone = 'Asia/Tokyo' AS 'SELECT x::date';

CREATE VIEW live_days AS SELECT tz::date AS day, now() AS seen FROM event;
CREATE MATERIALIZED VIEW stored_days AS SELECT tz::date AS day, now() AS seen FROM event;
CREATE MATERIALIZED VIEW stored_headcount AS SELECT headcount() AS n;
CREATE VIEW since AS SELECT x FROM event WHERE tz >= '2024-02-01';
CREATE VIEW lottery AS SELECT a, random() AS r FROM t;
CREATE VIEW by_pay AS SELECT id, name, dept FROM emp ORDER BY sal DESC, id;
CREATE MATERIALIZED VIEW top_three AS SELECT id, sal FROM emp ORDER BY sal DESC, id LIMIT 3;
CREATE MATERIALIZED VIEW some_two AS SELECT id FROM emp LIMIT 2;
CREATE MATERIALIZED VIEW other_two AS SELECT id FROM emp LIMIT 2;
CREATE MATERIALIZED VIEW drawn AS SELECT a FROM t WHERE random() < 0.5;
CREATE MATERIALIZED VIEW one_each AS SELECT a, b FROM u WHERE a > 2;
CREATE UNIQUE INDEX ON one_each (a);
