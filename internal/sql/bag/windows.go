package bag

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// window is the input of an operator that looks at each row among those of its partition.
// Each row has its partition's keys, its sort keys, and further inputs, as packed values.
type window struct {
	blocks    []logic.Block
	partition []plan.Expr
	order     []plan.SortKey
	inputs    []types.Type
	tie       *logic.Term // the choice that orders rows that tie, or nil if that order does not matter
}

// ranking has the window functions that give the same to all the rows that tie.
var ranking = []string{"rank", "dense_rank", "percent_rank", "cume_dist"}

// plainlySorted reports whether two rows tie in an order just if their keys have the same classes.
func plainlySorted(order []plan.SortKey) bool {
	return !slices.ContainsFunc(order, func(k plan.SortKey) bool { return k.Using != nil || !Classed(k.Value.Type()) })
}

// sortName tells apart the orders that may differ.
func (t *Translator) sortName(order []plan.SortKey) string {
	return fmt.Sprint(lists.Map(order, func(k plan.SortKey) string {
		if k.Using != nil {
			unsupported("an order by the operator %s", k.Using.Name)
		}
		return fmt.Sprint(t.OrderName(k.Value.Type()), k.Descending, k.NullsFirst)
	}))
}

// OrderName is the same for two types only if they sort their classes alike.
func (t *Translator) OrderName(typ types.Type) string {
	if t.family(typ) == "" {
		return typeName(typ.Plain())
	}
	return t.order(typ, typ.Plain().Collation).Name
}

// among returns, for the rows of each block, the arguments that fix a row's place: an atom for all the rows of its
// partition, and its own inputs.
func (t *Translator) among(w window) [][]*logic.Term {
	if slices.ContainsFunc(w.partition, func(e plan.Expr) bool { return !Classed(e.Type()) }) {
		unsupported("a partition by values whose equality is not known")
	}
	w = t.withoutFixedKeys(w)
	width, sorted := len(w.partition), len(w.partition)+len(w.order)
	blocks := lists.Map(w.blocks, func(b logic.Block) logic.Block {
		row := t.available(unpack(b.Outs))
		return b.With(slices.Concat(classes(row[:sorted]), t.arguments(row[sorted:], w.inputs, false)))
	})
	untied := len(blocks) == 1 && plainlySorted(w.order) &&
		t.atMostOne(t.Matching([]logic.Block{t.Fresh(blocks[0])}, blocks[0].Outs[:sorted]))
	for i := 0; w.tie != nil && !untied && i < len(blocks); i++ {
		identity := append([]*logic.Term{w.tie, t.Integer(int64(i))}, blocks[i].SortedVars()...)
		turn := t.Symbol(logic.Symbol{Name: fmt.Sprint("turn of ", len(identity)), NotNull: true})
		blocks[i].Outs = append(blocks[i].Outs, t.Apply(turn, identity...))
	}
	return lists.Map(blocks, func(b logic.Block) []*logic.Term {
		peers := lists.Map(t.Matching(lists.Map(blocks, t.Fresh), b.Outs[:width]), func(p logic.Block) logic.Block {
			return p.With(p.Outs[width:])
		})
		symbol := logic.Symbol{Name: fmt.Sprint("partition ", t.sortName(w.order), len(b.Outs)-width), NotNull: true}
		return append([]*logic.Term{t.Fold(t.Symbol(symbol), t.Null, peers)}, b.Outs[width:]...)
	})
}

// withoutFixedKeys drops the sort keys that are keys of the partition too, on which all its rows tie.
// It leaves a window with further inputs alone, since one may be an offset in the direction of a key.
func (t *Translator) withoutFixedKeys(w window) window {
	width := len(w.partition)
	if len(w.inputs) > 0 || !plainlySorted(w.order) {
		return w
	}
	columns, order := positions(width), []plan.SortKey(nil)
	for i, k := range w.order {
		// It must be one key in all the blocks, since their rows meet in a partition.
		isRepeated := func(key int) bool {
			return !slices.ContainsFunc(w.blocks, func(b logic.Block) bool {
				row := classes(t.available(unpack(b.Outs)))
				return row[key] != row[width+i]
			})
		}
		if !slices.ContainsFunc(positions(width), isRepeated) {
			columns, order = append(columns, width+i), append(order, k)
		}
	}
	w.blocks, w.order = picked(w.blocks, columns), order
	return w
}

// rank applies row_number, rank or dense_rank.
func (t *Translator) rank(name string, args []*logic.Term) *logic.Term {
	return t.Apply(t.Symbol(logic.Symbol{Name: fmt.Sprint(name, " of ", len(args)),
		NotNull: true, Extent: logic.Whole}), args...)
}

// windowed adds the results of window calls to each row.
func (t *Translator) windowed(r rows, w *plan.Windows, in *scope) rows {
	results := make([][]scalar, len(r.blocks))
	for _, call := range w.Calls {
		// Calls with the same partition and order see the rows that tie in one order.
		first := slices.IndexFunc(w.Calls, func(other *plan.WindowCall) bool { return sameWindow(call, other) })
		column := make([]scalar, len(r.blocks))
		t.try(func() { column = t.windowCall(r, call, t.choice("ties", w, first, in), in) })
		for i, v := range column {
			results[i] = append(results[i], v)
		}
	}
	blocks := slices.Clone(r.blocks)
	for i := range blocks {
		blocks[i].Outs = slices.Concat(blocks[i].Outs, t.present(pack(results[i]...)))
	}
	return rows{blocks, append(slices.Clone(r.ranges), w.Range)}
}

func sameWindow(a, b *plan.WindowCall) bool {
	return plan.Equal(&plan.Query{DistinctOn: a.Partition, Order: a.Sort},
		&plan.Query{DistinctOn: b.Partition, Order: b.Sort})
}

// windowCall returns the result of a call for each block.
func (t *Translator) windowCall(r rows, call *plan.WindowCall, tie *logic.Term, in *scope) []scalar {
	f, frame := call.Func, call.Frame
	orderless := f.Is("count", "bool_and", "bool_or", "every") || f.Is("sum", "avg") && isNumber(call.Args[0].Type()) ||
		f.Is("min", "max") && !HasForms(call.Result) && Classed(call.Result)
	toEnds := frame.Start.Kind == plan.UnboundedPreceding && frame.End.Kind == plan.UnboundedFollowing
	allPeers := call.Sort == nil && frame.Unit == plan.ByRange
	if orderless && frame.Exclude == plan.ExcludeNothing && (toEnds || allPeers) &&
		!slices.ContainsFunc(typesOf(call.Partition), isUnclassed) {
		input := t.project(t.filter(r, call.Filter, in), slices.Concat(call.Partition, call.Args), in)
		return lists.Map(t.project(r, call.Partition, in), func(b logic.Block) scalar {
			keys := classes(t.available(unpack(b.Outs)))
			return t.aggregate(&call.Aggregate, t.members(input, len(keys), positions(len(keys)), keys), in)
		})
	}
	if f.Is(ranking...) || orderless && frame.Unit != plan.ByRows {
		tie = nil
	}
	inputs := slices.DeleteFunc(slices.Concat(call.Args,
		[]plan.Expr{call.Filter, frame.Start.Offset, frame.End.Offset}), func(e plan.Expr) bool {
		return e == nil
	})
	if frame.Unit == plan.ByRange && (frame.Start.Offset != nil || frame.End.Offset != nil) {
		inputs = append(inputs, sortValues(call.Sort)...) // an offset is added to them, so their types and forms count
	}
	blocks := t.project(r, slices.Concat(call.Partition, sortValues(call.Sort), inputs), in)
	name := fmt.Sprint(t.functionName(f, f.Name, typesOf(inputs), in),
		lists.Map(typesOf(inputs), t.OrderName), call.Filter != nil,
		frame.Unit, frame.Start.Kind, frame.End.Kind, frame.Exclude)
	if frame.Unit == plan.ByRange &&
		slices.ContainsFunc(typesOf(inputs), func(typ types.Type) bool { return typ.Is("timestamptz") }) {
		name += in.at(plan.Stable, "")
	}
	return lists.Map(t.among(window{blocks, call.Partition, call.Sort, typesOf(inputs), tie}),
		func(args []*logic.Term) scalar {
			if f.Is("row_number", "rank", "dense_rank") {
				return t.integer(t.rank(f.Name, args))
			}
			return t.opaque(logic.Symbol{Name: fmt.Sprint("over ", len(args), name)}, call.Result, args...)
		})
}

func isUnclassed(typ types.Type) bool { return !Classed(typ) }
