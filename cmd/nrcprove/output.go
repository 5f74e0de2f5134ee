package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/nrcprove/nrcprove/prover"
)

// status is an exit status.
type status int

const (
	statusYes status = iota
	statusNo
	statusBadInput
	statusUnknown
	statusInternal
)

// note keeps the status that matters most to a caller.
func (c *console) note(s status) {
	order := []status{statusYes, statusNo, statusUnknown, statusBadInput, statusInternal}
	if slices.Index(order, s) > slices.Index(order, c.status) {
		c.status = s
	}
}

func statusOf(a prover.Answer) status {
	switch a.Verdict {
	case prover.Determined, prover.Verified, prover.Accepted, prover.Theorem, prover.Unsatisfiable:
		return statusYes
	case prover.NotDetermined, prover.Refuted, prover.Rejected, prover.CounterSatisfiable, prover.Satisfiable:
		return statusNo
	case prover.Unknown:
		return statusUnknown
	}
	if a.Error.Internal {
		return statusInternal
	}
	return statusBadInput
}

// survivePanic must be deferred. The library catches its own panics; this is for the rest.
func (c *console) survivePanic() {
	if r := recover(); r != nil {
		fmt.Fprintln(c.messages, "nrcprove: internal error: panic:", r)
		c.note(statusInternal)
	}
}

// format says how answers are printed.
type format struct {
	json      bool
	nameFiles bool // text says which file an answer is about
}

// report prints an answer and notes its status. As text, an error goes to standard error.
func (c *console) report(a prover.Answer, f format) error {
	defer c.survivePanic()
	c.note(statusOf(a))
	if c.saving.path != "" {
		c.saving.answers = append(c.saving.answers, a)
	}
	switch {
	case f.json:
		return c.printJSON(a)
	case a.Error != nil:
		prefix := ""
		if a.Error.File == "" {
			prefix = a.Problem + ": "
		}
		fmt.Fprint(c.messages, prefix, a)
		return nil
	case a.SZS() != "":
		_, err := fmt.Fprint(c.out, a)
		return err
	case f.nameFiles:
		return c.printText(a.Problem + ": " + a.String())
	}
	return c.printText(a.String())
}

func (c *console) printJSON(value json.Marshaler) error {
	line, err := value.MarshalJSON()
	if err == nil {
		_, err = c.out.Write(append(line, '\n'))
	}
	return err
}

// printText puts an empty line between answers.
func (c *console) printText(text string) error {
	if c.printed {
		text = "\n" + text
	}
	c.printed = true
	_, err := io.WriteString(c.out, text)
	return err
}
