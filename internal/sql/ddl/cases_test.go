//go:build cgo

package ddl_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

func cases(t testing.TB) []txtar.File {
	archive, err := txtar.ParseFile("testdata/cases.txtar")
	if err != nil {
		t.Fatal(err)
	}
	return archive.Files
}

func TestCases(t *testing.T) {
	all := cases(t)
	include := func(_, name string) (ddl.File, error) {
		if i := slices.IndexFunc(all, func(f txtar.File) bool { return f.Name == name }); i >= 0 {
			return ddl.File{Name: name, Text: all[i].Data}, nil
		}
		return ddl.File{}, errors.New("no such file")
	}
	for _, file := range all {
		t.Run(file.Name, func(t *testing.T) {
			script, notes, _ := strings.Cut(string(file.Data), "\n--\n")
			c, err := ddl.Read(t.Context(), []ddl.File{{Name: file.Name, Text: []byte(script)}},
				ddl.Options{Include: include})
			got := fmt.Sprint("error: ", err)
			if err == nil {
				checkPlans(t, c)
				got = describe(c, script)
			} else if !strings.Contains(notes, "+ error") {
				t.Fatal(err)
			}
			var faults []string
			for line := range strings.Lines(notes) {
				line = strings.TrimSpace(line)
				pattern := strings.NewReplacer("…", ".*", "¶", "$").Replace(regexp.QuoteMeta(line[len("-- + "):]))
				if regexp.MustCompile("(?m)"+pattern).MatchString(got) != strings.HasPrefix(line, "-- + ") {
					faults = append(faults, line)
				}
			}
			if len(faults) > 0 || notes == "" {
				t.Errorf("these do not hold:\n%s\nof\n%s", strings.Join(faults, "\n"), got)
			}
		})
	}
}

// TestCasesRunOnPostgreSQL makes sure that the cases are about scripts that people could have.
func TestCasesRunOnPostgreSQL(t *testing.T) {
	db := pgtest.Start(t)
	for _, file := range cases(t) {
		if strings.HasSuffix(file.Name, "*") {
			continue
		}
		db.Run("ROLLBACK; DISCARD TEMP")
		db.Reset()
		if err := db.Try(string(file.Data)); (err != nil) != strings.Contains(string(file.Data), "-- + error") {
			t.Errorf("%s: got %.200v", file.Name, err)
		}
	}
}

func describe(c *catalog.Catalog, script string) string {
	var out strings.Builder
	line := func(format string, args ...any) {
		fmt.Fprintln(&out, strings.Join(strings.Fields(fmt.Sprintf(format, args...)), " "))
	}
	marks := func(set map[string]bool) (words []string) {
		for word, isSet := range set {
			if isSet {
				words = append(words, word)
			}
		}
		slices.Sort(words)
		return words
	}
	var order []string
	for _, r := range c.Relations {
		var columns []string
		for _, column := range r.Columns {
			columns = append(columns, column.Name+" "+column.Type.String())
			line("column %s.%s %v %v", r.SQL, column.Name, column.Type.Labels, marks(map[string]bool{
				"uncertain": column.Type.Uncertain, "overloaded": column.Type.Overloaded,
				"generated": column.Generated != nil,
				"identity":  column.Identity, "defaulted": !column.NoDefault, "loose": column.Type.Collation != nil &&
					!column.Type.Collation.Deterministic,
			}))
		}
		order = append(order, r.SQL)
		line("%s %s (%s) %v", []string{"table", "view", "materialized"}[r.Kind], r.SQL, strings.Join(columns, ", "),
			marks(map[string]bool{
				"doubted": len(r.Doubts) > 0, "triggered": r.Triggered, "allowed": slices.Contains(c.Allowed, r),
			}))
		if r.Query != nil {
			line("%s = %s", r.SQL, describeQuery(r.Query))
		}
		for _, k := range r.Constraints {
			status := []string{"holds", "holds", "holds", "holds", "holds", "computes", "unfollowed"}[k.Kind]
			if k.Doubtful && k.Kind != plan.Unfollowed {
				status = "doubtful"
			}
			condition := ""
			if k.Condition != nil && k.Domain == nil {
				condition = print.Expr(k.Condition)
			}
			line("%s %s, line %d: %s", status, k.Label, k.Place.Line, condition)
		}
	}
	line("order: %s; exact: %v", strings.Join(order, " "), c.Exact)
	for _, match := range regexp.MustCompile(`(?:FUNCTION|AGGREGATE) (\w+)\(`).FindAllStringSubmatch(script, -1) {
		for _, f := range c.Scope.Functions(plan.Name{Name: match[1]}) {
			body := ""
			if f.Body != nil {
				body = "= " + print.Expr(f.Body)
			} else if f.Inner != nil {
				body = "computed as " + print.Expr(f.Inner)
			}
			line("function %s gives %s: %s %s", f.Name, f.Result,
				dependence(f.Volatility, f.Reads.Relations, f.Reads.Anything), body)
		}
	}
	for _, target := range c.Targets {
		if target.Err != nil {
			line("%s fails: %v", target.Name, target.Err)
		} else {
			line("%s = %s", target.Name, describeQuery(target.Query))
		}
	}
	for _, w := range c.Warnings {
		line("warning, line %d, about %s: %s", w.Place.Line, dependence(0, w.About, false)[len("immutable"):], w.Message)
	}
	return out.String()
}

func describeQuery(q *plan.Query) string {
	d := plan.DependenceOf(q)
	if len(q.From) == 1 {
		if over, ok := q.From[0].(*plan.Range); ok {
			if u, ok := over.Source.(*plan.Unread); ok && u.Template == "" {
				return "unread; " + dependence(d.Volatility, d.Relations, d.Anything)
			}
		}
	}
	return print.Query(q) + "; " + dependence(d.Volatility, d.Relations, d.Anything)
}

func dependence(v plan.Volatility, relations []*plan.Relation, anything bool) string {
	var names []string
	for _, r := range relations {
		names = append(names, r.SQL)
	}
	if anything {
		names = append(names, "anything")
	}
	return fmt.Sprintf("%s %v", []string{"immutable", "stable", "unknown", "volatile"}[v], names)
}
