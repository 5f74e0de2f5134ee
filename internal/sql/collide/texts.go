package collide

import (
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// matching returns a few texts that are likely to match, if the second argument of a function is a pattern.
func matching(f *plan.Function, pattern string) (texts []string) {
	switch {
	case f.Is("~~", "~~*", "!~~", "!~~*", "like", "notlike"):
		for _, fill := range [][2]string{{"a", "a"}, {"", "b"}, {"b", "c"}, {"ab", "d"}} {
			texts = append(texts, strings.NewReplacer(`\%`, "%",
				`\_`, "_", "%", fill[0], "_", fill[1]).Replace(pattern))
		}
	case f.Is("~", "~*", "!~", "!~*", "substring") || strings.HasPrefix(f.Name, "regexp_"):
		tree, err := syntax.Parse(strings.NewReplacer(`\m`, "", `\M`, "", `\y`, "", `\Z`, "").Replace(pattern),
			syntax.Perl)
		for variant := 0; err == nil && variant < 4; variant++ {
			texts = append(texts, string(appendMatch(nil, tree, variant)))
		}
	}
	return slices.Compact(texts)
}

// appendMatch appends a short text that matches a regular expression. Variants differ wherever there is a choice.
func appendMatch(text []rune, re *syntax.Regexp, variant int) []rune {
	parts, times := re.Sub, 1
	switch re.Op {
	case syntax.OpLiteral:
		return append(text, re.Rune...)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return append(text, 'a'+rune(variant))
	case syntax.OpCharClass:
		return append(text, memberOf(re.Rune, variant))
	case syntax.OpAlternate:
		parts = parts[variant%len(parts):][:1]
	case syntax.OpStar, syntax.OpQuest:
		times = variant % 2
	case syntax.OpRepeat:
		times = re.Min
	}
	for range times {
		for _, part := range parts {
			if len(text) < maxLength {
				text = appendMatch(text, part, variant)
			}
		}
	}
	return text
}

// memberOf returns a readable character of a class, which is given as the ends of its ranges.
func memberOf(ranges []rune, variant int) rune {
	var members []rune
	for _, r := range "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ-_ .,:;/@#+*" {
		for pair := range slices.Chunk(ranges, 2) {
			if pair[0] <= r && r <= pair[1] {
				members = append(members, r)
			}
		}
	}
	if len(members) > 0 {
		return members[variant%len(members)]
	} else if len(ranges) > 0 {
		return max(ranges[0], '!')
	}
	return 'a'
}

// word returns the nth of a, b, …, z, aa, ab, …, counting from 0.
func word(n int) string {
	const letters = 26
	last := string(rune('a' + n%letters))
	if n < letters {
		return last
	}
	return word(n/letters-1) + last
}

// withNext returns a text in which one digit or letter is replaced by another of its kind.
func withNext(letters []rune, at int) string {
	letters = slices.Clone(letters)
	for _, kind := range [][2]rune{{'0', '9'}, {'a', 'z'}, {'A', 'Z'}} {
		if first, last := kind[0], kind[1]; first <= letters[at] && letters[at] <= last {
			letters[at] = first + (letters[at]-first+1)%(last-first+1)
		}
	}
	return string(letters)
}
