package parse

import (
	"context"
	"slices"
	"strings"
)

// Code is the SQL inside a function or a DO block, without the control flow around it.
type Code struct {
	Statements []*Statement // an expression is a SELECT of it
	Dynamic    []*Statement // for each EXECUTE, a SELECT of the text that it runs
	Unreadable bool         // some part was not understood
}

// ReadCode reads code in the language sql or plpgsql. Any other is unreadable.
//
// PL/pgSQL is cut here, as PostgreSQL's own reader of it does, by looking for the keyword that ends each
// piece of SQL. That reader is not used: it needs the catalog, and nothing bounds the depth of what it parses.
func ReadCode(ctx context.Context, language, text string) Code {
	all, ok := lexemes(text)
	r := &codeReader{ctx: ctx, text: text, all: all}
	switch {
	case !ok || language != "sql" && language != "plpgsql":
		r.Unreadable = true
	case language == "sql":
		r.Statements = r.parse(text)
	default:
		for r.at < len(all) && !r.Unreadable {
			r.statement()
		}
	}
	return r.Code
}

type codeReader struct {
	Code
	ctx       context.Context
	text      string
	all       []lexeme
	at        int
	declaring bool
}

func (r *codeReader) is(offset int, tokens ...string) bool {
	return slices.Contains(tokens, tokenAt(r.all, r.at+offset))
}

// until returns the text up to one of the tokens, or a semicolon, outside brackets. It stops before that token.
func (r *codeReader) until(ends ...string) string {
	first := r.at
	for r.at < len(r.all) && (r.all[r.at].depth > 0 ||
		!r.is(0, ";") && (!r.is(0, ends...) || r.is(-1, ".") && !r.is(-2, "."))) {
		r.at++
	}
	if r.at == first {
		return ""
	}
	return r.text[r.all[first].from:r.all[r.at-1].to]
}

// accept passes the next token if it is one of these.
func (r *codeReader) accept(tokens ...string) bool {
	found := r.is(0, tokens...)
	if found {
		r.at++
	}
	return found
}

func (r *codeReader) parse(text string) []*Statement {
	script, err := Parse(r.ctx, "", []byte(text))
	if err != nil {
		r.Unreadable = true
		return nil
	}
	return script.Statements
}

func (r *codeReader) sql(text string) { r.Statements = append(r.Statements, r.parse(text)...) }

func (r *codeReader) expression(text string) {
	if text != "" {
		r.sql("SELECT " + text)
	}
}

// statement reads a statement, or the head of one that holds others.
func (r *codeReader) statement() {
	word := r.all[r.at].token
	assigns := r.is(1, ":", "=", ".", "[")
	r.at++
	switch {
	case word == "<": // <<label>>
		r.at += 4
	case word == "#": // #option value
		r.at += 2
	case word == "declare" || word == "begin":
		r.declaring = word == "declare"
	case word == ";":
	case r.declaring:
		r.declaration()
	case assigns:
		r.at--
		target := r.until(":", "=")
		r.accept(":")
		r.accept("=")
		if strings.Contains(target, "[") {
			r.expression(target)
		}
		r.expression(r.until())
	default:
		r.command(word)
	}
}

func (r *codeReader) command(word string) {
	switch word {
	case "loop", "else", "exception":
	case "end", "null", "get", "close", "commit", "rollback", "fetch", "move":
		r.Unreadable = strings.Contains(r.until(), "(")
	case "if", "elsif", "elseif", "when", "while":
		r.expression(r.until("then", "loop"))
		r.at++
	case "case":
		r.expression(r.until("when"))
	case "exit", "continue":
		r.until("when")
		if r.accept("when") {
			r.expression(r.until())
		}
	case "for", "foreach":
		r.until("in")
		r.at++
		r.accept("reverse", "array")
		r.source("loop")
	case "open":
		r.until("for", "(")
		if r.accept("for") {
			r.source()
		} else {
			r.expression(strings.ReplaceAll(r.until(), ":=", " ="))
		}
	case "return":
		r.accept("next", "query")
		r.source()
	case "raise":
		r.accept("debug", "log", "info", "notice", "warning", "exception")
		for r.expression(r.until("using")); r.accept("using", ","); r.expression(r.until(",")) {
			r.until("=")
			r.accept("=")
		}
	case "perform", "assert":
		r.expression(r.until())
	case "execute":
		r.at--
		r.source()
	default:
		r.at--
		r.plain()
	}
}

// source reads what gives rows or a value: an EXECUTE, a query, an expression, or the bounds of a loop.
func (r *codeReader) source(ends ...string) {
	switch {
	case r.accept("execute"):
		ends = append(ends, "into", "using")
		r.Dynamic = append(r.Dynamic, r.parse("SELECT "+r.until(ends...))...)
		for r.accept("into", "using") {
			r.accept("strict")
			r.expression(r.until(ends...))
		}
	case r.is(0, "select", "with", "values", "table", "insert", "update", "delete", "merge", "explain", "show"):
		r.sql(r.until(ends...))
	default:
		first := r.at
		text, isBounds := []byte(r.until(ends...)), false
		for i := first; i < r.at && len(ends) > 0; i++ { // low .. high BY step
			at := r.all[i].from - r.all[first].from
			if l := r.all[i]; l.depth == 0 && (l.token == "by" || strings.HasPrefix(r.text[l.from:], "..")) {
				copy(text[at:], ", ")
				isBounds = true
			}
		}
		if isBounds || len(ends) == 0 && !r.is(first-r.at, "(") {
			r.expression(string(text))
		} else if len(text) > 0 { // it may be a set operation whose first side is in brackets
			r.expression("(" + string(text) + ")")
		}
	}
}

// declaration reads what follows the name of a variable.
func (r *codeReader) declaration() {
	r.accept("constant")
	if r.is(0, "alias") {
		r.until()
		return
	}
	if r.is(0, "cursor", "scroll", "no") {
		r.until("for", "is")
		r.at++
		r.sql(r.until())
		return
	}
	typ := r.until(":", "=", "default", "not", "collate")
	if strings.Contains(typ, "%") { // that of a column or a row, which may be any
		typ = "pg_catalog.record"
	}
	r.expression("NULL::" + typ)
	r.until("=", "default")
	if r.accept("=", "default") {
		r.expression(r.until())
	}
}

// plain reads an SQL statement, less the INTO clause that names variables.
func (r *codeReader) plain() {
	creates := r.is(0, "import", "create", "alter")
	text := r.until("into")
	for r.accept("into") {
		if creates || r.is(-2, "insert", "merge") {
			text += " INTO "
		} else {
			r.accept("strict")
			for r.at++; r.accept(",", "."); {
				r.at++
			}
		}
		if r.at < len(r.all) {
			text += " " + r.until("into")
		}
	}
	r.sql(text)
}
