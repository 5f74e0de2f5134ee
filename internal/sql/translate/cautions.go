package translate

import (
	"math/big"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// surelyPasses returns a formula under which a condition is not false, though it may be outside the fragment.
func (t *translator) surelyPasses(n *parse.Node, in *scope, numbers []*big.Rat) *nrc.Expr {
	var passes *nrc.Expr
	if t.attempt(t.statement, func() { passes = not(t.condition(n, in).no) }) == nil {
		return passes
	}
	if n.BoolExpr == nil || n.BoolExpr.Boolop == "NOT_EXPR" {
		return or(t.surelyNull(n, in), t.withinBounds(n, in, numbers))
	}
	parts := make([]*nrc.Expr, len(n.BoolExpr.Args))
	for i := range parts {
		parts[i] = t.surelyPasses(&n.BoolExpr.Args[i], in, numbers)
	}
	if n.BoolExpr.Boolop == "AND_EXPR" {
		return and(parts...)
	}
	return or(parts...)
}

// surelyNull returns a formula under which an expression is NULL, because an operand that it needs is.
func (t *translator) surelyNull(n *parse.Node, in *scope) *nrc.Expr {
	switch e := n.Operator; {
	case n.ColumnRef != nil:
		return t.expression(n, in).null
	case n.TypeCast != nil:
		return t.surelyNull(&n.TypeCast.Arg, in)
	case n.FuncCall != nil && len(n.FuncCall.Args) == 1 && slices.Contains([]string{"length", "char_length", "lower", "upper", "abs", "btrim", "cardinality"}, t.builtin(n.FuncCall)):
		return t.surelyNull(&n.FuncCall.Args[0], in)
	case e == nil || e.Lexpr == nil || t.operators[e.Name.Last()]:
	case strings.Contains(e.Kind, "BETWEEN"):
		return t.surelyNull(e.Lexpr, in)
	case (e.Kind == "AEXPR_OP" || strings.HasSuffix(e.Kind, "LIKE")) && slices.Contains(strings.Fields("= <> < <= > >= + - * / % -> ->> ~ ~* !~ ~~ ~~* !~~"), e.Name.Builtin()):
		return or(t.surelyNull(e.Lexpr, in), t.surelyNull(e.Rexpr, in))
	}
	return truth(false)
}

// bound is a comparison with a number.
type bound struct {
	operator string
	limit    *big.Rat
}

func meets(number *big.Rat, bounds []bound) bool {
	return all(bounds, func(b bound) bool {
		return strings.Contains(b.operator, [...]string{"<", "=", ">"}[number.Cmp(b.limit)+1])
	})
}

// measured returns the text whose length an expression is, or else the expression.
func (t *translator) measured(n *parse.Node, in *scope) value {
	c := n.FuncCall
	if c != nil && len(c.Args) == 1 && slices.Contains([]string{"length", "char_length", "character_length"}, t.builtin(c)) {
		if v := t.typed(t.expression(&c.Args[0], in)); v.typ.Family == layout.Text {
			return v
		}
	}
	v := t.typed(t.expression(n, in))
	if v.typ.Family != layout.Number {
		t.refuse(0, "this comparison")
	}
	return v
}

// bounds reads a condition as comparisons with constants, of one number or of the length of one text. It returns none if it is not that.
func (t *translator) bounds(n *parse.Node, in *scope) (subject value, bounds []bound) {
	e := n.Operator
	if e == nil || e.Lexpr == nil || t.operators[e.Name.Last()] {
		return subject, nil
	}
	operators, limits := []string{e.Name.Builtin()}, []parse.Node{*e.Rexpr}
	if e.Kind == "AEXPR_BETWEEN" {
		operators, limits = []string{">=", "<="}, e.Rexpr.List.Items
	} else if e.Kind != "AEXPR_OP" || !slices.Contains([]string{"<", "<=", "=", ">", ">="}, operators[0]) {
		return subject, nil
	}
	if t.attempt(t.statement, func() {
		for i, operator := range operators {
			c, ok := t.cast(t.expression(&limits[i], in), layout.Builtin("numeric"), 0).constant()
			if !ok {
				t.refuse(0, "this comparison")
			}
			limit, _ := new(big.Rat).SetString(c.Text)
			subject, bounds = t.measured(e.Lexpr, in), append(bounds, bound{operator, limit})
		}
	}) != nil {
		return subject, nil
	}
	return subject, bounds
}

// numbersToTry returns a few whole numbers: small ones, and those near the bounds that a CHECK sets.
func (t *translator) numbersToTry(check *rule, in *scope) []*big.Rat {
	numbers := []*big.Rat{big.NewRat(1, 1), big.NewRat(2, 1), big.NewRat(3, 1)}
	t.attempt(check.statement, func() {
		for _, conjunct := range conjuncts(check.Expr) {
			_, bounds := t.bounds(conjunct, in)
			for _, b := range bounds {
				whole := new(big.Rat).SetInt(new(big.Int).Quo(b.limit.Num(), b.limit.Denom()))
				for _, step := range []int64{-2, -1, 0, 1, 2} {
					numbers = append(numbers, new(big.Rat).Add(whole, big.NewRat(step, 1)))
				}
			}
		}
	})
	slices.SortFunc(numbers, func(a, b *big.Rat) int {
		t.meter.Charge(4)
		return a.Cmp(b)
	})
	return slices.CompactFunc(numbers, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
}

// withinBounds returns a formula under which a comparison is true, because its subject measures one of the numbers that pass it.
func (t *translator) withinBounds(n *parse.Node, in *scope, numbers []*big.Rat) *nrc.Expr {
	subject, bounds := t.bounds(n, in)
	var cases []*nrc.Expr
	for _, number := range numbers {
		t.meter.Charge(16)
		if bounds != nil && meets(number, bounds) {
			for _, text := range measuring(subject.typ.Family, number) {
				cases = append(cases, equal(subject.term, nrc.Const(layout.Constant{Family: subject.typ.Family, Text: text}.Atom())))
			}
		}
	}
	return or(cases...)
}

// measuring returns a whole number as a value, or a few texts of that length.
func measuring(family layout.Family, number *big.Rat) []string {
	const longest = 64
	if family == layout.Number {
		return []string{number.RatString()}
	}
	if number.Sign() <= 0 || number.Cmp(big.NewRat(longest, 1)) > 0 {
		return nil
	}
	length := int(number.Num().Int64())
	return []string{strings.Repeat("a", length), strings.Repeat("b", length)}
}

// rejects reports whether a constant is known to break a constraint of a domain.
func (t *translator) rejects(typ *layout.Type, v value) bool {
	in, broken := &scope{rows: rows{columns: []named{{"value", v}}}}, isTrue(v.null) && t.forbidsNull(typ)
	c, _ := v.constant()
	for d := t.domains[typ.Domain]; d != nil && !t.inDomain; d = d.base {
		t.inDomain = true
		for _, check := range d.checks {
			t.attempt(check.statement, func() {
				for _, conjunct := range conjuncts(check.Expr) {
					_, no := t.surelyDecides(conjunct, in)
					if _, bounds := t.bounds(conjunct, in); bounds != nil && c.Family == layout.Number {
						number, _ := new(big.Rat).SetString(c.Text)
						no = truth(!meets(number, bounds))
					}
					broken = broken || isTrue(no)
				}
			})
		}
		t.inDomain = false
	}
	return broken
}
