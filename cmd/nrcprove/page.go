package main

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/explain"
	"github.com/nrcprove/nrcprove/internal/serve"
	"github.com/nrcprove/nrcprove/prover"
)

// layoutTime is kept back from the time of a pipeline, to send the stages that were reached.
const layoutTime = time.Second

// shown is what the page gets for a request, unless it gets a bare answer that says why there is none.
type shown struct {
	Targets  []string          `json:"targets,omitempty"`
	Seconds  float64           `json:"seconds,omitempty"` // the time limit
	Answer   *prover.Answer    `json:"answer,omitempty"`
	Details  explain.Details   `json:"details"`
	Pipeline *explain.Pipeline `json:"pipeline,omitempty"`
	Audit    *prover.Audit     `json:"audit,omitempty"`
	// Databases has, for each column of the audit, the tables that show its influence, if any do.
	Databases [][]explain.Named `json:"databases,omitempty"`
}

// call runs one of the page's requests within the limits.
func (s *service) call(do func(context.Context, *request) (shown, error)) serve.Call {
	return func(ctx context.Context, body []byte) ([]byte, int) {
		r, refused := s.read(body)
		if refused != nil {
			return refused, http.StatusBadRequest
		}
		var progress prover.Progress
		o := attempt(progress.Watch(ctx), s.console, requestName, r.limit, func(ctx context.Context) ([]byte, error) {
			result, err := do(ctx, &r)
			if err != nil {
				return nil, err
			}
			line, err := json.Marshal(result)
			return append(line, '\n'), err
		})
		if o.failure != nil {
			return jsonLine(progress.Salvage(*o.failure)), http.StatusOK
		}
		return o.result, http.StatusOK
	}
}

// outline only reads the problem, for its targets or its first error.
func outline(ctx context.Context, r *request) (shown, error) {
	p, err := r.load(ctx)
	if err != nil {
		return shown{}, err
	}
	return shown{Targets: p.Targets(), Seconds: time.Duration(r.limit).Seconds()}, nil
}

func explained(ctx context.Context, r *request) (shown, error) {
	if r.Command == "audit" {
		return audited(ctx, r)
	}
	a, err := r.answer(ctx)
	return shown{Answer: &a, Details: a.Material().Details(ctx)}, err
}

func audited(ctx context.Context, r *request) (shown, error) {
	p, err := r.load(ctx)
	if err != nil {
		return shown{}, err
	}
	audit, err := auditInTime(ctx, p, prover.AuditOptions{Secret: r.Secret, Progress: func(done, total int) {
		zerolog.Ctx(ctx).Debug().Msgf("examined %d of %d columns", done, total)
	}})
	if err != nil {
		return shown{}, err
	}
	databases := make([][]explain.Named, len(audit.Columns))
	for i, finding := range audit.Columns {
		if pair := finding.Databases; pair != nil && err == nil {
			databases[i], err = explain.OfJSON(pair.Left, pair.Right)
		}
	}
	return shown{Audit: audit, Databases: databases}, err
}

// pipeline answers the request again, since the server keeps nothing, and gives the proofs.
func pipeline(ctx context.Context, r *request) (shown, error) {
	if deadline, ok := ctx.Deadline(); ok {
		sooner, cancel := context.WithDeadline(ctx, deadline.Add(-min(layoutTime, time.Until(deadline)/4)))
		defer cancel()
		ctx = sooner
	}
	a, err := r.answer(ctx)
	stages := a.Material().Pipeline(ctx)
	return shown{Answer: &a, Pipeline: &stages}, err
}
