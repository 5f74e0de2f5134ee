package source

import (
	"bytes"
	"context"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxBytes is the size of the largest file that Decode accepts.
const MaxBytes = 1 << 30

const utf8Mark = "\xef\xbb\xbf"

// Decode reads data as UTF-8, UTF-16 or UTF-32, with or without a byte-order
// mark, or else as Windows-1252. The error, if any, is an *Error.
func Decode(name string, data []byte) (*File, error) {
	return DecodeContext(context.Background(), name, data)
}

// pollEvery is how many bytes are decoded between two looks at the context.
const pollEvery = 1 << 18

// DecodeContext is Decode for a file that may be large. The error may also be the cause of the context's end.
func DecodeContext(ctx context.Context, name string, data []byte) (_ *File, err error) {
	defer Catch(&err)
	f := &File{Name: name}
	if len(data) > MaxBytes {
		return nil, f.Errorf(0, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	var fault string
	if width, order := wideEncoding(data); width > 0 {
		f.Text, fault = decodeWide(ctx, data, width, order)
	} else if f.Text, f.Legacy = decodeUTF8(ctx, data); f.Legacy {
		f.Text, fault = decodeLegacy(ctx, data)
	}
	f.Text = strings.TrimPrefix(f.Text, utf8Mark)
	for start := 0; start < len(f.Text); start += pollEvery {
		pollAt(ctx, start)
		if at := strings.IndexByte(f.Text[start:min(start+pollEvery, len(f.Text))], 0); at >= 0 {
			return nil, f.Errorf(start+at, "found a NUL character: this is not a text file")
		}
	}
	if fault != "" {
		return nil, f.Errorf(len(f.Text), "%s", fault)
	}
	return f, nil
}

// pollAt looks at the context at each pollEvery-th count. A short file is always decoded.
func pollAt(ctx context.Context, count int) {
	if count%pollEvery == 0 && count > 0 {
		Poll(ctx)
	}
}

func decodeUTF8(ctx context.Context, data []byte) (text string, invalid bool) {
	var out strings.Builder
	for out.Grow(len(data)); len(data) > 0; {
		end := min(pollEvery, len(data))
		for end < min(pollEvery+utf8.UTFMax, len(data)) && !utf8.RuneStart(data[end]) {
			end++
		}
		if !utf8.Valid(data[:end]) {
			return "", true
		}
		out.Write(data[:end])
		data = data[end:]
		if len(data) > 0 {
			Poll(ctx)
		}
	}
	return out.String(), false
}

// wideEncoding returns the bytes in a code unit of UTF-16 or UTF-32, or 0 for any other encoding.
// Without a mark it relies on the first character being ASCII, or else most of those at the start.
func wideEncoding(data []byte) (width int, order binary.ByteOrder) {
	for _, width := range [...]int{4, 2} {
		for _, order := range [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if len(data) < width {
				continue
			}
			if first := codeUnit(data, width, order); first == 0xfeff ||
				0 < first && first < utf8.RuneSelf || mostlyASCII(data, width, order) {
				return width, order
			}
		}
	}
	return 0, nil
}

func mostlyASCII(data []byte, width int, order binary.ByteOrder) bool {
	units, ascii := min(len(data)/width, 64), 0
	for i := range units {
		if unit := codeUnit(data[i*width:], width, order); 0 < unit && unit < utf8.RuneSelf {
			ascii++
		}
	}
	return 2*ascii > units
}

func codeUnit(data []byte, width int, order binary.ByteOrder) rune {
	if width == 2 {
		return rune(order.Uint16(data))
	}
	return rune(order.Uint32(data))
}

// decodeWide returns the text up to the first fault.
func decodeWide(ctx context.Context, data []byte, width int, order binary.ByteOrder) (text, fault string) {
	var out strings.Builder
	out.Grow(len(data) / width)
	for count := 0; len(data) >= width; data, count = data[width:], count+1 {
		pollAt(ctx, count)
		r := codeUnit(data, width, order)
		if width == 2 && utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, codeUnit(data[2:], 2, order)); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			return out.String(), "the file starts as UTF-16 or UTF-32, but this character is not valid there"
		}
		out.WriteRune(r)
	}
	if len(data) > 0 {
		fault = "the file starts as UTF-16 or UTF-32, but ends in the middle of a character"
	}
	return out.String(), fault
}

// windows1252 holds the characters of the bytes 0x80 to 0x9f. The other bytes are as in Unicode.
const windows1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ"

// decodeLegacy returns the text up to the first fault. A file that is partly UTF-8 is
// refused: read as Windows-1252, one constant could silently become two.
func decodeLegacy(ctx context.Context, data []byte) (text, fault string) {
	firstBad, wellFormed, bad := -1, 0, 0
	for at, count := 0, 0; at < len(data); count++ {
		pollAt(ctx, count)
		r, size := utf8.DecodeRune(data[at:])
		if size > 1 {
			wellFormed++
		} else if r == utf8.RuneError {
			bad++
			if bad == 1 {
				firstBad = at
			}
		}
		at += size
	}
	// Now and then two Windows-1252 characters look like UTF-8 by chance.
	if bytes.HasPrefix(data, []byte(utf8Mark)) || wellFormed*10 > bad {
		return string(data[:firstBad]), "the file mixes UTF-8 with another encoding; save it as UTF-8"
	}
	high := []rune(windows1252)
	var out strings.Builder
	out.Grow(len(data) + 2*bad)
	const mostAccented = 3 // in a row; more are a word of another script
	accented := 0
	for i, b := range data {
		pollAt(ctx, i)
		accented++
		if b < 0xc0 {
			accented = 0
		} else if accented > mostAccented {
			return out.String(), "the file is neither Unicode nor, it seems, Windows-1252; save it as UTF-8"
		}
		if 0x80 <= b && b < 0xa0 {
			out.WriteRune(high[b-0x80])
		} else {
			out.WriteRune(rune(b))
		}
	}
	return out.String(), ""
}
