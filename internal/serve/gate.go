package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"time"
)

// gate bounds the requests under way. Each holds a seat from before its body is read, and a turn while it runs.
type gate struct{ seats, turns chan struct{} }

func newGate(l Limits) gate {
	return gate{seats: make(chan struct{}, l.Running+l.Waiting), turns: make(chan struct{}, l.Running)}
}

// delivery runs a call, and sends what it gives.
type delivery func(ctx context.Context, w http.ResponseWriter, call Call, body []byte)

// admitted returns the handler that runs a call within the limits. A client that leaves ends the call's context.
func (s *server) admitted(call Call, deliver delivery) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		// A page cannot send this type to another site without asking first, and this server never agrees.
		kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
		if kind != "application/json" {
			s.refuse(w, http.StatusUnsupportedMediaType, "want the header Content-Type: application/json")
			return
		}
		select {
		case s.gate.seats <- struct{}{}:
			defer func() { <-s.gate.seats }()
		default:
			s.refuseAsBusy(w)
			return
		}
		body, ok := s.read(w, r)
		if !ok {
			return
		}
		select {
		case s.gate.turns <- struct{}{}:
			defer func() { <-s.gate.turns }()
			deliver(r.Context(), w, call, body)
		case <-time.After(s.Patience):
			s.refuseAsBusy(w)
		case <-r.Context().Done():
			s.refuse(w, http.StatusServiceUnavailable, "the server is stopping") // or else nobody is listening
		}
	}
}

func (s *server) refuseAsBusy(w http.ResponseWriter) {
	w.Header().Set("Retry-After", "1")
	s.refuse(w, http.StatusServiceUnavailable,
		fmt.Sprintf("the server is busy: it works on %d requests at a time (--jobs); try again soon", s.Running))
}

// read returns the body, or refuses the request.
func (s *server) read(w http.ResponseWriter, r *http.Request) (body []byte, ok bool) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, s.Body))
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		s.refuse(w, http.StatusRequestEntityTooLarge,
			fmt.Sprintf("the request is longer than the limit of %d bytes", s.Body))
	} else if err != nil {
		s.refuse(w, http.StatusBadRequest, fmt.Sprintf("the request did not arrive whole within %v", transferTime))
	}
	return body, err == nil
}
