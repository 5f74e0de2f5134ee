package main

import (
	"errors"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"nrcprove": main}) }

// TestScripts runs testdata/script. There $ROOT is the repository, and
// "exits N COMMAND..." runs a command that must end with status N.
func TestScripts(t *testing.T) {
	root := nrctest.Root(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "cgo" {
				return false, errors.New("unknown condition " + name)
			}
			return parse.Available, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits N COMMAND...")
	}
	got, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func TestInternalErrorOutranksEveryStatus(t *testing.T) {
	var c console
	c.note(statusOf(prover.Unanswered(t.Context(), "f", errors.New("a proof was rejected"))))
	if c.note(statusBadInput); c.status != 4 {
		t.Errorf("got status %d", c.status)
	}
}

func TestHelpShowsAnExampleOfEachCommand(t *testing.T) {
	commands := []*cobra.Command{new(console).rootCommand()}
	for i := 0; i < len(commands); i++ {
		cmd := commands[i]
		if commands = append(commands, cmd.Commands()...); !strings.Contains(cmd.Example, cmd.CommandPath()) || !strings.Contains(cmd.UsageString(), cmd.Example) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
	}
}
