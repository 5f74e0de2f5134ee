CREATE EXTENSION citext;
CREATE SCHEMA other;
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE pair AS (n integer, s text);
CREATE DOMAIN flag AS boolean;
CREATE TABLE singer (
  id integer PRIMARY KEY, name varchar(40), choir text, fee numeric(6,2), born date, seen timestamptz,
  mood mood, tags text[], doc jsonb, best pair, mail citext, active flag, "order" bigint
);
CREATE TABLE song (id integer PRIMARY KEY, singer_id integer, choir text, title text, length interval);
CREATE TABLE other.song (id integer, t integer);
CREATE FUNCTION other.twice(n integer) RETURNS integer IMMUTABLE RETURN n * 2;
CREATE FUNCTION kind(numeric) RETURNS text IMMUTABLE RETURN 'number';
CREATE FUNCTION kind(text, loud boolean DEFAULT false) RETURNS text IMMUTABLE RETURN 'text';
CREATE FUNCTION upper(varchar) RETURNS text IMMUTABLE RETURN 'mine';
