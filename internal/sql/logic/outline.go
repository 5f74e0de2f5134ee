package logic

import (
	"fmt"
	"strings"
)

// maxOutline bounds the text of an outline, in bytes. A term can share its parts, and its text cannot.
const maxOutline = 400

// Outline spells the start of a term for people, with names for some variables.
func (t *Term) Outline(names map[*Term]string) string {
	var text strings.Builder
	t.spell(&text, names, maxOutline)
	return text.String()
}

func (t *Term) spell(text *strings.Builder, names map[*Term]string, limit int) {
	switch {
	case text.Len() > limit:
		text.WriteString("…")
		return
	case names[t] != "":
		text.WriteString(names[t])
	case t.kind == Variable || t.kind == bound:
		fmt.Fprint(text, "x", t.id)
	case t.kind == Constant:
		text.WriteString(t.text)
	case t.symbol != nil:
		text.WriteString(t.symbol.Name)
	default:
		text.WriteString([...]string{Null: "NULL", Linear: "sum",
			Product: "product", If: "if", block: "rows", Equal: "equal",
			Not: "not", And: "and", Or: "or", Exists: "exists"}[t.kind])
	}
	for i, arg := range t.args {
		text.WriteString(map[bool]string{true: "(", false: ", "}[i == 0])
		arg.spell(text, names, limit)
		if text.Len() > limit {
			break
		}
	}
	if len(t.args) > 0 {
		text.WriteString(")")
	}
}
