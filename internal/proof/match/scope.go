package match

import (
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/proof/file"
)

// The names below are part of the format of proof files, and hold for every version of the translation.

// Scope gives each table, input, output and view its declared name.
func Scope(s *spec.Spec) file.Scope {
	scope := file.Scope{Store: s.Store}
	for _, d := range s.Problem.Decls {
		if t := s.Term(d.Var); t != 0 {
			scope.Variables = append(scope.Variables, file.Variable{Name: file.Name{Text: d.Var.Name}, Term: t})
		}
	}
	return scope
}

// StarScope is Scope, with the target's name for o, and a prime for the second copy of each hidden variable.
func StarScope(d *spec.Determinacy) file.Scope {
	output := file.Variable{Name: file.Name{Text: d.Target.Var.Name}, Term: d.Output}
	scope := file.Scope{Store: d.Store}
	for _, v := range append([]file.Variable{output}, Scope(d.Spec).Variables...) {
		scope.Variables = append(scope.Variables, v)
		if mirror := d.Primed[v.Term]; mirror != 0 {
			v.Name.Primes, v.Term = 1, mirror
			scope.Variables = append(scope.Variables, v)
		}
	}
	return scope
}
