package scalar

import (
	"regexp"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// The parts of the regular expressions that Go and PostgreSQL surely read alike, on ASCII text.
const (
	escapedSign = `\\[!-/:-@\[-` + "`" + `{-~]`
	listItem    = `\\[dswnt]|` + escapedSign + `|\[:(?:alpha|digit|alnum|space|upper|lower|xdigit):\]|` +
		`[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[^\[\]\\-]`
	oneCharacter = `\\[dswDSWnt]|` + escapedSign + `|\[\^?-?(?:` + listItem + `)+-?\]|[^\\\[\](){}|*+?^$]`
	repetition   = `(?:[*+?]|\{(?:\d\d?|1\d\d|2[0-4]\d|25[0-5])(?:,(?:\d\d?|1\d\d|2[0-4]\d|25[0-5])?)?\})`
)

var (
	// sharedSyntax matches such an expression, provided that Go compiles it.
	sharedSyntax = regexp.MustCompile(`^(?:(?:` + oneCharacter + `|\))` + repetition + `?|\((?:\?:)?|[|^$])*$`)
	// oddSyntax matches what sharedSyntax would take amiss: a count with a leading zero, or a list that starts with ^].
	oddSyntax = regexp.MustCompile(`[{,]0\d|\[\^?\]`)
	// choice matches an alternative or a repeated group. Without those, both give a group the same text.
	choice = regexp.MustCompile(`\||\)[*+?{]`)
)

// regexp compiles the second argument, to be matched against the first.
func (c call) regexp(flags string) (*regexp.Regexp, error) {
	text, pattern := c.text(0), c.text(1)
	switch {
	case flags != "" && flags != "i", !c.usualLetters(text, pattern), len(text)*len(pattern) > mostBytes,
		strings.Contains(text, "\v"), // a space only to PostgreSQL
		!sharedSyntax.MatchString(pattern), oddSyntax.MatchString(pattern):
		return nil, errUnknown
	}
	compiled, err := regexp.Compile("(?s" + flags + ")" + pattern)
	if err != nil {
		return nil, errUnknown
	}
	compiled.Longest()
	return compiled, nil
}

func (c call) matches(flags string) (value.Value, error) {
	compiled, err := c.regexp(flags)
	if err != nil {
		return nil, err
	}
	return c.verdict(compiled.MatchString(c.text(0))), nil
}

// find returns the places of the first match, or of all if limit is -1, each with those of its groups.
func (c call) find(flags string, limit int, withGroups bool) ([][]int, error) {
	compiled, err := c.regexp(flags)
	if err != nil || withGroups && compiled.NumSubexp() > 0 && choice.MatchString(c.text(1)) {
		return nil, errUnknown
	} else if limit < 0 && compiled.MatchString("") { // the two step over an empty match differently
		return nil, errUnknown
	}
	return compiled.FindAllStringSubmatchIndex(c.text(0), limit), nil
}

// global takes the flag g out of some flags, and returns the limit for find.
func global(flags string) (others string, limit int) {
	if strings.Contains(flags, "g") {
		return strings.ReplaceAll(flags, "g", ""), -1
	}
	return flags, 1
}

// captures returns an array for each match: the texts of its groups, or its own if it has none.
func (c call) captures(flags string, limit int) (arrays []value.Value, err error) {
	found, err := c.find(flags, limit, true)
	for _, places := range found {
		if len(places) > 2 {
			places = places[2:]
		}
		var array value.Array
		for i := 0; i < len(places); i += 2 {
			array.Items = append(array.Items, value.Text(c.text(0)[places[i]:places[i+1]]))
		}
		arrays = append(arrays, array)
	}
	return arrays, err
}

func (c call) firstCapture() (value.Value, error) {
	found, err := c.captures("", 1)
	if len(found) == 0 {
		return nil, err
	}
	return found[0].(value.Array).Items[0], nil
}

func (c call) replaceMatches() (value.Value, error) {
	text, replacement := c.text(0), c.text(2)
	flags, limit := global(c.textOr(3, ""))
	found, err := c.find(flags, limit, strings.Contains(replacement, `\`))
	if err != nil || len(text)*len(replacement) > mostBytes {
		return nil, errUnknown
	}
	var result strings.Builder
	done := 0
	for _, places := range found {
		result.WriteString(text[done:places[0]])
		done = places[1]
		for i, piece := range strings.Split(replacement, `\`) {
			if i > 0 && (piece == "" || piece[0] < '1' || piece[0] > '9' || 2*int(piece[0]-'0') >= len(places)) {
				return nil, errUnknown
			} else if i > 0 {
				group := 2 * int(piece[0]-'0')
				piece = text[places[group]:places[group+1]] + piece[1:]
			}
			result.WriteString(piece)
		}
	}
	return value.Text(result.String() + text[done:]), nil
}

func (c call) splitAtMatches() (parts []value.Value, err error) {
	found, err := c.find(c.textOr(2, ""), -1, false)
	done := 0
	for _, places := range found {
		parts = append(parts, value.Text(c.text(0)[done:places[0]]))
		done = places[1]
	}
	return append(parts, value.Text(c.text(0)[done:])), err
}
