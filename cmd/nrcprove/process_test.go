package main

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/nrcprove/nrcprove/internal/measure/family"
	"github.com/nrcprove/nrcprove/prover"
)

const (
	easy = "input A: {atom} query Q = A"
	lost = "table A: {atom} query Q = A"
	// endless is determined on finite data only, so neither search ends.
	endless = `table L: {(atom, atom)} table S: {atom}
		constraint forall a in L: a.1 != a.2 and exists b in L: b.1 = a.2
		constraint forall a in L, b in L: a.2 = b.1 -> (a.1, b.2) in L
		query Q = L`
)

func familyText(t testing.TB, name string, size int) string {
	f, err := family.Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(f.Text(size))
}

func writeFile(t testing.TB, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// process is a running nrcprove, which TestMain has put on the path.
type process struct {
	*exec.Cmd
	t        testing.TB
	requests io.WriteCloser
	pipe     io.ReadCloser
	answers  *bufio.Reader
	messages strings.Builder
}

func start(t testing.TB, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "nrcprove", args...), t: t}
	p.Stderr = &p.messages
	var err error
	if p.requests, err = p.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	if p.pipe, err = p.StdoutPipe(); err != nil {
		t.Fatal(err)
	}
	if err = p.Start(); err != nil {
		t.Fatal(err)
	}
	p.answers = bufio.NewReader(p.pipe)
	return p
}

type response struct {
	ID      json.RawMessage
	Verdict prover.Verdict
	Reason  prover.Reason
	Error   *prover.Error
	Stats   prover.Stats
}

func (r response) outcome() string {
	return strings.TrimSpace(string(r.Verdict) + " " + string(r.Reason))
}

func (p *process) next() (r response) {
	p.t.Helper()
	line, err := p.answers.ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(line, &r)
	}
	if err != nil {
		p.t.Fatalf("got %q: %v", line, err)
	}
	return r
}

func (p *process) expect(outcome string) response {
	p.t.Helper()
	r := p.next()
	if r.outcome() != outcome {
		p.t.Fatalf("got %s (%v), want %s", r.outcome(), r.Error, outcome)
	}
	return r
}

// ends waits for the process, which must have nothing more to say.
func (p *process) ends(want status) {
	p.t.Helper()
	rest, _ := io.ReadAll(p.answers)
	if p.Wait(); p.ProcessState.ExitCode() != int(want) || len(rest) > 0 || p.messages.Len() > 0 {
		p.t.Errorf("got %v, then %q and %q; want status %d", p.ProcessState, rest, &p.messages, want)
	}
}

func TestSignalsKeepTheAnswersAlreadyFound(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no such signals")
	}
	first, second := writeFile(t, "easy.nrc", easy), writeFile(t, "endless.nrc", endless)
	for signal, jobs := range map[os.Signal]string{os.Interrupt: "1", syscall.SIGTERM: "2"} {
		p := start(t, "rewrite", "--json", "--timeout", "0", "--jobs", jobs, first, second, "-")
		p.expect("determined")
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		p.expect("unknown interrupted")
		p.expect("unknown interrupted")
		p.ends(statusUnknown)

		p = start(t, "batch", "--jobs", jobs)
		p.send(0, easy, "")
		p.expect("determined")
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		p.ends(statusUnknown)
	}
}

// One target from standard input is a run in which only the timer starts the listening.
func TestASignalEndsALoneTargetAsUnknown(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no such signals")
	}
	p := start(t, "prove", "--json", "--timeout", "0", "-")
	// The pipe holds far less than this, so the write ends only when the process has been reading for a while.
	io.WriteString(p.requests, strings.Repeat(" ", 1<<21))
	if err := p.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	p.expect("unknown interrupted")
	p.ends(statusUnknown)
}

func TestAClosedPipeIsQuiet(t *testing.T) {
	for _, jobs := range []string{"1", "3"} {
		p := start(t, "batch", "--jobs", jobs)
		p.pipe.Close()
		p.send(0, easy, "")
		if p.Wait(); p.messages.Len() > 0 || p.ProcessState.Success() {
			t.Errorf("got %v and %q", p.ProcessState, &p.messages)
		}
	}
}

func TestAProofNeverReplacesARedirectedStream(t *testing.T) {
	for stream, redirect := range map[string]func(*exec.Cmd, *os.File){
		"input":  func(cmd *exec.Cmd, file *os.File) { cmd.Stdin = file },
		"output": func(cmd *exec.Cmd, file *os.File) { cmd.Stdout = file },
		"error":  func(cmd *exec.Cmd, file *os.File) { cmd.Stderr = file },
	} {
		path := writeFile(t, "kept", easy)
		file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0)
		if err != nil {
			t.Fatal(err)
		}
		cmd := exec.CommandContext(t.Context(), "nrcprove", "prove", "-", "--proof", path)
		cmd.Stdin = strings.NewReader(easy)
		redirect(cmd, file)
		cmd.Run()
		file.Close()
		if text, _ := os.ReadFile(path); cmd.ProcessState.ExitCode() != int(statusBadInput) || !strings.HasPrefix(string(text), easy) {
			t.Errorf("standard %s: got %v, and the file holds %.40q", stream, cmd.ProcessState, text)
		}
	}
}

func TestTheMemoryLimitEndsOnlyTheRunThatReachesIt(t *testing.T) {
	hog, modest := writeFile(t, "hog.nrc", familyText(t, "columns", 4000)), writeFile(t, "modest.nrc", familyText(t, "chain", 100))
	for _, jobs := range []string{"1", "3"} {
		p := start(t, "prove", "--json", "--memory", "128MiB", "--timeout", "0", "--jobs", jobs, modest, hog, modest, modest)
		for _, want := range []string{"determined", "unknown memory", "determined", "determined"} {
			p.expect(want)
		}
		p.ends(statusUnknown)
	}
}
