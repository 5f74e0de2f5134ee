package parse

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/source"
)

// Session is what psql keeps from one statement to the next, and from a file to those that it includes.
// The zero value is ready for use.
type Session struct {
	variables map[string]string
	unknown   map[string]bool // the variables that are set, to a value that is not known
	escapes   bool            // standard_conforming_strings is off
	moved     bool            // by \cd
}

// CommandKind is the sort of a Command.
type CommandKind uint8

// The psql commands that may bear on a schema.
const (
	Include  CommandKind = iota // \i or \ir
	Connect                     // \connect, which starts a new session on the server
	Generate                    // \gexec, which runs the results of its statement
	Capture                     // \gset, which puts the results of its statement in variables
	Foreign                     // it runs code that is not in the script, such as a shell's
)

// Command is a psql command.
type Command struct {
	Kind CommandKind
	Name string // as written, with its backslash
	File string // for an Include
	// User is the one that a Connect names, or is empty. AnyUser says that it may name one that cannot be told.
	User    string
	AnyUser bool

	offset int
}

// truth is the value of a condition of psql's.
type truth uint8

const (
	no truth = iota
	maybe
	yes
)

// branch is an open \if.
type branch struct {
	at    int
	runs  truth // the current arm, given the \if commands around it
	taken truth // some earlier arm, or this one
}

func (c *cutter) running() truth {
	if len(c.branches) == 0 {
		return yes
	}
	return c.branches[len(c.branches)-1].runs
}

func (c *cutter) active() bool      { return c.running() != no }
func (c *cutter) conditional() bool { return c.running() == maybe }

// quiet lists the commands that only show something, or change how psql shows it. So do all that start with \d.
const quiet = ` restrict unrestrict echo qecho warn encoding timing pset a C f H t T x o out p print w write l l+ list
 sf sf+ sv sv+ z conninfo copyright errverbose h help ? s setenv password lo_import lo_export lo_list lo_unlink `

// psqlCommand passes a command that starts with a backslash.
func (c *cutter) psqlCommand(p *piece) error {
	from := c.at
	line := c.line()
	name := line[1:]
	if end := strings.IndexFunc(name, endsArgument); end >= 0 {
		name = name[:end]
	}
	rest := line[1+len(name):]
	var args []string
	known := true
	if name != "copy" && name != "!" { // these take the whole line
		args, known, rest = c.arguments(rest)
		c.at -= len(strings.TrimPrefix(rest, `\\`))
	}
	p.edits = append(p.edits, blank(from, c.at))
	switch {
	case slices.Contains(strings.Fields(quiet), name), strings.HasPrefix(name, "d"):
	case c.session == nil && slices.Contains([]string{"connect", "c", "set"}, name):
	case c.session == nil:
		return c.file.Errorf(from, "the psql command %.40q is not supported here", name)
	case slices.Contains([]string{"if", "elif", "else", "endif"}, name):
		if p.start >= 0 {
			return c.file.Errorf(from, `\%s inside a statement is not supported; end the statement first`, name)
		}
		return c.branch(name, from, args, known)
	case !c.active():
	case name == "copy":
		words := strings.Fields(strings.ToLower(strings.ReplaceAll(rest, ";", " ")))
		if i := slices.Index(words, "stdin"); i > 0 && words[i-1] == "from" && !c.copyData() {
			return c.file.Errorf(from, `the data of this \copy is never ended by a line with \. alone`)
		}
	default:
		return c.act(p, &Command{Name: `\` + name, offset: from}, args, known)
	}
	return nil
}

// act follows a command that changes the session, or runs something.
func (c *cutter) act(p *piece, command *Command, args []string, known bool) error {
	s, first := c.session, append(args, "")[0]
	switch command.Name[1:] {
	case "set", "unset", "prompt", "getenv":
		if command.Name == `\prompt` && len(args) > 0 {
			first = args[len(args)-1]
		}
		s.assign(first, strings.Join(args[min(len(args), 1):], ""), known && command.Name == `\set` && !c.conditional())
		if command.Name == `\unset` && !c.conditional() {
			delete(s.unknown, first)
		}
		return nil
	case "cd":
		s.moved = true
		return nil
	case "r", "reset", "gdesc":
		*p = piece{start: -1}
		return nil
	case "g", "gx", "crosstabview", ";":
		p.ended = true
		return nil
	case "q", "quit":
		if !c.conditional() { // what follows one that may not run is read as if it did not
			p.edits, c.at, c.branches = append(p.edits, blank(c.at, len(c.file.Text))), len(c.file.Text), nil
		}
		return nil
	case "gexec":
		command.Kind = Generate
	case "gset":
		command.Kind = Capture
		for name := range s.variables { // it may set any that has its prefix, and that the statement names
			if rest, ok := strings.CutPrefix(name, first); ok &&
				strings.Contains(strings.ToLower(c.file.Text[max(p.start, 0):c.at]), rest) {
				s.assign(name, "", false)
			}
		}
	case "c", "connect":
		command.Kind, s.escapes = Connect, false
		command.User, command.AnyUser = connectingUser(args, known)
	case "i", "include", "ir", "include_relative":
		relative := command.Name == `\ir` || command.Name == `\include_relative`
		command.File = first
		if !known || first == "" || s.moved && !relative {
			command.Kind = Foreign
		}
	case "!", "e", "edit", "ef", "ev", "watch":
		command.Kind = Foreign
	default:
		return c.file.Errorf(command.offset, "psql has no command %.40s", spelled(command.Name))
	}
	if p.start >= 0 && command.Kind != Generate && command.Kind != Capture {
		return c.file.Errorf(command.offset, "%s inside a statement is not supported; end the statement first",
			command.Name)
	}
	p.command, p.ended = command, true
	return nil
}

// connectingUser reads the arguments of \connect: a database and a user, or one text with all the settings.
func connectingUser(args []string, known bool) (user string, anyUser bool) {
	if len(args) > 0 && strings.HasPrefix(args[0], "-reuse-previous") {
		args = args[1:]
	}
	switch {
	case len(args) == 1:
		return "", strings.Contains(args[0], "user=") || strings.Contains(args[0], "@")
	case len(args) == 0 || args[1] == "-":
		return "", false
	}
	return strings.Trim(args[1], `"`), !known
}

func (s *Session) assign(name, value string, known bool) {
	if s.variables == nil {
		s.variables, s.unknown = map[string]string{}, map[string]bool{}
	}
	s.variables[name], s.unknown[name] = value, true
	if !known || len(value) > MaxStatementBytes {
		delete(s.variables, name)
	}
}

// note follows a setting that changes how a script is cut.
func (s *Session) note(set *VariableSet) {
	if set == nil || !strings.EqualFold(set.Name, "standard_conforming_strings") && set.Kind != "VAR_RESET_ALL" {
		return
	}
	s.escapes = false
	if len(set.Args) > 0 && set.Args[0].Const != nil {
		value := set.Args[0].Const
		s.escapes = value.Sval != nil && truthOf(value.Sval.Sval) == no || value.Ival != nil && value.Ival.Ival == 0
	}
}

func truthOf(word string) truth {
	word = strings.ToLower(word)
	switch {
	case word == "":
	case word == "on" || word == "1" || strings.HasPrefix("true", word) || strings.HasPrefix("yes", word):
		return yes
	case word == "off" || word == "of" || word == "0" ||
		strings.HasPrefix("false", word) || strings.HasPrefix("no", word):
		return no
	}
	return maybe
}

// branch follows \if, \elif, \else and \endif.
func (c *cutter) branch(name string, at int, args []string, known bool) error {
	b := branch{at: at}
	if name != "if" {
		if len(c.branches) == 0 {
			return c.file.Errorf(at, `this \%s has no \if`, name)
		}
		b, c.branches = c.branches[len(c.branches)-1], c.branches[:len(c.branches)-1]
	}
	condition := maybe
	if name == "else" {
		condition = yes
	} else if known {
		condition = truthOf(strings.Join(args, " "))
	}
	if name != "endif" {
		b.runs, b.taken = min(c.running(), condition, yes-b.taken), max(b.taken, condition)
		c.branches = append(c.branches, b)
	}
	return nil
}

// arguments cuts the rest of a command's line, up to the next command.
// They are not known if they need a shell, or a variable that has no value.
func (c *cutter) arguments(line string) (args []string, known bool, rest string) {
	known = true
	for {
		line = strings.TrimLeftFunc(line, source.IsSpace)
		if line == "" || line[0] == '\\' {
			return args, known, line
		}
		var arg strings.Builder
		for first, _ := utf8.DecodeRuneInString(line); line != "" &&
			!endsArgument(first); first, _ = utf8.DecodeRuneInString(line) {
			text, size, ok := c.session.argumentPart(line)
			known = known && ok && arg.Len() <= MaxStatementBytes && len(args) < MaxDepth
			if known || len(args) == 0 && arg.Len() == 0 {
				arg.WriteString(text)
			}
			line = line[size:]
		}
		args = append(args, arg.String())
	}
}

func endsArgument(r rune) bool { return r == '\\' || source.IsSpace(r) }

// argumentPart reads a character, a quoted text or a variable.
func (s *Session) argumentPart(line string) (text string, size int, known bool) {
	switch quote := line[:1]; quote {
	case "'":
		var out strings.Builder
		known = true
		for size = 1; size < len(line); size++ {
			if line[size] == '\\' && size+1 < len(line) || strings.HasPrefix(line[size:], "''") {
				size++
				known = known && (line[size] == '\'' || line[size] == '\\')
			} else if line[size] == '\'' {
				return out.String(), size + 1, known
			}
			out.WriteByte(line[size])
		}
		return "", size, false
	case `"`, "`":
		size = min(len(line), 2+strings.Index(line[1:]+quote, quote))
		return line[:size], size, quote == `"`
	case ":":
		if name, _, found := strings.Cut(strings.TrimPrefix(line, ":{?"), "}"); found &&
			strings.HasPrefix(line, ":{?") {
			return "true", len(name) + 4, s != nil && s.unknown[name] // the command line may set any other
		}
		text, size, known = s.variable(line)
		if size > 0 {
			return text, size, known
		}
	}
	return line[:1], 1, true
}

// variable reads :name, :'name' or :"name" at the start of a text. The size is 0 if there is none.
func (s *Session) variable(text string) (value string, size int, known bool) {
	quote := ""
	if strings.HasPrefix(text, ":'") || strings.HasPrefix(text, `:"`) {
		quote = text[1:2]
	}
	rest := text[1+len(quote):]
	after := strings.TrimLeftFunc(rest, func(r rune) bool {
		return r == '_' || '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'z' || r >= 0x80
	})
	name := rest[:len(rest)-len(after)]
	if s == nil || name == "" || !strings.HasPrefix(after, quote) {
		return "", 0, false
	}
	value, known = s.variables[name]
	if quote != "" {
		value = quote + strings.ReplaceAll(value, quote, quote+quote) + quote
	}
	return value, 1 + len(name) + 2*len(quote), known
}

// sqlToken passes a token of a statement, and notes the edits that the session calls for.
func (c *cutter) sqlToken(p *piece) string {
	from, rest := c.at, c.file.Text[c.at:]
	switch {
	case c.session == nil:
	case strings.HasPrefix(rest, "::"):
		c.at += 2
		return ":"
	case rest[0] == ':':
		value, size, known := c.session.variable(rest)
		if known {
			c.at += size
			p.edits = append(p.edits, edit{from, c.at, value})
			return "name"
		} else if size > 0 && p.nest.closer != "]" { // in a subscript, it is a slice
			p.unset = append(p.unset, from)
		}
	case rest[0] == '\'' && c.session.escapes && p.last != escaped:
		c.escapedString()
		if strings.Contains(c.file.Text[from:c.at], `\`) {
			p.edits = append(p.edits, edit{from, from, " E"})
		}
		return "'"
	}
	return c.token(p.last)
}
