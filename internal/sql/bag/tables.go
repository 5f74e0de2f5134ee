package bag

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// table is a stored relation. Its rows are known by a key without NULLs, or else by a hidden identity.
type table struct {
	*plan.Relation
	symbol   *logic.Symbol
	identity *plan.Constraint
	key      []int // the columns of identity
	linked   map[*plan.Constraint]bool
}

// trusted returns the constraints of a kind that a proof may assume.
func trusted(r *plan.Relation, kind plan.ConstraintKind) []*plan.Constraint {
	return slices.DeleteFunc(slices.Clone(r.Constraints), func(c *plan.Constraint) bool {
		return c.Kind != kind || c.Doubtful
	})
}

func notNullColumns(r *plan.Relation) map[int]bool {
	columns := map[int]bool{}
	for _, c := range trusted(r, plan.NotNull) {
		columns[c.Columns[0]] = true
	}
	return columns
}

// identityOf returns a key of plain columns without NULLs, the primary one if it will do.
func identityOf(r *plan.Relation) (identity *plan.Constraint, key []int) {
	notNull := notNullColumns(r)
	for _, c := range trusted(r, plan.Unique) {
		var columns []int
		for _, e := range c.Keys {
			ref, plain := e.(*plan.ColumnRef)
			if plain && notNull[ref.Index] && Classed(ref.Type()) &&
				r.Columns[ref.Index].Generated == nil && !slices.Contains(columns, ref.Index) {
				columns = append(columns, ref.Index)
			}
		}
		if c.Condition == nil && len(columns) == len(c.Keys) && (identity == nil || c.Primary) {
			identity, key = c, columns
		}
	}
	return identity, key
}

// table declares a table on its first use, with the facts about its rows alone.
func (t *Translator) table(r *plan.Relation) *table {
	if known := t.tables[r]; known != nil {
		return known
	}
	name := fmt.Sprintf("table %q.%q", r.Schema, r.Name)
	table := &table{
		Relation: r, symbol: t.Symbol(logic.Symbol{Name: name, KeysNotNull: true}), linked: map[*plan.Constraint]bool{},
	}
	table.identity, table.key = identityOf(r)
	t.keyOf[table.symbol] = table.identity
	t.tables[r], t.tableList = table, append(t.tableList, table)
	solved := t.Solved
	t.Solved = nil
	defer func() { t.Solved = solved }()
	for _, c := range trusted(r, plan.Check) {
		t.try(func() { t.check(table, c) })
	}
	for i, c := range trusted(r, plan.Unique) {
		if c != table.identity {
			t.try(func() { t.unique(table, c, i) })
		}
	}
	return table
}

// scan returns the rows of a table. A generated column is its expression, if that is immutable.
func (t *Translator) scan(table *table) logic.Block {
	key := []*logic.Term{t.Variable(logic.Whole)}
	if table.identity != nil {
		key = lists.Map(table.key, func(i int) *logic.Term { return t.Variable(t.storedColumn(table, i, true).Extent) })
	}
	row, notNull := make([]scalar, len(table.Columns)), notNullColumns(table.Relation)
	for i, c := range table.Columns {
		column := t.storedColumn(table, i, notNull[i])
		row[i] = scalar{t.Column(column, key...), t.storedForm(c.Type)}
		if at := slices.Index(table.key, i); at >= 0 {
			row[i].class = key[at]
		}
		if row[i].form == nil {
			row[i].form = t.Column(t.Symbol(logic.Symbol{Name: "form of " + column.Name,
				Of: table.symbol, NotNull: true}), key...)
		}
	}
	stored := t.rowScope(table.Row, pack(row...), &scope{})
	for i, c := range table.Columns {
		if c.Generated != nil && len(table.Children) == 0 &&
			plan.DependenceOf(c.Generated).Volatility == plan.Immutable && len(table.Doubts) == 0 {
			t.try(func() { row[i] = t.expr(c.Generated, stored) })
		}
	}
	return logic.Block{Vars: key, Cond: t.Has(table.symbol, key...), Outs: pack(row...)}
}

func (t *Translator) storedColumn(table *table, i int, notNull bool) *logic.Symbol {
	symbol := logic.Symbol{
		Name: fmt.Sprintf("%s.%q", table.symbol.Name, table.Columns[i].Name), Of: table.symbol, NotNull: notNull,
	}
	return t.typed(symbol, table.Columns[i].Type, true)
}

func (t *Translator) rowScope(r *plan.Range, outs []*logic.Term, in *scope) *scope {
	return in.with([]*plan.Range{r}, t.present(outs))
}

// forbid states a constraint: that no rows are in a block.
func (t *Translator) forbid(c *plan.Constraint, b logic.Block, when ...[]*logic.Symbol) {
	t.facts = append(t.facts,
		logic.Fact{Formula: t.Not(t.Exists(b.Vars, b.Cond)), When: when, Label: c.Label, Line: c.Place.Line})
}

// columnsIn returns the columns of relations that some terms mention.
func columnsIn(terms ...*logic.Term) (columns []*logic.Symbol) {
	logic.Walk(func(term *logic.Term) bool {
		if term.Kind() == logic.Column && !slices.Contains(columns, term.Symbol()) {
			columns = append(columns, term.Symbol())
		}
		return true
	}, terms...)
	return columns
}

// check states a CHECK, for wherever one of its columns is mentioned.
func (t *Translator) check(table *table, c *plan.Constraint) {
	b := t.scan(table)
	fails := t.truth(c.Condition, t.rowScope(table.Row, b.Outs, &scope{})).isFalse
	when := lists.Map(columnsIn(fails), func(column *logic.Symbol) []*logic.Symbol { return []*logic.Symbol{column} })
	if len(when) == 0 {
		when = append(when, []*logic.Symbol{table.symbol})
	}
	t.forbid(c, t.where(b, fails), when...)
}

// uniqueRows returns the rows of a block on which a unique constraint bears, with the classes of its keys.
func (t *Translator) uniqueRows(c *plan.Constraint, row *plan.Range, b logic.Block) logic.Block {
	if slices.ContainsFunc(typesOf(c.Keys), isUnclassed) {
		unsupported("a key whose equality is not known")
	}
	in := t.rowScope(row, b.Outs, &scope{})
	b = t.where(b.With(classes(t.exprs(c.Keys, in))), t.holds(c.Condition, in))
	if c.NullsEqual {
		return b
	}
	return t.where(b, t.And(lists.Map(b.Outs, t.NotNull)...))
}

// clash returns the pairs of rows of two blocks that have the same outputs.
// If the blocks are one, the rows must be two.
func (t *Translator) clash(a, b logic.Block, same bool) logic.Block {
	b = t.Fresh(b)
	cond := t.And(a.Cond, b.Cond, t.AllEqual(a.Outs, b.Outs))
	if same {
		cond = t.And(cond, t.Not(t.AllEqual(a.Vars, b.Vars)))
	}
	return logic.Block{Vars: slices.Concat(a.Vars, b.Vars), Cond: cond}
}

// unique states a key that is not the table's identity, and lets joins on it be removed.
func (t *Translator) unique(table *table, c *plan.Constraint, number int) {
	b := t.uniqueRows(c, table.Row, t.scan(table))
	t.forbid(c, t.clash(b, b, true), append(columnsIn(b.Outs...), table.symbol))

	unique := logic.Unique{Key: b.Vars, Values: b.Outs, Cond: b.Cond}
	for i, v := range b.Vars {
		inverse := t.Symbol(logic.Symbol{
			Name: fmt.Sprintf("part %d by key %d of %s", i, number, table.symbol.Name), Extent: v.Extent(),
		})
		unique.Inverses = append(unique.Inverses, inverse)
		t.forbid(c, t.where(b, t.Not(t.Equal(v, t.Apply(inverse, b.Outs...)))), []*logic.Symbol{inverse})
	}
	table.symbol.Uniques = append(table.symbol.Uniques, unique)
}

// viewKeys states the unique indexes of a materialized view with these rows, unless the rows rest on a choice.
func (t *Translator) viewKeys(view *plan.Relation, blocks []logic.Block) {
	if t.keyedViews[view] || len(blocks) > maxKeyedBlocks {
		return
	}
	t.keyedViews[view] = true
	for _, c := range trusted(view, plan.Unique) {
		t.try(func() {
			keyed := lists.Map(blocks, func(b logic.Block) logic.Block { return t.uniqueRows(c, view.Row, b) })
			for i, b := range keyed {
				for j, other := range keyed[:i+1] {
					if clash := t.clash(b, other, i == j); !t.mentionsChoice(clash.Cond) {
						t.forbid(c, clash, columnsIn(b.Outs...))
					}
				}
			}
		})
	}
}

// maxKeyedBlocks bounds the blocks of a view whose keys are stated, since that looks at every pair of them.
const maxKeyedBlocks = 4

// Facts returns what is true of the tables and the operators in the plans so far.
func (t *Translator) Facts() []logic.Fact {
	solved := t.Solved
	t.Solved = nil
	defer func() { t.Solved = solved }()
	for _, table := range t.tableList {
		for _, c := range trusted(table.Relation, plan.ForeignKey) {
			if t.tables[c.Target] != nil && !table.linked[c] {
				table.linked[c] = true
				t.try(func() { t.foreignKey(table, c) })
			}
		}
	}
	return t.facts
}

func (t *Translator) foreignKey(table *table, c *plan.Constraint) {
	if plan.DependenceOf(&plan.Logic{Args: c.Equals}).Volatility != plan.Immutable {
		return // it was checked under the settings of another time
	}
	b, target := t.scan(table), t.scan(t.tables[c.Target])
	in := t.rowScope(c.Other, target.Outs, t.rowScope(table.Row, b.Outs, &scope{}))
	given := lists.Map(c.Columns, func(i int) *logic.Term { return t.NotNull(b.Outs[2*i]) })
	checked := t.And(given...)
	if c.MatchFull {
		checked = t.Or(given...)
	}
	match := t.where(target, t.And(lists.Map(c.Equals, func(e plan.Expr) *logic.Term { return t.holds(e, in) })...))
	when := append(columnsIn(lists.Map(c.Columns, func(i int) *logic.Term { return b.Outs[2*i] })...),
		table.symbol, t.tables[c.Target].symbol)
	t.forbid(c, t.where(b, t.And(checked, t.Not(t.Exists(match.Vars, match.Cond)))), when)
}
