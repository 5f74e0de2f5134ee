package print

import (
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/limit/grow"
)

// page collects text and the places where a line may break. A group stays on
// one line if it fits; otherwise each of its own breaks starts a new line.
type page struct {
	flat   *strings.Builder // if not nil, no line breaks, so the text goes straight here
	pieces []piece
	open   []int // the groups not yet closed
	length int   // of everything so far, on one line
}

type pieceKind uint8

const (
	pieceText pieceKind = iota
	pieceBreak
	pieceFill // a break that is taken only if what follows, up to the next one, does not fit
	pieceOpen
	pieceClose
)

type piece struct {
	kind   pieceKind
	indent int8  // of a break: from the column where its group opened
	end    int32 // of an open: the index of its close
	start  int   // the column, were everything on one line
	text   string
}

func (p *page) add(kind pieceKind, text string, indent int) {
	if p.flat != nil {
		p.flat.WriteString(text)
		return
	}
	p.pieces = grow.Push(p.pieces, piece{kind: kind, text: text, indent: int8(indent), start: p.length})
	p.length += utf8.RuneCountInString(text)
}

func (p *page) text(text string)   { p.add(pieceText, text, 0) }
func (p *page) breakAt(indent int) { p.add(pieceBreak, " ", indent) }
func (p *page) fillAt(indent int)  { p.add(pieceFill, " ", indent) }

func (p *page) begin() {
	p.open = append(p.open, len(p.pieces))
	p.add(pieceOpen, "", 0)
}

func (p *page) end() {
	last := len(p.open) - 1
	if p.flat == nil {
		p.pieces[p.open[last]].end = int32(len(p.pieces))
	}
	p.open = p.open[:last]
	p.add(pieceClose, "", 0)
}

// render lays the page out in lines of the given width, where it can.
func (p *page) render(width int, margin string) string {
	type group struct {
		column int
		broken bool
	}
	var out strings.Builder
	out.Grow(len(margin) + p.length)
	out.WriteString(margin)
	groups, column := []group{{}}, 0
	for i, piece := range p.pieces {
		inner := groups[len(groups)-1]
		switch {
		case piece.kind == pieceOpen:
			// Deep terms stop drifting to the right, so the text stays linear in the term.
			groups = append(groups, group{min(column, width-width/3), p.reach(i)-piece.start > width-column})
		case piece.kind == pieceClose:
			groups = groups[:len(groups)-1]
		case inner.broken && (piece.kind == pieceBreak || piece.kind == pieceFill && p.reach(i+1)-piece.start > width-column):
			column = inner.column + int(piece.indent)
			out.WriteString("\n" + margin + strings.Repeat(" ", column))
		default:
			out.WriteString(piece.text)
			column += utf8.RuneCountInString(piece.text)
		}
	}
	return out.String()
}

// reach returns the one-line column of the first break from piece i on, leaving whole
// the groups that open on the way. It looks a bounded distance ahead.
func (p *page) reach(i int) int {
	const lookahead = 64
	for n := 0; i < len(p.pieces); i, n = i+1, n+1 {
		switch piece := p.pieces[i]; {
		case piece.kind == pieceBreak || piece.kind == pieceFill || n == lookahead:
			return piece.start
		case piece.kind == pieceOpen:
			i = int(piece.end)
		}
	}
	return p.length
}
