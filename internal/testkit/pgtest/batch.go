package pgtest

import (
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// Results runs a script in one round trip, and returns the rows of each statement that returns any columns.
// A cell is nil for NULL, and otherwise the text that PostgreSQL prints. An error undoes the whole script.
func (db *Database) Results(script string) (tables [][][][]byte, err error) {
	reader := db.conn.PgConn().Exec(context.Background(), script)
	for reader.NextResult() {
		hasColumns := len(reader.ResultReader().FieldDescriptions()) > 0
		result := reader.ResultReader().Read()
		if hasColumns {
			tables = append(tables, result.Rows)
		}
	}
	return tables, reader.Close()
}

// Collection says what matters in a list of rows or of elements.
type Collection uint8

// The ways to read a list.
const (
	AsSet Collection = iota
	AsMultiset
	AsList
)

// AsJSON returns a query with one row, which has a JSON array of the rows of another.
func AsJSON(query string) string {
	return "SELECT coalesce(json_agg(result.*), '[]') FROM (" + query + "\n) result"
}

// Normal returns one text for all the results of AsJSON that are the same, with rows and arrays read in the given ways.
// It ignores the names of the columns, and rounds numbers to nine places.
func Normal(result []byte, rows, arrays Collection) (string, error) {
	decoder := json.NewDecoder(strings.NewReader(string(result)))
	decoder.UseNumber()
	return normal(decoder, 0, rows, arrays)
}

func normal(decoder *json.Decoder, depth int, as, arrays Collection) (string, error) {
	token, err := decoder.Token()
	opener, compound := token.(json.Delim)
	if number, ok := token.(json.Number); ok {
		n, _ := new(big.Rat).SetString(string(number))
		return n.FloatString(9), nil
	} else if !compound {
		return fmt.Sprintf("%#v", token), err
	}
	var parts []string
	for decoder.More() {
		var name json.Token
		if opener == '{' {
			name, _ = decoder.Token() // an error shows again in the value
		}
		part, err := normal(decoder, depth+1, arrays, arrays)
		if err != nil {
			return "", err
		}
		if opener == '{' && depth > 1 {
			part = fmt.Sprintf("%q:%s", name, part)
		}
		parts = append(parts, part)
	}
	if opener == '[' && as != AsList || opener == '{' && depth > 1 {
		slices.Sort(parts)
	}
	if opener == '[' && as == AsSet {
		parts = slices.Compact(parts)
	}
	closer, err := decoder.Token()
	return fmt.Sprint(opener, strings.Join(parts, ","), closer), err
}
