package logic

import (
	"math/big"
	"time"
)

// Moments is the family of dates and timestamps. A constant's rank is in
// microseconds since 1970, and a date is its own midnight. The constants lie in the years 1 to 9999.
const Moments = "moment"

// Unit is a length of time to which a moment can be truncated.
type Unit uint8

// The units. Each up to Year nests in the next. A week starts on Monday, and nests in none.
const (
	Second Unit = iota + 1
	Minute
	Hour
	Day
	Month
	Quarter
	Year
	Week
)

// UnitNamed returns the unit that has a name, or 0.
func UnitNamed(name string) Unit {
	for u := Second; u <= Week; u++ {
		if u.String() == name {
			return u
		}
	}
	return 0
}

func (u Unit) String() string {
	return [...]string{"", "second", "minute", "hour", "day", "month", "quarter", "year", "week"}[u]
}

// nestsIn reports whether each bucket of u lies inside one of v.
func (u Unit) nestsIn(v Unit) bool { return u == v || u < v && (v != Week || u <= Day) }

// floor returns the start of the bucket that comes ahead buckets after the one that holds a moment.
func (u Unit) floor(micros int64, ahead int) int64 {
	t := time.UnixMicro(micros).UTC()
	year, month, day := t.Date()
	switch u {
	case Second, Minute, Hour:
		length := [...]time.Duration{Second: time.Second, Minute: time.Minute, Hour: time.Hour}[u]
		return t.Truncate(length).Add(time.Duration(ahead) * length).UnixMicro()
	case Day:
		day += ahead
	case Week:
		day += 7*ahead - (int(t.Weekday())+6)%7
	case Month:
		month, day = month+time.Month(ahead), 1
	case Quarter:
		month, day = month-(month-1)%3+time.Month(3*ahead), 1
	case Year:
		year, month, day = year+ahead, 1, 1
	}
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC).UnixMicro()
}

// Moment returns a constant, given in microseconds since 1970.
func (s *Store) Moment(micros int64) *Term { return s.Point(Moments, big.NewRat(micros, 1)) }

func (t *Term) micros() int64 { return t.Rank().Num().Int64() }

func (t *Term) year() *big.Rat { return big.NewRat(int64(time.UnixMicro(t.micros()).UTC().Year()), 1) }

// ceiling returns the first start of a bucket that is not before a constant.
// A truncated moment is before the constant just if the moment itself is before that.
func (s *Store) ceiling(u Unit, c *Term) *Term { return s.Moment(u.floor(c.micros()-1, 1)) }

// Truncate returns the start of the bucket that holds a moment.
func (s *Store) Truncate(u Unit, t *Term) *Term { return s.Apply(s.bucket(u), t) }

func (s *Store) bucket(u Unit) *Symbol {
	extent := Finite
	if u >= Day {
		extent = Whole
	}
	start := func(args []*Term) *Term {
		if args[0].family != Moments {
			return nil
		}
		return s.truncate(u, args[0])
	}
	return s.Symbol(Symbol{
		Name: "start of " + u.String(), Strict: 1, NotNull: true, Extent: extent, bucket: u, Compute: start,
	})
}

func (s *Store) truncate(u Unit, t *Term) *Term {
	switch {
	case t.kind == Constant && t.family == Moments:
		return s.Moment(u.floor(t.micros(), 0))
	case t.kind != Apply || t.symbol.bucket == 0:
	case u.nestsIn(t.symbol.bucket):
		return t
	case t.symbol.bucket.nestsIn(u):
		return s.truncate(u, t.args[0])
	}
	return s.intern(Term{kind: Apply, symbol: s.bucket(u), args: []*Term{t}, extent: s.bucket(u).Extent})
}

// bucketLaws says what is true when start is x truncated to a unit, about some other units and constants.
func (s *Store) bucketLaws(u Unit, x, start *Term, units []Unit, constants []*Term) *Term {
	var laws []*Term
	for _, v := range units {
		if u != v && u.nestsIn(v) {
			laws = append(laws, s.Equal(s.Truncate(v, x), s.Truncate(v, start)))
		}
	}
	order := s.Dense(&Order{Moments, Moments})
	for _, c := range constants {
		edge := s.ceiling(u, c)
		laws = append(laws, s.iff(s.Less(order, start, c), s.Less(order, x, edge)))
		inBucket := s.And(s.truth(edge == c), s.Not(s.Less(order, x, c)),
			s.Less(order, x, s.Moment(u.floor(c.micros(), 1))))
		laws = append(laws, s.iff(s.Equal(start, c), inBucket))
	}
	return s.And(laws...)
}

// Starts reports whether a moment plainly is the start of a bucket, if it is finite and not NULL.
func (t *Term) Starts(u Unit) bool {
	return t.extent == Whole && u <= Day || t.kind == Apply && t.symbol.bucket != 0 && u.nestsIn(t.symbol.bucket)
}

// edgeLaws says that x and start, which is x truncated to a unit, lie on one side of the start of any bucket.
// It says so of the bounds in some terms that are the same for all rows.
func (s *Store) edgeLaws(u Unit, x, start *Term, terms []*Term) *Term {
	var laws []*Term
	order := s.Dense(&Order{Moments, Moments})
	for _, t := range terms {
		if t.kind != Less || t.symbol.Order != order.Order {
			continue
		}
		if edge := t.args[1]; edge.Closed() && edge.Starts(u) {
			laws = append(laws, s.iff(s.Less(order, start, edge), s.Less(order, x, edge)))
		}
	}
	return s.And(laws...)
}

// The years for which laws are stated. A smaller number is seldom meant as one.
const firstYear, lastYear = 1000, 9998

// newYear returns the start of the year that comes ahead years after a constant of an order, or nil if
// that is no such year.
func (s *Store) newYear(order *Order, c *Term, ahead int) *Term {
	if !order.places(c) || !c.Rank().IsInt() || c.Rank().Cmp(big.NewRat(firstYear, 1)) < 0 ||
		c.Rank().Cmp(big.NewRat(lastYear, 1)) > 0 {
		return nil
	}
	return s.Moment(time.Date(int(c.Rank().Num().Int64())+ahead, 1, 1, 0, 0, 0, 0, time.UTC).UnixMicro())
}

// yearLaws says how the year of x, a number in an order, compares with some constants.
func (s *Store) yearLaws(order *Order, x, year *Term, constants []*Term) *Term {
	var laws []*Term
	moments := s.Dense(&Order{Moments, Moments})
	for _, c := range constants {
		if start := s.newYear(order, c, 0); start != nil {
			before, beforeEnd := s.Less(moments, x, start), s.Less(moments, x, s.newYear(order, c, 1))
			laws = append(laws, s.iff(s.Less(s.Dense(order), year, c), before),
				s.iff(s.Equal(year, c), s.And(s.Not(before), beforeEnd)))
		}
	}
	return s.And(laws...)
}
