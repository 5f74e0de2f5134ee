package saturate

import "github.com/nrcprove/nrcprove/internal/limit/grow"

// A level is a choice of arm, with what it takes to go back to just before it.
type level struct {
	split                       fact
	trail, undos, duties, fairs int32
	novel                       [2]dutyID
}

// An undo reverses one change to the branch.
type undo struct {
	op   undoOp
	a, b int32
}

type undoOp uint8

const (
	undoMerge     undoOp = iota
	undoWatch            // class a gained a watch
	undoWatches          // class a had its watches replaced
	undoElement          // class a gained an element
	undoForall           // class a gained a ∀
	undoIndex            // fact a was indexed
	undoDuplicate        // element a was found to be one
	undoState            // duty a had state b
	undoSchedule         // queue a gained a duty
	undoTake             // queue a lost one
	undoList             // duty a was listed as a split
	undoForce            // an arm was forced with lemmas
)

func (s *search) log(op undoOp, a, b int32) {
	s.undos = grow.PushUnder(s.meter, s.undos, undo{op, a, b})
}

// open starts a level. Nothing is waiting to be examined when it does.
func (s *search) open(split fact) {
	s.levels = append(s.levels, level{
		split: split, trail: int32(len(s.trail)), undos: int32(len(s.undos)), duties: int32(len(s.duties)),
		fairs: s.fairPlace, novel: s.novelty.cursors,
	})
}

// retract ends the last level, and returns the fact that it split.
func (s *search) retract() fact {
	l := s.levels[len(s.levels)-1]
	s.levels = s.levels[:len(s.levels)-1]
	for i := len(s.undos) - 1; i >= int(l.undos); i-- {
		s.meter.Charge(1)
		s.revert(s.undos[i])
	}
	for _, e := range s.trail[l.trail:] {
		s.info(e.fact).place[e.fact&1] = 0
	}
	s.trail, s.undos, s.duties = s.trail[:l.trail], s.undos[:l.undos], s.duties[:l.duties]
	s.fairPlace, s.woken, s.stale, s.conflict = l.fairs, queue{duties: s.woken.duties[:0]}, false, nil
	s.novelty.cursors = l.novel
	s.merges++
	if s.guided {
		s.guide.seen, s.guided = min(s.guide.seen, l.trail), l.trail >= s.guide.stem
	}
	return l.split
}

func (s *search) revert(u undo) {
	switch u.op {
	case undoMerge:
		s.unmerge()
	case undoWatch:
		shorten(&s.classes[u.a].watches)
	case undoWatches:
		s.classes[u.a].watches = shorten(&s.savedWatches)
	case undoElement:
		shorten(&s.classes[u.a].elements)
	case undoForall:
		shorten(&s.classes[u.a].foralls)
	case undoIndex:
		shorten(&s.shape(s.shapeOf(fact(u.a))).assumed)
		for _, a := range s.args(fact(u.a)) {
			shorten(&s.classOf(a).uses)
		}
	case undoDuplicate:
		s.elements[u.a].duplicate = false
	case undoState:
		s.duties[u.a].state = state(u.b)
	case undoSchedule:
		shorten(&s.agenda[u.a].duties)
	case undoTake:
		s.agenda[u.a].head--
		s.soonest = min(s.soonest, u.a)
	case undoList:
		s.unlist(dutyID(u.a))
	case undoForce:
		shorten(&s.forcings)
	}
}

// shorten removes and returns the last item.
func shorten[T any](items *[]T) T {
	last := (*items)[len(*items)-1]
	*items = (*items)[:len(*items)-1]
	return last
}
