package results

import (
	"fmt"
	"math"
	"strings"
)

// The plot's frame, in pixels.
const (
	plotWidth, plotHeight = 820, 460
	plotLeft, plotRight   = 76, 610
	plotTop, plotBottom   = 48, 404
)

// cactus places counts on a linear axis, and times on a logarithmic one.
type cactus struct {
	page
	problems        int
	lowest, highest float64 // powers of ten, of milliseconds
}

func (c *cactus) x(count int) float64 {
	return plotLeft + (plotRight-plotLeft)*float64(count)/float64(c.problems)
}

func (c *cactus) y(ms float64) float64 {
	return plotBottom - (plotBottom-plotTop)*(math.Log10(ms)-c.lowest)/(c.highest-c.lowest)
}

func (c *cactus) text(x, y float64, anchor, text string) {
	// Package encoding/xml would build a table at every start of the program.
	escaped := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(plain(text))
	c.line(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, escaped)
}

func (c *cactus) rule(x1, y1, x2, y2 float64, style string) {
	c.line(`<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" %s/>`, x1, y1, x2, y2, style)
}

// SVG returns a cactus plot: for each solver, its times on the problems it decided, in increasing order.
func (r *Run) SVG() []byte {
	scores, fastest := r.scores(), r.LimitMS/10
	for _, s := range scores {
		if len(s.times) > 0 {
			fastest = min(fastest, s.times[0])
		}
	}
	c := &cactus{problems: max(len(r.Problems), 1), lowest: math.Floor(math.Log10(fastest)),
		highest: math.Log10(1.5 * r.LimitMS)}
	c.line(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13" role="img">`, plotWidth, plotHeight)
	c.line(`<title>Cactus plot (nrcprove bench, version %d)</title>`, Version)
	c.line(`<rect width="%d" height="%d" fill="white"/>`, plotWidth, plotHeight)
	c.text(plotLeft, plotTop-18, "start", "Time for each problem, fastest first. Lower and further right is better.")
	c.axes(r.LimitMS)
	// Okabe and Ito's colours stay distinct for colour-blind readers.
	colours := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"}
	for i, s := range scores {
		if i < len(r.Solvers) {
			c.curve(i, s, colours[i%len(colours)], "none")
		} else {
			c.curve(i, s, "#000000", "5 3")
		}
	}
	c.line("</svg>")
	return c.Bytes()
}

func (c *cactus) axes(limitMS float64) {
	const grid = `stroke="#e0e0e0"`
	for power := c.lowest; power <= c.highest; power++ {
		ms := math.Pow10(int(power))
		c.rule(plotLeft, c.y(ms), plotRight, c.y(ms), grid)
		c.text(plotLeft-8, c.y(ms)+4, "end", duration(ms))
	}
	for count, step := 0, tickStep(c.problems); count <= c.problems; count += step {
		c.rule(c.x(count), plotTop, c.x(count), plotBottom, grid)
		c.text(c.x(count), plotBottom+18, "middle", fmt.Sprint(count))
	}
	c.rule(plotLeft, c.y(limitMS), plotRight, c.y(limitMS), `stroke="#777777" stroke-dasharray="2 3"`)
	c.text(plotLeft+6, c.y(limitMS)+15, "start", "limit: "+duration(limitMS))
	c.line(`<rect x="%d" y="%d" width="%d" height="%d" fill="none" stroke="#777777"/>`,
		plotLeft, plotTop, plotRight-plotLeft, plotBottom-plotTop)
	c.text((plotLeft+plotRight)/2, plotBottom+42, "middle", fmt.Sprintf("problems decided, of %d", c.problems))
}

// tickStep is the least of 1, 2, 5, 10, 20, … that gives at most ten intervals.
func tickStep(count int) int {
	for scale := 1; ; scale *= 10 {
		for _, step := range []int{scale, 2 * scale, 5 * scale} {
			if 10*step >= count {
				return step
			}
		}
	}
}

func duration(ms float64) string {
	if ms >= 1000 {
		return exact(ms/1000) + " s"
	}
	return exact(ms) + " ms"
}

// curve draws a solver's line, with a dot at its end, and its row of the legend.
func (c *cactus) curve(row int, s score, colour, dashes string) {
	style := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s"`, colour, dashes)
	if n := len(s.times); n > 0 {
		points := make([]string, n)
		for i, ms := range s.times {
			points[i] = fmt.Sprintf("%.1f,%.1f", c.x(i+1), c.y(ms))
		}
		c.line(`<polyline points="%s" %s/>`, strings.Join(points, " "), style)
		c.line(`<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s"/>`, c.x(n), c.y(s.times[n-1]), colour)
	}
	y := float64(plotTop + 10 + 22*row)
	c.rule(plotRight+16, y, plotRight+44, y, style)
	c.text(plotRight+52, y+4, "start", fmt.Sprintf("%s (%d)", s.name, len(s.times)))
}
