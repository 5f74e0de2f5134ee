package refute

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

const (
	pageWidth = 100
	gutter    = 6
)

// block is lines of text, without their line ends.
type block []string

// escaped spells out what a terminal would obey or hide.
func escaped(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if unicode.IsPrint(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// cells returns how many columns of a terminal the text takes.
func cells(text string) (n int) {
	for _, r := range text {
		switch {
		case r <= unicode.MaxASCII:
			n++
		case unicode.In(r, unicode.Mn, unicode.Me):
		case width.LookupRune(r).Kind() == width.EastAsianWide ||
			width.LookupRune(r).Kind() == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

func padded(text string, n int) string { return text + strings.Repeat(" ", n-cells(text)) }

func (b block) width() (n int) {
	for _, line := range b {
		n = max(n, cells(line))
	}
	return n
}

// beside sets two blocks side by side, or one above the other if the page is too narrow.
func beside(left, right block) block {
	start := left.width() + gutter
	if start+right.width() > pageWidth {
		return slices.Concat(left, block{""}, right)
	}
	joined := make(block, max(len(left), len(right)))
	copy(joined, left)
	for i, line := range right {
		joined[i] = padded(joined[i], start) + line
	}
	return joined
}

// table shows a value under a title: a set with a line for each row, and a record with a column
// for each field. The marked rows come last, with a star.
func table(title string, v nrc.Value, t *nrc.Type, marked func(nrc.Value) bool) block {
	rows := []nrc.Value{v}
	if t.Kind == nrc.KindSet {
		rows, t = v.Items(), t.Elem
	}
	if len(rows) == 0 {
		return block{title, "  (no rows)"}
	}
	var grid [][]string
	order := t.Written()
	rows = arranged(rows, order, marked)
	if len(order) > 0 {
		grid = append(grid, nil)
		for _, i := range order {
			grid[0] = append(grid[0], escaped(nrc.QuoteField(t.Fields[i].Name)))
		}
	}
	headings := len(grid)
	for _, row := range rows {
		var line []string
		for _, i := range order {
			line = append(line, escaped(row.Items()[i].Format(t.Fields[i].Type)))
		}
		if line == nil {
			line = []string{escaped(row.Format(t))}
		}
		grid = append(grid, line)
	}
	widths := make([]int, len(grid[0]))
	for _, line := range grid {
		for i, cell := range line {
			widths[i] = max(widths[i], cells(cell))
		}
	}
	out := block{title}
	for i, line := range grid {
		margin := "  "
		if i >= headings && marked(rows[i-headings]) {
			margin = "* "
		}
		for j := range len(line) - 1 {
			line[j] = padded(line[j], widths[j])
		}
		out = append(out, margin+strings.Join(line, " | "))
		if i < headings {
			for j, n := range widths {
				line[j] = strings.Repeat("-", n)
			}
			out = append(out, "  "+strings.Join(line, "-+-"))
		}
	}
	return out
}

// arranged sorts rows by their columns as shown, with the marked ones last.
func arranged(rows []nrc.Value, order []int, marked func(nrc.Value) bool) []nrc.Value {
	var plain, starred []nrc.Value
	byColumns := func(v, w nrc.Value) int {
		for _, i := range order {
			if c := v.Items()[i].Compare(w.Items()[i]); c != 0 {
				return c
			}
		}
		return 0
	}
	for _, row := range slices.SortedStableFunc(slices.Values(rows), byColumns) {
		if marked(row) {
			starred = append(starred, row)
		} else {
			plain = append(plain, row)
		}
	}
	return append(plain, starred...)
}
