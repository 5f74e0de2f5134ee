-- Who may read what. The queries are like those of definitions.sql.

SELECT NULL, concat('GRANT ', roleid::regrole, ' TO ', member::regrole, CASE WHEN admin_option OR j ? 'set_option' THEN ' WITH ' END,
  concat_ws(', ', CASE WHEN admin_option THEN 'ADMIN OPTION' END, 'INHERIT ' || (j->>'inherit_option'), 'SET ' || (j->>'set_option')),
  ' GRANTED BY ' || (SELECT quote_ident(rolname) FROM pg_roles WHERE oid = grantor AND j ? 'set_option'))
FROM pg_auth_members m, to_jsonb(m) j ORDER BY member::regrole::text COLLATE "C", 2;

SELECT NULL, format('ALTER DATABASE %I OWNER TO %s', datname, datdba::regrole) FROM pg_database WHERE datname = current_database();

SELECT NULL, format('ALTER TABLE %s %s ROW LEVEL SECURITY', name, word)
FROM relations, LATERAL (VALUES ('ENABLE', relrowsecurity), ('FORCE', relforcerowsecurity)) settings (word, is_on)
WHERE is_on ORDER BY name, word;

SELECT NULL, concat('CREATE POLICY ', quote_ident(polname), ' ON ', name, CASE WHEN NOT polpermissive THEN ' AS RESTRICTIVE' END,
  ' FOR ', CASE polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' ELSE 'ALL' END,
  ' TO ', (SELECT string_agg(CASE who WHEN 0 THEN 'PUBLIC' ELSE who::regrole::text END, ', ') FROM unnest(polroles) who),
  ' USING (' || pg_get_expr(polqual, polrelid) || ')', ' WITH CHECK (' || pg_get_expr(polwithcheck, polrelid) || ')')
FROM pg_policy JOIN relations r ON r.oid = polrelid ORDER BY name, polname;

-- A list of privileges that is NULL stands for the defaults.
SELECT NULL, concat(format('ALTER %s %s OWNER TO %s', kind, name, owner::regrole),
  CASE WHEN privileges IS NOT NULL THEN format(E';\nREVOKE ALL ON %s %s FROM PUBLIC, %s', kind, name, owner::regrole) END,
  (SELECT string_agg(format(E';\nGRANT %s ON %s %s TO %s', privilege_type, kind, name,
    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END), '') FROM aclexplode(nullif(privileges, '{}'))))
FROM (SELECT 'SCHEMA', name, nspowner, coalesce(nspacl, acldefault('n', nspowner)) FROM schemas
  UNION ALL SELECT 'TABLE', name, relowner, relacl FROM relations WHERE relkind <> 'S'
  UNION ALL SELECT 'ROUTINE', name, proowner, proacl FROM routines) objects (kind, name, owner, privileges)
ORDER BY kind, name;

SELECT NULL, format('GRANT %s (%I) ON TABLE %s TO %s', privilege_type, attname, name,
  CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
FROM relations r JOIN pg_attribute ON attrelid = r.oid AND NOT attisdropped, aclexplode(nullif(attacl, '{}')) ORDER BY name, attnum, 2;

-- What has been granted on the tables and functions of PostgreSQL and of extensions, since they were installed,
-- and on what has been added to PostgreSQL's schemas. A grant on a column stands for one on its table.
SELECT DISTINCT NULL, format('GRANT %s ON %s %s TO %s', privilege_type, kind, name,
  CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END) COLLATE "C"
FROM (SELECT 'TABLE', format('%s.%I', relnamespace::regnamespace, relname), c.tableoid, oid, part, relowner, acl
    FROM pg_class c JOIN (SELECT oid, 0, relacl FROM pg_class UNION ALL SELECT attrelid, attnum, attacl FROM pg_attribute
      WHERE NOT attisdropped) parts (oid, part, acl) USING (oid)
    WHERE acl IS NOT NULL AND relkind <> 'S' AND relpersistence <> 't' AND oid NOT IN (SELECT oid FROM relations)
      AND (oid >= 16384 OR relnamespace::regnamespace::text <> 'information_schema')
  UNION ALL SELECT 'ROUTINE', format('%s.%I(%s)', pronamespace::regnamespace, proname, oidvectortypes(proargtypes)),
    tableoid, oid, 0, proowner, coalesce(proacl, acldefault('f', proowner)) FROM pg_proc
    WHERE (proacl IS NOT NULL OR prosecdef AND oid >= 16384 AND (tableoid, oid) NOT IN (TABLE brought))
      AND oid NOT IN (SELECT oid FROM routines)
  ) objects (kind, name, class, id, part, owner, privileges), aclexplode(nullif(privileges, '{}')) now
WHERE grantee <> owner AND NOT EXISTS (SELECT FROM pg_init_privs, aclexplode(nullif(initprivs, '{}')) initial
  WHERE (classoid, objoid, objsubid) = (class, id, part) AND (initial.grantee, initial.privilege_type) = (now.grantee, now.privilege_type))
ORDER BY 2;

-- These come last, so that they bear only on what a file adds to the schema.
SELECT NULL, concat('ALTER DEFAULT PRIVILEGES FOR ROLE ', defaclrole::regrole, ' IN SCHEMA ' || nullif(defaclnamespace, 0)::regnamespace::text,
  ' GRANT ', privilege_type, ' ON ', CASE defaclobjtype WHEN 'r' THEN 'TABLES' WHEN 'f' THEN 'FUNCTIONS' ELSE 'SCHEMAS' END,
  ' TO ', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END) COLLATE "C"
FROM pg_default_acl, aclexplode(nullif(defaclacl, '{}')) WHERE defaclobjtype IN ('r', 'f', 'n') ORDER BY 2;
