package syntax_test

import (
	"encoding/json"
	"maps"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

const dataSchema = schema + "table é: (atom, unit)"

func TestDataReadsBack(t *testing.T) {
	for seed := range uint64(300) {
		r := nrctest.New(seed)
		r.Atoms = append(r.Atoms, nrc.TextAtom("1"), nrc.TextAtom("\"\\\n\x1f'é\ufffd"), nrc.IntAtom(-12))
		v := r.Scope(1, 3)[0]
		inst := r.Instance([]*nrc.Var{v})
		text := inst.AppendJSON(nil, []*nrc.Decl{{Var: v}})
		back, err := syntax.ParseData(t.Context(), "f", text, []*nrc.Var{v})
		if err != nil || !json.Valid(text) || !maps.EqualFunc(inst, back, nrc.Value.Equal) {
			t.Fatalf("%s: %v", text, err)
		}
		if text := inst[v].Format(v.Type); !nrctest.Eval(t, nrctest.Expr(t, text, nil), nil).Equal(inst[v]) || print.Line(nrctest.Literal(inst[v], v.Type)) != text {
			t.Fatalf("%s does not read back", text)
		}
	}
}

func TestDataAsPeopleSaveIt(t *testing.T) {
	decls := nrctest.Parse(t, dataSchema).Problem.Decls[1:]
	text := "\ufeff{\r\n\u00a0\"A\": [2, 2, 123456789012345678901234567890, \"e\u0301\", NULL, -0,], \"e\u0301\": [\"\\ud835\\udcb3\", []],}"
	inst, err := syntax.ParseData(t.Context(), "f", []byte(text), nrctest.Vars(decls))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := string(inst.AppendJSON(nil, decls)), "{\"A\":[null,0,2,123456789012345678901234567890,\"e\u0301\"],\"é\":[\"𝒳\",[]]}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDataRejected(t *testing.T) {
	scope := nrctest.Vars(nrctest.Parse(t, dataSchema).Problem.Decls)
	for text, want := range map[string]string{
		``:                               "1:1: expected an object from names to values, found the end",
		`{"rows": []}`:                   "1:2: the problem declares no rows; did you mean Rows?",
		`{"A": [], "A": []}`:             "1:11: A is given twice",
		`{"A": [1.5]}`:                   "1:8: expected an atom (a string, an integer or null), found `1.5`",
		`{"A": [007]}`:                   "1:8: expected an atom",
		`{"A": [true]}`:                  "1:8: expected an atom",
		`{"A": [1 2]}`:                   "1:10: expected `,` or `]`",
		`{"A": ["\ud800"]}`:              "1:8: this string has half",
		`{"A": ["\\ufffd\ud800"]}`:       "1:8: this string has half",
		`{"A": ["\udc00\ud800"]}`:        "1:8: this string has half",
		`{"A": ["\q"]}`:                  "1:8: in this string",
		`{"A": ["a`:                      "1:8: this string is not closed",
		`{“A”: []}`:                      "typographic quote “",
		`{"A": {}}`:                      "1:7: expected an array for {atom}, found an object",
		`{"Rows": [[1, []]]}`:            "1:11: expected an object for",
		`{"Rows": [{"key": 1}]}`:         "1:11: this object lacks the field s",
		`{"Rows": [{"kye": 1}]}`:         "did you mean key?",
		`{"Rows": [{"s": [], "s": []}]}`: "1:21: the field s is given twice",
		`{"é": [1]}`:                     "1:7: too few items",
		`{"é": [1, [], 2]}`:              "1:15: too many items",
		`{} {}`:                          "1:4: expected the end of the data",
	} {
		_, err := syntax.ParseData(t.Context(), "f", []byte(text), scope)
		wantError(t, err, want)
	}
}

func FuzzData(f *testing.F) {
	decls := nrctest.Parse(f, dataSchema).Problem.Decls
	f.Add([]byte(`{"Rows": [{"key": "a\n", "s": [1, null]}], "A": [], "é": [-1, []]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		inst, err := syntax.ParseData(t.Context(), "f", text, nrctest.Vars(decls))
		if err != nil {
			wantError(t, err, "")
		} else if len(inst) == len(decls) && !json.Valid(inst.AppendJSON(nil, decls)) {
			t.Fatalf("%q is written back as bad JSON", text)
		}
	})
}
