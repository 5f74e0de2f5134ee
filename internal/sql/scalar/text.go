package scalar

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) texts() (value.Value, error) {
	if !c.bytesEqual() {
		return nil, errUnknown
	}
	switch c.signature {
	case "length(text)", "char_length(text)", "character_length(text)":
		return value.Int(length(c.text(0))), nil
	case "length(bpchar)", "char_length(bpchar)", "character_length(bpchar)":
		return value.Int(length(strings.TrimRight(c.text(0), " "))), nil
	case "octet_length(text)", "octet_length(bpchar)":
		return value.Int(len(c.text(0))), nil
	case "lower(text)":
		return c.fold(strings.ToLower)
	case "upper(text)":
		return c.fold(strings.ToUpper)
	case "initcap(text)":
		return c.initcap()
	case "btrim(text)", "btrim(text,text)":
		return value.Text(strings.Trim(c.text(0), c.textOr(1, " "))), nil
	case "ltrim(text)", "ltrim(text,text)":
		return value.Text(strings.TrimLeft(c.text(0), c.textOr(1, " "))), nil
	case "rtrim(text)", "rtrim(text,text)":
		return value.Text(strings.TrimRight(c.text(0), c.textOr(1, " "))), nil
	case "substr(text,int)", "substring(text,int)":
		return value.Text(characters(c.text(0), c.int(1)-1, length(c.text(0)))), nil
	case "substr(text,int,int)", "substring(text,int,int)":
		if c.int(2) < 0 {
			return nil, errors.New("negative substring length not allowed")
		}
		return value.Text(characters(c.text(0), c.int(1)-1, c.int(1)-1+c.int(2))), nil
	case "left(text,int)":
		return value.Text(characters(c.text(0), 0, c.count())), nil
	case "right(text,int)":
		if c.int(1) < -mostBytes { // the least integer overflows there
			return nil, errUnknown
		}
		return value.Text(characters(c.text(0), length(c.text(0))-c.count(), length(c.text(0)))), nil
	case "strpos(text,text)", "position(text,text)":
		before, _, found := strings.Cut(c.text(0), c.text(1))
		if !found {
			return value.Int(0), nil
		}
		return value.Int(length(before) + 1), nil
	case "starts_with(text,text)", "^@(text,text)":
		return value.Bool(strings.HasPrefix(c.text(0), c.text(1))), nil
	case "replace(text,text,text)":
		if c.text(1) == "" {
			return c.args[0], nil
		} else if strings.Count(c.text(0), c.text(1))*len(c.text(2)) > mostBytes {
			return nil, errUnknown
		}
		return value.Text(strings.ReplaceAll(c.text(0), c.text(1), c.text(2))), nil
	case "translate(text,text,text)":
		return translate(c.text(0), []rune(c.text(1)), []rune(c.text(2))), nil
	case "split_part(text,text,int)":
		return splitPart(c.text(0), c.text(1), c.int(2))
	case "reverse(text)":
		runes := []rune(c.text(0))
		slices.Reverse(runes)
		return value.Text(runes), nil
	case "repeat(text,int)":
		if c.int(1) > mostBytes || c.int(1)*int64(len(c.text(0))) > mostBytes {
			return nil, errUnknown
		}
		return value.Text(strings.Repeat(c.text(0), int(max(0, c.int(1))))), nil
	case "lpad(text,int)", "lpad(text,int,text)", "rpad(text,int)", "rpad(text,int,text)":
		return c.pad()
	case "ascii(text)":
		first, _ := utf8.DecodeRuneInString(c.text(0) + "\x00")
		return value.Int(first), nil
	case "chr(int)":
		if c.int(0) <= 0 || !utf8.ValidRune(rune(c.int(0))) {
			return nil, errors.New("requested character is not valid")
		}
		return value.Text(rune(c.int(0))), nil
	case "quote_literal(text)":
		return value.Text(quoteLiteral(c.text(0))), nil
	}
	if c.Func.Name == "||" && c.Result.Is("text") {
		return c.concatenate()
	}
	return nil, errUnknown
}

// bytesEqual reports whether the call's collation takes texts to be equal only if their bytes are.
func (c call) bytesEqual() bool { return c.Collation == nil || c.Collation.Deterministic }

// usualLetters reports whether the call's collation treats the letters of some texts as every usual locale does.
func (c call) usualLetters(texts ...string) bool {
	beyondASCII := func(r rune) bool { return r >= utf8.RuneSelf }
	return (c.Collation == nil || c.Collation.Bytewise()) &&
		!slices.ContainsFunc(texts, func(text string) bool { return strings.ContainsFunc(text, beyondASCII) })
}

// textOr returns an argument that may be left out.
func (c call) textOr(i int, otherwise string) string {
	if i < len(c.args) {
		return c.text(i)
	}
	return otherwise
}

func length(text string) int64 { return int64(utf8.RuneCountInString(text)) }

// characters returns those of a text that lie between two positions, counted from 0.
func characters(text string, from, to int64) string {
	runes := []rune(text)
	from, to = max(from, 0), min(to, int64(len(runes)))
	if from >= to {
		return ""
	}
	return string(runes[from:to])
}

// count returns how many characters left or right keeps.
func (c call) count() int64 {
	if c.int(1) < 0 {
		return length(c.text(0)) + c.int(1)
	}
	return c.int(1)
}

func (c call) fold(f func(string) string) (value.Value, error) {
	if !c.usualLetters(c.text(0)) {
		return nil, errUnknown
	}
	return value.Text(f(c.text(0))), nil
}

// initcap is known for letters, spaces and hyphens. The C library and ICU find other words differently.
func (c call) initcap() (value.Value, error) {
	text := []byte(strings.ToLower(c.text(0)))
	if !c.usualLetters(c.text(0)) || strings.Trim(string(text), "abcdefghijklmnopqrstuvwxyz -") != "" {
		return nil, errUnknown
	}
	for i, letter := range text {
		if letter >= 'a' && (i == 0 || text[i-1] == ' ' || text[i-1] == '-') {
			text[i] -= 'a' - 'A'
		}
	}
	return value.Text(text), nil
}

func translate(text string, from, to []rune) value.Value {
	return value.Text(strings.Map(func(r rune) rune {
		i := slices.Index(from, r)
		if i < 0 {
			return r
		} else if i < len(to) {
			return to[i]
		}
		return -1
	}, text))
}

func splitPart(text, separator string, n int64) (value.Value, error) {
	parts := []string{text}
	if separator != "" {
		parts = strings.Split(text, separator)
	}
	if n == 0 {
		return nil, errors.New("field position must not be zero")
	} else if n < 0 {
		n += int64(len(parts)) + 1
	}
	if n < 1 || n > int64(len(parts)) {
		return value.Text(""), nil
	}
	return value.Text(parts[n-1]), nil
}

func (c call) pad() (value.Value, error) {
	if c.int(1) > mostBytes {
		return nil, errUnknown
	}
	text, fill := characters(c.text(0), 0, c.int(1)), []rune(c.textOr(2, " "))
	var padding []rune
	for i := 0; len(fill) > 0 && int64(i) < c.int(1)-length(c.text(0)); i++ {
		padding = append(padding, fill[i%len(fill)])
	}
	if c.Func.Name == "lpad" {
		return value.Text(string(padding) + text), nil
	}
	return value.Text(text + string(padding)), nil
}

// concatenate is ||, which casts an operand of another type to text.
func (c call) concatenate() (value.Value, error) {
	texts, err := each(c.args, func(i int, arg value.Value) (value.Value, error) {
		return cast(arg, c.Args[i].Type(), c.Result.Unmodified(), false)
	})
	if err != nil {
		return nil, err
	}
	return join(texts, "")
}

// join prints the values that are not NULL, with a separator.
func join(values []value.Value, separator string) (value.Value, error) {
	var texts []string
	size := 0
	for _, v := range values {
		if v == nil {
			continue
		}
		text, err := output(v)
		size += len(text) + len(separator)
		if err != nil || size > mostBytes {
			return nil, errUnknown
		}
		texts = append(texts, text)
	}
	return value.Text(strings.Join(texts, separator)), nil
}

func quoteLiteral(text string) string {
	quoted := "'" + strings.NewReplacer("'", "''", `\`, `\\`).Replace(text) + "'"
	if strings.Contains(text, `\`) {
		return "E" + quoted
	}
	return quoted
}

func (c call) quoteNullable() (value.Value, error) {
	if c.signature != "quote_nullable(text)" {
		return nil, errUnknown
	} else if c.args[0] == nil {
		return value.Text("NULL"), nil
	}
	return value.Text(quoteLiteral(c.text(0))), nil
}

// format knows %%, and %s and %L with or without a position of one digit.
func (c call) format() (value.Value, error) {
	if c.args[0] == nil {
		return nil, nil
	}
	var pieces []value.Value
	for rest, next := c.text(0), 1; ; {
		plain, after, found := strings.Cut(rest, "%")
		pieces = append(pieces, value.Text(plain))
		if !found {
			return join(pieces, "")
		} else if strings.HasPrefix(after, "%") {
			pieces, rest = append(pieces, value.Text("%")), after[1:]
			continue
		}
		if len(after) > 1 && after[1] == '$' {
			next, _ = strconv.Atoi(after[:1])
			after = after[2:]
		}
		if next < 1 || next >= len(c.args) || after == "" ||
			after[0] != 's' && after[0] != 'L' || !printable(c.args[next]) {
			return nil, errUnknown
		}
		arg := c.args[next]
		if after[0] == 'L' && arg == nil {
			arg = value.Text("NULL")
		} else if after[0] == 'L' && value.Settled(arg) {
			arg = value.Text(quoteLiteral(arg.String()))
		}
		pieces, rest, next = append(pieces, arg), after[1:], next+1
	}
}
