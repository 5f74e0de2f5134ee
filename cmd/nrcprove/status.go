package main

import (
	"fmt"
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

func (c *console) complain(s status, message string) {
	fmt.Fprintln(c.messages, "nrcprove:", message)
	c.note(s)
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
