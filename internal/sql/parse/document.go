package parse

import "cmp"

// Documents is the part of a Node that is one of the special forms for XML and JSON.
type Documents struct {
	XMLExpr      *XMLExpr
	XMLSerialize *XMLSerialize
	XMLTable     *XMLTable `json:"RangeTableFunc"`

	JSONObject     *JSONObject     `json:"JsonObjectConstructor"`
	JSONArray      *JSONArray      `json:"JsonArrayConstructor"`
	JSONArrayQuery *JSONArrayQuery `json:"JsonArrayQueryConstructor"`
	JSONObjectAgg  *JSONObjectAgg
	JSONArrayAgg   *JSONArrayAgg
	JSONIs         *JSONIs         `json:"JsonIsPredicate"`
	JSONParse      *JSONConversion `json:"JsonParseExpr"`
	JSONSerialize  *JSONConversion `json:"JsonSerializeExpr"`
	JSONScalar     *JSONScalar     `json:"JsonScalarExpr"`
	JSONQuery      *JSONQuery      `json:"JsonFuncExpr"`
	JSONTable      *JSONTable
}

func (d *Documents) at() int {
	switch {
	case d.JSONObjectAgg != nil:
		return d.JSONObjectAgg.Constructor.Location
	case d.JSONArrayAgg != nil:
		return d.JSONArrayAgg.Constructor.Location
	}
	return cmp.Or(at(d.XMLExpr), at(d.XMLSerialize), at(d.XMLTable), at(d.JSONObject), at(d.JSONArray),
		at(d.JSONArrayQuery), at(d.JSONIs), at(d.JSONParse), at(d.JSONSerialize), at(d.JSONScalar),
		at(d.JSONQuery), at(d.JSONTable))
}

// The nodes for XML.
type (
	XMLExpr struct {
		Place
		Op, Name, Xmloption string
		Named               []struct{ ResTarget Target } `json:"named_args"`
		Args                []Node
	}
	XMLSerialize struct {
		Place
		Xmloption string
		Expr      Node
		TypeName  TypeName
		Indent    bool
	}
	XMLTable struct {
		Place
		Docexpr, Rowexpr Node
		Namespaces       []struct{ ResTarget Target }
		Columns          []struct{ RangeTableFuncCol XMLColumn }
		Alias            *Alias
	}
	XMLColumn struct {
		Place
		Colname             string
		TypeName            *TypeName // nil for FOR ORDINALITY
		NotNull             bool      `json:"is_not_null"`
		Colexpr, Coldefexpr *Node
	}
)

// The nodes for JSON.
type (
	JSONFormat struct {
		Type     string `json:"format_type"`
		Encoding string
	}
	JSONValue struct {
		Expr   Node `json:"raw_expr"`
		Format JSONFormat
	}
	JSONMember struct {
		Key   Node
		Value JSONValue
	}
	JSONOutput struct {
		TypeName  TypeName
		Returning struct{ Format JSONFormat }
	}
	JSONOptions struct {
		AbsentOnNull bool `json:"absent_on_null"`
		Unique       bool
	}
	JSONObject struct {
		Place
		JSONOptions
		Exprs  []struct{ JSONKeyValue JSONMember }
		Output *JSONOutput
	}
	JSONArray struct {
		Place
		JSONOptions
		Exprs  []struct{ JSONValueExpr JSONValue }
		Output *JSONOutput
	}
	JSONArrayQuery struct {
		Place
		Query  Node
		Format JSONFormat
		Output *JSONOutput
	}
	JSONAggregate struct {
		Place
		Output *JSONOutput
		Filter *Node  `json:"agg_filter"`
		Order  []Sort `json:"agg_order"`
		Over   *Window
	}
	JSONObjectAgg struct {
		JSONOptions
		Constructor JSONAggregate
		Arg         JSONMember
	}
	JSONArrayAgg struct {
		JSONOptions
		Constructor JSONAggregate
		Arg         JSONValue
	}
	JSONIs struct {
		Place
		Expr     Node
		ItemType string `json:"item_type"`
		Unique   bool   `json:"unique_keys"`
	}
	JSONConversion struct {
		Place
		Expr   JSONValue
		Output *JSONOutput
		Unique bool `json:"unique_keys"`
	}
	JSONScalar struct {
		Place
		Expr Node
	}
	JSONArgument struct {
		JSONArgument struct {
			Name string
			Val  JSONValue
		}
	}
	JSONBehavior struct {
		Place
		Btype string
		Expr  *Node
	}
	// JSONHandling says what becomes of the items that a path finds.
	JSONHandling struct {
		Wrapper, Quotes string
		OnEmpty         *JSONBehavior `json:"on_empty"`
		OnError         *JSONBehavior `json:"on_error"`
	}
	JSONQuery struct {
		Place
		JSONHandling
		Op       string
		Document JSONValue `json:"context_item"`
		Pathspec Node
		Passing  []JSONArgument
		Output   *JSONOutput
	}
	JSONPath struct {
		String Node
		Name   string
	}
	JSONTable struct {
		Place
		Document JSONValue `json:"context_item"`
		Pathspec *JSONPath
		Passing  []JSONArgument
		Columns  []struct{ JSONTableColumn JSONColumn }
		OnError  *JSONBehavior `json:"on_error"`
		Alias    *Alias
	}
	JSONColumn struct {
		Place
		JSONHandling
		Coltype, Name string
		TypeName      *TypeName
		Format        JSONFormat
		Pathspec      *JSONPath
		Columns       []struct{ JSONTableColumn JSONColumn }
	}
)
