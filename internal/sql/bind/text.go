package bind

import (
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func onlySelect(script *parse.Script, name string) (*parse.Statement, error) {
	switch all := script.Statements; {
	case len(all) == 0:
		return nil, &source.Error{File: name, Line: 1, Column: 1, Message: "want a SELECT, but there is no statement"}
	case all[0].SelectStmt == nil:
		return nil, all[0].Errorf(0, "want a SELECT, but this is another statement")
	case len(all) > 1:
		return nil, all[1].Errorf(0, "want one SELECT, but here is a second statement")
	}
	return script.Statements[0], nil
}

func nameOf(n parse.Name) plan.Name { return plan.Name{Schema: n.Schema(), Name: n.Last()} }

// sqlOf writes a name as SQL.
func sqlOf(n plan.Name) string {
	if n.Schema == "" {
		return layout.Identifier(n.Name)
	}
	return layout.Identifier(n.Schema) + "." + layout.Identifier(n.Name)
}
