package results

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
)

func savedRun(t testing.TB) []byte {
	text, err := os.ReadFile("../../../bench/testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// FuzzParse checks that whatever is read can be shown in each format, and saved again without loss.
func FuzzParse(f *testing.F) {
	f.Add(savedRun(f))
	f.Add([]byte(`{"bench_version":1,"limit_ms":10,"suite_size":2,"solvers":[{"name":"a"},{"name":"b"}],"problems":[
		{"name":"p","family":"f","size":1,"expected":"proved","outcomes":[{"verdict":"proved","wall_ms":2},{"verdict":"timeout"}]}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := Parse("f", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") {
				t.Fatalf("an error with no file: %v", err)
			}
			return
		}
		r.Table()
		for picture := xml.NewDecoder(bytes.NewReader(r.SVG())); err == nil; {
			_, err = picture.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Fatalf("the picture is not XML: %v", err)
		}
		if _, err := r.CSV(); err != nil {
			t.Fatal(err)
		}
		saved, err := r.JSON()
		if err != nil {
			t.Fatal(err)
		}
		back, err := Parse("f", saved)
		if err != nil {
			t.Fatal(err)
		}
		if _, lost, err := Compare(r, back); err == nil && lost > 0 {
			t.Fatalf("saving lost %d problems", lost)
		}
	})
}
