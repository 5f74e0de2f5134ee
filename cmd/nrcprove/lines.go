package main

import (
	"bufio"
	"context"
	"io"
	"iter"

	"github.com/nrcprove/nrcprove/internal/source"
)

// lines gives each line of a stream, until it or ctx ends. One that is too long is cut just past maxRequest.
func lines(ctx context.Context, stream io.Reader) iter.Seq2[[]byte, error] {
	type result struct {
		line []byte
		err  error
	}
	return func(yield func([]byte, error) bool) {
		reader, next := &lineReader{Reader: bufio.NewReaderSize(stream, 64<<10)}, make(chan result, 1)
		for ctx.Err() == nil {
			go func() { // a read cannot be cancelled
				line, err := reader.line()
				next <- result{line, err}
			}()
			select {
			case <-ctx.Done():
			case r := <-next:
				if r.err == io.EOF || !yield(r.line, r.err) {
					return
				}
			}
		}
	}
}

// The byte-order marks of UTF-16.
const littleEndian, bigEndian = "\xff\xfe", "\xfe\xff"

// lineReader reads UTF-8, or UTF-16 that starts with its mark.
type lineReader struct {
	*bufio.Reader
	begun bool
	mark  string // empty for UTF-8
}

func (r *lineReader) line() ([]byte, error) {
	if !r.begun {
		if err := r.readMark(); err != nil {
			return nil, err
		}
	}
	read := r.narrowLine
	if r.mark != "" {
		read = r.wideLine
	}
	line, err := read()
	if err == io.EOF && len(line) > 0 {
		err = nil
	}
	return line, err
}

// readMark waits for a second byte only if the first may start a mark, since the caller may be waiting for an answer.
func (r *lineReader) readMark() error {
	r.begun = true
	start, err := r.Peek(1)
	if err != nil || start[0] < bigEndian[0] {
		return err
	}
	start, _ = r.Peek(2)
	if string(start) == littleEndian || string(start) == bigEndian {
		r.mark = string(start)
		_, err = r.Discard(len(r.mark))
	}
	return err
}

func (r *lineReader) narrowLine() (line []byte, err error) {
	for {
		part, err := r.ReadSlice('\n')
		if len(line) <= maxRequest {
			line = append(line, part...)
		}
		if err != bufio.ErrBufferFull {
			return line, err
		}
	}
}

// wideLine returns a line in UTF-8, or as it came if it is too long or is not UTF-16.
func (r *lineReader) wideLine() (line []byte, err error) {
	end, unit := "\n\x00", make([]byte, 2)
	if r.mark == bigEndian {
		end = "\x00\n"
	}
	for line = []byte(r.mark); err == nil && string(unit) != end; {
		var n int
		n, err = io.ReadFull(r, unit)
		if len(line) <= maxRequest {
			line = append(line, unit[:n]...)
		}
	}
	if err == io.ErrUnexpectedEOF {
		err = io.EOF
	}
	if len(line) > maxRequest {
		return line, err
	}
	if file, invalid := source.Decode(requestName, line); invalid == nil {
		line = []byte(file.Text)
	}
	return line, err
}
