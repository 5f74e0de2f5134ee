package refute

import (
	"math/bits"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// bound limits the size of an instance.
type bound struct {
	rows  int  // slots in each set
	atoms int  // of each sort, besides its constants: they have the first codes
	lean  bool // the sets inside all but the first slot have one slot, so that depth costs little
}

// joinRows is how many distinct rows a squeezed join may have.
func (b bound) joinRows() int { return 2 * b.rows }

// orderedBits is how many leading bits of neighbouring slots are kept in order.
const orderedBits = 8

// width returns the number of bits in an atom of the given sort.
func (e *encoder) width(sort *shape) int {
	return bits.Len(uint(e.bound.atoms + len(sort.class().constants) - 1))
}

// unknown returns a value made of new inputs, with the given number of slots in each set.
func (e *encoder) unknown(s *shape, rows int) value {
	switch s.kind {
	case nrc.KindAtom:
		return e.build(s.kind, e.width(s), func(int) value { return value(e.input()) })
	case nrc.KindRecord:
		return e.build(s.kind, len(s.parts), func(i int) value { return e.unknown(s.parts[i], rows) })
	}
	base := len(e.gathered)

	// Where there are few possible rows, each gets a bit. Comparisons are then decided
	// outright, and equal rows merge, which is what long joins over graphs need.
	if possible, few := e.count(s.elem(), rows*max(rows, 2)); few {
		for i := range possible {
			e.gather(e.input(), e.possibleRow(s.elem(), &i))
		}
		return e.set(base)
	}
	var previous member
	for i := range rows {
		inner := rows
		if e.bound.lean && i > 0 {
			inner = 1
		}
		slot := member{e.input(), e.unknown(s.elem(), inner)}
		if i > 0 {
			// Slots are interchangeable: fill them from the front, and in order.
			e.require(e.or(slot.guard.not(), previous.guard))
			if !e.bound.lean || i > 1 {
				e.require(e.or(slot.guard.not(), e.inOrder(previous.row, slot.row)))
			}
		}
		e.gather(slot.guard, slot.row)
		previous = slot
	}
	return e.set(base)
}

// count returns how many values a shape without sets has, if that is at most limit.
func (e *encoder) count(s *shape, limit int) (n int, few bool) {
	if s.kind == nrc.KindAtom {
		n = e.bound.atoms + len(s.class().constants)
		return n, n <= limit
	}
	n, few = 1, s.kind == nrc.KindRecord
	for i := 0; few && i < len(s.parts); i++ {
		var factor int
		factor, few = e.count(s.parts[i], limit/n)
		n *= factor
	}
	return n, few
}

// possibleRow returns one of the values that count counts, and consumes its digits from *number.
func (e *encoder) possibleRow(s *shape, number *int) value {
	if s.kind == nrc.KindRecord {
		return e.build(s.kind, len(s.parts), func(i int) value { return e.possibleRow(s.parts[i], number) })
	}
	size := e.bound.atoms + len(s.class().constants)
	digit := *number % size
	*number /= size
	return e.code(digit, e.width(s))
}

// inOrder says that the leading bits of v are, as a number, no greater than those of w.
func (e *encoder) inOrder(v, w value) signal {
	var left, right [orderedBits]signal
	n := len(e.leadingBits(left[:0], v))
	e.leadingBits(right[:0], w)
	ordered := yes
	for i := n - 1; i >= 0; i-- {
		ordered = e.and(e.or(left[i].not(), right[i]), e.or(e.and(left[i].not(), right[i]), ordered))
	}
	return ordered
}

// leadingBits appends the bits of v's atoms outside sets, until found is full.
func (e *encoder) leadingBits(found []signal, v value) []signal {
	kind := e.kind(v)
	for _, part := range e.parts(v) {
		switch {
		case len(found) == orderedBits || kind == nrc.KindSet:
			return found
		case kind == nrc.KindAtom:
			found = append(found, signal(part))
		default:
			found = e.leadingBits(found, part)
		}
	}
	return found
}

// decode reads a stored value off the solver's model.
func (e *encoder) decode(q *Question, v value, s *shape) nrc.Value {
	var items []nrc.Value
	switch s.kind {
	case nrc.KindSet:
		rows := e.rows(v)
		for i := range rows.len() {
			if e.holds(rows.at(i).guard) {
				items = append(items, e.decode(q, rows.at(i).row, s.elem()))
			}
		}
		return nrc.SetValue(items...)
	case nrc.KindRecord:
		items = make([]nrc.Value, len(s.parts))
		for i, field := range e.parts(v) {
			items[i] = e.decode(q, field, s.parts[i])
		}
		return nrc.RecordValue(items...)
	}
	code := 0
	for i, bit := range e.parts(v) {
		if e.holds(signal(bit)) {
			code |= 1 << i
		}
	}
	if constants, i := s.class().constants, code-e.bound.atoms; 0 <= i && i < len(constants) {
		return nrc.AtomValue(constants[i])
	}
	return nrc.AtomValue(q.plainAtom(code))
}
