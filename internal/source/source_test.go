package source

import (
	"context"
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestDecode(t *testing.T) {
	const text = "a é€\r\n𝒳"
	utf16In := func(order binary.AppendByteOrder, text string) (data []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	for _, c := range []struct{ data, want string }{
		{"", ""},
		{text, text},
		{"\ufeff" + text, text},
		{string(utf16In(binary.LittleEndian, "\ufeff"+text)), text},
		{string(utf16In(binary.BigEndian, "\ufeff"+text)), text},
		{string(utf16In(binary.LittleEndian, text)), text},
		{string(utf16In(binary.BigEndian, text)), text},
		{string(utf16In(binary.LittleEndian, "∀x in A")), "∀x in A"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "a"},
		{"caf\xe9 \x80 \x93\x9f", "café € “Ÿ"},
	} {
		if f, err := Decode("f", []byte(c.data)); err != nil || f.Text != c.want {
			t.Errorf("%q: got %v, %v", c.data, f, err)
		}
	}
	for data, want := range map[string]string{
		"é\ncaf\xe9":            "f:2:4: the file mixes UTF-8",
		"\xff\xfea\x00b":        "f:1:2: the file starts as UTF-16",
		"\xff\xfea\x00\x00\xd8": "f:1:2: the file starts as UTF-16",
		"a \xeb\xe5\xf2\xee":    "f:1:6: the file is neither Unicode nor",
		"\x7fELF\x00":           "f:1:5: found a NUL",
	} {
		if _, err := Decode("f", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestErrorShowsItsPlace(t *testing.T) {
	f := &File{Name: "f", Text: "one\r\ntwo\r\té x\x1b\nfour"}
	f.Position(len(f.Text))
	if got, want := f.Errorf(strings.Index(f.Text, "x"), "bad").Error(), "f:3:4: bad\n     é x \n       ^"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	long := &File{Text: strings.Repeat("é", 10_000)}
	if e := long.Errorf(10_000, "bad"); e.Column != 5001 || len(e.Excerpt) > 300 {
		t.Errorf("column %d, excerpt %q", e.Column, e.Excerpt)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"Orders", "Order", "customer", "k"}
	for name, want := range map[string]string{
		"ORDERS": "; did you mean Orders?", "cutsomer": "; did you mean customer?", "K": "; did you mean k?", "x": "", "parts": "",
	} {
		if got := Suggest(name, known); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestSuggestShowsWhatLooksAlike(t *testing.T) {
	for name, want := range map[string]string{"full\u00a0name": `"full\u00a0name" and "full name"`, "e\u0301": `"e\u0301" and "\u00e9"`} {
		if got := Suggest(name, []string{"full name", "é"}); !strings.HasSuffix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAGuessedCodePageIsNamedWhereItMatters(t *testing.T) {
	f, err := Decode("f", []byte("F\xa8\xbate"))
	if err != nil {
		t.Fatal(err)
	}
	if plain, odd := f.Errorf(0, "no"), f.Errorf(1, "no"); plain.Message != "no" || !strings.Contains(odd.Message, "Windows-1252") {
		t.Errorf("got %q and %q", plain.Message, odd.Message)
	}
}

func TestALongFileIsDecodedWholeOrNotAtAll(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for data, want := range map[string]string{
		"a" + strings.Repeat("😀", pollEvery): "a" + strings.Repeat("😀", pollEvery),
		strings.Repeat("a\x00", 2*pollEvery): strings.Repeat("a", 2*pollEvery),
		strings.Repeat("a\xe9", pollEvery):   strings.Repeat("aé", pollEvery),
	} {
		if f, err := Decode("f", []byte(data)); err != nil || f.Text != want {
			t.Errorf("%.8q is misread: %v", data, err)
		}
		if _, err := DecodeContext(ended, "f", []byte(data)); err != context.Canceled {
			t.Errorf("%.8q: got %v, want cancellation", data, err)
		}
	}
}

func TestPositionsInAnyOrder(t *testing.T) {
	f := &File{Text: strings.Repeat("é23456\r\n", 2000)}
	for _, line := range []int{1500, 3, 1999, 456, 1000, 0, 1700} {
		if gotLine, column := f.Position(9*line + 4); gotLine != line+1 || column != 4 {
			t.Errorf("got %d:%d, want %d:4", gotLine, column, line+1)
		}
	}
}
