// Package serve is the HTTP server of `nrcprove serve`: one page, whose source is in the folder page and is served as
// it is, and the calls that the page and other programs make. It knows nothing of problems; the command gives it the
// functions that answer.
//
// It has no login, and is meant to be left running on a machine whose browser visits other sites. So it answers only
// under its own name and to its own page (access.go), and it bounds what requests can take (gate.go). It keeps nothing
// from one request to the next.
package serve

import (
	"context"
	"embed"
	"errors"
	"io/fs"
	"net"
	"net/http"
	"path"
	"time"

	"github.com/nrcprove/nrcprove/problems"
)

//go:embed page
var page embed.FS

// Bounds on a connection. Those on a run are in Options.
const (
	maxHeader    = 32 << 10
	headerTime   = 10 * time.Second
	transferTime = 30 * time.Second // to send a body, either way
	idleTime     = time.Minute
	closingTime  = 2 * time.Second // for the runs under way to say that they were interrupted
)

// Call answers the body of a request with one line of JSON and an HTTP status.
// It must return soon after its context ends.
type Call func(ctx context.Context, body []byte) (line []byte, status int)

// Options describes a server.
type Options struct {
	// Answer is for /v1/answer. The other three are the page's own, under /page/, and report their progress.
	Answer, Outline, Explain, Pipeline Call
	// Refusal returns the line of JSON that tells a caller why its request was not run.
	Refusal func(message string) []byte
	// Address is the host and port as the user gave them.
	Address string
	Limits
}

// Limits bounds the work that requests can ask for.
type Limits struct {
	Body     int64         // in bytes
	Running  int           // requests at a time
	Waiting  int           // requests that may wait for their turn
	Patience time.Duration // how long one may wait
}

// Serve answers on the listener until the context ends.
func Serve(ctx context.Context, listener net.Listener, o Options) error {
	server := &http.Server{
		Handler:        Handler(o),
		BaseContext:    func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes: maxHeader, ReadHeaderTimeout: headerTime, IdleTimeout: idleTime,
		ReadTimeout: transferTime, WriteTimeout: transferTime,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), closingTime)
	defer cancel()
	if errors.Is(server.Shutdown(closing), context.DeadlineExceeded) {
		return server.Close()
	}
	return nil
}

type server struct {
	Options
	gate gate
}

// Handler returns the server's routes, behind its checks.
func Handler(o Options) http.Handler {
	s, mux := &server{o, newGate(o.Limits)}, http.NewServeMux()
	mux.Handle("POST /v1/answer", s.admitted(o.Answer, plainly))
	mux.Handle("POST /page/outline", s.admitted(o.Outline, withProgress))
	mux.Handle("POST /page/explain", s.admitted(o.Explain, withProgress))
	mux.Handle("POST /page/pipeline", s.admitted(o.Pipeline, withProgress))
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) { s.file(w, page, "page/index.html") })
	mux.HandleFunc("GET /{file}", func(w http.ResponseWriter, r *http.Request) {
		s.file(w, page, "page/"+r.PathValue("file"))
	})
	mux.HandleFunc("GET /page/suites", s.listSuites)
	mux.HandleFunc("GET /page/suites/{name...}", func(w http.ResponseWriter, r *http.Request) {
		s.file(w, problems.Files(), r.PathValue("name"))
	})
	return s.guarded(mux)
}

func (s *server) refuse(w http.ResponseWriter, status int, message string) {
	send(w, status, s.Refusal(message))
}

// file sends a file that is built in. Its type does not depend on the machine's tables.
func (s *server) file(w http.ResponseWriter, files fs.FS, name string) {
	text, err := fs.ReadFile(files, name)
	if err != nil {
		s.refuse(w, http.StatusNotFound, "there is no such page")
		return
	}
	kind := "text/plain"
	switch path.Ext(name) {
	case ".html":
		kind = "text/html"
	case ".css":
		kind = "text/css"
	case ".js":
		kind = "text/javascript"
	case ".svg":
		kind = "image/svg+xml"
	}
	w.Header().Set("Content-Type", kind+"; charset=utf-8")
	w.Write(text)
}

// listSuites sends the names of the built-in problems, one to a line.
func (s *server) listSuites(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	fs.WalkDir(problems.Files(), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && (path.Ext(name) == ".nrc" || path.Ext(name) == ".sql") {
			_, err = w.Write([]byte(name + "\n"))
		}
		return err
	})
}
