package grow

// pageSize is how many items a page holds.
const pageSize = 1 << 12

// Pages is a list that never moves more than one page, however long it gets. The zero value is empty.
type Pages[T any] struct {
	full [][]T
	last []T
}

// Len returns the number of items.
func (p *Pages[T]) Len() int { return len(p.full)*pageSize + len(p.last) }

// At returns the item at position i.
func (p *Pages[T]) At(i int) T {
	if page := i / pageSize; page < len(p.full) {
		return p.full[page][i%pageSize]
	}
	return p.last[i%pageSize]
}

// Push appends one item.
func (p *Pages[T]) Push(item T) {
	if len(p.last) == pageSize {
		p.full, p.last = append(p.full, p.last), make([]T, 0, pageSize)
	}
	p.last = append(p.last, item)
}

// Reset empties the list, and keeps the memory of one page.
func (p *Pages[T]) Reset() {
	clear(p.last)
	p.full, p.last = nil, p.last[:0]
}
