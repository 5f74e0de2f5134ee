package pgtest

import (
	"os"
	"strings"
	"testing"
)

// Connection returns the settings by which the superuser reaches the cluster, as key=value text. It clears the
// PG* variables for the test, so that nothing else can be reached by mistake. The test must not be parallel.
func (db *Database) Connection(t testing.TB) string {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "PG") {
			t.Setenv(name, "")
		}
	}
	return "host='" + db.home + "' port=5432 user=postgres dbname=postgres sslmode=disable passfile=" + os.DevNull
}
