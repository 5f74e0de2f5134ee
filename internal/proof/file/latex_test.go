package file_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/proof/file"
)

// bussproofs keeps a stack, and each tree must leave one item on it.
func TestLaTeXSetsEachStepOnce(t *testing.T) {
	commands := regexp.MustCompile(`\\(AxiomC|\w+InfC|end\{prooftree\})`)
	arities := []string{`\AxiomC`, `\UnaryInfC`, `\BinaryInfC`, `\TrinaryInfC`, `\QuaternaryInfC`, `\QuinaryInfC`}
	texts := [][]byte{proofFile("show f: true and true and true and true and true and true; 1: and f from 2, 2, 2, 2, 2, 3; 2: true; 3: true")}
	for _, p := range randomProofs(t, 100) {
		texts = append(texts, roundTrip(t, p))
	}
	for _, text := range texts {
		proofs, err := file.ReadAll(t.Context(), "test", text)
		must(t, err)
		document, err := file.LaTeX(t.Context(), proofs...)
		must(t, err)
		stack, steps := 0, 0
		for _, command := range commands.FindAllString(string(document), -1) {
			arity := slices.Index(arities, command)
			switch {
			case arity < 0 && stack == 1:
				stack = 0
			case arity < 0 || arity > stack:
				t.Fatalf("%s meets a stack of %d in\n%s", command, stack, document)
			default:
				stack, steps = stack+1-arity, steps+min(arity, 1)
			}
		}
		if steps != proofs[0].Checked.Size() {
			t.Fatalf("%d inferences for %d steps in\n%s", steps, proofs[0].Checked.Size(), document)
		}
	}
}

func TestNamesStayTextInLaTeX(t *testing.T) {
	proofs, err := file.ReadAll(t.Context(), "test", proofFile(`var "\input{x}" : atom; assume f: "\input{x}" = '50% $é_'; show f; 1: ax f`))
	must(t, err)
	document, err := file.LaTeX(t.Context(), proofs...)
	must(t, err)
	if text := string(document); strings.Contains(text, `\input`) || strings.ContainsAny(text, "%é_") || !strings.Contains(text, `\char92}input`) {
		t.Errorf("got\n%s", text)
	}
}
