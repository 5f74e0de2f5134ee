package dialect

import (
	"maps"
	"slices"
	"strings"
)

// Plans is what the plans of SQL problems need.
type Plans struct {
	// Calls has the counterpart of each function, operator, cast and aggregate, by its signature.
	//
	// A signature is a name and, in brackets, a word for each argument: a class of types, 'a constant' itself, or one
	// of bytes (a text in the collation "C"), pattern (a constant that escapes only %, _ and \), natural and positive
	// (constant integers). A cast is named cast, and has two classes. A test runs every signature on the engine.
	//
	// In a counterpart, $T is the type of the result. In an aggregate, $D stands for DISTINCT, $O for ORDER BY,
	// and $W for FILTER or OVER. The operands of an arithmetic operator have been converted to $T.
	Calls map[string]Template

	// items of FROM: a list's elements as one column, or its structs as a column for each field
	Elements, Fields Template
	Some             Template // whether $3 holds for some $2 in the list $1, in three-valued logic

	DistinctOn, GroupingSets bool
	// Decorrelates says that the engine takes a subquery wherever PostgreSQL does, whatever that reads of outer rows.
	Decorrelates bool
}

// The type that holds a numeric with no declared precision. Spark rounds to this scale when it runs out of digits.
const (
	Precision = 38
	Scale     = 6
)

const (
	ordered = "int numeric float8 bool date timestamp bytes" // the classes that every engine sorts alike
	scalars = "int numeric float8 bool date timestamp text enum"
)

// calls is a table of counterparts that is being made.
type calls map[string]Template

// add gives a counterpart to each of some signatures, which have spaces between them.
func (c calls) add(signatures string, counterpart Template) {
	c.each("", signatures, counterpart)
}

// each is add for each of some words, which stand for @ in the signatures and in the counterpart.
func (c calls) each(words, signatures string, counterpart Template) {
	for word := range strings.SplitSeq(words, " ") {
		for signature := range strings.FieldsSeq(signatures) {
			c[strings.ReplaceAll(signature, "@", word)] = Template(strings.ReplaceAll(string(counterpart), "@", word))
		}
	}
}

// Signatures returns the keys of Calls, in order.
func (p Plans) Signatures() []string { return slices.Sorted(maps.Keys(p.Calls)) }

// sharedCalls returns the counterparts that are spelled alike in the engines.
func sharedCalls() calls {
	c := calls{}
	for _, operator := range []string{"=", "<>"} {
		c.each(scalars+" array", operator+"(@,@)", Template("$1 "+operator+" $2"))
	}
	for _, operator := range []string{"<", "<=", ">", ">="} {
		c.each(ordered, operator+"(@,@)", Template("$1 "+operator+" $2"))
	}
	c.each("= <> < <= > >=", "@(date,timestamp) @(timestamp,date)", "$1 @ $2")
	c.each("+ -", "@(int,int) @(numeric,numeric) @(float8,float8)", "$1 @ $2")
	c.add("*(int,int) *(float8,float8)", "$1 * $2")
	c.add("*(numeric,numeric)", "CAST($1 * $2 AS $T)")
	c.add("%(int,int)", "$1 % $2")
	c.each("int numeric float8", "-(@)", "- $1")
	c.each("int numeric float8", "abs(@)", "abs($1)")
	c.each("round floor ceil", "@(numeric)", "CAST(@($1) AS $T)")
	c.add("round(numeric,natural)", "CAST(round($1, $2) AS $T)")

	c.add("||(text,text)", "$1 || $2")
	c.add("length(text) char_length(text)", "CAST(length($1) AS $T)")
	c.add("strpos(text,text) position(text,text)", "CAST(instr($1, $2) AS $T)")
	c.add("replace(text,text,text)", "replace($1, $2, $3)")
	c.each("left right", "@(text,natural)", "@($1, $2)")
	c.each("substr substring", "@(text,positive)", "substr($1, $2)")
	c.each("substr substring", "@(text,positive,natural)", "substr($1, $2, $3)")
	c.each("year quarter month day", "extract('@',date) extract('@',timestamp)", "CAST(@($2) AS $T)")
	c.each("hour minute", "extract('@',timestamp)", "CAST(@($2) AS $T)")

	c.add("cast(int,int) cast(int,numeric) cast(int,float8) cast(int,text) cast(bool,int) cast(numeric,numeric)",
		"CAST($1 AS $T)")
	c.add("cast(date,timestamp) cast(timestamp,date)", "CAST($1 AS $T)")
	c.add("cast(numeric,int)", "CAST(round($1) AS $T)")
	c.add("cast(text,text) cast(enum,text)", "$1")

	c.add("count()", "count(*)$W")
	c.each(scalars, "count(@)", "count($D$1)$W")
	c.add("sum(int) sum(numeric)", "CAST(sum($D$1)$W AS $T)")
	c.each("int numeric float8 date timestamp bytes", "min(@)", "min($1)$W")
	c.each("int numeric float8 date timestamp bytes", "max(@)", "max($1)$W")
	c.each("bool_and bool_or", "@(bool)", "@($1)$W")
	c.each("row_number rank dense_rank", "@()", "CAST(@()$W AS $T)")
	for _, name := range []string{"lag", "lead"} {
		c.each(scalars, name+"(@)", Template(name+"($1)$W"))
		c.each(scalars, name+"(@,natural)", Template(name+"($1, $2)$W"))
	}
	return c
}
