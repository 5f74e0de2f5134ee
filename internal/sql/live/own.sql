-- This goes before each query of definitions.sql and access.sql. It has the objects that a dump defines:
-- not PostgreSQL's own, nor an extension's, nor those that come with another, as the constructors of a range do.
WITH brought AS (
  SELECT classid, objid FROM pg_depend
  WHERE objsubid = 0 AND (deptype = 'e' OR deptype = 'i' AND (classid, objid) <> (refclassid, refobjid))
), schemas AS (
  SELECT tableoid || ':' || oid AS id, quote_ident(nspname) COLLATE "C" AS name, * FROM pg_namespace
  WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
), relations AS (
  SELECT c.tableoid || ':' || c.oid AS id, c.oid::regclass::text COLLATE "C" AS name, c.*
  FROM pg_class c JOIN schemas s ON s.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'f', 'v', 'm', 'S') AND (c.tableoid, c.oid) NOT IN (TABLE brought)
), types AS (
  SELECT t.tableoid || ':' || t.oid AS id, format_type(t.oid, NULL) COLLATE "C" AS name, t.*
  FROM pg_type t JOIN schemas s ON s.oid = typnamespace WHERE (t.tableoid, t.oid) NOT IN (TABLE brought)
), routines AS (
  SELECT p.tableoid || ':' || p.oid AS id, p.oid::regprocedure::text COLLATE "C" AS name,
    format('%s.%I', s.name, proname) AS bare, p.*
  FROM pg_proc p JOIN schemas s ON s.oid = pronamespace WHERE (p.tableoid, p.oid) NOT IN (TABLE brought)
), collating AS (
  SELECT oid, format('%s.%I', collnamespace::regnamespace, collname) AS name FROM pg_collation
), columns AS NOT MATERIALIZED (
  SELECT a.*, format('%I %s', attname, format_type(atttypid, atttypmod)) || CASE WHEN attcollation = typcollation THEN ''
    ELSE (SELECT format(' COLLATE %s.%I', collnamespace::regnamespace, collname) FROM pg_collation WHERE oid = attcollation)
    END AS declaration
  FROM pg_attribute a JOIN pg_type t ON t.oid = atttypid WHERE attnum > 0 AND NOT attisdropped
)
