package results

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// absent stands for a figure that was not measured.
const absent = "-"

// plain quotes text that a terminal would not show as it is.
func plain(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// figure gives about three significant digits, and no exponent.
func figure(x float64) string {
	decimals := 0
	switch {
	case x <= 0 || math.IsNaN(x) || math.IsInf(x, 0):
		return absent
	case x < 1:
		decimals = 3
	case x < 10:
		decimals = 2
	case x < 100:
		decimals = 1
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func ratio(x float64) string {
	if text := figure(x); text != absent {
		return text + "x"
	}
	return absent
}

func exact(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func size(n int) string {
	if n == 0 {
		return absent
	}
	return strconv.Itoa(n)
}

func mebibytes(bytes int64) string { return figure(float64(bytes) / (1 << 20)) }

// table writes rows under a heading row, then an empty line. The first few columns are text,
// and the rest are set to the right. A column with nothing in it is left out, as is an empty table.
func (p *page) table(textColumns int, rows [][]string) {
	if len(rows) < 2 {
		return
	}
	lines := make([]string, len(rows))
	for column := range rows[0] {
		width, used := 0, false
		for i, row := range rows {
			row[column] = plain(row[column])
			width = max(width, utf8.RuneCountInString(row[column]))
			used = used || i > 0 && row[column] != absent
		}
		if !used && column > 0 {
			continue
		}
		for i, row := range rows {
			padding := strings.Repeat(" ", width-utf8.RuneCountInString(row[column]))
			if column < textColumns {
				lines[i] += row[column] + padding + "  "
			} else {
				lines[i] += padding + row[column] + "  "
			}
		}
	}
	for _, line := range lines {
		p.line("%s", strings.TrimRight(line, " "))
	}
	p.line("")
}
