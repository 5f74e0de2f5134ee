package file_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// checked returns the proof with a name for each of the variables.
func checked(t testing.TB, store *delta0.Store, claim calculus.Sequent, root *calculus.Step, vars ...delta0.Term) *file.Proof {
	t.Helper()
	proof, err := calculus.Check(t.Context(), store, calculus.HigherLevel, claim, root)
	must(t, err)
	p := &file.Proof{Scope: file.Scope{Store: store}, Sequent: claim, Checked: proof}
	for _, v := range vars {
		p.Variables = append(p.Variables, file.Variable{Name: file.Name{Text: store.Name(v)}, Term: v})
	}
	return p
}

// randomProofs returns proofs in both calculi.
func randomProofs(t testing.TB, seeds uint64) []*file.Proof {
	var proofs []*file.Proof
	for seed := range seeds {
		w := prooftest.NewWorld(seed)
		claim := w.Sequent(1 + int(seed%4))
		root := w.Prove(claim)
		if root == nil {
			continue
		}
		p := checked(t, w.Store, claim, root, w.Vars...)
		focused := *p
		var err error
		focused.Checked, err = focus.Focus(work.NewMeter(t.Context(), work.Unlimited), p.Checked)
		must(t, err)
		proofs = append(proofs, p, &focused)
	}
	return proofs
}

// roundTrip writes a proof, and reads it back into its own store.
func roundTrip(t *testing.T, p *file.Proof) []byte {
	t.Helper()
	text, err := file.Append(t.Context(), nil, p)
	must(t, err)
	r, err := file.NewReader(t.Context(), "test", text)
	must(t, err)
	header, err := r.ReadHeader()
	must(t, err)
	read, err := r.ReadProof(p.Scope)
	if err != nil {
		t.Fatalf("%v in\n%.3000s", err, text)
	}
	if header != p.Header || !read.Sequent.Within(p.Sequent) || !p.Sequent.Within(read.Sequent) ||
		read.Checked.Size() != p.Checked.Size() || read.Checked.Calculus() != p.Checked.Calculus() || !r.Done() {
		t.Fatalf("another proof came back from\n%.3000s", text)
	}
	return text
}

func TestRandomProofsComeBack(t *testing.T) {
	for _, p := range randomProofs(t, 400) {
		roundTrip(t, p)
	}
}

func TestOddNamesComeBack(t *testing.T) {
	for _, name := range []string{"f1", "x1", "y1", "from", "with", "show", "proof", "Forall", "İf", "a b", "not-left", `"`, "it's", "a′", "--", "1", "é", "e\u0301", "\n"} {
		store := delta0.NewStore()
		set := store.NewVar(name, nrc.SetType(nrc.RecordType(nrc.Field{Name: name, Type: nrc.AtomType})))
		x := store.NewVar("x", store.Type(set).Elem)
		f := store.Exists(x, set, store.Or(store.Same(store.Field(x, 0), store.Const(nrc.TextAtom(name))), store.Same(store.Field(x, 0), store.Const(nrc.IntAtom(-7)))))
		root := derive.Builder{Store: store}.Ax(f)
		p := checked(t, store, root.Sequent, root, set)
		p.Header = file.Header{Subject: file.Rewriting, Target: name, Text: name, Translation: 3}
		var err error
		p.Checked, err = focus.Focus(work.NewMeter(t.Context(), work.Unlimited), p.Checked)
		must(t, err)
		roundTrip(t, p)
	}
}

func TestSharedAndDeepFormulasStayLinear(t *testing.T) {
	const n = 300
	store := delta0.NewStore()
	set, x := store.NewVar("S", nrc.SetType(nrc.AtomType)), store.NewVar("x", nrc.AtomType)
	is := func(i int) delta0.Formula { return store.Same(x, store.Const(nrc.IntAtom(int64(i)))) }
	parity, chain := is(0), is(0)
	for i := range n {
		parity = store.Or(store.And(parity, is(i+1).Not()), store.And(parity.Not(), is(i+1)))
	}
	for i := range 2 * file.MaxNesting {
		chain = store.And(chain.Not(), is(i%2))
	}
	for f, most := range map[delta0.Formula]int{parity: 100 * n, chain: 50 * file.MaxNesting} {
		root := derive.Builder{Store: store}.Ax(store.Forall(x, set, f))
		if text := roundTrip(t, checked(t, store, root.Sequent, root, set)); len(text) > most {
			t.Errorf("%d bytes, want at most %d", len(text), most)
		}
	}
}

// mutate changes, drops, doubles or exchanges a word or a line.
func mutate(random *rand.Rand, pieces *regexp.Regexp, text []byte) []byte {
	parts := pieces.FindAll(text, -1)
	if random.IntN(4) == 0 {
		parts = bytes.SplitAfter(text, []byte("\n"))
	}
	i, j := random.IntN(len(parts)), random.IntN(len(parts))
	switch opposite := strings.NewReplacer("!=", "=", "=", "!=", "and", "or", "or ", "and ", "forall", "exists", "exists", "forall", "assume", "show", "show", "assume"); random.IntN(6) {
	case 0:
		parts[i] = nil
	case 1:
		parts[i], parts[j] = parts[j], parts[i]
	case 2:
		parts[i] = parts[j]
	case 3:
		parts[i] = []byte(opposite.Replace(string(parts[i])))
	case 4: // everywhere, which often leaves a proof
		return bytes.ReplaceAll(text, parts[i], []byte(opposite.Replace(string(parts[i]))))
	default:
		return bytes.ReplaceAll(text, parts[i], parts[j])
	}
	return bytes.Join(parts, nil)
}

// readSoundly reads a file, and tests each proof that is accepted on random models. It returns the error.
func readSoundly(ctx context.Context, t *testing.T, text []byte) error {
	t.Helper()
	proofs, err := file.ReadAll(ctx, "test", text)
	if _, placed := errors.AsType[*source.Error](err); err != nil && !placed && ctx.Err() == nil {
		t.Fatalf("an error with no place: %v", err)
	}
	random := nrctest.New(1)
	random.Atoms = random.Atoms[:3]
	for _, p := range proofs {
		for range 10 {
			model := prooftest.Model{}
			for v := range p.Sequent.Variables(p.Store).All() {
				model[v] = random.Value(p.Store.Type(v))
			}
			if !model.Satisfies(p.Store, p.Sequent) {
				t.Fatalf("a false sequent is proved by\n%s", text)
			}
		}
	}
	return err
}

func TestChangedProofsAreRejectedOrTrue(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(1, 2)), regexp.MustCompile(`(?s)(\w+|!=|.)\s*`)
	var accepted, rejected int
	for _, p := range randomProofs(t, 150) {
		text, err := file.Append(t.Context(), nil, p)
		must(t, err)
		for range 60 {
			changed := mutate(random, pieces, text)
			err := readSoundly(t.Context(), t, changed)
			if _, wrong := errors.AsType[*file.Rejection](err); wrong {
				rejected++
			} else if err == nil && !bytes.Equal(changed, text) {
				accepted++
			}
		}
	}
	if accepted < 200 || rejected < 500 {
		t.Errorf("only %d changed proofs were accepted, and %d well-formed ones rejected", accepted, rejected)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(example(f))
	for _, p := range randomProofs(f, 12) {
		text, err := file.Append(f.Context(), nil, p)
		must(f, err)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if readSoundly(ctx, t, text) != nil {
			return
		}
		proofs, err := file.ReadAll(t.Context(), "test", text)
		must(t, err)
		_, err = file.Outline(t.Context(), proofs...)
		must(t, err)
		_, err = file.LaTeX(t.Context(), proofs...)
		must(t, err)
		for _, p := range proofs {
			roundTrip(t, p)
		}
	})
}
