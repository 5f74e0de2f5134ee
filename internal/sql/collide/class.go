package collide

import "slices"

// class is a set of columns that are compared with each other, with the constants that any of them meets.
type class struct {
	parent *class // nil for the one that stands for its set
	number int
	hints  []hint
}

// hint is a constant that a column meets.
type hint struct {
	constant
	path jsonPath // the part of a JSON document that meets it
}

type constant struct {
	text    string
	numeric bool
}

func (c *class) root() *class {
	for c.parent != nil {
		c = c.parent
	}
	return c
}

func (c *class) join(d *class) {
	c, d = c.root(), d.root()
	if c == d {
		return
	}
	if d.number < c.number {
		c, d = d, c
	}
	d.parent = c
	for _, h := range d.hints {
		c.add(h)
	}
}

func (c *class) add(h hint) {
	c = c.root()
	if len(c.hints) < maxHints && !slices.Contains(c.hints, h) {
		c.hints = append(c.hints, h)
	}
}

// trace is what the value of an expression is made from.
type trace struct {
	origins   []origin
	constants []constant
	varies    bool // it is not the same on every database
	counts    bool // it is a count or a rank
}

// origin is a stored column, or a part of the JSON documents in one.
type origin struct {
	column *column
	path   jsonPath
}

func (t trace) with(u trace) trace {
	return trace{
		origins:   merged(t.origins, u.origins, maxOrigins),
		constants: merged(t.constants, u.constants, maxHints),
		varies:    t.varies || u.varies, counts: t.counts || u.counts,
	}
}

func merged[T comparable](a, b []T, most int) []T {
	if len(a) == 0 {
		return b
	}
	a = slices.Clip(a)
	for _, item := range b {
		if len(a) < most && !slices.Contains(a, item) {
			a = append(a, item)
		}
	}
	return a
}
