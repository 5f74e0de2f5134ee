package value

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// JSON returns a value as JSON that json_populate_recordset loads back to it. The one
// exception is JSON's own null as the whole value of a column, which loads as NULL.
func JSON(t types.Type, v Value) string {
	t = t.Plain()
	switch v := v.(type) {
	case nil:
		return "null"
	case Bool:
		return JSONB{Kind: JSONBool, Scalar: v}.String()
	case Int, Numeric, Float, Real:
		if !strings.ContainsAny(v.String(), "NI") { // NaN and Infinity are no JSON numbers
			return v.String()
		}
	case JSONB, JSONText:
		return v.String()
	case Array:
		if t.Element().Is("json", "jsonb") { // an element that is an array would be read as another dimension
			break
		}
		texts := make([]string, len(v.Items))
		for i, item := range v.Items {
			texts[i] = JSON(t.Element(), item)
		}
		return "[" + strings.Join(texts, ",") + "]"
	case Record:
		if len(v) != len(t.Fields) {
			break
		}
		texts := make([]string, len(v))
		for i, field := range t.Fields {
			texts[i] = QuoteJSON(field.Name) + ":" + JSON(field.Type, v[i])
		}
		return "{" + strings.Join(texts, ",") + "}"
	}
	return QuoteJSON(v.String())
}
