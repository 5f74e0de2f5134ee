package scalar

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) patterns() (value.Value, error) {
	if !c.bytesEqual() {
		return nil, errUnknown
	}
	switch c.signature {
	case "~~(text,text)", "~~(bpchar,text)", "!~~(text,text)", "!~~(bpchar,text)":
		return c.like(c.text(0), c.text(1))
	case "~~*(text,text)", "~~*(bpchar,text)", "!~~*(text,text)", "!~~*(bpchar,text)":
		if !c.usualLetters(c.text(0), c.text(1)) {
			return nil, errUnknown
		}
		return c.like(strings.ToLower(c.text(0)), strings.ToLower(c.text(1)))
	case "like_escape(text,text)":
		return likeEscape(c.text(0), []rune(c.text(1)))
	case "similar_to_escape(text)":
		return similarToRegexp(c.text(0))
	case "~(text,text)", "~(bpchar,text)", "!~(text,text)", "!~(bpchar,text)":
		return c.matches("")
	case "~*(text,text)", "~*(bpchar,text)", "!~*(text,text)", "!~*(bpchar,text)":
		return c.matches("i")
	case "regexp_like(text,text)", "regexp_like(text,text,text)":
		return c.matches(c.textOr(2, ""))
	case "substring(text,text)":
		return c.firstCapture()
	case "regexp_match(text,text)", "regexp_match(text,text,text)":
		found, err := c.captures(c.textOr(2, ""), 1)
		if len(found) == 0 {
			return nil, err
		}
		return found[0], nil
	case "regexp_replace(text,text,text)", "regexp_replace(text,text,text,text)":
		return c.replaceMatches()
	case "regexp_split_to_array(text,text)", "regexp_split_to_array(text,text,text)":
		parts, err := c.splitAtMatches()
		return value.Array{Items: parts}, err
	}
	return nil, errUnknown
}

// verdict returns the result of a test that the call may negate.
func (c call) verdict(holds bool) value.Value { return value.Bool(holds != (c.Func.Name[0] == '!')) }

// like keeps, for each prefix of the text, whether the pattern so far matches it.
func (c call) like(text, pattern string) (value.Value, error) {
	if len(text)*len(pattern) > mostBytes {
		return nil, errUnknown
	}
	runes := []rune(text)
	matched := make([]bool, len(runes)+1)
	matched[0] = true
	escaped := false
	for _, p := range pattern {
		switch {
		case p == '\\' && !escaped:
			escaped = true
			continue
		case p == '%' && !escaped:
			for i := range runes {
				matched[i+1] = matched[i+1] || matched[i]
			}
		default:
			for i, r := range slices.Backward(runes) {
				matched[i+1] = matched[i] && (r == p || p == '_' && !escaped)
			}
			matched[0] = false
		}
		escaped = false
	}
	if escaped { // an error, but only if matching gets that far
		return nil, errUnknown
	}
	return c.verdict(matched[len(runes)]), nil
}

// likeEscape rewrites a pattern so that its escape is the backslash.
func likeEscape(pattern string, escape []rune) (value.Value, error) {
	if len(escape) > 1 {
		return nil, errUnknown
	} else if string(escape) == `\` {
		return value.Text(pattern), nil
	}
	var result []rune
	escaped := false
	for _, r := range pattern {
		escapes := !escaped && slices.Contains(escape, r)
		if escapes || r == '\\' && !escaped {
			result = append(result, '\\')
		}
		if !escapes {
			result = append(result, r)
		}
		escaped = escapes
	}
	return value.Text(result), nil
}

// similarToRegexp translates a pattern of SIMILAR TO that has no escape, and only plain lists in brackets.
func similarToRegexp(pattern string) (value.Value, error) {
	if strings.Contains(pattern, `\`) || strings.Contains(pattern, "[]") || strings.Contains(pattern, "[^]") {
		return nil, errUnknown
	}
	outside := strings.NewReplacer("%", ".*", "_", ".", "(", "(?:", ".", `\.`, "^", `\^`, "$", `\$`)
	pieces := strings.Split(pattern, "[")
	pieces[0] = outside.Replace(pieces[0])
	for i := 1; i < len(pieces); i++ {
		list, rest, closed := strings.Cut(pieces[i], "]")
		if !closed {
			return nil, errUnknown
		}
		pieces[i] = list + "]" + outside.Replace(rest)
	}
	return value.Text("^(?:" + strings.Join(pieces, "[") + ")$"), nil
}
