DO $$
DECLARE extension text;
BEGIN
  FOR extension IN SELECT name FROM pg_available_extensions ORDER BY name LOOP
    EXECUTE format('CREATE EXTENSION IF NOT EXISTS %I CASCADE', extension);
  END LOOP;
END $$;

CREATE TEMP VIEW member AS
SELECT classid, objid, extname::text AS extension
FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
WHERE deptype = 'e';

CREATE FUNCTION pg_temp.qualified(schema oid, name name) RETURNS text
RETURN CASE WHEN schema = 'information_schema'::regnamespace THEN 'information_schema.' ELSE '' END || name;

-- An extension's type has a + before its name, and an array [] after it.
CREATE FUNCTION pg_temp.type(id oid) RETURNS text RETURN (
  SELECT CASE WHEN t.typnamespace = 'public'::regnamespace THEN '+' ELSE '' END
    || pg_temp.qualified(t.typnamespace, t.typname) || CASE WHEN t.typarray = id THEN '[]' ELSE '' END
  FROM pg_type t WHERE id IN (t.oid, t.typarray) ORDER BY t.oid = id LIMIT 1);

CREATE FUNCTION pg_temp.flag(holds boolean, letter text) RETURNS text RETURN CASE WHEN holds THEN letter ELSE '' END;

-- A type uses a default operator class that is its own, or that of a type to which it converts with no work.
CREATE FUNCTION pg_temp.has_class(id oid, methods name[]) RETURNS boolean RETURN EXISTS (
  SELECT FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod
  WHERE opcdefault AND amname = ANY (methods) AND (opcintype = id OR opcintype IN (
    SELECT casttarget FROM pg_cast WHERE castsource = id AND castmethod = 'b' AND castcontext = 'i')));

CREATE TEMP VIEW types AS
SELECT ARRAY[
  pg_temp.type(t.oid),
  typcategory::text,
  concat(
    pg_temp.flag(typispreferred, 'P'), pg_temp.flag(typcollation <> 0, 'C'), pg_temp.flag(typmodin <> 0, 'M'),
    pg_temp.flag(typarray <> 0, 'A'), pg_temp.flag(typtype = 'd' AND extension IS NULL, 'D'),
    pg_temp.flag(typcategory IN ('R', 'A') OR pg_temp.has_class(t.oid, '{btree,hash}'), '='),
    pg_temp.flag(typcategory IN ('R', 'A') OR pg_temp.has_class(t.oid, '{btree}'), '<'),
    pg_temp.flag(i.provolatile <> 'i', 'I'), pg_temp.flag(o.provolatile <> 'i', 'O')),
  pg_temp.type(coalesce(
    (SELECT rngsubtype FROM pg_range WHERE rngtypid = t.oid),
    (SELECT rngtypid FROM pg_range WHERE rngmultitypid = t.oid),
    CASE WHEN typtype = 'd' THEN typbasetype WHEN typcategory = 'A' THEN typelem END)),
  extension] AS fields
FROM pg_type t
JOIN pg_proc i ON i.oid = typinput
JOIN pg_proc o ON o.oid = typoutput
LEFT JOIN member ON (classid, objid) = ('pg_type'::regclass, t.oid)
WHERE typrelid = 0 AND NOT EXISTS (SELECT FROM pg_type e WHERE e.typarray = t.oid);

-- What a function may read is not in the catalog. Those that are not immutable are judged by their names.
CREATE TEMP VIEW routine AS
SELECT p.*, extension, concat(
  CASE
    -- It is marked immutable, but counts months and days in the session's zone.
    WHEN prosrc = 'timestamptz_age' THEN 's'
    -- An aggregate's own mark says nothing of the functions that compute it.
    ELSE greatest(provolatile::text, (
      SELECT max(step.provolatile::text) FROM pg_aggregate JOIN pg_proc step ON step.oid IN (aggtransfn, aggfinalfn)
      WHERE aggfnoid = p.oid))
  END,
  pg_temp.flag(proisstrict AND prokind = 'f', '!'), pg_temp.flag(proretset, '*'), pg_temp.flag(provariadic <> 0, '.'),
  pg_temp.flag(provolatile <> 'i' AND CASE
    WHEN extension IS NOT NULL THEN extension NOT IN
      ('citext', 'hstore', 'intarray', 'isn', 'ltree', 'pg_trgm', 'pgcrypto', 'sslinfo', 'unaccent', 'uuid-ossp')
    ELSE proname ~ '_to_xml|^(ts_stat|ts_rewrite|currtid2|currval|lastval|nextval|setval)$|^(lo_|loread|lowrite|brin_|gin_)'
      OR proname ~ '^pg_(stat_|read_|ls_|logical_|sequence_last)|^pg_.*_size$' AND proname <> 'pg_column_size'
  END, 'R')) AS flags
FROM pg_proc p LEFT JOIN member ON (classid, objid) = ('pg_proc'::regclass, p.oid)
WHERE pronamespace <> pg_my_temp_schema();

CREATE TEMP VIEW functions AS
SELECT ARRAY[
  pg_temp.qualified(pronamespace, proname),
  (SELECT string_agg(pg_temp.type(t), ',' ORDER BY n) FROM unnest(proargtypes) WITH ORDINALITY a (t, n)),
  pg_temp.type(prorettype),
  coalesce((SELECT nullif(aggkind, 'n') FROM pg_aggregate WHERE aggfnoid = p.oid), prokind)::text,
  flags, extension, names, defaults, outs] AS fields
FROM routine p, LATERAL (
  SELECT
    string_agg(name, ',' ORDER BY n) FILTER (WHERE mode NOT IN ('o', 't')),
    string_agg(regexp_replace(pg_get_function_arg_default(p.oid, n::int), '^''(.*)''::.*', '\1'), ',' ORDER BY n),
    string_agg(concat(name, ':', pg_temp.type(t)), ',' ORDER BY n) FILTER (WHERE mode IN ('o', 'b', 't'))
  FROM unnest(coalesce(proallargtypes, proargtypes::oid[]), proargnames, proargmodes) WITH ORDINALITY a (t, name, m, n),
    coalesce(m, 'i') AS mode
) a (names, defaults, outs)
WHERE prokind <> 'p' AND NOT 'internal'::regtype = ANY (proargtypes);

CREATE TEMP VIEW operators AS
SELECT ARRAY[
  o.oprname::text,
  concat_ws(',', pg_temp.type(nullif(o.oprleft, 0)), pg_temp.type(o.oprright)),
  pg_temp.type(o.oprresult),
  'x', flags, m.extension, NULL, NULL, NULL, n.oprname::text, c.oprname::text, proname::text] AS fields
FROM pg_operator o
JOIN routine p ON p.oid = o.oprcode
LEFT JOIN member m ON (classid, objid) = ('pg_operator'::regclass, o.oid)
LEFT JOIN pg_operator n ON n.oid = o.oprnegate AND m.extension IS NULL
LEFT JOIN pg_operator c ON c.oid = o.oprcom AND m.extension IS NULL;

CREATE TEMP VIEW casts AS
SELECT ARRAY[
  pg_temp.type(castsource), pg_temp.type(casttarget), castcontext::text, castmethod::text,
  provolatile::text, proname::text, extension] AS fields
FROM pg_cast c
LEFT JOIN pg_proc p ON p.oid = castfunc
LEFT JOIN member ON (classid, objid) = ('pg_cast'::regclass, c.oid);

CREATE TEMP VIEW relations AS
SELECT ARRAY[
  pg_temp.qualified(relnamespace, relname),
  string_agg(attname || ':' || pg_temp.type(atttypid), ',' ORDER BY attnum)] AS fields
FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
WHERE relkind IN ('r', 'v') AND relnamespace IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)
GROUP BY relnamespace, relname;

CREATE TEMP VIEW dictionaries AS
SELECT ARRAY[cfgname::text] AS fields FROM pg_ts_config WHERE cfgnamespace = 'pg_catalog'::regnamespace
UNION
SELECT ARRAY[dictname::text] FROM pg_ts_dict WHERE dictnamespace = 'pg_catalog'::regnamespace;
