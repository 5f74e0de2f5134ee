-- Pairs of ids: the first object must be defined after the second. One that has no definition of its own, such as an array
-- type, needs the object that it comes with. The objects that initdb makes have numbers below 16384.
SELECT class || ':' || id, needed_class || ':' || needed FROM (
  SELECT classid, objid, refclassid, refobjid FROM pg_depend
  WHERE deptype IN ('n', 'i', 'e') OR deptype = 'a' AND classid IN ('pg_constraint'::regclass, 'pg_class'::regclass)
    AND objid NOT IN (SELECT seqrelid FROM pg_sequence)
  -- A view needs what its rule does, a table what its generated columns do, and a composite type what its fields do.
  UNION SELECT 'pg_class'::regclass, ev_class, tableoid, oid FROM pg_rewrite WHERE ev_type = '1'
  UNION SELECT 'pg_class'::regclass, adrelid, d.tableoid, d.oid
    FROM pg_attrdef d JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum WHERE attgenerated <> ''
  UNION SELECT 'pg_type'::regclass, reltype, tableoid, oid FROM pg_class WHERE relkind = 'c'
) links (class, id, needed_class, needed)
WHERE id >= 16384 AND needed >= 16384
ORDER BY id, class, needed, needed_class;
