-- Each query gives the id of an object, or NULL if nothing can need it, and the statements that define it.
-- A blank line ends a query. A column that only newer servers have is read through to_jsonb.

SELECT NULL, concat('CREATE ROLE ', quote_ident(rolname), CASE WHEN rolsuper THEN ' SUPERUSER' END,
  CASE WHEN NOT rolinherit THEN ' NOINHERIT' END, CASE WHEN rolcreaterole THEN ' CREATEROLE' END,
  CASE WHEN rolreplication THEN ' REPLICATION' END, CASE WHEN rolbypassrls THEN ' BYPASSRLS' END)
FROM pg_roles WHERE rolname !~ '^pg_' ORDER BY rolname;

SELECT id, 'CREATE SCHEMA ' || name FROM schemas WHERE nspname <> 'public' ORDER BY name;

SELECT c.tableoid || ':' || c.oid, format('CREATE COLLATION %s.%I (provider = %s, deterministic = %s, locale = %L)',
  s.name, collname, CASE collprovider WHEN 'i' THEN 'icu' WHEN 'b' THEN 'builtin' ELSE 'libc' END, collisdeterministic::text,
  coalesce(j->>'colllocale', j->>'colliculocale', j->>'collcollate'))
FROM pg_collation c JOIN schemas s ON s.oid = collnamespace, to_jsonb(c) j
WHERE (c.tableoid, c.oid) NOT IN (TABLE brought) ORDER BY 2;

SELECT tableoid || ':' || oid, format('CREATE EXTENSION IF NOT EXISTS %I WITH SCHEMA %s', extname, extnamespace::regnamespace)
FROM pg_extension WHERE extname <> 'plpgsql' ORDER BY extname;

SELECT id, CASE typtype
  WHEN 'e' THEN format('CREATE TYPE %s AS ENUM (%s)', name,
    (SELECT string_agg(quote_literal(enumlabel), ', ' ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid))
  WHEN 'c' THEN format('CREATE TYPE %s AS (%s)', name,
    (SELECT string_agg(declaration, ', ' ORDER BY attnum) FROM columns WHERE attrelid = typrelid))
  WHEN 'd' THEN concat('CREATE DOMAIN ', name, ' AS ', format_type(typbasetype, typtypmod),
    (SELECT ' COLLATE ' || c.name FROM collating c, pg_type base
      WHERE c.oid = t.typcollation AND base.oid = t.typbasetype AND base.typcollation <> c.oid),
    CASE WHEN typnotnull THEN ' NOT NULL' END, ' DEFAULT ' || pg_get_expr(typdefaultbin, 0))
  WHEN 'r' THEN (SELECT concat('CREATE TYPE ', t.name, ' AS RANGE (subtype = ', format_type(rngsubtype, NULL),
      ', multirange_type_name = ' || format_type((to_jsonb(r)->>'rngmultitypid')::oid, NULL),
      (SELECT format(', subtype_opclass = %s.%I', opcnamespace::regnamespace, opcname)
        FROM pg_opclass WHERE oid = rngsubopc AND NOT opcdefault),
      (SELECT ', collation = ' || c.name FROM collating c, pg_type base
        WHERE c.oid = rngcollation AND base.oid = rngsubtype AND base.typcollation <> c.oid),
      ', canonical = ' || nullif(rngcanonical::oid, 0)::regproc::text, ')')
    FROM pg_range r WHERE rngtypid = t.oid)
  WHEN 'b' THEN format('CREATE TYPE %s (input = %s, output = %s, category = %L)', name, typinput, typoutput, typcategory)
  ELSE 'CREATE TYPE ' || name END
FROM types t ORDER BY name;

SELECT c.tableoid || ':' || c.oid, format('ALTER DOMAIN %s ADD CONSTRAINT %I %s', name, conname, pg_get_constraintdef(c.oid))
FROM pg_constraint c JOIN types t ON t.oid = contypid WHERE contype = 'c' ORDER BY name, conname;

SELECT id, pg_get_functiondef(oid) FROM routines WHERE prokind <> 'a' ORDER BY name;

SELECT id, concat('CREATE AGGREGATE ', bare, '(', coalesce(nullif(pg_get_function_arguments(oid), ''), '*'), ') (',
  'sfunc = ', aggtransfn, ', stype = ', format_type(aggtranstype, NULL), ', initcond = ' || quote_literal(agginitval),
  (SELECT string_agg(format(', %s = %s', part, f), '') FROM (VALUES ('finalfunc', aggfinalfn), ('combinefunc', aggcombinefn),
    ('serialfunc', aggserialfn), ('deserialfunc', aggdeserialfn), ('msfunc', aggmtransfn), ('minvfunc', aggminvtransfn),
    ('mfinalfunc', aggmfinalfn)) parts (part, f) WHERE f::oid <> 0),
  ', mstype = ' || format_type(nullif(aggmtranstype, 0), NULL), CASE WHEN aggfinalextra THEN ', finalfunc_extra' END,
  CASE WHEN aggkind = 'h' THEN ', hypothetical' END, ')')
FROM routines JOIN pg_aggregate ON aggfnoid = oid ORDER BY name;

SELECT o.tableoid || ':' || o.oid, concat('CREATE OPERATOR ', s.name, '.', oprname, ' (function = ', oprcode,
  ', leftarg = ' || format_type(nullif(oprleft, 0), NULL), ', rightarg = ' || format_type(nullif(oprright, 0), NULL), ')')
FROM pg_operator o JOIN schemas s ON s.oid = oprnamespace
WHERE oprcode::oid <> 0 AND (o.tableoid, o.oid) NOT IN (TABLE brought) ORDER BY 2;

SELECT c.tableoid || ':' || c.oid, concat('CREATE OPERATOR CLASS ', s.name, '.', quote_ident(opcname),
  CASE WHEN opcdefault THEN ' DEFAULT' END, ' FOR TYPE ', format_type(opcintype, NULL), ' USING ', quote_ident(amname), ' AS ',
  concat_ws(', ', (SELECT string_agg(format('OPERATOR %s %s', amopstrategy, amopopr::regoperator), ', ' ORDER BY amopstrategy)
      FROM pg_amop WHERE amopfamily = opcfamily AND amoplefttype = opcintype AND amoprighttype = opcintype),
    (SELECT string_agg(format('FUNCTION %s %s', amprocnum, amproc::regprocedure), ', ' ORDER BY amprocnum)
      FROM pg_amproc WHERE amprocfamily = opcfamily AND amproclefttype = opcintype AND amprocrighttype = opcintype),
    'STORAGE ' || format_type(coalesce(nullif(opckeytype, 0), opcintype), NULL)))
FROM pg_opclass c JOIN schemas s ON s.oid = opcnamespace JOIN pg_am m ON m.oid = opcmethod
WHERE (c.tableoid, c.oid) NOT IN (TABLE brought) ORDER BY 2;

-- The objects that initdb makes have numbers below 16384.
SELECT tableoid || ':' || oid, concat('CREATE CAST (', format_type(castsource, NULL), ' AS ', format_type(casttarget, NULL), ') ',
  CASE castmethod WHEN 'f' THEN 'WITH FUNCTION ' || castfunc::regprocedure::text WHEN 'i' THEN 'WITH INOUT' ELSE 'WITHOUT FUNCTION' END,
  CASE castcontext WHEN 'i' THEN ' AS IMPLICIT' WHEN 'a' THEN ' AS ASSIGNMENT' END)
FROM pg_cast WHERE oid >= 16384 AND (tableoid, oid) NOT IN (TABLE brought) ORDER BY 2;

-- A child is made with all its columns, in their order, and is then linked to its parents. PostgreSQL 18 has NOT NULL … NOT VALID.
SELECT id, CASE WHEN relkind = 'S' THEN 'CREATE SEQUENCE ' || name
  WHEN relkind = 'm' THEN format('CREATE MATERIALIZED VIEW %s AS%s', name, pg_get_viewdef(oid))
  WHEN relkind = 'v' THEN concat('CREATE VIEW ', name, ' WITH (' || array_to_string(reloptions, ', ') || ')', ' AS', pg_get_viewdef(oid))
  ELSE concat('CREATE ', CASE WHEN relkind = 'f' THEN 'FOREIGN ' END, 'TABLE ', name, ' (',
    (SELECT string_agg(concat(E'\n    ', declaration,
        CASE WHEN attnotnull AND NOT EXISTS (SELECT FROM pg_constraint
          WHERE conrelid = attrelid AND contype = 'n' AND conkey = ARRAY[attnum] AND NOT convalidated) THEN ' NOT NULL' END,
        CASE attidentity WHEN 'a' THEN ' GENERATED ALWAYS AS IDENTITY' WHEN 'd' THEN ' GENERATED BY DEFAULT AS IDENTITY' END,
        (SELECT format(' GENERATED ALWAYS AS (%s) %s', pg_get_expr(adbin, adrelid), CASE attgenerated WHEN 's' THEN 'STORED' ELSE 'VIRTUAL' END)
          FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum AND attgenerated <> '')), ',' ORDER BY attnum)
      FROM columns WHERE attrelid = r.oid), E'\n)', ' PARTITION BY ' || pg_get_partkeydef(oid),
    (SELECT format(' SERVER %I', srvname) FROM pg_foreign_table JOIN pg_foreign_server s ON s.oid = ftserver WHERE ftrelid = r.oid),
    (SELECT string_agg(CASE WHEN relispartition
        THEN format(E';\nALTER TABLE ONLY %s ATTACH PARTITION %s %s', inhparent::regclass, name, pg_get_expr(relpartbound, r.oid))
        ELSE format(E';\nALTER TABLE ONLY %s INHERIT %s', name, inhparent::regclass) END, '' ORDER BY inhseqno)
      FROM pg_inherits WHERE inhrelid = r.oid)) END
FROM relations r ORDER BY name;

SELECT NULL, format('ALTER TABLE ONLY %s ALTER COLUMN %I SET DEFAULT %s', name, attname, pg_get_expr(adbin, adrelid))
FROM relations r JOIN pg_attribute ON attrelid = r.oid JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
WHERE attgenerated = '' ORDER BY name, attnum;

-- A check passes down to the children, as a foreign key does to partitions. A key is declared on each of them.
SELECT c.tableoid || ':' || c.oid, format('ALTER TABLE %s%s ADD CONSTRAINT %I %s',
  CASE WHEN contype IN ('p', 'u', 'x') THEN 'ONLY ' END, name, conname, pg_get_constraintdef(c.oid))
FROM pg_constraint c JOIN relations r ON r.oid = conrelid
WHERE contype IN ('p', 'u', 'x') OR contype = 'c' AND coninhcount = 0 OR contype = 'n' AND NOT convalidated
ORDER BY contype <> 'c', name, conname;

-- An index whose building failed may still refuse rows, but those that are stored may break it. A dump leaves it out too.
SELECT NULL, pg_get_indexdef(indexrelid) FROM pg_index JOIN relations r ON r.oid = indrelid
WHERE (indisvalid OR relkind = 'p') AND indisready
  AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = indrelid AND conindid = indexrelid AND contype IN ('p', 'u', 'x'))
ORDER BY indexrelid::regclass::text COLLATE "C";

SELECT NULL, format('ALTER INDEX %s ATTACH PARTITION %s', inhparent::regclass, inhrelid::regclass) COLLATE "C"
FROM pg_inherits JOIN pg_index ON indexrelid = inhrelid JOIN relations r ON r.oid = indrelid WHERE indisvalid OR relkind = 'p' ORDER BY 2;

SELECT NULL, format('ALTER TABLE %s ADD CONSTRAINT %I %s', name, conname, pg_get_constraintdef(c.oid))
FROM pg_constraint c JOIN relations r ON r.oid = conrelid WHERE contype = 'f' AND conparentid = 0 ORDER BY name, conname;

SELECT NULL, concat(pg_get_triggerdef(t.oid), CASE WHEN tgenabled IN ('A', 'R')
  THEN format(E';\nALTER TABLE %s ENABLE %s TRIGGER %I', name, CASE tgenabled WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END, tgname) END)
FROM pg_trigger t JOIN relations r ON r.oid = tgrelid WHERE NOT tgisinternal ORDER BY name, tgname;

SELECT NULL, concat(pg_get_ruledef(w.oid), CASE WHEN ev_enabled IN ('A', 'R')
  THEN format(E'\nALTER TABLE %s ENABLE %s RULE %I', name, CASE ev_enabled WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END, rulename) END)
FROM pg_rewrite w JOIN relations r ON r.oid = ev_class WHERE ev_type <> '1' ORDER BY name, rulename;
