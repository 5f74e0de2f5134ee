package prover

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Language is a language in which a problem can be written.
type Language string

// The languages.
const (
	NRC  Language = "nrc"
	SQL  Language = "sql" // PostgreSQL's
	TPTP Language = "tptp"
)

// language returns the language that the source states, or else the one that its name shows.
func (src Source) language() (Language, error) {
	language := src.Language
	switch {
	case language == NRC || language == SQL || language == TPTP:
	case language != "":
		return "", &Error{File: src.Name, Message: fmt.Sprintf("cannot read the language %q; want %s, %s or %s", language, NRC, SQL, TPTP)}
	case isTPTP(src.Name):
		language = TPTP
	case strings.EqualFold(filepath.Ext(src.Name), ".sql"):
		language = SQL
	default:
		language = NRC
	}
	if language != SQL && (src.Query != "" || len(src.Allow) > 0) {
		return "", &Error{File: src.Name, Message: "a separate query and allowed tables go with SQL only; name the file .sql, or state its language"}
	}
	return language, nil
}
