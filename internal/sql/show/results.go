package show

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// mostListed is how many rows, cells or names a remark lists before it counts the rest.
const mostListed = 6

// comments returns remarks as SQL comments, one to a line. No text of the user's can end one.
func comments(remarks []string) string {
	var out strings.Builder
	for _, remark := range remarks {
		out.WriteString("-- ")
		for _, r := range remark {
			if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) {
				out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
			} else {
				out.WriteRune(r)
			}
		}
		out.WriteByte('\n')
	}
	return out.String()
}

// listed joins items as a sentence does.
func listed(items []string) string {
	if len(items) > mostListed {
		items = append(items[:mostListed-1:mostListed-1], fmt.Sprint(len(items)-mostListed+1, " more"))
	}
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// shortened keeps the first remarks of a long list.
func shortened(remarks []string) []string {
	if len(remarks) <= mostListed {
		return remarks
	}
	return append(remarks[:mostListed-1], fmt.Sprintf("There are %d more such differences.", len(remarks)-mostListed+1))
}

// side is a result, with what the text calls the query that gave it.
type side struct {
	who string
	run.Result
}

func (s side) subject() string {
	if s.who == "" {
		return ""
	}
	letters := []rune(s.who)
	return string(unicode.ToUpper(letters[0])) + string(letters[1:])
}

func (s side) rowText(row value.Row) string { return tuple(fieldTexts(s.Columns, row)) }

func fieldTexts(fields []types.Field, row []value.Value) []string {
	texts := make([]string, len(row))
	for i, v := range row {
		texts[i] = displayed(fields[i].Type, v)
	}
	return texts
}

// displayed is literal for a value that is only read, so it may spell out arrays and rows of any type.
func displayed(t types.Type, v value.Value) string {
	switch v := v.(type) {
	case value.Array:
		items := lists.Map(v.Items, func(item value.Value) string { return displayed(t.Element(), item) })
		return "ARRAY[" + strings.Join(items, ", ") + "]::" + t.String()
	case value.Record:
		if fields := t.Plain().Fields; len(fields) == len(v) {
			return "ROW" + tuple(fieldTexts(fields, v))
		}
	}
	return literal(t, v)
}

// keys gives the rows texts that are the same for two that count as the same.
func (s side) keys(asSets bool) []string {
	return lists.Map(s.Rows, func(row value.Row) string {
		var key []byte
		for i, v := range row {
			key = appendKey(key, s.Columns[i].Type, v, asSets)
		}
		return string(key)
	})
}

func appendKey(key []byte, t types.Type, v value.Value, asSets bool) []byte {
	if n, ok := v.(value.Int); ok { // the other query may give a numeric
		t, v = types.Builtin("numeric"), value.NewNumeric(int64(n), 0)
	}
	keying := value.AppendKey
	if asSets {
		keying = value.AppendSetKey
	} else if !value.Settled(v) {
		keying = value.AppendBagKey
	}
	longer, err := keying(key, t, v)
	if err != nil {
		return append(key, '?')
	}
	return longer
}

// contrast says how two results differ.
func contrast(how confirm.How, a, b side) []string {
	switch how {
	case confirm.InSets, confirm.InMultisets:
		return rowRemarks(a, b, how == confirm.InSets)
	case confirm.InTypes:
		return []string{a.typesRemark(), b.typesRemark()}
	case confirm.InOrderFixed:
		return []string{a.orderRemark("returns"), b.orderRemark("leaves the order open, and may return")}
	}
	return []string{a.orderRemark("returns"), b.orderRemark("returns")}
}

func (s side) typesRemark() string {
	names := lists.Map(s.Columns, func(c types.Field) string { return c.Type.String() })
	return s.subject() + " has the types " + tuple(names) + "."
}

func (s side) orderRemark(verb string) string {
	return s.subject() + " " + verb + " " + strings.Join(lists.Map(s.Rows, s.rowText), ", then ") + "."
}

// surplus is a row that one side returns more often than the other.
type surplus struct {
	row          value.Row
	mine, theirs int
}

func surpluses(a, b side, asSets bool) (all []surplus) {
	mine, theirs := a.keys(asSets), b.keys(asSets)
	counts := map[string]surplus{}
	for i, key := range slices.Concat(mine, theirs) {
		s := counts[key]
		if i < len(mine) {
			s.row, s.mine = a.Rows[i], s.mine+1
		} else {
			s.theirs++
		}
		counts[key] = s
	}
	for _, key := range mine {
		if s := counts[key]; s.mine > s.theirs && (!asSets || s.theirs == 0) {
			all = append(all, s)
		}
		delete(counts, key)
	}
	return all
}

func rowRemarks(a, b side, asSets bool) []string {
	left, right := surpluses(a, b, asSets), surpluses(b, a, asSets)
	if len(left) == 1 && len(right) == 1 && len(a.Columns) > wide && len(a.Columns) == len(b.Columns) {
		if remarks := wideRemarks(a, b, left[0].row, right[0].row); len(remarks) > 0 {
			return remarks
		}
	}
	return shortened(append(a.surplusRemarks(left, b), b.surplusRemarks(right, a)...))
}

func (s side) surplusRemarks(rows []surplus, other side) []string {
	return lists.Map(rows, func(r surplus) string {
		if r.theirs == 0 {
			return fmt.Sprintf("Only %s returns %s.", s.who, s.rowText(r.row))
		}
		return fmt.Sprintf("%s returns %s %s, and %s %s.", s.subject(), s.rowText(r.row),
			times(r.mine), other.who, times(r.theirs))
	})
}

// wideRemarks tells two long rows apart by the columns in which they differ, if those are few.
func wideRemarks(a, b side, left, right value.Row) []string {
	columns := differing(left, right)
	if len(columns) == 0 || len(columns) > mostListed {
		return nil
	}
	remark := func(s side, row value.Row) string {
		cells := lists.Map(columns, func(i int) string {
			return layout.Identifier(s.Columns[i].Name) + " is " + displayed(s.Columns[i].Type, row[i])
		})
		return fmt.Sprintf("%s returns a row in which %s.", s.subject(), listed(cells))
	}
	return []string{remark(a, left), remark(b, right)}
}

func differing(a, b value.Row) (columns []int) {
	for i := range a {
		if !value.Identical(a[i], b[i]) {
			columns = append(columns, i)
		}
	}
	return columns
}

func times(n int) string {
	switch n {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return fmt.Sprint(n, " times")
}
