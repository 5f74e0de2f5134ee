package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// startServer starts `nrcprove serve` on a free port of the loopback address, and returns the URL of its page.
func startServer(t testing.TB, flags ...string) (p *process, site string) {
	p = start(t, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...)
	t.Cleanup(func() { p.Wait() })
	line, err := p.answers.ReadString('\n')
	site, ok := strings.CutPrefix(strings.TrimSpace(line), "Listening on ")
	if !ok {
		t.Fatalf("got %q: %v", line, err)
	}
	return p, site
}

// requestBody is a request with further fields, each after a comma.
func requestBody(id int, problem, more string) string {
	text, _ := json.Marshal(problem)
	return fmt.Sprintf(`{"id": %d, "problem": %s%s}`, id, text, more)
}

func post(url, body string) (status int, line []byte, err error) {
	reply, err := http.Post(url, "application/json", strings.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	defer reply.Body.Close()
	line, err = io.ReadAll(reply.Body)
	return reply.StatusCode, line, err
}

func TestServeAnswersAsBatchDoes(t *testing.T) {
	server, site := startServer(t)
	batch, times := start(t, "batch"), regexp.MustCompile(`_ms":[0-9.e-]+`)
	for body, want := range map[string]int{
		requestBody(1, easy, ""):                                         http.StatusOK,
		requestBody(2, lost, `, "to": "sql"`):                            http.StatusOK,
		requestBody(3, "query Q =", ""):                                  http.StatusOK,
		requestBody(4, easy, `, "file": "a.nrc"`):                        http.StatusBadRequest,
		requestBody(5, easy, `, "db": "dbname=x"`):                       http.StatusBadRequest,
		requestBody(6, easy, `, "command": "verify", "rewriting": "{}"`): http.StatusOK,
		"[]": http.StatusBadRequest,
	} {
		fmt.Fprintln(batch.requests, body)
		wanted, _ := batch.answers.ReadBytes('\n')
		status, got, err := post(site+"v1/answer", body)
		if status != want || !bytes.Equal(times.ReplaceAll(got, nil), times.ReplaceAll(wanted, nil)) {
			t.Errorf("%s: got %d, %s, %v; want %d, %s", body, status, got, err, want, wanted)
		}
	}
	batch.requests.Close()
	batch.ends(statusBadInput)
	if runtime.GOOS != "windows" {
		server.Process.Signal(os.Interrupt)
		server.ends(statusYes)
	}
}

func TestServeRefusesPastItsBounds(t *testing.T) {
	_, site := startServer(t, "--max-timeout", "5s")
	included := writeFile(t, "axioms.p", "fof(a, axiom, p).")
	for _, c := range []struct {
		body   string
		status int
		want   string
	}{
		{requestBody(1, easy, `, "timeout": "6s"`), http.StatusBadRequest, "allows at most 5s"},
		{requestBody(1, easy, `, "timeout": "0"`), http.StatusBadRequest, "allows at most 5s"},
		{requestBody(1, easy+strings.Repeat(" ", maxBody), ""), http.StatusRequestEntityTooLarge, "longer than the limit"},
		{requestBody(1, endless, `, "timeout": "20ms"`), http.StatusOK, `"reason":"timeout"`},
		{requestBody(1, "include('"+included+"'). fof(c, conjecture, p).", `, "language": "tptp"`), http.StatusOK, `"verdict":"error"`},
	} {
		status, got, err := post(site+"v1/answer", c.body)
		if status != c.status || !bytes.Contains(got, []byte(c.want)) {
			t.Errorf("got %d, %s, %v; want %d, %s", status, got, err, c.status, c.want)
		}
	}
	_, site = startServer(t, "--memory", "1MiB", "--timeout", "1m")
	if _, got, err := post(site+"v1/answer", requestBody(1, endless, "")); !bytes.Contains(got, []byte(`"reason":"memory"`)) {
		t.Errorf("got %s, %v", got, err)
	}
}

// crowd sends n requests from 16 clients, and checks that each gets its own answer, or is told that the server is busy.
// It returns the server's resident memory after each twentieth of them, where that is known.
func crowd(t testing.TB, n int) (residentMiB []float64, busy int64) {
	type kind struct{ path, problem, more, want string }
	kinds := []kind{
		{"v1/answer", easy, "", `"verdict":"determined"`},
		{"v1/answer", lost, "", `"verdict":"not-determined"`},
		{"v1/answer", endless, `, "timeout": "20ms"`, `"reason":"timeout"`},
		{"v1/answer", "query Q = ", "", `"verdict":"error"`},
		{"v1/answer", easy, `, "timeout": "1h"`, "allows at most"},
		{"v1/answer", easy, `, "command": "verify", "rewriting": "{}"`, `"verdict":"refuted"`},
		{"page/explain", familyText(t, "columns-no-key", 4), "", `"evidence":{`},
		{"page/pipeline", familyText(t, "depth", 2), "", `"extracted":{`},
	}
	if parse.Available {
		const schema = "CREATE TABLE t (a int, b int); CREATE VIEW v AS SELECT a, count(*) n FROM t GROUP BY a; "
		kinds = append(kinds, kind{"v1/answer", schema + "SELECT DISTINCT a FROM t", `, "language": "sql"`, `"verdict":"determined"`},
			kind{"page/explain", schema + "SELECT b FROM t", `, "language": "sql"`, `"evidence":{`})
	}
	p, site := startServer(t, "--timeout", "1m")
	residentMiB = make([]float64, 20)
	var sent, refused atomic.Int64
	var clients sync.WaitGroup
	for range 16 {
		clients.Go(func() {
			for i := int(sent.Add(1)) - 1; i < n; i = int(sent.Add(1)) - 1 {
				k := kinds[i%len(kinds)]
				status, got, err := post(site+k.path, requestBody(i, k.problem, k.more))
				own := k.path != "v1/answer" || bytes.HasPrefix(got, []byte(`{"id":`+strconv.Itoa(i)+",")) && json.Valid(got)
				if status == http.StatusServiceUnavailable && bytes.Contains(got, []byte("busy")) {
					refused.Add(1)
				} else if !own || !bytes.Contains(got, []byte(k.want)) {
					t.Errorf("request %d got %d, %.300s, %v; want %s", i, status, got, err, k.want)
				}
				if (i+1)%(n/20) == 0 {
					residentMiB[i/(n/20)] = p.resident()
				}
			}
		})
	}
	clients.Wait()
	return residentMiB, refused.Load()
}

// resident returns the process's memory in MiB, or 0 where that is not known.
func (p *process) resident() float64 {
	var size, pages int
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.Process.Pid))
	fmt.Sscan(string(statm), &size, &pages)
	return float64(pages*os.Getpagesize()) / (1 << 20)
}

func TestEachOfACrowdGetsOneAnswer(t *testing.T) { crowd(t, 100) }

func BenchmarkServe(b *testing.B) {
	for b.Loop() {
		resident, busy := crowd(b, 2000)
		b.ReportMetric(slices.Max(resident[:10]), "first-half-MiB")
		b.ReportMetric(slices.Max(resident[10:]), "second-half-MiB")
		b.ReportMetric(float64(busy), "refused-as-busy")
	}
}
