package witness

import (
	"github.com/nrcprove/nrcprove/internal/prooffile"
	"github.com/nrcprove/nrcprove/internal/spec"
)

// The names below are part of the format of proof files, and hold for every version of the translation.

// Scope gives each table, input, output and view its declared name.
func Scope(s *spec.Spec) prooffile.Scope {
	scope := prooffile.Scope{Store: s.Store}
	for _, d := range s.Problem.Decls {
		if t := s.Term(d.Var); t != 0 {
			scope.Variables = append(scope.Variables, prooffile.Variable{Name: prooffile.Name{Text: d.Var.Name}, Term: t})
		}
	}
	return scope
}

// StarScope is Scope, with the target's name for o, and a prime for the second copy of each hidden variable.
func StarScope(d *spec.Determinacy) prooffile.Scope {
	output := prooffile.Variable{Name: prooffile.Name{Text: d.Target.Var.Name}, Term: d.Output}
	scope := prooffile.Scope{Store: d.Store}
	for _, v := range append([]prooffile.Variable{output}, Scope(d.Spec).Variables...) {
		scope.Variables = append(scope.Variables, v)
		if mirror := d.Primed[v.Term]; mirror != 0 {
			v.Name.Primes, v.Term = 1, mirror
			scope.Variables = append(scope.Variables, v)
		}
	}
	return scope
}
