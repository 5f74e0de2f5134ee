package sqlgen

import "regexp"

// slip is a mistake that a person or an optimiser makes.
type slip struct {
	pattern     *regexp.Regexp
	replacement string
}

func mistake(pattern, replacement string) slip { return slip{regexp.MustCompile(pattern), replacement} }

var slips = []slip{
	mistake(`SELECT DISTINCT ([^O])`, "SELECT $1"),
	mistake(`^SELECT ([^D])`, "SELECT DISTINCT $1"), mistake(`\(DISTINCT `, "("),
	mistake(` < `, " <= "), mistake(` <= `, " < "), mistake(` > `, " >= "),
	mistake(` >= `, " > "), mistake(` <> `, " > "),
	mistake(`IS NOT DISTINCT FROM`, "="), mistake(`IS DISTINCT FROM`, "<>"), mistake(`IS NOT TRUE`, "IS FALSE"),
	mistake(`IS NOT NULL`, "IS NULL"), mistake(`\) AND \(`, ") OR ("), mistake(`\) OR \(`, ") AND ("),
	mistake(`count\(\w+\.\w+\)`, "count(*)"), mistake(`count\((\w+\.\w+)\)`, "count(DISTINCT $1)"),
	mistake(`sum\((\w+\.\w+)\)`, "sum(DISTINCT $1)"), mistake(`\bsum\(`, "max("), mistake(`\bmin\(`, "max("),
	mistake(`\bmax\(`, "min("), mistake(`bool_and`, "bool_or"), mistake(` FILTER \(WHERE \([^()]*\)\)`, ""),
	mistake(`LEFT JOIN`, "JOIN"), mistake(`FULL JOIN`, "LEFT JOIN"), mistake(`([a-z0-9]) JOIN`, "$1 LEFT JOIN"),
	mistake(`(UNION|INTERSECT|EXCEPT) ALL`, "$1"), mistake(`(UNION|INTERSECT|EXCEPT) ([(S])`, "$1 ALL $2"),
	mistake(`coalesce\(((?:[^(),]|\([^()]*\))+), [^(),]+\)`, "($1)"),
	mistake(` WHERE \([^()]*\)( GROUP|\)|$)`, "$1"), mistake(` AND \([^()]*\)( GROUP|\)|$)`, "$1"),
	mistake(`([=<>]) 1\b`, "$1 2"), mistake(`([=<>]) 2\b`, "$1 3"), mistake(`lower\(`, "upper("),
	mistake(`LIMIT 2`, "LIMIT 3"), mistake(` DESC`, ""),
	mistake(`\brank\(`, "dense_rank("), mistake(`'month'`, "'year'"),
	mistake(`\)::bigint`, ")"),
}

// Mutate returns a query with one small mistake, which may or may not change its meaning, and nearly always leaves it
// valid. If the query has no place for one, it comes back as it is.
func (g *Generator) Mutate(sql string) string {
	for _, s := range someOf(g, len(slips), slips) {
		places := s.pattern.FindAllStringSubmatchIndex(sql, -1)
		if len(places) > 0 {
			at := oneOf(g, places...)
			return sql[:at[0]] + string(s.pattern.ExpandString(nil, s.replacement, sql, at)) + sql[at[1]:]
		}
	}
	return sql
}
