package run

import (
	"cmp"
	"errors"
	"math/big"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// frame returns the positions of the rows in the frame of the row at a position.
func (in *Interpreter) frame(p *partition, at int, outer scope) (frame []int) {
	f := p.call.Frame
	fromStart, fromEnd := in.bound(p, at, f.Start, outer), in.bound(p, at, f.End, outer)
	in.meter.Charge(work.Steps(len(p.rows)))
	for other := range p.rows {
		peer := p.run[other] == p.run[at]
		excluded := f.Exclude == plan.ExcludeCurrentRow && other == at ||
			f.Exclude == plan.ExcludeGroup && peer || f.Exclude == plan.ExcludeTies && peer && other != at
		if fromStart(other) >= 0 && fromEnd(other) <= 0 && !excluded {
			frame = append(frame, other)
		}
	}
	return frame
}

// bound returns a function that tells whether a row is before an end of a frame (-1), at it (0) or after it (1).
func (in *Interpreter) bound(p *partition, at int, b plan.Bound, outer scope) func(other int) int {
	offset := new(big.Rat)
	switch b.Kind {
	case plan.UnboundedPreceding:
		return func(int) int { return 1 }
	case plan.UnboundedFollowing:
		return func(int) int { return -1 }
	case plan.Preceding:
		offset.Neg(in.frameOffset(b.Offset, outer))
	case plan.Following:
		offset = in.frameOffset(b.Offset, outer)
	}
	unit := p.call.Frame.Unit
	return func(other int) int {
		switch {
		case unit == plan.ByRows:
			return big.NewRat(int64(other-at), 1).Cmp(offset)
		case unit == plan.ByGroups || b.Kind == plan.CurrentRow:
			return big.NewRat(int64(p.run[other]-p.run[at]), 1).Cmp(offset)
		case p.keys[at][0] == nil || p.keys[other][0] == nil: // NULL is infinitely far from every number
			return cmp.Compare(p.run[other], p.run[at])
		}
		key := p.call.Sort[0]
		distance := new(big.Rat).Sub(exactNumber(key.Value, p.keys[other][0]), exactNumber(key.Value, p.keys[at][0]))
		if key.Descending {
			distance.Neg(distance)
		}
		return distance.Cmp(offset)
	}
}

func (in *Interpreter) frameOffset(e plan.Expr, outer scope) *big.Rat {
	v := in.expr(e, outer)
	if v == nil {
		check(errors.New("frame offset must not be null"))
	}
	offset := exactNumber(e, v)
	if offset.Sign() < 0 {
		check(errors.New("frame offset must not be negative"))
	}
	return offset
}

// exactNumber returns the value v of e, which must be an integer or a finite numeric.
func exactNumber(e plan.Expr, v value.Value) *big.Rat {
	n, ok := new(big.Rat).SetString(v.String())
	if !ok || !e.Type().Is("int2", "int4", "int8", "numeric") {
		cannotTell("a frame with an offset of the type " + e.Type().String())
	}
	return n
}
