package serve

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
)

func handler(call Call, l Limits) http.Handler {
	refusal := func(message string) []byte { return []byte(message) }
	return Handler(Options{Answer: call, Explain: call, Refusal: refusal, Address: "127.0.0.1:7070", Limits: l})
}

func echo(_ context.Context, body []byte) ([]byte, int) { return body, http.StatusOK }

// ask calls a handler directly, with no connection. A header is "Name: value".
func ask(ctx context.Context, h http.Handler, method, path, body string, headers ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequestWithContext(ctx, method, path, strings.NewReader(body)), httptest.NewRecorder()
	r.Header.Set("Content-Type", "application/json")
	r.Header.Set("Host", "127.0.0.1:7070")
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		r.Header.Set(name, value)
	}
	r.Host = r.Header.Get("Host")
	h.ServeHTTP(w, r)
	return w
}

func TestWhoIsAnswered(t *testing.T) {
	h := handler(echo, Limits{Body: 8, Running: 1, Patience: time.Minute})
	link := []string{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Mode: navigate"}
	for _, c := range []struct {
		request string
		headers []string
		want    int
	}{
		{"POST /v1/answer {}", nil, 200},
		{"POST /v1/answer {}", []string{"Origin: http://127.0.0.1:7070", "Sec-Fetch-Site: same-origin"}, 200},
		{"POST /v1/answer {}", []string{"Host: localhost:8000", "Content-Type: application/json; charset=utf-8"}, 200},
		{"POST /v1/answer {}", []string{"Host: other.example:7070", "Origin: http://other.example:7070"}, 403},
		{"POST /v1/answer {}", []string{"Origin: http://other.example"}, 403},
		{"POST /v1/answer {}", []string{"Origin: http://127.0.0.1:8000"}, 403},
		{"POST /v1/answer {}", []string{"Origin: null"}, 403},
		{"POST /v1/answer {}", link, 403},
		{"POST /v1/answer {}", []string{"Content-Type: text/plain"}, 415},
		{"POST /v1/answer 123456789", nil, 413},
		{"OPTIONS /v1/answer ", []string{"Origin: http://other.example"}, 403},
		{"GET /v1/answer ", nil, 405},
		{"GET / ", link, 200},
		{"GET / ", []string{"Host: localhost.example"}, 403},
		{"GET /main.js ", nil, 200},
		{"GET /main.js ", []string{"Sec-Fetch-Site: same-site"}, 403},
		{"GET /server.go ", nil, 404},
		{"GET /..%2fserver.go ", nil, 404},
		{"GET /page/suites/paper/unnest-selection.nrc ", nil, 200},
		{"GET /page/suites/..%2fgo.mod ", nil, 404},
	} {
		parts := strings.Split(c.request, " ")
		w := ask(t.Context(), h, parts[0], parts[1], parts[2], c.headers...)
		if w.Code != c.want || !strings.HasPrefix(w.Header().Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s %q: got %d, %v, %.80s; want %d", c.request, c.headers, w.Code, w.Header(), w.Body, c.want)
		}
	}
}

func TestOtherAddresses(t *testing.T) {
	for address, warned := range map[string]bool{
		"127.0.0.1:7070": false, "localhost:0": false, "[::1]:7070": false,
		":7070": true, "0.0.0.0:7070": true, "[::]:7070": true, "192.0.2.1:7070": true, "box.example:7070": true,
	} {
		if got := Warning(address); strings.Contains(got, "no login") != warned {
			t.Errorf("%s: got %q", address, got)
		}
		if answersTo(address, "192.0.2.1:7070") != warned || !answersTo(address, "[::1]") ||
			answersTo(address, "other.example") || answersTo(address, "") {
			t.Errorf("%s answers to the wrong names", address)
		}
	}
	if !answersTo("box.example:7070", "BOX.example:7070") {
		t.Error("a server does not answer to the name that it listens on")
	}
}

// holding returns a call that says when it has begun, and ends with its context.
func holding() (call Call, begun, ended chan bool) {
	begun, ended = make(chan bool, 1), make(chan bool, 1)
	return func(ctx context.Context, body []byte) ([]byte, int) {
		if string(body) == "hold" {
			zerolog.Ctx(ctx).Debug().Msg("held")
			begun <- true
			<-ctx.Done()
			ended <- true
		}
		return body, http.StatusOK
	}, begun, ended
}

func TestABusyServerSaysSo(t *testing.T) {
	for _, waiting := range []int{0, 1} {
		call, begun, _ := holding()
		h := handler(call, Limits{Body: 8, Running: 1, Waiting: waiting, Patience: 20 * time.Millisecond})
		ctx, leave := context.WithCancel(t.Context())
		left := make(chan *httptest.ResponseRecorder)
		go func() { left <- ask(ctx, h, "POST", "/v1/answer", "hold") }()
		<-begun
		w := ask(t.Context(), h, "POST", "/v1/answer", "{}")
		if w.Code != http.StatusServiceUnavailable || w.Header().Get("Retry-After") == "" ||
			!strings.Contains(w.Body.String(), "busy") {
			t.Errorf("got %d, %s", w.Code, w.Body)
		}
		leave()
		<-left
		if w := ask(t.Context(), h, "POST", "/v1/answer", "{}"); w.Code != http.StatusOK {
			t.Errorf("afterwards got %d, %s", w.Code, w.Body)
		}
	}
}

func TestAClientThatLeavesEndsItsRun(t *testing.T) {
	call, begun, ended := holding()
	server := httptest.NewServer(handler(call, Limits{Body: 8, Running: 2, Patience: time.Minute}))
	defer server.Close()
	for _, path := range []string{"/v1/answer", "/page/explain"} {
		ctx, leave := context.WithCancel(t.Context())
		r, _ := http.NewRequestWithContext(ctx, "POST", server.URL+path, strings.NewReader("hold"))
		r.Header.Set("Content-Type", "application/json")
		if path == "/v1/answer" {
			go server.Client().Do(r)
		} else if line := firstWord(server.Client().Do(r)); line != `{"stage":"held"}` {
			t.Errorf("got the progress %q", line)
		}
		<-begun
		leave()
		select {
		case <-ended:
		case <-time.After(time.Minute):
			t.Fatalf("%s: the run goes on", path)
		}
	}
}

func firstWord(reply *http.Response, err error) (word string) {
	if err != nil {
		return err.Error()
	}
	fmt.Fscan(io.LimitReader(reply.Body, 100), &word)
	return word
}
