// Package pgtest gives tests a real PostgreSQL: a throw-away cluster that listens on a Unix socket only.
//
// Where PostgreSQL or the SQL parser is absent, such a test is skipped, unless NRCPROVE_REQUIRE_POSTGRES is set.
package pgtest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// Database is a connection to a cluster that lasts as long as one test.
type Database struct {
	t    testing.TB
	conn *pgx.Conn
	bin  string
	home string
}

// Start makes a cluster, and has the test stop and remove it. Each setting is name=value.
func Start(t testing.TB, settings ...string) *Database {
	t.Helper()
	bin, err := programs()
	if err != nil && os.Getenv("NRCPROVE_REQUIRE_POSTGRES") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("skipped: %v", err)
	}
	home, err := os.MkdirTemp("", "pgtest") // t.TempDir is too long for a socket, and closed to other users
	db := &Database{t: t, bin: bin, home: home}
	db.must(err)
	t.Cleanup(func() { os.RemoveAll(home) })
	if os.Geteuid() == 0 {
		db.must(exec.Command("chown", "postgres", home).Run())
	}
	db.must(db.server("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"))
	t.Cleanup(func() { db.must(db.server("pg_ctl", "stop", "--mode=immediate")) })
	db.must(db.server("pg_ctl", "start", "--wait", "--log="+filepath.Join(home, "log"), "-o",
		"-k '"+home+"' -p 5432 -c listen_addresses= -c fsync=off -c jit=off -c autovacuum=off -c statement_timeout=120s -c "+
			strings.Join(append([]string{"timezone=UTC"}, settings...), " -c ")))
	db.conn, err = pgx.Connect(t.Context(),
		"host='"+home+"' port=5432 user=postgres dbname=postgres sslmode=disable default_query_exec_mode=simple_protocol")
	db.must(err)
	t.Cleanup(func() { db.conn.Close(context.Background()) })
	return db
}

// programs returns the folder of the server's programs.
func programs() (string, error) {
	if !parse.Available {
		return "", errors.New("this test needs the SQL parser, and so cgo")
	}
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // Debian keeps them off the path
	if path, err := exec.LookPath("initdb"); err == nil {
		path, err = filepath.EvalSymlinks(path)
		return filepath.Dir(path), err
	}
	if len(found) == 0 {
		return "", errors.New("this test needs a PostgreSQL server, such as Debian's package postgresql")
	}
	return filepath.Dir(found[len(found)-1]), nil
}

// server runs one of the server's programs, which refuse to run as root.
func (db *Database) server(program string, args ...string) error {
	args = append([]string{filepath.Join(db.bin, program), "--pgdata=" + filepath.Join(db.home, "data")}, args...)
	if os.Geteuid() == 0 {
		args = append([]string{"setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"}, args...)
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = db.home
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}

func (db *Database) must(err error) {
	db.t.Helper()
	if err != nil {
		db.t.Fatal(err)
	}
}

// For returns the same connection, for use in a subtest.
func (db *Database) For(t testing.TB) *Database {
	other := *db
	other.t = t
	return &other
}

// Try runs a script, less its psql commands.
func (db *Database) Try(script string) error {
	lines := slices.DeleteFunc(strings.Split(script, "\n"), func(line string) bool {
		return strings.HasPrefix(line, `\`)
	})
	_, err := db.conn.PgConn().Exec(context.Background(), strings.Join(lines, "\n")).ReadAll()
	if err != nil {
		return fmt.Errorf("%w, in\n%s", err, script)
	}
	return nil
}

// Run is Try, and fails the test on an error.
func (db *Database) Run(script string) {
	db.t.Helper()
	db.must(db.Try(script))
}

// Reset drops all that was created.
func (db *Database) Reset() {
	db.t.Helper()
	for _, schema := range db.Strings(`SELECT quote_ident(nspname) FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)'`) {
		db.Run("DROP SCHEMA " + schema + " CASCADE")
	}
	db.Run("CREATE SCHEMA public; RESET ALL")
}

// Strings returns the first column of a query.
func (db *Database) Strings(query string) (column []string) {
	db.t.Helper()
	result := db.conn.PgConn().ExecParams(context.Background(), query, nil, nil, nil, nil).Read()
	if result.Err != nil {
		db.t.Fatalf("%v, in\n%s", result.Err, query)
	}
	for _, row := range result.Rows {
		column = append(column, string(row[0]))
	}
	return column
}

// Columns returns the name and the type of each column of a query.
func (db *Database) Columns(query string) (columns []string, err error) {
	description, err := db.conn.PgConn().Prepare(context.Background(), "", query, nil)
	if err != nil {
		return nil, fmt.Errorf("%w, in\n%s", err, query)
	}
	for _, f := range description.Fields {
		columns = append(columns, fmt.Sprintf("%s:%d", f.Name, f.DataTypeOID))
	}
	return columns, nil
}

// Rows returns a query's rows in the form of Canonical, sorted, with their duplicates.
func (db *Database) Rows(query string) []string {
	db.t.Helper()
	rows := db.Strings("SELECT row_to_json(result.*) FROM (" + query + "\n) result")
	for i, row := range rows {
		rows[i] = Canonical(db.t, row)
	}
	slices.Sort(rows)
	return rows
}

// Set is Rows without duplicates.
func (db *Database) Set(query string) []string {
	db.t.Helper()
	return slices.Compact(db.Rows(query))
}

// Dump returns what pg_dump --schema-only prints.
func (db *Database) Dump() string {
	db.t.Helper()
	text, err := exec.Command(filepath.Join(db.bin, "pg_dump"), "--schema-only",
		"--host="+db.home, "--port=5432", "--username=postgres", "postgres").Output()
	db.must(err)
	return string(text)
}

// Canonical returns one text for all the rows, given as JSON objects, that are equal when arrays are sets.
// It ignores the names of the columns, which may repeat, and how numbers are written.
func Canonical(t testing.TB, row string) string {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(row))
	var read func(outermost bool) string
	read = func(outermost bool) string {
		token, err := decoder.Token()
		if err != nil {
			t.Fatalf("%v, in %s", err, row)
		}
		opener, compound := token.(json.Delim)
		if !compound {
			return fmt.Sprintf("%#v", token)
		}
		var parts []string
		for decoder.More() {
			part := read(false)
			if opener == '{' && outermost {
				part = read(false)
			} else if opener == '{' {
				part += ":" + read(false)
			}
			parts = append(parts, part)
		}
		closer, _ := decoder.Token()
		if !outermost {
			slices.Sort(parts)
			parts = slices.Compact(parts)
		}
		return fmt.Sprint(opener, strings.Join(parts, ","), closer)
	}
	return read(true)
}
