CREATE TYPE pair AS (n integer, s text);
CREATE TYPE mood AS ENUM ('sad', 'fine');
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE TABLE t (id integer PRIMARY KEY, a integer, b bigint, s text, v varchar(10), c char(3), n numeric(6,2), f float8,
  d date, ts timestamp, tz timestamptz, ok boolean, ns integer[], vs varchar[], p pair, m mood, j json, jb jsonb, x xml, pos positive);
CREATE TABLE u (id bigint PRIMARY KEY, a integer, w text, v varchar(20));
CREATE TABLE w (id integer, k integer, z text, PRIMARY KEY (id, k));
CREATE TABLE deferred (id integer PRIMARY KEY DEFERRABLE, a integer);
CREATE TABLE parent (id integer, a integer);
CREATE TABLE child (z text) INHERITS (parent);
CREATE SCHEMA other;
CREATE TABLE other.u (id integer, o text);
CREATE VIEW people AS SELECT id, s, a FROM t;
CREATE SEQUENCE counter;
CREATE FUNCTION twice(x integer, y integer DEFAULT 2) RETURNS integer LANGUAGE sql IMMUTABLE AS 'SELECT x * y';
CREATE FUNCTION label(u) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT $1.w';
CREATE FUNCTION pairs() RETURNS SETOF pair LANGUAGE sql AS $$SELECT 1, 'a'::text$$;
CREATE FUNCTION ones() RETURNS TABLE (one integer) LANGUAGE sql AS 'SELECT 1';
CREATE FUNCTION two(OUT l integer, OUT r text) LANGUAGE sql AS $$SELECT 1, 'a'::text$$;
