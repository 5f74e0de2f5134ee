package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// isTerminal reports whether a stream is a terminal that understands escape sequences.
func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// typing reports whether standard input is a terminal, where a line of progress would be in the way.
func (c *console) typing() bool {
	file, ok := c.in.(*os.File)
	return ok && isTerminal(file)
}

// coloured returns a reply's text, on a terminal with its first line in the colour of its status.
func coloured(out io.Writer, r reply) []byte {
	if os.Getenv("NO_COLOR") != "" || !isTerminal(out) {
		return r.text
	}
	const red, green, yellow, magenta = 31, 32, 33, 35
	colours := [...]int{
		statusYes: green, statusNo: magenta, statusUnknown: yellow, statusBadInput: red, statusInternal: red,
	}
	first, rest, _ := bytes.Cut(r.text, []byte{'\n'})
	return fmt.Appendf(nil, "\x1b[1;%dm%s\x1b[0m\n%s", colours[r.status], first, rest)
}

// redrawEvery is also how long a run must last to show any progress.
const redrawEvery = 500 * time.Millisecond

// progress is one line of a terminal that says how far a long run has come. Elsewhere it shows nothing.
type progress struct {
	out   io.Writer
	start time.Time

	mutex        sync.Mutex
	timer        *time.Timer
	done, total  int
	shown, ended bool
}

// startProgress begins the line, which the caller must end. A log takes its place.
func (c *console) startProgress() *progress {
	p := &progress{out: c.messages, start: time.Now(), ended: c.verbose}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.timer = time.AfterFunc(redrawEvery, p.draw)
	return p
}

// set says how many of how many are done. A total of 0 or 1 gives no bar, only the time.
func (p *progress) set(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done, p.total = done, total
}

func (p *progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.ended || !isTerminal(p.out) {
		return
	}
	const width = 30
	state := "working"
	if p.total > 1 {
		state = fmt.Sprintf("[%-*s] %d/%d", width, strings.Repeat("=", width*p.done/p.total), p.done, p.total)
	}
	p.clear()
	fmt.Fprintf(p.out, "%s  %s", state, time.Since(p.start).Round(time.Second))
	p.shown = true
	p.timer.Reset(redrawEvery)
}

func (p *progress) clear() {
	if p.shown {
		fmt.Fprint(p.out, "\r\x1b[K")
	}
	p.shown = false
}

// aside takes the line away while write uses the terminal.
func (p *progress) aside(write func() error) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.clear()
	return write()
}

func (p *progress) end() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.clear()
	p.ended = true
	p.timer.Stop()
}
