//go:build cgo

package ddl_test

import (
	"math/rand/v2"
	"regexp"
	"strings"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// grammar has the forms of random statements. A word in braces stands for one of its forms.
// Names are few, so that they clash.
func grammar() map[string][]string {
	split := func(forms string) []string { return strings.Split(forms, "|") }
	lines := func(forms string) []string { return strings.Split(strings.TrimSpace(forms), "\n") }
	return map[string][]string{
		"schema": split("public|s1|s2"),
		"in":     split("|||{schema}."),
		"name":   split("t|u|v|w|t_a|p|q|" + strings.Repeat("long", 15)),
		"new":    split("{in}{name}"),
		"c":      split("a|b|c|a|b|a_b|" + strings.Repeat("é", 29)),
		"k":      split("k1|k2|t_a_key|t_pkey|t_a_check|u_a_idx|t_b_fkey"),
		"type":   split("int|int|int|int|bigint|text|varchar(9)|numeric(6,2)|{in}e|{in}d|{in}d[]|{in}r|{in}t|serial"),
		"kind":   split("{in}e|{in}d|{in}r"),
		"label":  split("'x'|'y'|'z'|'zz'"),
		"exists": split("|IF EXISTS"), "absent": split("||IF NOT EXISTS"), "cascade": split("|CASCADE"),
		"only":  split("|||ONLY"),
		"named": split("||CONSTRAINT {k}"), "invalid": split("|||NOT VALID"),
		"test": split("{c} > 0|{c} IS NOT NULL|{c} < {c}|{in}f({c}) > 1|{c} IN (1, 2)|{c}::text <> 'x'|{c} = 'x'|true"),
		"mark": split("|||||NOT NULL|{named} UNIQUE|{named} PRIMARY KEY|{named} CHECK ({test})|REFERENCES {table}|UNIQUE PRIMARY KEY|" +
			"GENERATED ALWAYS AS ({c} + 1) STORED|GENERATED ALWAYS AS IDENTITY"),
		"rule": split("{named} CHECK ({test}) {invalid}|CHECK ({test}) NO INHERIT|{named} UNIQUE ({c})|UNIQUE ({c}, {c})|UNIQUE ({c}) INCLUDE ({c})|" +
			"{named} PRIMARY KEY ({c})|{named} FOREIGN KEY ({c}) REFERENCES {table} {invalid}|FOREIGN KEY ({c}) REFERENCES {table} ({c})|" +
			"EXCLUDE ({c} WITH =)"),
		"key": split("{c}|{c}|{c}, {c}|({c} + 1)|{in}f({c})|({c}::text), ({c} * 2)|abs({c}), abs({c})"),
		"query": split("SELECT * FROM {table}|SELECT a, b FROM {relation}|SELECT {c} FROM {relation} WHERE {test}|" +
			"SELECT x.a, y.{c} AS c FROM {relation} x JOIN {relation} y USING (a)|SELECT a, b FROM {table} GROUP BY a|" +
			"SELECT x AS a, x.b FROM {table} x|SELECT a, ({c}).b FROM {table}|SELECT b AS a, a AS b FROM {new}|" +
			"SELECT a, {label}::{in}e AS b FROM {relation}"),
		"command": lines(`
ADD COLUMN {absent} {c} {type} {mark}
DROP COLUMN {exists} {c} {cascade}
ADD {rule}
ADD {rule}
DROP CONSTRAINT {exists} {constraint} {cascade}
DROP CONSTRAINT IF EXISTS {k} {cascade}
ALTER {c} SET NOT NULL
ALTER {c} DROP NOT NULL
ALTER {c} TYPE {type}
ALTER {c} DROP EXPRESSION
VALIDATE CONSTRAINT {constraint}`),
		"statement": lines(`
CREATE TABLE {absent} {new} (a int {mark}, b {type} {mark})
CREATE TABLE {absent} {new} (a int {mark}, b int {mark}, c {type}, {rule})
CREATE TABLE {new} (c int, a int PRIMARY KEY, b int, {rule}, {rule})
CREATE TABLE {new} (LIKE {relation})
CREATE TABLE {new} (LIKE {table} INCLUDING ALL)
CREATE TABLE {new} ({c} int) INHERITS ({table})
CREATE TABLE {new} OF {in}r
CREATE TABLE {new} AS {query}
CREATE TABLE {in}p (a int {mark}, b int {mark}) PARTITION BY LIST (a)
CREATE TABLE {new} PARTITION OF {in}p FOR VALUES IN ({digit})
ALTER TABLE {in}p ATTACH PARTITION {table} FOR VALUES IN ({digit})
ALTER TABLE {in}p DETACH PARTITION {table}
ALTER TABLE {table} INHERIT {table}
ALTER TABLE {table} NO INHERIT {table}
CREATE VIEW {new} AS {query}
CREATE VIEW {new} AS {query}
CREATE OR REPLACE VIEW {new} AS {query}
CREATE MATERIALIZED VIEW {absent} {new} AS {query}
CREATE UNIQUE INDEX ON {only} {relation} ({key})
CREATE INDEX ON {table} ({key})
CREATE UNIQUE INDEX {absent} {k} ON {table} ({key}) WHERE {test}
ALTER TABLE {table} ADD {named} UNIQUE USING INDEX {bareindex}
ALTER TABLE {table} ADD {named} PRIMARY KEY USING INDEX {bareindex}
ALTER TABLE {only} {table} {command}
ALTER TABLE {only} {table} {command}
ALTER TABLE {table} {command}
ALTER TABLE {table} {command}, {command}
ALTER TABLE IF EXISTS {new} {command}
ALTER TABLE {owner} DROP CONSTRAINT {owned} {cascade}
ALTER TABLE {owner} RENAME CONSTRAINT {owned} TO {k}
ALTER TABLE {relation} RENAME {c} TO {c}
ALTER TABLE {exists} {new} RENAME TO {name}
ALTER TABLE {exists} {new} SET SCHEMA {schema}
ALTER INDEX {index} RENAME TO {k}
DROP INDEX {index} {cascade}
DROP INDEX IF EXISTS {in}{k}
DROP TABLE {exists} {new} {cascade}
DROP VIEW {exists} {new} {cascade}
DROP MATERIALIZED VIEW {exists} {new} {cascade}
CREATE TYPE {in}e AS ENUM ('x', 'y')
ALTER TYPE {in}e ADD VALUE IF NOT EXISTS {label} BEFORE {label}
ALTER TYPE {in}e RENAME VALUE {label} TO {label}
CREATE TYPE {in}r AS (a int, b int)
ALTER TYPE {in}r ADD ATTRIBUTE {c} int CASCADE
ALTER TYPE {in}r DROP ATTRIBUTE {c} CASCADE
ALTER TYPE {in}r RENAME ATTRIBUTE {c} TO {c} CASCADE
CREATE DOMAIN {in}d AS int CHECK (VALUE > 0)
ALTER TYPE {kind} SET SCHEMA {schema}
DROP TYPE {exists} {kind} {cascade}
CREATE FUNCTION {in}f(int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT $1 + 1'
ALTER FUNCTION {in}f(int) SET SCHEMA {schema}
DROP FUNCTION {exists} {in}f(int) {cascade}
SET search_path = {schema}, {schema}
CREATE SCHEMA {schema}`),
		"rare": lines(`
DROP SCHEMA {exists} {schema} {cascade}
ALTER SCHEMA {schema} RENAME TO {schema}
RESET search_path
CREATE TEMP TABLE {name} (a int {mark}, b int)
BEGIN; {statement}; {statement}; ROLLBACK
BEGIN; {statement}; SAVEPOINT s; {statement}; ROLLBACK TO s; {statement}; COMMIT`),
		"digit": split("1|2|3|4|5|6|NULL"),
	}
}

// writer writes random statements, most of which name things that exist.
type writer struct {
	*rand.Rand
	db    *pgtest.Database
	forms map[string][]string
	word  *regexp.Regexp
	owned string // a constraint of the last {owner}
}

func newWriter(db *pgtest.Database, seed uint64) *writer {
	return &writer{Rand: rand.New(rand.NewPCG(seed, 1)), db: db, forms: grammar(), word: regexp.MustCompile(`\{\w+\}`)}
}

// look learns the names that PostgreSQL has now.
func (w *writer) look() {
	for _, word := range []string{"table", "relation", "index", "bareindex", "constraint", "owner"} {
		w.forms[word] = nil
	}
	for _, row := range w.db.Strings(`
		SELECT word || ' ' || name FROM (
			SELECT unnest(CASE WHEN relkind IN ('r', 'p') THEN '{table,relation}' WHEN relkind IN ('v', 'm') THEN '{relation}'
				WHEN relkind IN ('i', 'I') THEN '{index}' END::text[]), oid::regclass::text FROM pg_class WHERE oid > 16383
			UNION ALL SELECT 'bareindex', quote_ident(relname) FROM pg_class WHERE oid > 16383 AND relkind = 'i'
			UNION ALL SELECT 'constraint', quote_ident(conname) FROM pg_constraint WHERE oid > 16383
			UNION ALL SELECT 'owner', conrelid::regclass || ' ' || quote_ident(conname) FROM pg_constraint WHERE oid > 16383 AND conrelid > 0
		) AS names (word, name) WHERE name !~ '^pg_t' ORDER BY 1`) {
		word, name, _ := strings.Cut(row, " ")
		w.forms[word] = append(w.forms[word], name)
	}
}

func (w *writer) write(form string) string {
	return w.word.ReplaceAllStringFunc(form, func(word string) string {
		forms := w.forms[strings.Trim(word, "{}")]
		if word == "{owned}" {
			return w.owned
		} else if len(forms) == 0 {
			return "t"
		}
		chosen := forms[w.IntN(len(forms))]
		if word == "{owner}" {
			chosen, w.owned, _ = strings.Cut(chosen, " ")
		}
		return w.write(chosen)
	})
}

// script returns the statements that PostgreSQL has accepted, of so many that were tried.
// One in so many is put in a DO block.
func (w *writer) script(tries, hiddenOneIn int) (accepted []string) {
	w.db.Run("DISCARD TEMP")
	w.db.Reset()
	w.look()
	for i := range tries {
		statement := w.write("{statement}")
		switch {
		case i < 2:
			statement = []string{"CREATE SCHEMA s1", "CREATE SCHEMA s2"}[i]
		case w.IntN(25) == 0:
			statement = w.write("{rare}")
		case hiddenOneIn > 0 && w.IntN(hiddenOneIn) == 0:
			statement = "DO $do$ BEGIN IF " + []string{"true", "true", "false"}[w.IntN(3)] + " THEN " + statement +
				"; END IF; END $do$"
		}
		if w.db.Try(statement) != nil {
			w.db.Run("ROLLBACK")
			continue
		}
		accepted = append(accepted, statement+";")
		w.look()
	}
	return accepted
}
