package tptp

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// MaxWritten bounds the atomic formulas and connectives that Write goes through.
// A formula can share its parts, and its text cannot.
const MaxWritten = 500_000

// Write returns f in FOF syntax. It undoes the embedding, and so keeps the meaning of f wherever the facts about the
// domain hold. Besides the theory's names, f may mention the free variables: atoms, with distinct names that are TPTP
// variables. The spec is of a problem with the theory's declarations.
// The error is work.ErrSpent past MaxWritten, or the context's cause.
func (t *Theory) Write(ctx context.Context, s *spec.Spec, f *nrc.Expr, free []*nrc.Var) (text string, err error) {
	w := writer{
		store: s.Store, meter: work.NewMeter(ctx, MaxWritten), domain: s.Term(t.Domain),
		names: map[delta0.Term]string{}, taken: map[string]bool{},
	}
	for symbol, v := range t.symbols {
		w.names[s.Term(v)] = quoteName(symbol.name)
	}
	terms := map[*nrc.Var]delta0.Term{}
	for _, v := range free {
		terms[v] = s.Store.NewVar(v.Name, v.Type)
		w.names[terms[v]], w.taken[v.Name] = v.Name, true
	}
	formula, err := s.FormulaAt(work.NewMeter(ctx, work.Unlimited), f, terms)
	if err == nil {
		err = work.Run(func() { text = w.formula(formula) })
	}
	return text, err
}

// ReadFormula reads a formula over the theory's symbols and the free variables, such as Write gives.
func (t *Theory) ReadFormula(ctx context.Context, text string, free []*nrc.Var) (_ *nrc.Expr, err error) {
	defer source.Catch(&err)
	scratch := &Theory{Problem: &nrc.Problem{}, Domain: t.Domain}
	r := &reader{signature: signature{
		theory: scratch, symbols: maps.Clone(t.symbols), sorts: maps.Clone(t.sorts),
		names: map[string]bool{}, objects: map[nrc.Atom]bool{},
	}}
	p := &parser{
		lexer:  lexer{ctx: ctx, file: &source.File{Name: "formula", Text: text}},
		reader: r, bound: map[string]*nrc.Var{},
	}
	for _, v := range free {
		p.bound[v.Name] = v
	}
	p.advance()
	f := p.formula()
	if p.token.class != classEnd || len(scratch.Problem.Decls) > 0 {
		p.expected("one formula, with no new symbol")
	}
	return f, nil
}

type writer struct {
	store  *delta0.Store
	meter  *work.Meter
	domain delta0.Term
	names  map[delta0.Term]string
	taken  map[string]bool
	count  int
}

const truth, falsity = "$true", "$false"

func (w *writer) formula(f delta0.Formula) string {
	w.meter.Charge(1)
	switch kind := w.store.Kind(f); {
	case kind.Atomic():
		t, u := w.store.Sides(f)
		return equation(w.term(t), w.term(u), kind == delta0.Equal)
	case kind.Quantifies():
		return w.quantifier(f)
	default:
		return join(w.formulas(w.store.Parts(f)), kind.Conjunctive())
	}
}

func (w *writer) formulas(fs []delta0.Formula) []string {
	texts := make([]string, len(fs))
	for i, f := range fs {
		texts[i] = w.formula(f)
	}
	return texts
}

func unit(conjunctive bool) string {
	if conjunctive {
		return truth
	}
	return falsity
}

func equation(t, u string, positive bool) string {
	if t == u {
		return unit(positive)
	} else if positive {
		return t + " = " + u
	}
	return t + " != " + u
}

// join returns the conjunction or the disjunction of the parts.
func join(parts []string, conjunctive bool) string {
	seen := map[string]bool{unit(conjunctive): true}
	parts = slices.DeleteFunc(parts, func(part string) bool {
		repeated := seen[part]
		seen[part] = true
		return repeated
	})
	switch {
	case seen[unit(!conjunctive)]:
		return unit(!conjunctive)
	case len(parts) == 0:
		return unit(conjunctive)
	case len(parts) == 1:
		return parts[0]
	case conjunctive:
		return "(" + strings.Join(parts, " & ") + ")"
	}
	return "(" + strings.Join(parts, " | ") + ")"
}

// quantifier writes one over a predicate's rows or over the domain.
// A column that the body equates with a known term needs no variable.
func (w *writer) quantifier(f delta0.Formula) string {
	store, some := w.store, w.store.Kind(f) == delta0.Exists
	set := store.Range(f)
	row := store.NewVar("row", store.Type(set).Elem)
	parts := []delta0.Formula{store.Instantiate(f, row)}
	if kind := store.Kind(parts[0]); some && kind == delta0.And || !some && kind == delta0.Or {
		parts = store.Parts(parts[0])
	}
	var variables, columns []string
	for _, column := range store.Leaves(nil, row) {
		name := w.equated(column, parts, some)
		if name == "" {
			name = w.fresh()
			variables = append(variables, name)
		}
		w.names[column], columns = name, append(columns, name)
	}
	body := join(w.formulas(parts), some)
	if guard := w.names[set]; set != w.domain {
		if len(columns) > 0 {
			guard += "(" + strings.Join(columns, ",") + ")"
		}
		switch {
		case some:
			body = join([]string{guard, body}, true)
		case body == falsity:
			body = "~ " + guard
		case body != truth:
			body = "(" + guard + " => " + body + ")"
		}
	}
	if len(variables) == 0 || body == truth || body == falsity {
		return body
	}
	sign := "! ["
	if some {
		sign = "? ["
	}
	if inner, nested := strings.CutPrefix(body, sign); nested {
		return sign + strings.Join(variables, ",") + "," + inner
	}
	return sign + strings.Join(variables, ",") + "] : " + body
}

// equated returns a term that one of the parts equates with column, or, under ∀, says is different.
func (w *writer) equated(column delta0.Term, parts []delta0.Formula, some bool) string {
	for _, part := range parts {
		if kind := w.store.Kind(part); kind.Atomic() && (kind == delta0.Equal) == some {
			t, u := w.store.Sides(part)
			if u == column {
				t, u = u, t
			}
			if name := w.term(u); t == column && name != "" {
				return name
			}
		}
	}
	return ""
}

func (w *writer) fresh() string {
	for {
		w.count++
		if name := "X" + strconv.Itoa(w.count); !w.taken[name] {
			return name
		}
	}
}

// term returns "" for a column that has no name yet.
func (w *writer) term(t delta0.Term) string {
	if w.store.TermKind(t) != delta0.Constant {
		return w.names[t]
	}
	text := w.store.Atom(t).Text
	if strings.HasPrefix(text, `"`) {
		return quote(text[1:len(text)-1], `"`)
	}
	return text
}

func quoteName(name string) string {
	if name != "" && 'a' <= name[0] && name[0] <= 'z' &&
		!slices.ContainsFunc([]byte(name), func(c byte) bool { return !isWordByte(c) }) {
		return name
	}
	return quote(name, "'")
}

func quote(text, mark string) string {
	return mark + strings.NewReplacer(`\`, `\\`, mark, `\`+mark).Replace(text) + mark
}
