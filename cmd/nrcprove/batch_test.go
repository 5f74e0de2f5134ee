package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
)

// send writes a request. More holds further fields, each after a comma.
func (p *process) send(id int, problem, more string) {
	text, _ := json.Marshal(problem)
	fmt.Fprintf(p.requests, `{"id": %d, "problem": %s%s}`+"\n", id, text, more)
}

func TestBatchConverses(t *testing.T) {
	for _, jobs := range []string{"1", "4"} {
		p := start(t, "batch", "--jobs", jobs)
		p.send(1, lost, "")
		p.expect("not-determined")
		io.WriteString(p.requests, strings.Repeat(" ", maxRequest)+`{"id": 2}`+"\n")
		if r := p.expect("error"); !strings.Contains(r.Error.Message, "longer than the limit") {
			t.Errorf("got %v", r.Error)
		}
		for _, constant := range []string{"\xff", `\ud800`, `\udc00\ud800`} {
			io.WriteString(p.requests, `{"id": "x", "problem": "query Q = '`+constant+`'"}`+"\r\n")
			if r := p.expect("error"); string(r.ID) != `"x"` || !strings.Contains(r.Error.Message, "Unicode") {
				t.Errorf("got %s, %v", r.ID, r.Error)
			}
		}
		io.WriteString(p.requests, "\ufeff"+`{"problem": "query Q = '\ud83d\ude00 \\ud800'"}`)
		p.requests.Close()
		p.expect("determined")
		p.ends(statusBadInput)
	}
}

func TestBatchReadsUTF16(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		p := start(t, "batch")
		send := func(text string) {
			var data []byte
			for _, unit := range utf16.Encode([]rune(text)) {
				data = order.AppendUint16(data, unit)
			}
			p.requests.Write(data)
		}
		send("\ufeff" + `{"id": "ĊਊĀ😀", "problem": "query Q = 1"}` + "\r\n") // the id has the bytes of a line end
		if r := p.expect("determined"); string(r.ID) != `"ĊਊĀ😀"` {
			t.Errorf("got the id %s", r.ID)
		}
		send("\n" + `{"problem": "query Q = 1"}` + "\n")
		p.expect("error")
		p.expect("determined")
		p.requests.Close()
		p.ends(statusBadInput)
	}
}

func TestABadRequestIsToldItsCause(t *testing.T) {
	for line, want := range map[string]string{
		`{"problem": "x", }`: "no comma before }",
		`{“problem”: "x"}`:   "typographic quote",
		`{"problem":`:        "not closed",
		"{}\r{}":             "CR alone",
		"{\x00}\x00":         "UTF-16",
	} {
		if err := new(request).parse([]byte(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", line, err, want)
		}
	}
}

// mixed sends n requests through one process, and checks that each gets its own answer, in order.
// One in ten is too hard. It returns the process's resident memory after each tenth of them, where that is known.
func mixed(t testing.TB, n int, jobs string) (residentMiB []float64) {
	kinds := []struct{ problem, more, want string }{
		{easy, "", "determined"},
		{lost, "", "not-determined"},
		{endless, `, "timeout": "20ms"`, "unknown timeout"},
		{familyText(t, "depth", 2), "", "determined"},
		{"query Q = ", "", "error"},
		{easy, `, "timeout": 5`, "error"},
		{easy, `, "command": "verify", "rewriting": "{}"`, "refuted"},
		{"fof(c, conjecture, p | ~p).", `, "language": "tptp"`, "theorem"},
		{familyText(t, "columns-no-key", 4), `, "command": "prove"`, "not-determined"},
		{easy, `} and more`, "error"},
	}
	p := start(t, "batch", "--jobs", jobs, "--timeout", "0")
	go func() {
		for i := range n {
			p.send(i, kinds[i%len(kinds)].problem, kinds[i%len(kinds)].more)
		}
	}()
	for i := range n {
		if r := p.expect(kinds[i%len(kinds)].want); string(r.ID) != strconv.Itoa(i) {
			t.Fatalf("answer %d has the id %s", i, r.ID)
		}
		if (i+1)%(n/10) == 0 {
			var size, pages int
			statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.Process.Pid))
			if _, err := fmt.Sscan(string(statm), &size, &pages); err == nil {
				residentMiB = append(residentMiB, float64(pages*os.Getpagesize())/(1<<20))
			}
		}
	}
	p.requests.Close()
	p.ends(statusBadInput)
	return residentMiB
}

func TestEachMixedRequestGetsOneAnswer(t *testing.T) {
	mixed(t, 100, "1")
	mixed(t, 300, "8")
}

// BenchmarkBatch compares the memory of one process over the two halves of 10,000 mixed requests.
func BenchmarkBatch(b *testing.B) {
	for _, jobs := range []string{"1", "8"} {
		b.Run("jobs="+jobs, func(b *testing.B) {
			for b.Loop() {
				if resident := mixed(b, 10_000, jobs); len(resident) == 10 {
					b.ReportMetric(slices.Max(resident[:5]), "first-half-MiB")
					b.ReportMetric(slices.Max(resident[5:]), "second-half-MiB")
				}
			}
		})
	}
}
