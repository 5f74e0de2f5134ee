package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// progress is a bar on one line of a terminal.
type progress struct {
	out   io.Writer
	start time.Time
}

// newProgress returns a bar that shows nothing unless out is a terminal.
func newProgress(out io.Writer) progress {
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		out = io.Discard
	}
	return progress{out, time.Now()}
}

func (p progress) show(done, total int) {
	const width = 30
	filled := width * done / max(total, 1)
	p.clear()
	fmt.Fprintf(p.out, "[%-*s] %d/%d  %s", width, strings.Repeat("=", filled), done, total, time.Since(p.start).Round(time.Second))
}

func (p progress) clear() { fmt.Fprint(p.out, "\r\x1b[K") }
