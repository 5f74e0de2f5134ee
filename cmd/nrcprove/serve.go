package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/serve"
	"github.com/nrcprove/nrcprove/prover"
)

// The bounds of a server that no flag sets.
const (
	maxBody    = 8 << 20 // several times the dump of a large schema
	maxWaiting = 32
	patience   = 10 * time.Second // the default time of the run that a request may be waiting for
)

// service answers the requests of a server.
type service struct {
	*console
	limit, longest timeout
}

func (c *console) serveCommand() *cobra.Command {
	s := &service{console: c, limit: defaultTimeout, longest: timeout(time.Minute)}
	address, atOnce := "127.0.0.1:7070", jobs(max(2, runtime.GOMAXPROCS(0)/2))
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a page to try it on, and answer requests over HTTP",
		Long: `Serve a page on which to ask a question, and see the rewriting, the two databases or the proof.
POST /v1/answer takes a request as for batch, and gives its answer. No file is ever read. There is no login.`,
		Example: `  nrcprove serve
  curl --json '{"problem": "input A: {atom} query Q = A"}' http://127.0.0.1:7070/v1/answer`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if s.longest != 0 && (s.limit == 0 || s.limit > s.longest) {
				s.limit, s.longest = s.reconciled(cmd.Flags().Changed("max-timeout"))
			}
			return s.listen(cmd.Context(), address, atOnce)
		},
	}
	c.addLimits(cmd, &s.limit, "time for a request that states none; 0 is no limit")
	cmd.Flags().Var(&s.longest, "max-timeout", "the most time that a request may ask for; 0 is no limit")
	cmd.Flags().StringVar(&address, "listen", address, "host and port; port 0 takes a free one")
	cmd.Flags().VarP(&atOnce, "jobs", "j", "requests to work on at a time")
	return cmd
}

// reconciled is for a default time above the longest. The longest gives way, unless the user set it.
func (s *service) reconciled(longestIsSet bool) (limit, longest timeout) {
	if longestIsSet {
		return s.longest, s.longest
	}
	return s.limit, s.limit
}

func (s *service) listen(ctx context.Context, address string, atOnce jobs) error {
	s.serving = true
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	if warning := serve.Warning(address); warning != "" {
		fmt.Fprintln(s.messages, "nrcprove: warning:", warning)
	}
	fmt.Fprintf(s.out, "Listening on http://%s/\n", listener.Addr())
	return serve.Serve(ctx, listener, serve.Options{
		Answer: s.answer, Outline: s.call(outline), Explain: s.call(explained), Pipeline: s.call(pipeline),
		Refusal: func(message string) []byte { return refusal(nil, message) },
		Address: address,
		Limits:  serve.Limits{Body: maxBody, Running: int(atOnce), Waiting: maxWaiting, Patience: patience},
	})
}

// refusal has the form of a batch's answer to a bad line.
func refusal(id json.RawMessage, message string) []byte {
	answer := prover.Unanswered(context.Background(), requestName, &prover.Error{Message: message})
	head, _ := json.Marshal(id) // it was read as JSON
	return fmt.Appendf(nil, `{"id":%s,%s`, head, jsonLine(answer)[len("{"):])
}

// read returns a request, or the line that refuses it.
func (s *service) read(body []byte) (r request, refused []byte) {
	r.limit = s.limit
	if err := r.parse(body); err != nil {
		return r, refusal(r.ID, "bad request: "+err.Error())
	}
	if s.longest != 0 && (r.limit == 0 || r.limit > s.longest) {
		const tooLong = `"timeout" is %q, but this server allows at most %v (--max-timeout)`
		return r, refusal(r.ID, fmt.Sprintf(tooLong, r.Timeout, &s.longest))
	}
	return r, nil
}

func (s *service) answer(ctx context.Context, body []byte) ([]byte, int) {
	if _, refused := s.read(body); refused != nil {
		return refused, http.StatusBadRequest
	}
	return s.serve(ctx, body, s.limit).text, http.StatusOK
}
