package syntax

import (
	"regexp"
	"strings"
)

// Hints end a message. They are for what people write when they know SQL or the paper's notation.
const (
	comprehensionHint = "; write a comprehension as { e for x in A, y in B where … }"
	keyHint           = "; declare a key on a line of its own, as in: key T(id)"
	quotesHint        = "; double quotes make a name, and text takes single quotes"
	sqlHint           = "; this looks like SQL, so name the file .sql or give --language sql"
)

// habitHint returns the hint, if any, for a token that is out of place.
func habitHint(t token, wanted string) string {
	switch {
	case t.symbol == "for" && wanted != "a name":
		return comprehensionHint
	case t.class == classWord && strings.EqualFold(t.text, "primary"):
		return keyHint
	}
	return ""
}

// looksLikeSQL reports whether a line near the start of a text begins an SQL statement.
func looksLikeSQL(text []byte) bool {
	const nearStart = 1 << 16
	statement := regexp.MustCompile(`(?im)^\s*(create|alter|drop)\s+\w+\s+\S|^\s*select\s.*\bfrom\b`)
	return statement.Match(text[:min(len(text), nearStart)])
}
