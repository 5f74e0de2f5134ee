package prover

import (
	"bytes"
	"encoding/json"
)

// formatVersion changes only when a JSON field changes its meaning or goes away.
const formatVersion = 1

// MarshalJSON adds the format's version, and leaves out "certified" where nothing is to be certified.
func (a Answer) MarshalJSON() ([]byte, error) {
	type fields Answer
	out := struct {
		Version int `json:"version"`
		fields
		Certified *bool `json:"certified,omitempty"`
	}{Version: formatVersion, fields: fields(a)}
	if a.Verdict == Determined || a.Verdict == Verified {
		out.Certified = &a.Certified
	}
	return marshal(out)
}

// marshal is json.Marshal, except that it leaves "->" readable.
func marshal[T any](value T) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}
