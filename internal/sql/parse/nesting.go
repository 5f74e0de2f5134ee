package parse

// nesting bounds the depth of a statement's tree from above, given its tokens. Any token may
// deepen the tree by one, except that the items of a list, and those of AND and OR, are siblings.
type nesting struct {
	level
	open  []level
	outer int // the depth that the open levels had reached
}

// level is the inside of one pair of brackets.
type level struct {
	closer  string
	chain   int // operators that nest across commas and ANDs
	run     int // tokens in the current item
	inner   int // the deepest bracket in the current item
	deepest int // of the earlier items
}

func (l level) depth() int { return l.chain + max(l.deepest, l.run+l.inner) }

func (n *nesting) depth() int { return n.outer + n.level.depth() }

func (n *nesting) read(previous, token string) {
	// Any keyword may follow these as a name. But a dot may also end a number, so a chain still counts.
	if (previous == "." || previous == "as") && token != "(" && !chains(token) {
		token = "name"
	}
	switch token {
	case "(":
		n.enter(")")
	case "[":
		n.enter("]")
	case "case":
		n.enter("end")
	case "atomic":
		if previous == "begin" {
			n.enter("end")
		}
	case ")", "]", "end":
		if token == n.closer {
			n.leave()
		}
	case ",", ";", "and", "or", "when":
		n.deepest, n.run, n.inner = max(n.deepest, n.run+n.inner), 0, 0
	default:
		n.run++
		if chains(token) {
			n.chain++
			n.deepest, n.run, n.inner = max(n.deepest, n.run-1+n.inner), 0, 0
		}
	}
}

func chains(token string) bool {
	return token == "union" || token == "intersect" || token == "except" || token == "join" || token == "between"
}

func (n *nesting) enter(closer string) {
	n.run++
	n.open, n.outer = append(n.open, n.level), n.outer+n.chain+n.run
	n.level = level{closer: closer}
}

func (n *nesting) leave() {
	depth := n.level.depth()
	n.level, n.open = n.open[len(n.open)-1], n.open[:len(n.open)-1]
	n.outer, n.inner = n.outer-n.chain-n.run, max(n.inner, depth)
}
