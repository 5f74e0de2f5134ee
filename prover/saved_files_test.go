package prover_test

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/prover"
)

// In the samples below, a keyword has an @ before it, ^ marks where a trailing comma may stand,
// ê is in an unquoted name, and no literal has a space.
const (
	savedProblem = `-- Fêtes and their guests.
@table Fête: {(id: @atom, saison: @atom^)}
@view Ids = { f.id @for f @in Fête^ @where f.saison = 'été' }
@query Q = { (f.id, 'été'^) @for f @in Fête @where f.saison = 'été' }
`
	savedDump = `-- A dump, with the season 'été'.
\restrict key
-- @allow: guest^
@create @table party (id @integer @primary @key, season @text^);
@create @table guest (party @integer, name @text);
@copy party (id) @from @stdin;
it's;
\.
@create @view summer @as @select id^ @from party @where season @in ('été'^);
@select name, season @from guest, party^ @where party = id @and season = 'été';
\unrestrict key
`
	savedTheory = `% L'été
@fof(one, @axiom, ! [X^] : (warm(X^) <=> $@true)).
@fof(two, @conjecture, warm('été')).
`
	savedProof = `@nrcprove @proofs 1 -- l'été
@proof @sequent
@var fête : @atom
@assume fête = 'été' @show fête = 'été'
1: @ax fête = 'été'
`
	savedData      = "{\"Fête\": [\n{\"id\": 1, \"saison\": \"été\"^},\n{\"id\": 2, \"saison\": \"e\\u0301te\\u0301\"}^]^}\n"
	savedRewriting = "\u00a0{ (fête, 'été'^) -- all\n@for fête @in Ids }\n"
)

// asSaved runs check on copies of a sample, each saved in another way.
func asSaved(t *testing.T, name, sample string, check func(*testing.T, prover.Source)) {
	plain := strings.NewReplacer("@", "", "^", "").Replace
	clean := plain(sample)
	wide := func(order binary.AppendByteOrder, text string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
	legacy, err := charmap.Windows1252.NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for way, text := range map[string]string{
		"clean":              clean,
		"byte-order mark":    "\ufeff" + clean,
		"UTF-16LE with mark": wide(binary.LittleEndian, "\ufeff"+clean),
		"UTF-16BE with mark": wide(binary.BigEndian, "\ufeff"+clean),
		"UTF-16LE":           wide(binary.LittleEndian, clean),
		"UTF-16BE":           wide(binary.BigEndian, clean),
		"Windows-1252":       legacy,
		"CRLF":               strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":               strings.ReplaceAll(clean, " ", "\t"),
		"no-break spaces":    strings.ReplaceAll(clean, " ", "\u00a0"),
		"spaces at the end":  strings.ReplaceAll(clean, "\n", " \n"),
		"indented":           strings.ReplaceAll(strings.ReplaceAll(clean, "\n", "\n  "), `  \.`, `\.`),
		"decomposed names":   strings.ReplaceAll(clean, "ê", "e\u0302"),
		"capital keywords":   plain(regexp.MustCompile(`@\w+`).ReplaceAllStringFunc(sample, strings.ToUpper)),
		"trailing commas":    plain(strings.ReplaceAll(sample, "^", ",")),
		"no last newline":    strings.TrimSuffix(clean, "\n"),
	} {
		t.Run(name+"/"+way, func(t *testing.T) { check(t, prover.Source{Name: name, Text: []byte(text)}) })
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	open := func(t *testing.T, file prover.Source) *prover.Problem {
		p, err := prover.Load(t.Context(), file, prover.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	verifies := func(target, rewriting string) func(*testing.T, prover.Source) {
		return func(t *testing.T, file prover.Source) {
			if a := open(t, file).Verify(t.Context(), target, source(rewriting)); a.Verdict != prover.Verified {
				t.Errorf("got %s, %v", a.Verdict, a.Error)
			}
		}
	}
	asSaved(t, "a.nrc", savedProblem, verifies("Q", "{ (i, 'été') for i in Ids }"))
	if parse.Available {
		asSaved(t, "a.sql", savedDump, verifies("query", "SELECT name, 'été' AS season FROM guest JOIN summer ON party = id"))
	}
	asSaved(t, "a.p", savedTheory, func(t *testing.T, file prover.Source) {
		if a := open(t, file).Prove(t.Context(), "a"); a.Verdict != prover.Theorem {
			t.Errorf("got %s, %v", a.Verdict, a.Error)
		}
	})
	asSaved(t, "a.proof", savedProof, func(t *testing.T, file prover.Source) {
		wantVerdicts(t, prover.FocusProofs(t.Context(), file), prover.Accepted)
	})
	p := load(t, strings.NewReplacer("@", "", "^", "").Replace(savedProblem))
	asSaved(t, "rewriting", savedRewriting, func(t *testing.T, file prover.Source) {
		if a := p.Verify(t.Context(), "Q", file); a.Verdict != prover.Verified {
			t.Errorf("got %s, %v", a.Verdict, a.Error)
		}
	})
	asSaved(t, "a.json", savedData, func(t *testing.T, file prover.Source) {
		result, err := p.Eval(t.Context(), file)
		if err != nil {
			t.Fatal(err)
		}
		if got := string(result.Values[1].JSON()); got != `[[1,"été"]]` {
			t.Errorf("got %s, want the first row alone", got)
		}
	})
}

func TestRefusalsNameTheirCause(t *testing.T) {
	var defines strings.Builder
	for i := range 100 {
		fmt.Fprintf(&defines, "define D%d = D%d%s\n", i+1, i, strings.Repeat(" minus {}", 1500))
	}
	for _, c := range []struct{ name, text, want string }{
		{"a.nrc", "query Q = ‘a’", "1:11: unexpected: the typographic quote"},
		{"a.nrc", "query Q = 'a’", "1:13: the ' before this is never closed: found the typographic quote"},
		{"a.nrc", "— a comment", "1:1: unexpected: the typographic dash"},
		{"a.nrc", "input D0: {atom}\n" + defines.String(), "68:8: with its names written out, this is nested or chained more deeply than the limit"},
		{"a.sql", "SELECT “a”", "1:8: found the typographic quote"},
		{"a.sql", "SELECT ‑1", "1:8: found the typographic dash"},
		{"a.p", "fof(a, axiom, p(“a”)).", "1:17: unexpected: the typographic quote"},
		{"a.p", "% cut short", "1:1: the problem has no formulas"},
	} {
		_, err := prover.Load(t.Context(), prover.Source{Name: c.name, Text: []byte(c.text)}, prover.LoadOptions{})
		if (err == nil || !strings.Contains(err.Error(), c.want)) && (parse.Available || c.name != "a.sql") {
			t.Errorf("%.40q: got %.200v, want %s", c.text, err, c.want)
		}
	}
}
