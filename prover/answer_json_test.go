package prover

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"testing"
)

// byTags is the reference for Answer.MarshalJSON.
func byTags(a Answer) ([]byte, error) {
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

// fill gives most exported fields a value, so a field that is added later is tested too.
func fill(t *testing.T, rng *rand.Rand, v reflect.Value) {
	pick := func(options ...string) string { return options[rng.IntN(len(options))] }
	switch {
	case !v.CanSet() || rng.IntN(5) == 0:
	case v.Type() == reflect.TypeFor[json.RawMessage]():
		v.SetBytes([]byte(pick(`{"R":[[1,"<a>"]]}`, "{ \"R\" :\n[] }", `[]`, `"{"`, `{}`, ``, `{"R":`)))
	case v.Kind() == reflect.String:
		v.SetString(pick(string(Determined), string(Verified), "a -> b", `"q"`, `\`, "{", "x\ny\x00\x7f", "é\u2028", "\xff"))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(rng.Int64N(1000))
	case v.CanFloat():
		v.SetFloat(float64(rng.Int64N(1<<rng.IntN(40))) / 1000)
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(t, rng, v.Elem())
	case v.Kind() == reflect.Slice:
		n := rng.IntN(3)
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			fill(t, rng, v.Index(i))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(t, rng, v.Field(i))
		}
	default:
		t.Fatalf("cannot fill a %v", v.Type())
	}
}

func TestAnswersAreWrittenAsTheirTagsSay(t *testing.T) {
	for seed := range uint64(500) {
		var a Answer
		fill(t, rand.New(rand.NewPCG(seed, 0)), reflect.ValueOf(&a).Elem())
		got, gotErr := a.MarshalJSON()
		want, wantErr := byTags(a)
		if (gotErr == nil) != (wantErr == nil) || wantErr == nil && string(got) != string(want) {
			t.Fatalf("seed %d:\n got %s, %v\nwant %s, %v", seed, got, gotErr, want, wantErr)
		}
	}
}
