package bench

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"os"
	"slices"
	"strings"
	"testing"
)

// edited returns the sample of version 1, whose figures are invented, with some text replaced.
func edited(t *testing.T, replacements ...string) []byte {
	t.Helper()
	text, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	return []byte(strings.NewReplacer(replacements...).Replace(string(text)))
}

func parse(t *testing.T, saved []byte) *Results {
	t.Helper()
	r, err := Parse("sample", saved)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func render(t *testing.T, r *Results, format Format) []byte {
	t.Helper()
	text, err := r.Render(format)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func wantLines(t *testing.T, text []byte, wanted ...string) {
	t.Helper()
	var lines []string
	for line := range strings.Lines(string(text)) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	for _, want := range wanted {
		if !slices.Contains(lines, want) {
			t.Errorf("no line %q in\n%s", want, text)
		}
	}
}

func TestFiguresOfVersion1(t *testing.T) {
	saved := render(t, parse(t, edited(t)), JSON)
	wantLines(t, render(t, parse(t, saved), Table),
		"family:chain:20 proved 10.0 12.0 700 750 120 timeout unknown 100x",
		"search_ms 3 4.50 999 1004",
		"chain 2 20 5.00x 9.00x 1.50x",
		"nrcprove 3/5 2 1 803 4.00 64.0",                  // (2 + 10 + 4 + 2000 + 2000) / 5
		"fastest peer 3/4 2 1 531 16.0 90.0",              // (16 + 2000 + 8 + 100) / 4
		"3.56x on all 4, a failure counting as the limit", // 8 × 100 × 2 × 0.1
		"1.17x on the 3 that a peer decides",
		"A peer is faster on 1.",
	)
	wantLines(t, render(t, parse(t, saved), CSV), "1,no-key.nrc,nrcprove,refuted,refuted,false,4,4,8388608,,2,,,,,0.25,,,,,,,,,,,")
}

func TestAWrongVerdictIsNotCountedAsDecided(t *testing.T) {
	r := parse(t, edited(t, `"expected": "refuted"`, `"expected": "proved"`))
	wantLines(t, render(t, r, Table), "nrcprove 2/5 2 0 1202 6.00 64.0")
	if wrong := r.Trouble().Wrong; len(wrong) != 3 || wrong[0] != "no-key.nrc: nrcprove says refuted, but the file expects proved" {
		t.Errorf("got %q", wrong)
	}
}

func TestCompare(t *testing.T) {
	after := edited(t, `"wall_ms": 10,`, `"wall_ms": 2.5,`, `"refuted", "wall_ms": 4,`, `"unknown", "wall_ms": 4,`, `700`, `600`, "0000000000000005", "changed")
	table, lost, err := parse(t, edited(t)).Compare(parse(t, after))
	if lost != 1 || err != nil {
		t.Errorf("got %d lost, %v", lost, err)
	}
	wantLines(t, table,
		"family:chain:20 proved proved 10.0 2.50 4.00x 1.00x 700 -> 600 120",
		"Problems in both runs: 4. Only before: 1. Only after: 1.",
		"Speed-up on the 2 that both decide, as a geometric mean: 2.00x.",
	)
}

func TestNamesStayText(t *testing.T) {
	r := parse(t, edited(t, "hard.nrc", `=SUM(1,\"2\")`, "no-key.nrc", `a\n\u001b[2J`, `"name": "first"`, `"name": "</text><script>&"`))
	if table := render(t, r, Table); bytes.ContainsRune(table, '\x1b') || !bytes.Contains(table, []byte(`"a\n\x1b[2J"`)) {
		t.Errorf("got\n%s", table)
	}
	records, err := csv.NewReader(bytes.NewReader(render(t, r, CSV))).ReadAll()
	if err != nil || len(records) != 16 || records[10][1] != `'=SUM(1,"2")` {
		t.Errorf("got %q, %v", records, err)
	}
	var plot struct {
		Text   []string   `xml:"text"`
		Curves []struct{} `xml:"polyline"`
	}
	if err := xml.Unmarshal(render(t, r, SVG), &plot); err != nil || !slices.Contains(plot.Text, "</text><script>& (3)") || len(plot.Curves) != 4 {
		t.Errorf("got %q, %v", plot, err)
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{`"bench_version": 1`, `"bench_version": 2`, "version 2"},
		{`"bench_version": 1,`, ``, "no bench_version"},
		{`"repeat": 3,`, `"repeat": 3,,`, "sample:5:14: not a saved run"},
		{`"repeat": 3`, `"repeat": "3"`, "sample:5:14: not a saved run: unexpected string"},
		{`"limit_ms": 1000`, `"limit_ms": 0`, "time limit"},
		{`"position": 3`, `"position": 2`, "repeated"},
		{`"solvers": [`, `"solvers": [{},`, "3 outcomes for 4 solvers"},
		{`"skipped"`, `"maybe"`, `"maybe"`},
	} {
		if _, err := Parse("sample", edited(t, c[0], c[1])); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}
