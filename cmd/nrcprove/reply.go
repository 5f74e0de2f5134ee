package main

import (
	"encoding/json"

	"github.com/nrcprove/nrcprove/prover"
)

// reply is an answer that is ready to be written. It is laid out by the run that
// found it, so that the limits cover that too, and so that it does not hold on to a search's memory.
type reply struct {
	text   []byte
	status status
	style  style
	brief  *prover.Answer // for a summary
	kept   *prover.Answer // only if its proofs are to be saved
}

// style says where and how a reply is written.
type style int

const (
	verbatim  style = iota // to standard output, as it is
	verdict                // set off from the one before, with its first line coloured on a terminal
	complaint              // to standard error
)

// format says how answers are laid out.
type format struct {
	json      bool
	nameFiles bool // text says which file an answer is about
	keep      bool // the proofs will be saved
}

func (f format) reply(a prover.Answer) reply {
	r := reply{status: statusOf(a), brief: brief(a)}
	if f.keep {
		r.kept = &a
	}
	switch {
	case f.json:
		r.text = jsonLine(a)
		return r
	case a.Error != nil:
		r.style, f.nameFiles = complaint, a.Error.File == ""
	case a.SZS() != "":
		f.nameFiles = false
	default:
		r.style = verdict
	}
	if f.nameFiles {
		r.text = []byte(a.Problem + ": ")
	}
	r.text = append(r.text, a.String()...)
	return r
}

// jsonLine is for the library's results, which always have a JSON form.
func jsonLine(result json.Marshaler) []byte {
	line, err := result.MarshalJSON()
	if err != nil {
		panic(err)
	}
	return append(line, '\n')
}

// write prints replies, each in one piece, and notes their statuses.
func (c *console) write(replies ...reply) error {
	for _, r := range replies {
		c.note(r.status)
		if r.kept != nil {
			c.saving.answers = append(c.saving.answers, *r.kept)
		}
		if r.style == complaint {
			c.messages.Write(coloured(c.messages, r)) // there is nowhere to report a failure
			continue
		}
		if r.style == verdict {
			r.text = coloured(c.out, r)
			if c.printed {
				r.text = append([]byte{'\n'}, r.text...)
			}
			c.printed = true
		}
		if _, err := c.out.Write(r.text); err != nil {
			return err
		}
	}
	return nil
}
