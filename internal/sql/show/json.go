package show

import (
	"encoding/json"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// JSON returns a database as an object with an array for each table that stores rows, in which each row is an object
// with every column. A table goes by its bare name, unless a relation in another schema has that name too.
func JSON(c *catalog.Catalog, db value.Database) json.RawMessage {
	bearers := map[string]int{}
	for _, r := range c.Relations {
		bearers[r.Name]++
	}
	var tables []string
	for _, r := range c.Relations {
		if r.Kind != plan.Table || r.Partitioned {
			continue
		}
		name := r.Name
		if bearers[name] > 1 {
			name = layout.Identifier(r.Schema) + "." + layout.Identifier(name)
		}
		rows := lists.Map(db.Tables[r], func(row value.Row) string { return rowJSON(r, row) })
		tables = append(tables, value.QuoteJSON(name)+":["+strings.Join(rows, ",")+"]")
	}
	return json.RawMessage("{" + strings.Join(tables, ",") + "}")
}

func rowJSON(table *plan.Relation, row value.Row) string {
	members := make([]string, len(row))
	for i, c := range table.Columns {
		members[i] = value.QuoteJSON(c.Name) + ":" + value.JSON(c.Type, row[i])
	}
	return "{" + strings.Join(members, ",") + "}"
}

func paramsJSON(params []types.Type, values []value.Value) json.RawMessage {
	if len(params) == 0 {
		return nil
	}
	texts := make([]string, len(params))
	for i, t := range params {
		texts[i] = value.JSON(t, values[i])
	}
	return json.RawMessage("[" + strings.Join(texts, ",") + "]")
}
