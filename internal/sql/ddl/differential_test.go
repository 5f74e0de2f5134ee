//go:build cgo

package ddl_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

var (
	scripts   = flag.Int("scripts", 6, "how many random scripts to run on PostgreSQL")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first")
)

// theirFacts lists what PostgreSQL's catalog says, in the words of ourFacts.
const theirFacts = `
WITH rel AS (
	SELECT c.oid, relkind, regexp_replace(nspname, '^pg_temp.*', 'pg_temp') || '.' || relname AS name
	FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid > 16383 AND relkind IN ('r', 'p', 'v', 'm')
), col AS (
	SELECT rel.*, a.*, row_number() OVER (PARTITION BY rel.oid ORDER BY attnum) AS place
	FROM rel JOIN pg_attribute a ON attrelid = rel.oid WHERE attnum > 0 AND NOT attisdropped
), typ AS (
	SELECT t.oid, regexp_replace(nspname, '^pg_temp.*', 'pg_temp') || '.' || e.typname || CASE WHEN t.typcategory = 'A' THEN '[]' ELSE '' END ||
		coalesce((SELECT string_agg(' ' || enumlabel, '' ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = e.oid), '') AS name
	FROM pg_type t JOIN pg_type e ON e.oid = CASE WHEN t.typcategory = 'A' THEN t.typelem ELSE t.oid END
	JOIN pg_namespace n ON n.oid = e.typnamespace WHERE t.oid IN (SELECT atttypid FROM col)
)
SELECT name || ' is ' || translate(relkind::text, 'p', 'r') FROM rel
UNION SELECT col.name || ' column ' || place || ' ' || attname || ' ' || typ.name FROM col JOIN typ ON typ.oid = atttypid
UNION SELECT name || ' not null ' || attname FROM col WHERE attnotnull
UNION SELECT name || ' generates ' || attname FROM col WHERE attgenerated <> ''
UNION SELECT c.name || ' inherits ' || p.name FROM pg_inherits JOIN rel c ON c.oid = inhrelid JOIN rel p ON p.oid = inhparent
UNION SELECT rel.name || ' check ' || conname || coalesce((SELECT string_agg(' ' || attname, '' ORDER BY attnum) FROM col WHERE oid = conrelid AND attnum = ANY (conkey)), '')
	FROM pg_constraint JOIN rel ON rel.oid = conrelid WHERE contype = 'c'
UNION SELECT rel.name || ' refers ' || conname || ' ' || (SELECT attname FROM col WHERE oid = conrelid AND attnum = conkey[1]) ||
	' ' || (SELECT name || ' ' || attname FROM col WHERE oid = confrelid AND attnum = confkey[1])
	FROM pg_constraint k JOIN rel ON rel.oid = conrelid
	WHERE contype = 'f' AND NOT EXISTS (SELECT FROM pg_constraint p WHERE p.oid = k.conparentid AND p.conrelid = k.conrelid)
UNION SELECT rel.name || CASE WHEN indisprimary THEN ' primary ' WHEN indisunique THEN ' unique ' ELSE ' excludes ' END || i.relname ||
	(SELECT string_agg(' ' || coalesce((SELECT attname FROM col WHERE oid = indrelid AND attnum = indkey[k]), '?'), '' ORDER BY k) FROM generate_series(0, indnkeyatts - 1) k)
	FROM pg_index JOIN rel ON rel.oid = indrelid JOIN pg_class i ON i.oid = indexrelid WHERE indisunique OR indisexclusion
UNION SELECT v.name || ' reads ' || col.name || ' ' || attname
	FROM pg_rewrite w JOIN rel v ON v.oid = ev_class JOIN pg_depend ON objid = w.oid AND classid = 'pg_rewrite'::regclass
	JOIN col ON col.oid = refobjid AND attnum = refobjsubid WHERE col.oid <> v.oid`

func typeName(t types.Type) string {
	suffix := ""
	if t.Kind == types.Array {
		t, suffix = t.Elem, "[]"
	}
	return strings.Join(append([]string{t.Schema + "." + t.Name + suffix}, t.Labels...), " ")
}

func nameOf(r *plan.Relation) string { return r.Schema + "." + r.Name }

// ourFacts returns what a catalog says, and for each fact whether a proof may rest on it.
func ourFacts(c *catalog.Catalog) map[string]bool {
	facts := map[string]bool{}
	for _, r := range c.Relations {
		add := func(trusted bool, words ...string) {
			fact := nameOf(r) + " " + strings.Join(words, " ")
			facts[fact] = facts[fact] || trusted
		}
		sound := len(r.Doubts) == 0
		add(sound, "is", []string{"r", "v", "m"}[r.Kind])
		for i, column := range r.Columns {
			add(sound && !r.RowType.Uncertain && !column.Type.Uncertain &&
				(column.Type.Kind != types.Array || !column.Type.Elem.Uncertain) && column.Type.Kind != types.Foreign,
				"column", fmt.Sprint(i+1), column.Name, typeName(column.Type))
		}
		for _, parent := range r.Parents {
			add(sound, "inherits", nameOf(parent))
		}
		for _, k := range r.Constraints {
			if words := constraintFact(r, k); words != nil {
				add(!k.Doubtful, words...)
			}
		}
		for _, read := range columnsRead(r.Query, c) {
			add(true, "reads", read)
		}
	}
	return facts
}

func constraintFact(r *plan.Relation, k *plan.Constraint) (words []string) {
	switch {
	case k.Domain != nil, strings.HasPrefix(k.Label, "the bounds"):
	case strings.HasPrefix(k.Label, "GENERATED"):
		return []string{"generates", strings.Trim(k.Label[strings.LastIndex(k.Label, "("):], `()"`)}
	case k.Kind == plan.NotNull:
		return []string{"not null", r.Columns[k.Columns[0]].Name}
	case k.Kind == plan.ForeignKey:
		return []string{"refers", k.Name, r.Columns[k.Columns[0]].Name, nameOf(k.Target),
			k.Target.Columns[k.TargetColumns[0]].Name}
	case k.Kind == plan.Check:
		words = []string{"check", k.Name}
		for i, column := range r.Columns {
			found := false
			plan.Inspect(k.Condition, func(n plan.Node) bool {
				ref, ok := n.(*plan.ColumnRef)
				found = found || ok && ref.Index == i
				return true
			})
			if found {
				words = append(words, column.Name)
			}
		}
	case (k.Kind == plan.Unique || k.Kind == plan.Exclude) && k.Name != "":
		words = []string{"unique", k.Name}
		if k.Primary {
			words[0] = "primary"
		} else if k.Kind == plan.Exclude {
			words[0] = "excludes"
		}
		for _, key := range k.Keys {
			if ref, ok := key.(*plan.ColumnRef); ok {
				words = append(words, r.Columns[ref.Index].Name)
			} else {
				words = append(words, "?")
			}
		}
	}
	return words
}

// columnsRead returns the columns that a query names, each after its relation.
func columnsRead(q *plan.Query, c *catalog.Catalog) (read []string) {
	if q == nil {
		return nil
	}
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Row:
			return n.Whole == nil
		case *plan.Field:
			if i := slices.IndexFunc(c.Relations, func(r *plan.Relation) bool {
				return r.RowType == n.Arg.Type().Def
			}); i >= 0 {
				read = append(read, nameOf(c.Relations[i])+" "+c.Relations[i].Columns[n.Index].Name)
			}
		case *plan.ColumnRef:
			if r, ok := n.Range.Source.(*plan.Relation); ok {
				read = append(read, nameOf(r)+" "+r.Columns[n.Index].Name)
			}
		}
		return true
	})
	return read
}

// eachScript reads random scripts that PostgreSQL has run, and gives each one's catalog with PostgreSQL's facts.
func eachScript(t *testing.T, hiddenOneIn int, differences func(ours map[string]bool, theirs []string) []string) {
	db := pgtest.Start(t)
	statements := 0
	for seed := *firstSeed; seed < *firstSeed+uint64(*scripts); seed++ {
		script := newWriter(db, seed).script(220, hiddenOneIn)
		statements += len(script)
		compare := func(script []string) []string {
			c, err := ddl.Read(t.Context(), []ddl.File{{Name: "f", Text: []byte(strings.Join(script, "\n"))}},
				ddl.Options{})
			if err != nil {
				return []string{err.Error()}
			}
			checkPlans(t, c)
			if slices.ContainsFunc(c.Warnings, groupsLoosely) {
				return nil
			}
			return differences(ourFacts(c), db.Strings(theirFacts))
		}
		if len(compare(script)) > 0 {
			script, faults := shrink(db, script, compare)
			t.Errorf("seed %d:\n%s\n\n%s", seed, strings.Join(script, "\n"), strings.Join(faults, "\n"))
		}
	}
	t.Logf("%d statements", statements)
	if statements < 30**scripts {
		t.Errorf("PostgreSQL accepted only %d statements", statements)
	}
}

// groupsLoosely reports whether a warning is about a view that groups by a key which children may repeat.
// Such a view is not followed, so its columns have no types.
func groupsLoosely(w catalog.Warning) bool {
	return strings.Contains(w.Message, "GROUP BY") && len(w.About) == 1 && w.About[0].Query != nil &&
		slices.ContainsFunc(plan.DependenceOf(w.About[0].Query).Relations, func(r *plan.Relation) bool { return len(r.Children) > 0 }) ||
		strings.Contains(w.Message, "whose children may repeat it")
}

// shrink leaves out statements for as long as a script still shows a fault.
func shrink(db *pgtest.Database, script []string, compare func([]string) []string) (_, faults []string) {
	try := func(script []string) []string {
		db.Run("ROLLBACK; DISCARD TEMP")
		db.Reset()
		for _, statement := range script {
			if db.Try(statement) != nil {
				return nil
			}
		}
		return compare(script)
	}
	for _, size := range []int{16, 4, 1, 1} {
		for end := len(script); end > 0; end -= size {
			if shorter := slices.Concat(script[:max(end-size, 0)], script[end:]); len(try(shorter)) > 0 {
				script = shorter
			}
		}
	}
	return script, try(script)
}

func TestCatalogIsPostgreSQLs(t *testing.T) {
	eachScript(t, 0, func(ours map[string]bool, theirs []string) (faults []string) {
		for _, fact := range theirs {
			if _, found := ours[fact]; !found {
				faults = append(faults, "missing: "+fact)
			}
			delete(ours, fact)
		}
		for fact, trusted := range ours {
			// one that only newer versions pass to a child is doubtful
			if trusted || !strings.Contains(fact, " not null ") {
				faults = append(faults, "invented: "+fact)
			}
		}
		slices.Sort(faults)
		return faults
	})
}

func TestWhatSurvivesUnknownCodeIsTrue(t *testing.T) {
	eachScript(t, 12, func(ours map[string]bool, theirs []string) (faults []string) {
		// A name that is chosen may depend on what the code did, and no proof rests on it.
		unnamed := func(fact string) string {
			words := strings.Fields(fact)
			if slices.Contains([]string{"check", "refers", "primary", "unique", "excludes"}, words[1]) {
				words = slices.Delete(words, 2, 3)
			}
			return strings.Join(words, " ")
		}
		for i := range theirs {
			theirs[i] = unnamed(theirs[i])
		}
		for fact, trusted := range ours {
			if trusted && !slices.Contains(theirs, unnamed(fact)) {
				faults = append(faults, "trusted, but false: "+fact)
			}
		}
		slices.Sort(faults)
		return faults
	})
}
