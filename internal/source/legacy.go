package source

import (
	"context"
	"strings"
	"unicode"
	"unicode/utf8"
)

// NeedWestern returns an error if the file was read as Windows-1252, and some word in it looks like another encoding's.
// It is for data, in which a misread word would otherwise go unnoticed. It polls the context as Poll does.
func (f *File) NeedWestern(ctx context.Context) *Error {
	for at, count := 0, 0; f.Legacy && at < len(f.Text); at, count = at+1, count+1 {
		pollAt(ctx, count)
		start := at
		for at < len(f.Text) && f.Text[at] >= utf8.RuneSelf {
			at++
		}
		if at > start && !isWestern(f.Text[start:at], start > 0 && isLetter(f.Text[start-1]), at < len(f.Text) && isLetter(f.Text[at])) {
			return f.Errorf(start, "this looks like a word of another script in a legacy encoding, such as GBK or Shift JIS")
		}
	}
	return nil
}

func isLetter(b byte) bool { return unicode.IsLetter(rune(b)) }

// isWestern reports whether Western text may have a run of characters outside ASCII, given whether letters stand before
// and after it. Encodings of other scripts, such as GBK, Big5, Shift JIS and KOI8, give whole words of such characters,
// or letters mixed with signs.
func isWestern(run string, after, before bool) bool {
	core := []rune(strings.TrimRight(strings.TrimLeft(run, "«‹“‘„‚”’¿¡–—\u00a0"), "»›”’“‘…–—®™\u00a0"))
	letters := 0
	for _, r := range core {
		switch {
		case strings.ContainsRune("ƒ¤¥¦", r) && before, strings.ContainsRune("ˆ˜¨¯¸", r), unicode.IsControl(r):
			return false
		case unicode.IsLetter(r):
			letters++
		}
	}
	switch {
	case len(core) < 2:
		return true
	case letters == 0:
		return strings.Trim(string(core), string(core[0])+"\u00a0") == ""
	}
	return letters == len(core) && (after || before)
}
