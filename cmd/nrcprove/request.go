package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/prover"
)

// requestName stands for the file's name in the answers of a batch.
const requestName = "request"

// request is one line of a batch.
type request struct {
	ID        json.RawMessage `json:"id"`
	Problem   string          `json:"problem"`
	Language  prover.Language `json:"language"`
	Timeout   string          `json:"timeout"`
	Command   string          `json:"command"`
	Target    string          `json:"target"`
	Query     string          `json:"query"`
	Allow     []string        `json:"allow"`
	Role      string          `json:"role"`
	Views     []string        `json:"views"`
	Without   []string        `json:"without"`
	Secret    []string        `json:"secret"`
	Rewriting string          `json:"rewriting"`
	Other     string          `json:"other"`
	TimeZone  string          `json:"time_zone"`
	Cheapest  bool            `json:"cheapest"`
	Exact     bool            `json:"exact"`
	To        prover.Dialect  `json:"to"`
	Raw       bool            `json:"raw"`

	limit timeout
}

// parse fills in the request. After an error it still has its ID, if the line is a JSON object.
func (r *request) parse(line []byte) error {
	if len(line) > maxRequest {
		return fmt.Errorf("the line is longer than the limit of %d MiB", maxRequest>>20)
	}
	if err := r.decode(bytes.TrimPrefix(line, []byte("\ufeff"))); err != nil {
		return err
	}
	if r.Timeout != "" {
		if err := r.limit.Set(r.Timeout); err != nil {
			return fmt.Errorf(`"timeout" is %q; %w`, r.Timeout, err)
		}
	}
	if r.Command == "" {
		r.Command = "rewrite"
		if r.Language == prover.TPTP {
			r.Command = "prove"
		}
	}
	switch {
	case r.Problem == "":
		return errors.New(`want "problem", the text of a problem`)
	case !slices.Contains([]string{"rewrite", "prove", "verify", "equivalent", "audit"}, r.Command):
		return fmt.Errorf(`"command" is %q; want rewrite, prove, verify, equivalent or audit`, r.Command)
	case r.Command != "audit" && r.Secret != nil:
		return errors.New(`"secret" goes with the command audit only`)
	case (r.Command == "equivalent") != (r.Other != ""):
		return errors.New(`"other" and the command equivalent go together`)
	case (r.Command == "verify") != (r.Rewriting != ""):
		return errors.New(`"rewriting" and the command verify go together`)
	case r.To != "" && !r.To.Valid():
		return fmt.Errorf(`"to" is %q; want %s`, r.To, dialects)
	case r.Command != "rewrite" && r.Cheapest:
		return errors.New(`"cheapest" goes with the command rewrite only`)
	case r.Command != "rewrite" && (r.Raw || r.To != ""):
		return errors.New(`"raw" and "to" go with the command rewrite only`)
	}
	return nil
}

func (r *request) decode(line []byte) error {
	line = bytes.TrimSpace(line)
	switch {
	case bytes.IndexByte(line, 0) >= 0:
		return errors.New("the line has a NUL byte; want UTF-8, or valid UTF-16 after a byte-order mark")
	case !bytes.HasPrefix(line, []byte("{")):
		return errors.New("want a JSON object on each line")
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(r)
	if !utf8.Valid(r.ID) {
		r.ID = nil
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		want := map[reflect.Kind]string{reflect.Slice: "an array of strings",
			reflect.Bool: "true or false"}[wrong.Type.Kind()]
		if wrong.Field == "timeout" {
			want = `a string such as "500ms"`
		}
		return fmt.Errorf("%q has a value of type %s; want %s", wrong.Field, wrong.Value, cmp.Or(want, "a string"))
	}
	switch {
	case err != nil:
		return malformed(line, err)
	case bytes.HasPrefix(line[decoder.InputOffset():], []byte("\r")):
		return errors.New("a line ends in CR alone; want LF or CRLF")
	case decoder.InputOffset() < int64(len(line)):
		return errors.New("there is more on the line after the object")
	case !utf8.Valid(line) || source.HasLoneSurrogate(string(line)):
		// the decoder would make all such characters one, and two constants equal
		return errors.New("the line is not valid Unicode in UTF-8")
	}
	return nil
}

// malformed gives the decoder's error in plainer words, where the cause is a common one.
func malformed(line []byte, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the object is not closed; want a whole request on each line")
	}
	if wrong, ok := errors.AsType[*json.SyntaxError](err); ok && wrong.Offset > 0 {
		before, rest := bytes.TrimSpace(line[:wrong.Offset-1]), line[wrong.Offset-1:]
		switch r, _ := utf8.DecodeRune(rest); {
		case (r == '}' || r == ']') && bytes.HasSuffix(before, []byte(",")):
			return fmt.Errorf("JSON allows no comma before %c", r)
		case r >= utf8.RuneSelf:
			return errors.New("unexpected: " + source.Describe(r))
		}
	}
	return errors.New(strings.TrimPrefix(err.Error(), "json: "))
}

// load gives Load no way to include a file, and no connection.
func (r *request) load(ctx context.Context) (*prover.Problem, error) {
	return prover.Load(ctx, prover.Source{Name: requestName, Text: []byte(r.Problem)}, prover.LoadOptions{
		Language: r.Language, Query: prover.Source{Name: "query", Text: []byte(r.Query)},
		Exact: r.Exact, TimeZone: r.TimeZone,
		Allow: r.Allow, Role: r.Role, Views: r.Views, Without: r.Without,
	})
}

// audit is for the command of that name, whose result is no Answer.
func (r *request) audit(ctx context.Context) (reply, error) {
	p, err := r.load(ctx)
	if err != nil {
		return reply{}, err
	}
	a, err := auditInTime(ctx, p, prover.AuditOptions{Secret: r.Secret})
	if err != nil {
		return reply{}, err
	}
	return reply{text: jsonLine(a), status: auditStatus(a)}, nil
}

// answer is for every other command.
func (r *request) answer(ctx context.Context) (prover.Answer, error) {
	text := func(name, text string) prover.Source { return prover.Source{Name: name, Text: []byte(text)} }
	p, err := r.load(ctx)
	if err != nil {
		return prover.Answer{}, err
	}
	target, err := soleTarget(p, requestName, r.Target, `"target"`)
	switch {
	case err != nil:
		return prover.Answer{}, err
	case r.Command == "prove":
		return p.Prove(ctx, target), nil
	case r.Command == "equivalent":
		return p.Equivalent(ctx, target, text("other", r.Other)), nil
	case r.Command == "verify":
		return p.Verify(ctx, target, text("rewriting", r.Rewriting)), nil
	}
	return p.Rewrite(ctx, target, prover.RewriteOptions{Raw: r.Raw, Cheapest: r.Cheapest, Dialect: r.To}), nil
}
