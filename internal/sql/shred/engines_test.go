package shred_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/shred"
	"github.com/nrcprove/nrcprove/internal/testkit/enginetest"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

var (
	all  = flag.Bool("all", false, "run every problem and more terms on each engine, and not a sample")
	seed = flag.Uint64("seed", 1, "the seed of the data and of the random terms")
)

// session is an engine with its dialect.
type session struct {
	*enginetest.Engine
	*dialect.Dialect
	to    prover.Dialect
	share int // it runs one case in so many
}

func TestEngines(t *testing.T) {
	for _, s := range []session{
		{Dialect: dialect.DuckDB(), to: prover.DuckDB, share: 1},
		{Dialect: dialect.Spark(), to: prover.Spark, share: 16},
	} {
		t.Run(string(s.to), func(t *testing.T) {
			s.Engine = enginetest.Start(t, enginetest.Kind(s.to))
			if *all {
				s.share = 1
			}
			t.Run("scripts", s.testScripts)
			t.Run("suite", s.testSuite)
			t.Run("terms", s.testTerms)
		})
	}
}

func load(t testing.TB, c nrctest.Case) *prover.Problem {
	t.Helper()
	p, err := prover.Load(t.Context(), prover.Source{Name: c.Name + ".nrc", Text: c.Text}, prover.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func rewrite(t testing.TB, c nrctest.Case, to prover.Dialect) prover.Answer {
	t.Helper()
	return load(t, c).Rewrite(t.Context(), c.Target().Var.Name, prover.RewriteOptions{Dialect: to})
}

// testSuite compares the rewriting of each determined problem with the evaluator.
func (s session) testSuite(t *testing.T) {
	cases := slices.DeleteFunc(append(nrctest.Suite(t), nrctest.Suite(t, "more")...), func(c nrctest.Case) bool {
		return !bytes.Contains(c.Text, []byte("-- expect: determined"))
	})
	for i, c := range cases {
		if i%s.share != 0 {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			answer, target := rewrite(t, c, s.to), c.Target().Var
			if answer.SQL == "" || answer.Dialect != s.to {
				t.Fatal(answer)
			}
			s.Reset(t)
			for _, inst := range s.instances(t, c) {
				for _, d := range c.Problem.Visible() {
					if slices.Contains(answer.Uses.Views, d.Var.Name) {
						s.hold(t, d.Var, inst[d.Var])
					}
				}
				s.expect(t, answer.SQL, target.Type, inst[target])
			}
		})
	}
}

// instances returns legal instances, with nulls and odd texts among their atoms. Spark is slow, so it
// gets only the two whose targets are largest, and a small one.
func (s session) instances(t *testing.T, c nrctest.Case) []nrc.Instance {
	legal := c.Legal(t, *seed, 24)
	if len(legal) == 0 {
		t.Fatal("no legal instance was found")
	}
	constants := map[nrc.Atom]bool{}
	nrc.Walk(func(e *nrc.Expr) { constants[e.Atom] = constants[e.Atom] || e.Op == nrc.OpConst }, c.Problem.Terms()...)
	renamed := map[nrc.Atom]nrc.Atom{nrc.TextAtom("x1"): nrc.TextAtom(oddText), nrc.TextAtom("x2"): nrc.TextAtom("")}
	if !constants[nrc.Atom{}] {
		renamed[nrc.TextAtom("x0")] = nrc.Atom{}
	}
	for _, inst := range legal {
		for v, value := range inst {
			inst[v] = mapValue(v.Type, value, nrc.SetValue, func(a nrc.Atom) nrc.Atom {
				if other, found := renamed[a]; found && !constants[a] && !constants[other] {
					return other
				}
				return a
			})
		}
	}
	target := c.Target().Var
	size := func(inst nrc.Instance) int { return len(inst[target].AppendJSON(nil, target.Type)) }
	slices.SortStableFunc(legal, func(a, b nrc.Instance) int { return size(b) - size(a) })
	if s.to == prover.Spark && len(legal) > 3 {
		return append(legal[:2], legal[len(legal)-1])
	}
	return legal
}

const oddText = "it's \\ \"é\" `${x}` $1;\n--"

func mapValue(t *nrc.Type, v nrc.Value, set func(...nrc.Value) nrc.Value, atom func(nrc.Atom) nrc.Atom) nrc.Value {
	if t.Kind == nrc.KindAtom {
		return nrc.AtomValue(atom(v.Atom()))
	}
	var items []nrc.Value
	for i, item := range v.Items() {
		part := t.Elem
		if t.Kind == nrc.KindRecord {
			part = t.Fields[i].Type
		}
		items = append(items, mapValue(part, item, set, atom))
	}
	if t.Kind == nrc.KindRecord {
		return nrc.RecordValue(items...)
	}
	return set(items...)
}

func text(a nrc.Atom) string { return a.Text }

func columnNames(t *nrc.Type) (names []string) {
	if t.Kind != nrc.KindSet || len(t.Elem.Fields) == 0 {
		return []string{"value"}
	}
	for _, i := range t.Elem.Written() {
		names = append(names, t.Elem.Fields[i].Name)
	}
	return names
}

// hold gives a name its value. The lists inside the rows are shuffled, and may repeat an element.
func (s session) hold(t *testing.T, v *nrc.Var, value nrc.Value) {
	t.Helper()
	random := rand.New(rand.NewPCG(*seed, value.Hash()))
	untidy := func(typ *nrc.Type, value nrc.Value) nrc.Value {
		return mapValue(typ, value, func(items ...nrc.Value) nrc.Value {
			items = append(items, items[:random.IntN(min(len(items), 2)+1)]...)
			random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
			return nrc.SortedSetValue(items)
		}, func(a nrc.Atom) nrc.Atom { return a })
	}
	var blank []string
	if v.Type.Kind == nrc.KindSet {
		var rows []nrc.Value
		for _, row := range value.Items() {
			rows = append(rows, untidy(v.Type.Elem, row))
		}
		value = nrc.SortedSetValue(rows)
		blank = shred.Rows(s.Dialect, v.Type, nrc.SetValue(nrctest.Eval(t, nrc.Default(v.Type.Elem), nil)), text)[0]
	} else {
		value = untidy(v.Type, value)
	}
	names := columnNames(v.Type)
	for i := range names {
		names[i] = s.Name(names[i])
	}
	s.Hold(t, s.Name(v.Name), names, shred.Rows(s.Dialect, v.Type, value, text), blank)
}

// read returns the value in a query's rows, and checks that it has each row once.
func (s session) read(t *testing.T, sql string, typ *nrc.Type) nrc.Value {
	t.Helper()
	result := s.Query(t, sql)
	if !slices.Equal(result.Columns, columnNames(typ)) {
		t.Fatalf("the columns are %q, want %q\n%s", result.Columns, columnNames(typ), sql)
	}
	if typ.Kind != nrc.KindSet {
		if len(result.Rows) != 1 {
			t.Fatalf("there are %d rows, want one\n%s", len(result.Rows), sql)
		}
		return decode(t, typ, result.Rows[0][0])
	}
	var rows []nrc.Value
	for _, row := range result.Rows {
		if len(typ.Elem.Fields) == 0 {
			rows = append(rows, decode(t, typ.Elem, row[0]))
			continue
		}
		var fields []nrc.Value
		for _, f := range typ.Elem.Fields {
			fields = append(fields, decode(t, f.Type, row[f.Rank]))
		}
		rows = append(rows, nrc.RecordValue(fields...))
	}
	set := nrc.SetValue(rows...)
	if len(set.Items()) != len(result.Rows) {
		t.Fatalf("a row is repeated in %s\n%s", result.Rows, sql)
	}
	return set
}

func (s session) expect(t *testing.T, sql string, typ *nrc.Type, want nrc.Value) {
	t.Helper()
	want = mapValue(typ, want, nrc.SetValue, func(a nrc.Atom) nrc.Atom {
		if a.Kind == nrc.AtomInt {
			return nrc.TextAtom(a.Text)
		}
		return a
	})
	if got := s.read(t, sql, typ); !got.Equal(want) {
		t.Fatalf("got  %s\nwant %s\n%s", got.AppendJSON(nil, typ), want.AppendJSON(nil, typ), sql)
	}
}

func unmarshal[T any](t *testing.T, data json.RawMessage) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%s: %v", data, err)
	}
	return value
}

func decode(t *testing.T, typ *nrc.Type, data json.RawMessage) nrc.Value {
	t.Helper()
	var items []nrc.Value
	switch {
	case string(data) == "null" && typ.Kind == nrc.KindAtom:
		return nrc.Value{}
	case string(data) == "null":
		t.Fatalf("a value of type %s is NULL", typ)
	case typ.Kind == nrc.KindAtom:
		return nrc.AtomValue(nrc.TextAtom(unmarshal[string](t, data)))
	case typ.Kind == nrc.KindSet:
		for _, item := range unmarshal[[]json.RawMessage](t, data) {
			items = append(items, decode(t, typ.Elem, item))
		}
		return nrc.SetValue(items...)
	}
	for _, f := range typ.Fields {
		items = append(items, decode(t, f.Type, unmarshal[map[string]json.RawMessage](t, data)[f.Name]))
	}
	return nrc.RecordValue(items...)
}

// testTerms compares random terms with the evaluator.
func (s session) testTerms(t *testing.T) {
	count := 96 / s.share
	if *all {
		count = map[prover.Dialect]int{prover.DuckDB: 1500, prover.Spark: 100}[s.to]
	}
	for i := range count {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			r := nrctest.New(*seed<<20 + uint64(i))
			r.Atoms = append(r.Atoms[:3], nrc.TextAtom(oddText))
			scope := append(r.Scope(3, 2), &nrc.Var{Name: "part1", Type: r.Type(1)})
			result := &nrc.Var{Type: nrc.SetType(r.TypeIn(scope))}
			term := r.Expr(scope, result.Type, 4)
			t.Log(print.Line(term))
			task := shred.Task{Dialect: s.Dialect, Term: term, Result: result, Tables: scope}
			sql, err := shred.Write(work.NewMeter(t.Context(), work.Unlimited), task)
			if err != nil {
				t.Fatal(err)
			}
			for range map[prover.Dialect]int{prover.DuckDB: 3, prover.Spark: 1}[s.to] {
				inst := r.Instance(scope)
				for _, v := range nrc.FreeVars(term) {
					s.hold(t, v, inst[v])
				}
				s.expect(t, sql, result.Type, nrctest.Eval(t, term, inst))
			}
		})
	}
}

// oddProblem has names and a constant that need quoting, and a record type whose fields come in two orders.
var oddProblem = `
table "my ""table" : {("se` + "`" + `lect": atom, "größe.x": {(b: atom, a: unit, "it's": atom)})}
input from : atom
view "the view" = { (k: r."se` + "`" + `lect", s: { ("it's": x."it's", a: (), b: x.b) for x in r."größe.x" })
                    for r in "my ""table" }
query Q = { (k: r."se` + "`" + `lect", s: r."größe.x", c: '` + strings.ReplaceAll(oddText, "'", "''") + `')
            for r in "my ""table" where r."se` + "`" + `lect" != from }`

// testScripts creates tables and views as a user would, and compares the views and the rewriting with the evaluator.
// On a counterexample, the views must agree and the queries differ.
func (s session) testScripts(t *testing.T) {
	cases := []nrctest.Case{nrctest.Parse(t, oddProblem), nrctest.Load(t, "nested/regroup-tags-loses-untagged")}
	if s.to == prover.DuckDB {
		cases = slices.Concat(cases[:1], nrctest.Suite(t, "paper", "edge", "nested"))
	}
	if s.to == prover.DuckDB && *all {
		cases = slices.Concat(cases[:1], nrctest.Suite(t), nrctest.Suite(t, "more"))
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			script, err := load(t, c).Script(t.Context(), s.to)
			if err != nil {
				t.Fatal(err)
			}
			answer := rewrite(t, c, s.to)
			if pair := answer.Counterexample; pair != nil {
				s.checkPair(t, c, string(script), pair)
				return
			}
			s.Reset(t)
			s.Run(t, string(script))
			inst := s.instances(t, c)[0]
			for _, v := range nrctest.Vars(c.Problem.Stored()) {
				s.Run(t, s.Insert(v.Name, shred.Rows(s.Dialect, v.Type, inst[v], text)))
			}
			for _, d := range c.Problem.Decls {
				s.expect(t, "SELECT * FROM "+s.Name(d.Var.Name), d.Var.Type, inst[d.Var])
			}
			s.expect(t, answer.SQL, c.Target().Var.Type, inst[c.Target().Var])
		})
	}
}

func (s session) checkPair(t *testing.T, c nrctest.Case, script string, pair *prover.Counterexample) {
	views, found := strings.CutPrefix(script, pair.TablesSQL)
	if !found || pair.TablesSQL == "" {
		t.Fatalf("the script does not start with the counterexample's tables:\n%s", pair.TablesSQL)
	}
	shown := append(c.Problem.Visible(), c.Target())
	var values [2][]nrc.Value
	for i, inserts := range []string{pair.LeftSQL, pair.RightSQL} {
		s.Reset(t)
		s.Run(t, pair.TablesSQL+views+inserts)
		for _, d := range shown {
			values[i] = append(values[i], s.read(t, "SELECT * FROM "+s.Name(d.Var.Name), d.Var.Type))
		}
	}
	for i, d := range shown {
		if same := values[0][i].Equal(values[1][i]); same != d.Role.Visible() {
			t.Errorf("is %s the same on both databases? %t", d.Var.Name, same)
		}
	}
}
