package syntax_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

const schema = "table Rows: {(key: atom, s: {atom})} table A: {atom}\n"

// last prints the last constraint, or else the last declaration.
func last(p *nrc.Problem) string {
	if n := len(p.Constraints); n > 0 {
		return print.Line(p.Constraints[n-1].Formula)
	}
	d := p.Decls[len(p.Decls)-1]
	if d.Body == nil {
		return d.Var.Type.String()
	}
	return print.Line(d.Body) + " : " + d.Var.Type.String()
}

func TestAccepted(t *testing.T) {
	for text, want := range map[string]string{
		"TYPE N = (b: ATOM, a: (unit, (atom),),); Input X: {N};":  "{(b: atom, a: (unit, atom))}",
		`view V = A ∪ A ∩ A \ ∅ EXCEPT A`:                         "(A union (A intersect A)) minus {} minus A : {atom}",
		"view V = {007, -0, -07, '007', NULL,}":                   "{7, 0, -7, '007', null} : {atom}",
		"view V = { r.key for r in Rows, }":                       "{ r.key for r in Rows } : {atom}",
		"view\u00a0V\u200b=\tA -- note\runion A":                  "A union A : {atom}",
		"view e\u0301 = A view V = \u00e9":                        "é : {atom}",
		"view V = ('e\u0301\u00a0', 'a--b')":                      "('e\u0301\u00a0', 'a--b') : (atom, atom)",
		"view नाम = A view V = नाम":                               `"नाम" : {atom}`,
		"view V = (for: 1, IN: 2).IN":                             "(for: 1, IN: 2).IN : atom",
		"view V = {}":                                             "{} : {atom}",
		"view V = get({}) union Rows":                             "get({}) union Rows : {(key: atom, s: {atom})}",
		"view V = {({}, {A}), ({1}, {})}":                         "{({}, {A}), ({1}, {})} : {({atom}, {{atom}})}",
		"define E = {} view V = E union {A}":                      "E union {A} : {{atom}}",
		"view V = { x.f for x in {} }":                            "{ get({}) for x in {} } : {atom}",
		"view V = { A for A in A }":                               "{ A2 for A2 in A } : {atom}",
		"view V = if true then A else A union A":                  "if true then A else A union A : {atom}",
		"constraint ∀x∈A: ¬x≠x ∧ x∉A ∨ A⊆A → x<>x ↔ ∃y∈A: true":   "forall x in A: not x != x and x not in A or A subset A -> x != x <-> exists y in A: true",
		"constraint 1 =\u0338 2 and 1 ∈\u0338 A":                  "1 != 2 and 1 not in A",
		"key Rows(key, s)":                                        "forall x in Rows, y in Rows: x.key = y.key and x.s = y.s -> x = y",
		"view P = {(1, 2)} foreign key P(2) references Rows(key)": "forall x in P: exists y in Rows: x.2 = y.key",
	} {
		if got := last(nrctest.Parse(t, schema+text).Problem); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestANameMadeOfEmptySetsHasATypeForEachUse(t *testing.T) {
	for text, want := range map[string]string{
		"define E = {} query Q = (E union {1}, E union {(2, 3)})":                                                                                "({1}, {(2, 3)})",
		"query Q = let e = {} in e union {e}":                                                                                                    "{{}}",
		"define E = {(k: 1, s: {})} query Q = (E minus {(k: 1, s: {2})}, E minus {(k: 1, s: {()} minus {()})})":                                  "({(k: 1, s: {})}, {})",
		"define D = {get({})} query Q = (D union {1}, D union {{1}}, D union {(1, 2)})":                                                          "({null, 1}, {{}, {1}}, {(null, null), (1, 2)})",
		"query Q = { (x union {1}, x union {()}) for x in {{}} }":                                                                                "{({1}, {()})}",
		"table R: {(a: atom, b: {atom})} view E = {(k: {}, v: 1)} key E(v) foreign key E(k) references R(b) query Q = E union {(k: {()}, v: 2)}": "{(k: {}, v: 1), (k: {()}, v: 2)}",
	} {
		p := nrctest.Parse(t, text).Problem
		stored := nrc.Instance{}
		for _, d := range p.Stored() {
			stored[d.Var] = nrc.SetValue()
		}
		values, err := eval.Complete(t.Context(), p, stored)
		if q := p.Targets()[0].Var; err != nil || values[q].Format(q.Type) != want {
			t.Errorf("%s\ngot  %s, %v\nwant %s", text, values[q].Format(q.Type), err, want)
		}
	}
}

func TestBinding(t *testing.T) {
	for text, bracketed := range map[string]string{
		"true -> false -> true":                   "true -> (false -> true)",
		"true or false and not true or false":     "true or (false and (not true)) or false",
		"not 1 = 2 and true <-> true -> false":    "((not (1 = 2)) and true) <-> (true -> false)",
		"{} minus {} union {} intersect {} = {}":  "(({} minus {}) union ({} intersect {})) = {}",
		"true and exists x in {}: true or false":  "true and (exists x in {}: (true or false))",
		"{} = {} union let x = {} in x union {1}": "{} = ({} union (let x = {} in (x union {1})))",
		"if true then {} else {} union {1} = {1}": "(if true then {} else ({} union {1})) = {1}",
	} {
		if !nrctest.Alike(nrctest.Formula(t, text, nil), nrctest.Formula(t, bracketed, nil)) {
			t.Errorf("%s is not read as %s", text, bracketed)
		}
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	e, ok := errors.AsType[*source.Error](err)
	if !ok || !strings.Contains(fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message), want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

func TestRejected(t *testing.T) {
	for text, want := range map[string]string{
		"view V = Rws":                                "2:10: unknown name Rws; did you mean Rows?",
		"view V = V":                                  "2:10: unknown name V",
		"view V = {x for x in A} union {x}":           "2:32: unknown name x",
		"view V = { r.kye for r in Rows }":            "2:14: no field kye in a value of type (key: atom, s: {atom}); did you mean key?",
		"view V = A union Rows":                       "2:18: this has type {(key: atom, s: {atom})}, but the left side has type {atom}",
		"view V = 1 union 2":                          "2:10: expected a set",
		"view V = flatten(A)":                         "2:18: expected sets as the elements",
		"view V = {1, A}":                             "2:14: this has type {atom}",
		"view V = if true then 1 else A":              "2:30: this has type {atom}",
		"define E = {} view V = E union A union Rows": "2:40: this has type",
		"define E = {{}} view V = E union A":          "2:34: this has type",
		"view V = (a: 1, a: 2)":                       "2:17: the field a is given twice",
		"view V = 1 = 1":                              "2:10: expected an expression, found a formula",
		"constraint A":                                "2:12: expected a formula",
		"constraint A in A":                           "2:12: this has type {atom}, but the set's elements",
		"constraint true <-> true <-> true":           "2:26: `<->` cannot be chained",
		"view A = A":                                  "2:6: A is already declared, on line 1",
		"view union = A":                              "2:6: expected a name, found `union`, which is reserved",
		"veiw V = A":                                  "2:1: expected a declaration, found `veiw`; did you mean view?",
		"view V = { x for x in A were true }":         "2:25: expected `}`, found `were`; did you mean where?",
		"view V = (A\n\n":                             "2:12: expected `,` or `)`, found the end",
		"view V = 'a":                                 "2:10: this ' is never closed",
		"view V = ‘a’":                                "2:10: unexpected: the typographic quote ‘",
		"view V = 'a’":                                "2:12: the ' before this is never closed: found the typographic quote ’",
		"table T: {text}":                             "2:11: unknown type text",
		"type T = atom type T = atom":                 "2:20: the type T is already defined",
		"key A(k)":                                    "2:7: no field k",
		"foreign key Rows(s) references Rows(key)":    "2:37: key has type atom, but s has type {atom}",
		"foreign key Rows(s, key) references Rows(s)": "different numbers of fields",

		"view V = { x | x in A }":                   "write a comprehension as { e for x in A",
		"view V = { x for r in Rows for x in r.s }": "2:28: expected `}`, found `for`; write a comprehension as",
		"view V = for x in A":                       "2:10: expected an expression, found `for`; write a comprehension as",
		"primary key Rows(key)":                     "2:1: expected a declaration, found `primary`; declare a key on a line",
		"table T: {(id: atom PRIMARY KEY)}":         "2:21: expected `,` or `)`, found `PRIMARY`; declare a key on a line",
		`view V = { x for x in A where x = "tea" }`: "2:35: unknown name tea; double quotes make a name",
		"CREATE TABLE t (id integer);":              "2:1: expected a declaration, found `CREATE`; this looks like SQL",
		"/* dump */\nselect * from t;":              "this looks like SQL, so name the file .sql or give --language sql",
	} {
		_, err := syntax.ParseProblem(t.Context(), "f", []byte(schema+text))
		wantError(t, err, want)
	}
}

// numbered joins n copies of a format that takes i and i+1.
func numbered(format string, n int) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i, i+1)
	}
	return out.String()
}

func TestLimits(t *testing.T) {
	const deep = syntax.MaxNesting + 1
	for _, c := range []struct{ text, want string }{
		{"view V = " + strings.Repeat("(", deep), "nested deeper"},
		{"table T: " + strings.Repeat("{", deep), "nested deeper"},
		{"constraint " + strings.Repeat("not ", deep), "nested deeper"},
		{"constraint " + strings.Repeat("true -> ", deep), "nested deeper"},
		{"view V = A" + strings.Repeat(" union A", syntax.MaxChain), "chain of operators"},
		{"type T0 = atom " + numbered("type T%[2]d = (T%[1]d, T%[1]d) ", 60), "more parts than"},
		{"view V = let x0 = 1 in " + numbered("let x%[2]d = (x%[1]d, x%[1]d) in ", 60) + "1", "more parts than"},
		{"define x0 = {} " + numbered("define x%[2]d = {(x%[1]d, x%[1]d)} ", 60), "more parts than"},
	} {
		_, err := syntax.ParseProblem(t.Context(), "f", []byte(schema+c.text))
		wantError(t, err, c.want)
	}
	// With one type for each name, that of x0 would have 2⁶⁰ parts.
	nrctest.Parse(t, "define x0 = {} "+numbered("define x%[2]d = {} constraint x%[1]d = {(x%[2]d, x%[2]d)} ", 60))
	long := schema + "view V = A" + strings.Repeat(" union A", 50_000) + " constraint true" + strings.Repeat(" and true", 200_000)
	nrctest.Parse(t, long)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := syntax.ParseProblem(ctx, "f", []byte(long)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestNotesAndLabels(t *testing.T) {
	c := nrctest.Parse(t, "-- Expect : determined\r\n--known: A\r\n-- known: union A\n -- known: no\n-- sample: A = {}\n"+
		schema+"constraint A -- why\n  =  {'a  b'}")
	if got := fmt.Sprintf("%q", c.Notes); got != `{"determined" "A union A" ["A = {}"]}` {
		t.Errorf("got %s", got)
	}
	if got := c.Problem.Constraints[0]; got.Label != "constraint A = {'a  b'}" || got.Pos != (nrc.Pos{Line: 7, Column: 1}) {
		t.Errorf("got %q at %v", got.Label, got.Pos)
	}
}

func FuzzProblem(f *testing.F) {
	for _, c := range nrctest.Suite(f, "paper", "edge") {
		f.Add(c.Text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := syntax.ParseProblem(t.Context(), "f", text)
		if err != nil {
			wantError(t, err, "")
			return
		}
		for i, d := range p.Decls {
			if d.Body == nil {
				continue
			}
			back, err := syntax.ParseExpr(t.Context(), "f", []byte(print.Pretty(d.Body, 30)), nrctest.Vars(p.Decls[:i]), d.Var.Type)
			if err != nil || print.Size(back) > print.Size(d.Body) {
				t.Fatalf("%s does not read back: %v", print.Line(d.Body), err)
			}
		}
	})
}

func FuzzExpr(f *testing.F) {
	scope := nrctest.Vars(nrctest.Parse(f, "table A: {atom} table R: {(a: atom, s: {(atom, unit)})}").Problem.Decls)
	f.Add(`let x = get(A) in { (f: r.a, "g h": p.1) for r in R, p in r.s where x != 'it''s' -> -07 ∉ A ∪ ∅ };`)
	f.Add("forall r in R: exists x in flatten({A, {}}) minus A: (if r.s subset {} then null else x) = r.a <-> not true -- end")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := syntax.ParseFormula(t.Context(), "f", []byte(text), scope); err != nil {
			wantError(t, err, "")
		}
		e, err := syntax.ParseExpr(t.Context(), "f", []byte(text), scope, nil)
		if err != nil {
			wantError(t, err, "")
		} else if back, err := syntax.ParseExpr(t.Context(), "f", []byte(print.Line(e)), scope, e.Type); err != nil || print.Size(back) > print.Size(e) {
			t.Fatalf("%s does not read back: %v", print.Line(e), err)
		}
	})
}

// BenchmarkParseProblem is linear if MB/s stays level as the views grow.
func BenchmarkParseProblem(b *testing.B) {
	for _, views := range []int{100, 10_000} {
		text := []byte(numbered("table T%[1]d: {(a: atom, b: atom)}\nkey T%[1]d(a)\nview V%[2]d = { (a: t.a) for t in T%[1]d where t.b = 'x' }\n", views))
		b.Run(fmt.Sprint(views), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := syntax.ParseProblem(b.Context(), "f", text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
