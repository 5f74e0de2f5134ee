// Package enginetest runs SQL on DuckDB and on Spark, through driver.py.
//
// The engines come from the Python that NRCPROVE_PYTHON names, or else from the environment that .ci/python
// makes. A test is skipped where its engine is missing, unless NRCPROVE_REQUIRE_ENGINES is set.
package enginetest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// Kind is an engine, and a way to run it.
type Kind string

// The kinds. The first two are spelled as their dialects are.
const (
	DuckDB       Kind = "duckdb"
	Spark        Kind = "spark"
	SparkCluster Kind = "spark-cluster" // two executor processes
)

// Engine is a session.
type Engine struct {
	Kind     Kind
	requests *json.Encoder
	replies  *json.Decoder
	log      string // the file with what the engine has printed
}

// Result is what a statement gives. A decimal, a date or a time is a string, and a struct is an object.
type Result struct {
	Columns []string
	Rows    [][]json.RawMessage
	Seconds float64
	Error   string
}

// Start starts an engine, and has the test stop it.
func Start(t testing.TB, kind Kind) *Engine {
	t.Helper()
	root, folder := nrctest.Root(t), t.TempDir()
	python := cmp.Or(os.Getenv("NRCPROVE_PYTHON"), filepath.Join(root, ".venv", "bin", "python"))
	if err := installed(python, kind); err != nil && os.Getenv("NRCPROVE_REQUIRE_ENGINES") != "" {
		t.Fatalf("%s is required, and missing: %v", kind, err)
	} else if err != nil {
		t.Skipf("%s is missing; .ci/python installs it: %v", kind, err)
	}
	log, err := os.Create(filepath.Join(folder, "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	cmd := exec.Command(python,
		filepath.Join(root, "internal", "testkit", "enginetest", "driver.py"), string(kind), folder)
	cmd.Dir, cmd.Stderr = folder, log
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(in.Close(), cmd.Wait()); err != nil {
			t.Errorf("stopping %s: %v", kind, err)
		}
	})
	return &Engine{kind, json.NewEncoder(in), json.NewDecoder(out), log.Name()}
}

func installed(python string, kind Kind) error {
	module := "duckdb"
	if kind != DuckDB {
		module = "pyspark"
		if _, err := exec.LookPath("java"); err != nil {
			return err
		}
	}
	const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)"
	return exec.Command(python, "-c", probe, module).Run()
}

// Try runs one statement.
func (e *Engine) Try(sql string) (result Result, err error) {
	if err := cmp.Or(e.requests.Encode(sql), e.replies.Decode(&result)); err != nil {
		printed, _ := os.ReadFile(e.log)
		return result, fmt.Errorf("%s has stopped: %w\n%s", e.Kind, err, bytes.TrimSpace(printed))
	}
	if result.Error != "" {
		return result, errors.New(result.Error)
	}
	return result, nil
}

// Query is Try, and fails the test on an error.
func (e *Engine) Query(t testing.TB, sql string) Result {
	t.Helper()
	result, err := e.Try(sql)
	if err != nil {
		t.Fatalf("%s: %v\n%s", e.Kind, err, sql)
	}
	return result
}

// Run runs a script, each of whose statements ends a line with a semicolon. It ignores a comment at the end.
func (e *Engine) Run(t testing.TB, script string) {
	t.Helper()
	statements := strings.Split(script, ";\n")
	for _, sql := range statements[:len(statements)-1] {
		e.Query(t, sql)
	}
}

// Reset drops all tables and views.
func (e *Engine) Reset(t testing.TB) {
	t.Helper()
	if e.Kind == DuckDB {
		e.Run(t, "DROP SCHEMA IF EXISTS memory.test CASCADE;\nCREATE SCHEMA memory.test;\nUSE memory.test;\n")
		return
	}
	for _, row := range e.Query(t, "SHOW TABLES").Rows {
		var name string
		if err := json.Unmarshal(row[1], &name); err != nil {
			t.Fatal(err)
		}
		kind := map[string]string{"true": "VIEW", "false": "TABLE"}[string(row[2])]
		e.Query(t, "DROP "+kind+" `"+strings.ReplaceAll(name, "`", "``")+"`")
	}
}

// Hold makes a view with some columns and some rows of literals. That is much quicker than to fill a table on Spark.
// Blank is a row of the right types, for when there are no rows.
func (e *Engine) Hold(t testing.TB, name string, columns []string, rows [][]string, blank []string) {
	t.Helper()
	var tuples []string
	filter := ""
	if len(rows) == 0 {
		rows, filter = [][]string{blank}, " WHERE false"
	}
	for _, row := range rows {
		tuples = append(tuples, "("+strings.Join(row, ", ")+")")
	}
	create := map[bool]string{true: "VIEW", false: "TEMPORARY VIEW"}[e.Kind == DuckDB]
	e.Query(t, fmt.Sprintf("CREATE OR REPLACE %s %s AS SELECT * FROM (VALUES %s) AS t(%s)%s",
		create, name, strings.Join(tuples, ", "), strings.Join(columns, ", "), filter))
}
