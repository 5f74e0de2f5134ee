package print_test

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/enginetest"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
)

var ported = flag.Int("ported", 1, "over how many random schemas to run queries on each engine")

// porting is an engine and PostgreSQL, with the same rows.
type porting struct {
	engine   *enginetest.Engine
	dialect  *dialect.Dialect
	postgres *pgtest.Database
	catalog  *catalog.Catalog
}

func TestPortOnEngines(t *testing.T) {
	schema := read(t, "testdata/port/schema.sql")
	c := catalogOf(t, schema)
	for _, p := range []porting{{dialect: dialect.DuckDB()}, {dialect: dialect.Spark()}} {
		t.Run(p.dialect.Title, func(t *testing.T) {
			p.engine = enginetest.Start(t, enginetest.Kind(strings.ToLower(p.dialect.Title)))
			p.postgres, p.catalog = pgtest.Start(t), c
			p.postgres.Run(schema)
			p.copyRows(t)
			t.Run("signatures", p.testSignatures)
			t.Run("queries", p.testQueries)
			t.Run("random", p.testRandom)
		})
	}
}

// copyRows fills the engine with PostgreSQL's tables and views, by the scripts that a counterexample would have.
func (p porting) copyRows(t *testing.T) {
	db := value.Database{Tables: map[*plan.Relation][]value.Row{}}
	for _, r := range p.catalog.Relations {
		for _, text := range p.postgres.Strings("SELECT ROW(r.*)::text FROM " + r.SQL + " r") {
			row, err := value.Parse(types.Type{Def: r.RowType}, text)
			if err != nil {
				t.Fatal(err)
			}
			db.Tables[r] = append(db.Tables[r], value.Row(row.(value.Record)))
		}
	}
	tables, tablesErr := print.PortTables(p.dialect, p.catalog.Relations)
	rows, rowsErr := print.PortRows(p.dialect, p.catalog.Relations, db)
	if err := errors.Join(tablesErr, rowsErr); err != nil {
		t.Fatal(err)
	}
	p.engine.Run(t, tables+rows)
}

func (p porting) port(t *testing.T, sql string) (string, *plan.Query, error) {
	t.Helper()
	q, err := bound(t, p.catalog.Scope, sql)
	if err != nil {
		t.Fatalf("%v\n%s", err, sql)
	}
	text, err := print.Port(p.dialect, q)
	return text, q, err
}

// compare checks that a query gives the same columns and rows on both sides, and in the same order if it has ORDER BY.
func (p porting) compare(t *testing.T, sql string) {
	t.Helper()
	text, q, err := p.port(t, sql)
	if err != nil {
		t.Fatalf("%v\n%s", err, sql)
	}
	result := p.engine.Query(t, text)
	var got, want [][]string
	for _, row := range result.Rows {
		got = append(got, cells(t, row))
	}
	for _, object := range p.postgres.For(t).Strings("SELECT to_json(ROW(q.*))::text FROM (" + sql + ") q") {
		var fields map[string]json.RawMessage
		if err := json.Unmarshal([]byte(object), &fields); err != nil {
			t.Fatal(err)
		}
		row := make([]json.RawMessage, len(fields))
		for i := range row {
			row[i] = fields["f"+strconv.Itoa(i+1)]
		}
		want = append(want, cells(t, row))
	}
	if len(q.Order) == 0 {
		slices.SortFunc(got, slices.Compare)
		slices.SortFunc(want, slices.Compare)
	}
	if len(got) != len(want) || len(result.Columns) != len(q.Outputs) {
		t.Fatalf("got  %v\nwant %v\n%s", got, want, text)
	}
	for i, o := range q.Outputs {
		column := func(rows [][]string) (cells []string) {
			for _, row := range rows {
				cells = append(cells, row[i])
			}
			return cells
		}
		if result.Columns[i] != o.Name || !slices.Equal(column(got), column(want)) {
			t.Errorf("%s is %s: %v\nwant %v\n%.600s", o.Name, result.Columns[i], column(got), column(want), text)
		}
	}
}

var (
	decimal = regexp.MustCompile(`^"?(-?\d+)(\.\d*?)?0*"?$`)
	moment  = regexp.MustCompile(`^("\d{4}-\d\d-\d\d)T`)
)

// cells spells values in one way: a number without needless zeros, and an array in sorted order.
func cells(t *testing.T, values []json.RawMessage) (texts []string) {
	for _, v := range values {
		var items []json.RawMessage
		var fields map[string]json.RawMessage
		var text string
		switch match := decimal.FindStringSubmatch(string(v)); {
		case match != nil:
			text = match[1] + strings.TrimSuffix(match[2], ".")
		case v[0] == '[' && json.Unmarshal(v, &items) == nil:
			text = fmt.Sprint(slices.Sorted(slices.Values(cells(t, items))))
		case v[0] == '{' && json.Unmarshal(v, &fields) == nil:
			for _, name := range slices.Sorted(maps.Keys(fields)) {
				text += name + "=" + cells(t, []json.RawMessage{fields[name]})[0] + ";"
			}
		case v[0] == '"' && json.Unmarshal(v, &text) == nil:
			text = moment.ReplaceAllString(strconv.Quote(text), "$1 ")
		default:
			text = string(v)
		}
		texts = append(texts, text)
	}
	return texts
}

// operands returns expressions that fit a word of a signature. Those for a later argument are never zero.
func operands(word string, position int) []string {
	n := strconv.Itoa(min(position, 1) + 1)
	switch word {
	case "int":
		return []string{"int4_" + n, "int2_" + n, "int8_" + n}
	case "bytes":
		return []string{"text_" + n + ` COLLATE "C"`}
	case "pattern":
		return []string{`'a%'`, `'_'`, `'%\%%'`, `'%\\%'`, `'%_b'`, `'a.*'`}
	case "natural":
		return []string{"0", "1", "9"}
	case "positive":
		return []string{"1", "3"}
	}
	if strings.HasPrefix(word, "'") {
		return []string{word}
	}
	return []string{word + "_" + n}
}

// uses returns the expressions that a signature stands for.
func uses(signature string) (exprs []string) {
	name, list, _ := strings.Cut(strings.TrimSuffix(signature, ")"), "(")
	words := strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
	if name == "cast" {
		targets := map[string][]string{"int": {"int4", "int8"}, "numeric": {"numeric", "numeric(20,1)", "numeric(20)"}}[words[1]]
		for _, to := range append(targets, strings.Replace(words[1], "int", "int4", 1)) {
			for _, operand := range operands(words[0], 0) {
				exprs = append(exprs, operand+"::"+to)
			}
		}
		return exprs
	}
	choices := [][]string{nil}
	for i, word := range words {
		var longer [][]string
		for _, args := range choices {
			for _, operand := range operands(word, i) {
				longer = append(longer, append(slices.Clone(args), operand))
			}
		}
		choices = longer
	}
	for _, args := range choices {
		switch {
		case name == "count" && args == nil:
			exprs = append(exprs, "count(*)")
		case name[0] >= 'a' && name[0] <= 'z':
			exprs = append(exprs, "pg_catalog."+name+"("+strings.Join(args, ", ")+")")
		case len(args) == 1:
			exprs = append(exprs, name+args[0])
		default:
			exprs = append(exprs, "("+args[0]+") "+name+" ("+args[1]+")")
		}
	}
	return exprs
}

// testSignatures runs every counterpart in the dialect's table, many to a query.
func (p porting) testSignatures(t *testing.T) {
	shapes := []struct {
		item, query string
		items       []string
	}{
		{item: "%s", query: "SELECT id, %s FROM sample ORDER BY id"},
		{item: "%s", query: "SELECT bool_2, %s FROM sample GROUP BY bool_2 ORDER BY bool_2"},
		{item: "%s OVER (ORDER BY id)", query: "SELECT id, %s FROM sample ORDER BY id"},
	}
	for _, signature := range p.dialect.Signatures() {
		used := false
		for _, e := range uses(signature) {
			for i, shape := range shapes {
				item := fmt.Sprintf(shape.item, e)
				if _, err := bound(t, p.catalog.Scope, fmt.Sprintf(shape.query, item)); err == nil {
					name := strings.NewReplacer("pg_catalog.", "", `"`, "").Replace(e)
					shapes[i].items, used = append(shapes[i].items, fmt.Sprintf(`%s AS "%.60s"`, item, name)), true
					break
				}
			}
		}
		if !used {
			t.Errorf("PostgreSQL has no %s", signature)
		}
	}
	for _, shape := range shapes {
		for items := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(shape.items))), 90) {
			p.compare(t, fmt.Sprintf(shape.query, strings.Join(items, ", ")))
		}
	}
	p.compare(t, "SELECT "+strings.Join(shapes[1].items, ", ")+" FROM sample WHERE id < 0")
}

// testQueries runs each line of a file. One that ends in "-- ENGINES: WHAT" must be refused by those
// engines, for that reason.
func (p porting) testQueries(t *testing.T) {
	for i, line := range strings.Split(strings.TrimSpace(read(t, "testdata/port/queries.sql")), "\n") {
		sql, note, _ := strings.Cut(line, "; -- ")
		engines, what, _ := strings.Cut(note, ": ")
		t.Run(strconv.Itoa(i+1), func(t *testing.T) {
			sql = strings.TrimSuffix(sql, ";")
			if engines != "both" && engines != p.dialect.Title {
				p.compare(t, sql)
				return
			}
			text, _, err := p.port(t, sql)
			if _, lacks := errors.AsType[*dialect.Lack](err); !lacks || !strings.Contains(err.Error(), what) {
				t.Errorf("got %v, want an error about %s\n%s", err, what, text)
			}
		})
	}
}

var unscaled = regexp.MustCompile(` numeric([^(])`)

// testRandom compares the random queries that have a counterpart.
func (p porting) testRandom(t *testing.T) {
	queries := map[enginetest.Kind]int{enginetest.DuckDB: 100, enginetest.Spark: 10}[p.engine.Kind]
	for seed, schemas := uint64(0), 0; schemas < *ported; seed++ {
		g := sqlgen.New(seed)
		s := g.Schema()
		schema := unscaled.ReplaceAllString(s.SQL(), " numeric(12,3)$1")
		if strings.Contains(schema, "json") {
			continue
		}
		schemas++
		p.catalog = catalogOf(t, schema)
		p.postgres.Reset()
		p.postgres.Run(schema + g.Data(s).SQL())
		p.engine.Reset(t)
		p.copyRows(t)
		for ran := 0; ran < queries; {
			sql := "SELECT * FROM (" + g.Query(s, 2) + ") q"
			if _, _, err := p.port(t, sql); err == nil {
				ran++
				t.Run(fmt.Sprint(seed, "/", ran), func(t *testing.T) { p.compare(t, sql) })
			}
		}
	}
}

func TestPortRefusesAnInheritedOrder(t *testing.T) {
	c := catalogOf(t, "CREATE TABLE t (a integer, b integer); CREATE VIEW sorted AS SELECT a, b FROM t ORDER BY b;")
	for sql, refused := range map[string]bool{
		"SELECT a FROM sorted LIMIT 3":                                  true,
		"SELECT a FROM (SELECT a FROM sorted) s OFFSET 1":               true,
		"SELECT DISTINCT ON (a) b FROM sorted":                          true,
		"SELECT ARRAY(SELECT a FROM sorted)":                            true,
		"SELECT a, array_agg(b) FROM (TABLE t ORDER BY b) s GROUP BY a": true,
		"SELECT a, array_agg(b) FROM sorted GROUP BY a ORDER BY a":      true,
		"SELECT a FROM sorted":                                          false,
		"SELECT a FROM sorted ORDER BY b LIMIT 3":                       false,
		"SELECT array_agg(a ORDER BY b), count(*) FROM sorted":          false,
		"SELECT array_agg(a) FROM t LIMIT 1":                            false,
	} {
		_, _, err := porting{dialect: dialect.DuckDB(), catalog: c}.port(t, sql)
		if refused != (err != nil) || refused && !strings.Contains(err.Error(), "relies on the order") {
			t.Errorf("got the error %v, for %s", err, sql)
		}
	}
}
