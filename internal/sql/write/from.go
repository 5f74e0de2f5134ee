package write

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// mark is how much was in scope at some point.
type mark struct{ scope, full int }

func (w *writer) mark() mark   { return mark{len(w.scope), len(w.full)} }
func (w *writer) leave(m mark) { w.scope, w.full = w.scope[:m.scope], w.full[:m.full] }

// selection writes a block, with the select list that columns makes of its head.
func (w *writer) selection(b block, columns func(head *term) []string) selection {
	defer w.leave(w.mark())
	defer func(outer *[]string) { w.joins = outer }(w.joins)
	w.joins = nil
	items, alternatives := w.from(b), []string(nil)
	if len(b.tests) == 1 && len(b.tests[0].Disjuncts()) > 1 { // alone, it needs no brackets
		alternatives, b.tests = w.disjunction(b.tests[0]), nil
	}
	tests := w.conjunction(b.tests, b)

	var joins []string
	for i, x := range b.binders {
		if _, optional := b.on[x.Var]; optional {
			joins = append(joins, w.leftJoin(items[i], x, b))
		}
	}
	items = items[:len(items)-len(joins)]

	// An equality goes in the ON of the later of its two tables.
	on, where := make([][]string, len(items)), []string(nil)
	position := func(t *term) int {
		return slices.IndexFunc(b.binders, func(x binder) bool { return x.Var == t.Root() })
	}
	for i, f := range b.tests {
		later := -1
		if f.Kind == algebra.Equal && !f.Args[0].IsSet() {
			if x, y := position(f.Args[0]), position(f.Args[1]); min(x, y) >= 0 &&
				x != y && b.binders[max(x, y)].Source.Global {
				later = max(x, y)
			}
		}
		if tests[i] != "" && later > 0 {
			on[later] = append(on[later], tests[i])
		} else if tests[i] != "" {
			where = append(where, tests[i])
		}
	}

	if b.uncorrelated {
		w.joins = &joins
	}
	for v, collected := range b.groups {
		w.bound[v] = operand{collects: collected}
	}
	s := selection{list: columns(b.head)}
	lastJoin := len(on) - 1
	for lastJoin >= 0 && on[lastJoin] == nil {
		lastJoin--
	}
	for i, item := range items {
		switch {
		case i == 0:
			s.clauses = append(s.clauses, "FROM "+item)
		case on[i] != nil:
			s.clauses = append(s.clauses, "JOIN "+item+" ON "+list(on[i], "AND", "  "))
		case i < lastJoin || joins != nil: // after a comma, ON could not see what came before
			s.clauses = append(s.clauses, "CROSS JOIN "+item)
		default:
			s.clauses[len(s.clauses)-1] += ", " + item
		}
	}
	s.clauses = append(s.clauses, joins...)
	if alternatives != nil {
		s.clauses = append(s.clauses, "WHERE "+list(alternatives, "OR", "  "))
	} else if len(where) > 0 {
		s.clauses = append(s.clauses, "WHERE "+list(where, "AND", "  "))
	}
	var keys []string
	for _, key := range b.keys {
		keys = append(keys, w.path(key).sql)
	}
	if len(keys) > 0 {
		s.clauses = append(s.clauses, "GROUP BY "+list(keys, ",", "  "))
	}
	return s
}

// from brings a block's variables into scope, and returns a FROM item for each.
func (w *writer) from(b block) (items []string) {
	used := map[*term]bool{}
	note := func(t *term) bool {
		w.Meter.Charge(1)
		used[t] = true
		return true
	}
	for _, t := range slices.Concat(b.tests, b.keys, []*term{b.head}) {
		algebra.Walk(t, note)
	}
	for _, t := range b.groups {
		algebra.Walk(t, note)
	}
	for _, x := range b.binders {
		algebra.Walk(x.Source, note)
		algebra.Walk(w.And(b.on[x.Var]...), note)
	}
	for _, x := range b.binders {
		item, element := w.item(x, used)
		items, w.bound[x.Var], w.scope = append(items, item), element, append(w.scope, x)
	}
	return items
}

// alias returns a new name: the first letter of a word, with a number if that is taken.
func (w *writer) alias(word string) string {
	letter := "t"
	word = strings.ToLower(strings.Trim(word[strings.LastIndexByte(word, '.')+1:], `"`))
	if word != "" && 'a' <= word[0] && word[0] <= 'z' {
		letter = word[:1]
	}
	name := letter
	for n := 2; w.aliases[name]; n++ {
		w.Meter.Charge(1)
		name = letter + strconv.Itoa(n)
	}
	w.aliases[name] = true
	return name
}

func (w *writer) item(x binder, used map[*term]bool) (item string, element operand) {
	if r, ok := w.relations[x.Source]; ok {
		alias := w.alias(r.SQL)
		item, element = r.SQL+either(alias == r.SQL, "", " "+alias), (operand{typ: r.Row, row: true, sql: alias + "."})
		if w.lone {
			item, element.sql = r.SQL, ""
		}
		if r.Bare {
			element = element.field(r.Row.Fields[0])
		}
		return item, element
	}
	array := w.path(x.Source)
	elem, alias := array.typ.Elem, w.alias(array.sql)
	call := func(function string) string { return function + "(" + array.sql + ") AS " + alias }
	row, value := operand{typ: elem, row: true, sql: alias + "."}, operand{typ: elem, sql: alias + ".value"}
	switch json := array.typ.JSON; {
	case json == "" && !elem.MayBeRow && (elem.Kind != layout.Row || elem.JSON != ""):
		return call("unnest") + " (value)", value
	case json == "" && (elem.MayBeRow || elem.Wrapped() && used[w.Field(x.Var, layout.PresentField)]):
		// In FROM, unnest would turn a NULL element into a row of NULLs.
		return "LATERAL (SELECT unnest(" + array.sql + ") AS value) AS " + alias, value
	case json == "":
		return call("unnest"), row
	case elem.Kind == layout.Scalar:
		value.sql = fromText(value.sql, elem)
		return call(json+"_array_elements_text") + " (value)", value
	default:
		if columns := w.definitions(x.Var, elem, used); columns != "" {
			return call(json+"_to_recordset") + " (" + columns + ")", row
		}
		value.sql = fromJSON(value.sql, elem)
		return call(json+"_array_elements") + " (value)", value
	}
}

// maxName is the longest name that PostgreSQL keeps whole.
const maxName = 63

// definitions lists the members of an object that are used, as columns, if it can.
func (w *writer) definitions(object *term, typ *layout.Type, used map[*term]bool) string {
	var columns []string
	for _, f := range typ.Fields {
		if typ.Wrapped() || f.Name == "" || len(f.Name) > maxName {
			return ""
		}
		if used[w.field(object, f)] {
			columns = append(columns, layout.Identifier(f.Name)+" "+f.Type.String())
		}
	}
	return strings.Join(columns, ", ")
}
