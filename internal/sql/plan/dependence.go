package plan

// Dependence is what the value of a node may depend on, through views and functions too.
type Dependence struct {
	Relations  []*Relation // tables and views, in the order met
	Anything   bool        // it may read any table
	Volatility Volatility  // the least dependable of its functions, casts and sources
}

// DependenceOf returns what a node may depend on. With a table come its children, whose rows it shows.
func DependenceOf(root Node) Dependence {
	var d Dependence
	seen := map[*Relation]bool{}
	var visit func(Node) bool
	note := func(volatility Volatility, reads Reads) {
		d.Volatility, d.Anything = max(d.Volatility, volatility), d.Anything || reads.Anything
		for _, r := range reads.Relations {
			visit(r)
		}
	}
	visit = func(n Node) bool {
		switch n := n.(type) {
		case *Relation:
			if seen[n] {
				break
			}
			seen[n], d.Relations = true, append(d.Relations, n)
			if note(Immutable, Reads{Relations: n.Children}); n.Query != nil {
				Inspect(n.Query, visit)
			}
		case *Call:
			note(n.Func.Volatility, n.Func.Reads)
		case *Aggregate:
			note(n.Func.Volatility, n.Func.Reads)
		case *Unread:
			note(n.Volatility, n.Reads)
		case *Cast:
			if note(n.Volatility, Reads{}); n.Func != nil {
				note(n.Func.Volatility, n.Func.Reads)
			}
		}
		return true
	}
	Inspect(root, visit)
	return d
}
