package logic

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/saturate"
)

// The tests build each random term twice: by the constructors, and as a Go function that knows no law.
// Values are integers, with absent for NULL; a formula is 1 or 0.

const absent = -1 << 40

// model has a table with the keys 0 to 2, each with a row or not, and values for the variables.
type model struct {
	has       [3]bool
	columns   [2][3]int // the second has no NULL
	variables map[*Term]int
}

func (m *model) hasKey(key int) bool { return key >= 0 && key < 3 && m.has[key] }

func (m *model) column(column, key int) int {
	if !m.hasKey(key) {
		return absent
	}
	return m.columns[column][key]
}

// each calls do for every way to give the variables values, among which are all that a row or an equation can fix.
func (m *model) each(vars []*Term, do func()) {
	if len(vars) == 0 {
		do()
		return
	}
	for _, value := range []int{absent, 0, 1, 2} {
		m.variables[vars[0]] = value
		m.each(vars[1:], do)
	}
}

func bit(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func strict(result int, args ...int) int {
	if slices.Contains(args, absent) {
		return absent
	}
	return result
}

type twice struct {
	term  *Term
	value func(*model) int
}

type builder struct {
	*Store
	random  *rand.Rand
	table   *Symbol
	columns [2]*Symbol
	order   *Symbol
	scope   []*Term
}

func newBuilder(t *testing.T, seed uint64) *builder {
	b := &builder{Store: NewStore(work.NewMeter(t.Context(), 1<<40)), random: rand.New(rand.NewPCG(seed, 1))}
	b.table, b.order = b.Symbol(Symbol{Name: "t", KeysNotNull: true}), b.Discrete(&Order{Numbers, Numbers}, 1)
	b.columns = [2]*Symbol{b.Symbol(Symbol{Name: "a", Of: b.table, Extent: Whole}), b.Symbol(Symbol{Name: "b", Of: b.table, Extent: Whole, NotNull: true})}
	b.scope = []*Term{b.Variable(Whole)}
	return b
}

func (b *builder) model() *model {
	m := &model{variables: map[*Term]int{b.scope[0]: []int{absent, 0, 1, 2}[b.random.IntN(4)]}}
	for key := range m.has {
		m.has[key], m.columns[0][key], m.columns[1][key] = b.random.IntN(3) > 0, []int{absent, 0, 1, 2}[b.random.IntN(4)], b.random.IntN(3)
	}
	return m
}

func (b *builder) leaf() twice {
	switch n := b.random.IntN(8); {
	case n < 3:
		return twice{b.Integer(int64(n)), func(*model) int { return n }}
	case n == 3:
		return twice{b.Null, func(*model) int { return absent }}
	}
	v := b.scope[b.random.IntN(len(b.scope))]
	return twice{v, func(m *model) int { return m.variables[v] }}
}

func (b *builder) value(depth int) twice {
	if depth <= 0 {
		return b.leaf()
	}
	x, y := b.value(depth-1), b.value(depth-2)
	binary := func(term *Term, f func(x, y int) int) twice {
		return twice{term, func(m *model) int {
			x, y := x.value(m), y.value(m)
			return strict(f(x, y), x, y)
		}}
	}
	switch n := b.random.IntN(10); n {
	case 0, 1, 2, 3:
		return twice{b.Column(b.columns[n%2], y.term), func(m *model) int { return m.column(n%2, y.value(m)) }}
	case 4:
		return binary(b.Add(x.term, y.term), func(x, y int) int { return x + y })
	case 5:
		return binary(b.Add(x.term, b.Negate(y.term)), func(x, y int) int { return x - y })
	case 6:
		return binary(b.Multiply(x.term, y.term), func(x, y int) int { return x * y })
	case 7:
		cond := b.formula(depth - 1)
		return twice{b.If(cond.term, x.term, y.term), func(m *model) int { return []twice{y, x}[cond.value(m)].value(m) }}
	case 8:
		block, outs := b.block(depth - 1)
		return twice{b.Total([]Block{block}), func(m *model) (total int) {
			for _, out := range outs(m) {
				total += out
			}
			return total
		}}
	}
	block, outs := b.block(depth - 1)
	least := b.Symbol(Symbol{Name: "least", Law: Least, Order: b.order.Order, NotNull: true})
	return twice{b.If(b.Any([]Block{block}), b.Fold(least, b.Null, []Block{block}), b.Null), func(m *model) int {
		if all := outs(m); all != nil {
			return slices.Min(all)
		}
		return absent
	}}
}

// block returns rows of the table that meet a condition, with an output that is not NULL.
func (b *builder) block(depth int) (Block, func(*model) []int) {
	v := b.Variable(Whole)
	b.scope = append(b.scope, v)
	cond, out := b.formula(depth), b.value(depth)
	b.scope = b.scope[:len(b.scope)-1]
	block := Block{[]*Term{v}, b.And(b.Has(b.table, v), cond.term, b.NotNull(out.term)), []*Term{out.term}}
	return block, func(m *model) (outs []int) {
		m.each(block.Vars, func() {
			if m.hasKey(m.variables[v]) && cond.value(m) == 1 && out.value(m) != absent {
				outs = append(outs, out.value(m))
			}
		})
		return outs
	}
}

func (b *builder) formula(depth int) twice {
	n := b.random.IntN(9)
	if n < 4 || depth <= 0 {
		x, y := b.value(depth), b.value(depth-1)
		switch n % 4 {
		case 0:
			return twice{b.Has(b.table, x.term), func(m *model) int { return bit(m.hasKey(x.value(m))) }}
		case 1:
			return twice{b.Less(b.order, x.term, y.term), func(m *model) int { return bit(x.value(m) != absent && x.value(m) < y.value(m)) }}
		}
		return twice{b.Equal(x.term, y.term), func(m *model) int { return bit(x.value(m) == y.value(m)) }}
	}
	f, g := b.formula(depth-1), b.formula(depth-1)
	switch n {
	case 4, 5:
		return twice{b.And(f.term, g.term), func(m *model) int { return f.value(m) & g.value(m) }}
	case 6:
		return twice{b.Or(f.term, g.term), func(m *model) int { return f.value(m) | g.value(m) }}
	case 7:
		return twice{b.Not(f.term), func(m *model) int { return 1 - f.value(m) }}
	}
	block, outs := b.block(depth - 1)
	return twice{b.Any([]Block{block}), func(m *model) int { return bit(outs(m) != nil) }}
}

// eval returns the value of a term as the constructors left it.
func (b *builder) eval(t *Term, m *model) int {
	if t.kind == Exists || t.kind == Fold {
		return b.evalBinder(t, m)
	}
	args := lists.Map(t.args, func(arg *Term) int { return b.eval(arg, m) })
	whole := func(n *big.Rat) int { return int(n.Num().Int64()) }
	switch t.kind {
	case Variable, bound:
		return m.variables[t]
	case Constant:
		return whole(t.Rank())
	case Column:
		return m.column(slices.Index(b.columns[:], t.symbol), args[0])
	case Linear:
		total := whole(t.numbers[len(args)])
		for i, arg := range args {
			total += whole(t.numbers[i]) * arg
		}
		return strict(total, args...)
	case Product:
		product := 1
		for _, arg := range args {
			product *= arg
		}
		return strict(product, args...)
	case If:
		return args[2-args[0]]
	case Equal:
		return bit(args[0] == args[1])
	case Less:
		return bit(args[0] != absent && args[0] < args[1])
	case Has:
		return bit(m.hasKey(args[0]))
	case Not:
		return 1 - args[0]
	case And:
		return bit(!slices.Contains(args, 0))
	case Or:
		return bit(slices.Contains(args, 1))
	}
	return absent
}

func (b *builder) evalBinder(t *Term, m *model) int {
	blocks := t.args[1:]
	if t.kind == Exists {
		blocks = []*Term{t}
	}
	var outs []int
	total := 0
	for _, block := range blocks {
		m.each(block.binds, func() {
			if b.eval(block.args[0], m) == 1 {
				outs = append(outs, b.eval(block.args[len(block.args)-1], m))
				total += outs[len(outs)-1]
			}
		})
	}
	switch {
	case t.kind == Exists:
		return bit(outs != nil)
	case t.isTotal() || outs == nil:
		return total
	}
	return slices.Min(outs)
}

func TestConstructorsKeepTheMeaning(t *testing.T) {
	for seed := range uint64(3000) {
		b := newBuilder(t, seed)
		for _, x := range []twice{b.value(4), b.formula(3)} {
			for range 6 {
				if m := b.model(); b.eval(x.term, m) != x.value(m) {
					t.Fatalf("seed %d: got %d, want %d, for %s in %+v", seed, b.eval(x.term, m), x.value(m), x.term.Outline(nil), m)
				}
			}
		}
	}
}

func (b *builder) refutes(t *testing.T, f *Term) bool {
	meter := work.NewMeter(t.Context(), 100_000)
	problem, err := spec.New(b.meter, b.Refutation([]*Term{f}, nil, true))
	if err != nil {
		t.Fatal(err)
	}
	claim, err := problem.Claim(b.meter, nrc.Or())
	if err != nil {
		t.Fatal(err)
	}
	found, err := saturate.Search(meter, problem.Store, claim)
	return err == nil && found.Proof != nil
}

// A conjunction of many formulas that are true in one model says much of that model, so a law that is false
// there is likely to show.
func TestWhatIsTrueInAModelIsNotRefuted(t *testing.T) {
	refuted := 0
	for seed := range uint64(250) {
		b := newBuilder(t, seed)
		m := b.model()
		var truths []*Term
		for range 8 {
			f := b.formula(2)
			truths = append(truths, []*Term{b.Not(f.term), f.term}[f.value(m)])
		}
		if b.refutes(t, b.And(truths...)) {
			t.Fatalf("seed %d: a true formula is refuted: %s", seed, b.And(truths...).Outline(nil))
		}
		if denied := b.And(append(truths[1:], b.Not(truths[0]))...); denied != b.False && b.refutes(t, denied) {
			refuted++
		}
	}
	if refuted == 0 {
		t.Error("no false formula is refuted either")
	}
}
