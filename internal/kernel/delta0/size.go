package delta0

import "github.com/nrcprove/nrcprove/internal/kernel/data"

// Size returns how many terms, formulas and operands the store holds. Its memory is in proportion.
func (s *Store) Size() int { return len(s.terms) + len(s.nodes) + len(s.parts) }

// ElementType returns the type of the elements of set. As with Type, equal types are the same pointer.
func (s *Store) ElementType(set Term) *data.Type { return s.types[s.sortOf(s.Type(set).Elem)] }
