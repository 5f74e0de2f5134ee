package layout

import (
	"fmt"
	"strings"
	"unicode"
)

// keywords are the words that PostgreSQL does not take as a plain name everywhere.
const keywords = ` all analyse analyze and any array as asc asymmetric authorization between bigint binary bit boolean both case cast
 char character check coalesce collate collation column concurrently constraint create cross current_catalog current_date
 current_role current_schema current_time current_timestamp current_user dec decimal default deferrable desc distinct do else end
 except exists extract false fetch float for foreign freeze from full grant greatest group grouping having ilike in initially inner
 inout int integer intersect interval into is isnull join json json_array json_arrayagg json_exists json_object json_objectagg
 json_query json_scalar json_serialize json_table json_value lateral leading least left like limit localtime localtimestamp
 merge_action national natural nchar none normalize not notnull null nullif numeric offset on only or order out outer overlaps
 overlay placing position precision primary real references returning right row select session_user setof similar smallint some
 substring symmetric system_user table tablesample then time timestamp to trailing treat trim true union unique user using values
 varchar variadic verbose when where window with xmlattributes xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse
 xmlpi xmlroot xmlserialize xmltable `

// Identifier returns a name, in quotes unless it is a plain word.
func Identifier(name string) string {
	odd := func(r rune) bool { return r != '_' && (r < 'a' || r > 'z') && (r < '0' || r > '9') }
	switch {
	case name != "" && name[0] > '9' && !strings.ContainsFunc(name, odd) && !isKeyword(name):
		return name
	case strings.ContainsFunc(name, unicode.IsControl):
		return `U&"` + escaped(strings.ReplaceAll(name, `"`, `""`), `\%04x`) + `"`
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

func isKeyword(word string) bool {
	return strings.Contains(keywords, " "+word+" ") || strings.Contains(keywords, " "+word+"\n")
}

// Quote returns a string literal that is on one line, and means the same under any setting.
func Quote(text string) string {
	text = strings.ReplaceAll(text, "'", "''")
	if strings.Contains(text, `\`) || strings.ContainsFunc(text, unicode.IsControl) {
		return "E'" + escaped(text, `\u%04x`) + "'"
	}
	return "'" + text + "'"
}

func escaped(text, control string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '\\':
			out.WriteString(`\\`)
		case unicode.IsControl(r):
			fmt.Fprintf(&out, control, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// SQL returns the constant as a literal.
func (c Constant) SQL() string {
	if c.Family == Number || c.Family == Boolean {
		return c.Text
	}
	return Quote(c.Text)
}
