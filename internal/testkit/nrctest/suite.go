package nrctest

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
)

// Case is a problem with its notes.
type Case struct {
	Name    string // in a suite, the path under problems/ without ".nrc"
	Text    []byte
	Problem *nrc.Problem
	Notes   syntax.Notes
}

// Parse reads a problem, and fails the test if it is not valid.
func Parse(t testing.TB, text string) Case {
	t.Helper()
	return parse(t, "test", []byte(text))
}

func parse(t testing.TB, name string, text []byte) Case {
	t.Helper()
	p, err := syntax.ParseProblem(t.Context(), name, text)
	must(t, err)
	notes, err := syntax.ReadNotes(name, text)
	must(t, err)
	return Case{name, text, p, notes}
}

// Load reads one problem of the suite, such as "paper/unnest-selection".
func Load(t testing.TB, name string) Case {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(Root(t), "problems", name+".nrc"))
	must(t, err)
	return parse(t, name, text)
}

// Suite reads the .nrc files in the given folders of problems/, in order of name.
// With no folder it reads the main suite.
func Suite(t testing.TB, folders ...string) []Case {
	t.Helper()
	if len(folders) == 0 {
		folders = []string{"applied", "edge", "flat", "implicit", "nested", "paper"}
	}
	var cases []Case
	for _, folder := range folders {
		must(t, fs.WalkDir(os.DirFS(filepath.Join(Root(t), "problems")),
			folder, func(path string, _ fs.DirEntry, err error) error {
				if name, ok := strings.CutSuffix(path, ".nrc"); ok {
					cases = append(cases, Load(t, name))
				}
				return err
			}))
	}
	if len(cases) == 0 {
		t.Fatalf("no problems in %v", folders)
	}
	return cases
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	must(t, err)
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			t.Fatal("no go.mod above the working folder")
		}
		dir = filepath.Dir(dir)
	}
}

// Target returns the problem's first target.
func (c Case) Target() *nrc.Decl { return c.Problem.Targets()[0] }

// Known returns the "-- known:" rewriting of the first target, or nil if there is none.
func (c Case) Known(t testing.TB) *nrc.Expr {
	t.Helper()
	if c.Notes.Known == "" {
		return nil
	}
	e, err := syntax.ParseExpr(t.Context(), c.Name, []byte(c.Notes.Known),
		Vars(c.Problem.Visible()), c.Target().Var.Type)
	must(t, err)
	return e
}

// Vars returns the variables of the declarations.
func Vars(decls []*nrc.Decl) []*nrc.Var {
	vars := make([]*nrc.Var, len(decls))
	for i, d := range decls {
		vars[i] = d.Var
	}
	return vars
}

// Expr reads an expression, and fails the test if it is not valid.
func Expr(t testing.TB, text string, scope []*nrc.Var) *nrc.Expr {
	t.Helper()
	e, err := syntax.ParseExpr(t.Context(), "test", []byte(text), scope, nil)
	must(t, err)
	return e
}

// Formula reads a formula, and fails the test if it is not valid.
func Formula(t testing.TB, text string, scope []*nrc.Var) *nrc.Expr {
	t.Helper()
	f, err := syntax.ParseFormula(t.Context(), "test", []byte(text), scope)
	must(t, err)
	return f
}

// Eval evaluates an expression, and fails the test if it cannot.
func Eval(t testing.TB, e *nrc.Expr, inst nrc.Instance) nrc.Value {
	t.Helper()
	v, err := eval.Eval(t.Context(), e, inst)
	must(t, err)
	return v
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
