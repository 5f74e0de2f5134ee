package prover

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strconv"
	"strings"
)

// marshal is json.Marshal, except that it leaves "->" readable.
func marshal[T any](value T) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}

// A jsonWriter writes what marshal would, and calls it for anything that is not plain.
type jsonWriter struct {
	text []byte
	err  error // the first
}

func writeByTags[T any](w *jsonWriter, value T) {
	text, err := marshal(value)
	w.text, w.err = append(w.text, text...), cmp.Or(w.err, err)
}

func writeList[T any](w *jsonWriter, items []T, write func(T)) {
	if items == nil {
		w.text = append(w.text, "null"...)
		return
	}
	w.text = append(w.text, '[')
	for _, item := range items {
		w.separate()
		write(item)
	}
	w.text = append(w.text, ']')
}

func (w *jsonWriter) object(fields func()) {
	w.text = append(w.text, '{')
	fields()
	w.text = append(w.text, '}')
}

func (w *jsonWriter) separate() {
	if last := w.text[len(w.text)-1]; last != '{' && last != '[' {
		w.text = append(w.text, ',')
	}
}

// key starts a field. Its value comes next.
func (w *jsonWriter) key(name string) *jsonWriter {
	w.separate()
	w.string(name)
	w.text = append(w.text, ':')
	return w
}

// optional writes a field unless it is empty.
func (w *jsonWriter) optional(name, value string) {
	if value != "" {
		w.key(name).string(value)
	}
}

func (w *jsonWriter) string(value string) {
	if strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		writeByTags(w, value)
	} else {
		w.text = append(append(append(w.text, '"'), value...), '"')
	}
}

func (w *jsonWriter) integer(n int) { w.text = strconv.AppendInt(w.text, int64(n), 10) }

func (w *jsonWriter) boolean(b bool) { w.text = strconv.AppendBool(w.text, b) }

func (w *jsonWriter) raw(value json.RawMessage) {
	out := bytes.NewBuffer(w.text)
	if json.Compact(out, value) == nil {
		w.text = out.Bytes()
	} else {
		writeByTags(w, value) // null, or the error
	}
}
