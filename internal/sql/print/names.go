package print

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// survey is what must be known of a whole plan before any name is chosen.
type survey struct {
	whole     map[*plan.Range]bool // the ranges that are used as values
	columns   map[string]bool      // the names of columns, which would hide such a range
	relations map[string]bool      // the names of tables and views, which a WITH would hide
	templates []string             // these may name relations too
	hasCommon bool                 // there is a With or a Recursion
}

func surveyOf(root plan.Node) survey {
	s := survey{whole: map[*plan.Range]bool{}, columns: map[string]bool{}, relations: map[string]bool{}}
	plan.Inspect(root, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Row:
			s.whole[n.Whole] = true
		case *plan.Range:
			for _, name := range columnNames(n) {
				s.columns[name] = true
			}
		case *plan.Relation:
			s.relations[n.Name] = true
		case *plan.Unread:
			s.templates = append(s.templates, n.Template)
		case *plan.With, *plan.Recursion:
			s.hasCommon = true
		}
		return true
	})
	return s
}

// naming is how a FROM item and its columns are called.
type naming struct {
	alias   string
	written bool // the alias is not just the name of its table
	columns []string
	rowType types.Type
}

// derived writes a column of a Grouping, a Windows or an expansion.
type derived struct {
	node  plan.Node // what it computes, or nil
	write func() piece
}

// block is the names of one SELECT.
type block struct {
	taken map[string]bool // the aliases of its items, and those of outer items that it mentions
	only  *plan.Range     // its one item, whose columns need no qualifier
	short []shortName     // other values that need none
	// aggregates says that a call of one of its aggregates has been written.
	aggregates bool
}

// shortName is a name that means a value with no qualifier, such as that of a column which USING merges.
type shortName struct {
	name  string
	value plan.Expr // nil if it is none that a plan would mention
}

func newBlock() *block { return &block{taken: map[string]bool{}} }

func (b *block) shortName(e plan.Expr) (string, bool) {
	for _, s := range b.short {
		if s.value != nil && plan.Equal(s.value, e) {
			return s.name, true
		}
	}
	return "", false
}

// name writes an identifier.
func (p *printer) name(name string) string {
	if p.port == nil || numbered.MatchString(name) {
		return layout.Identifier(name)
	}
	p.port.must(p.port.CheckNames(name))
	return p.port.Name(name)
}

// numbered matches names such as t1, which no engine reserves.
var numbered = regexp.MustCompile(`^[a-z]\d+$`)

func (p *printer) bareName(name string) piece {
	return piece{text: p.name(name), binds: subscriptable, name: name}
}

func (p *printer) column(ref *plan.ColumnRef) piece {
	if columns := p.derived[ref.Range]; columns != nil {
		return columns[ref.Index].write()
	}
	n := p.ranges[ref.Range]
	if n == nil { // the plan does not bind it
		n = p.declare(ref.Range, true)
	}
	x := p.bareName(n.columns[ref.Index])
	if _, isShort := p.block.shortName(ref); p.port != nil || ref.Range != p.block.only && !isShort {
		x.text = p.name(n.alias) + "." + x.text
	}
	return x
}

// unused returns the name, with a number after it if that is needed to make it free.
func unused(name string, isTaken func(string) bool) string {
	const room = 56 // PostgreSQL cuts a name at 63 bytes
	stem := strings.ToValidUTF8(name[:min(len(name), room)], "")
	for i := 2; isTaken(name); i++ {
		name = stem + strconv.Itoa(i)
	}
	return name
}

// columnNames returns a different name for each column of a range.
func columnNames(r *plan.Range) []string {
	if relation, isRelation := r.Source.(*plan.Relation); isRelation && len(relation.Columns) == len(r.Columns) {
		return lists.Map(relation.Columns, func(c *plan.Column) string { return c.Name })
	}
	return distinctNames(r.Columns)
}

func distinctNames(columns []types.Field) []string {
	names, taken := make([]string, len(columns)), map[string]bool{}
	for i, column := range columns {
		name := column.Name
		if name == "" || name == anonymous {
			name = "column" + strconv.Itoa(i+1)
		}
		names[i] = unused(name, func(name string) bool { return taken[name] })
		taken[names[i]] = true
	}
	return names
}

// declare names an item of the current block. Qualified says that its columns will be written with its name.
func (p *printer) declare(r *plan.Range, qualified bool) *naming {
	n := &naming{columns: columnNames(r), rowType: types.RecordOf()}
	own := "" // the name that it has with no alias
	switch source := r.Source.(type) {
	case *plan.Relation:
		own, n.rowType = source.Name, types.Type{Def: source.RowType}
	case *plan.Previous:
		own, n.columns = p.commons[source.Of].name, p.commons[source.Of].columns
	case *plan.With, *plan.Recursion:
		if common := p.commons[source]; common != nil {
			own, n.columns = common.name, common.columns
		}
	}
	if n.rowType.Def == nil {
		n.rowType = types.RecordOf()
	}
	isTaken := func(name string) bool { return p.block.taken[name] || p.survey.whole[r] && p.survey.columns[name] }
	switch {
	case p.port != nil:
		p.port.must(p.port.CheckNames(n.columns...))
		n.alias = p.port.fresh("t")
	case namedByAlias(r) && !isTaken(n.columns[0]):
		n.alias = n.columns[0]
	case own != "" && !qualified && !isTaken(own):
		n.alias = own
	case r.Alias != "" && !isTaken(r.Alias):
		n.alias = r.Alias
	default:
		n.alias = unused(initials(own), func(name string) bool { return isTaken(name) || p.name(name) != name })
	}
	n.written = n.alias != own || p.port != nil
	p.ranges[r], p.block.taken[n.alias] = n, true
	return n
}

// namedByAlias reports whether a range has one column, which takes the name of the range's alias.
func namedByAlias(r *plan.Range) bool {
	calls, isCalls := r.Source.(*plan.Calls)
	if !isCalls || len(r.Columns) != 1 || calls.Items[0].Spread {
		return false
	}
	call, isCall := calls.Items[0].Value.(*plan.Call)
	return isCall && call.Func.Origin == plan.Builtin && len(typing.Typer{}.ResultColumns(call)) == 0
}

// initials makes an alias from the first letters of a name's words.
func initials(name string) string {
	const most = 3
	var letters []byte
	for word := range strings.SplitSeq(strings.ToLower(name), "_") {
		if word != "" && 'a' <= word[0] && word[0] <= 'z' && len(letters) < most {
			letters = append(letters, word[0])
		}
	}
	return either(letters == nil, "t", string(letters))
}

// outerRanges returns the FROM items outside a node that its text will mention.
func (p *printer) outerRanges(node plan.Node) (outer []*plan.Range) {
	for _, r := range plan.FreeRanges(node) {
		if p.derived[r] == nil {
			outer = append(outer, r)
		}
		for _, column := range p.derived[r] {
			if column.node != nil {
				outer = append(outer, p.outerRanges(column.node)...)
			}
		}
	}
	return outer
}

// isMentionedInside reports whether a subquery of a block mentions one of its ranges.
func isMentionedInside(q *plan.Query, r *plan.Range) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		inner, isQuery := n.(*plan.Query)
		if !isQuery || inner == q {
			return !found
		}
		free := plan.FreeRanges(inner)
		found = found || slices.Contains(free, r) || q.Grouping != nil && slices.Contains(free, q.Grouping.Range)
		return false
	})
	return found
}
