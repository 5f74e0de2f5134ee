//go:build cgo

package parse

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// TestCodeHidesNoCall puts a call of a numbered function in each place where PL/pgSQL takes SQL.
func TestCodeHidesNoCall(t *testing.T) {
	const text = `#variable_conflict use_column
	<<outer_block>> DECLARE
		a CONSTANT numeric(6, 2) NOT NULL := f(); b t.c%TYPE DEFAULT f(); c int[] = f(); d ALIAS FOR $1; r record;
		e NO SCROLL CURSOR (k int) FOR SELECT f(k);
	BEGIN
		a := f(); r.x = f(); c[f()] := f();
		IF f() THEN PERFORM f() FROM t; ELSIF (CASE WHEN f() THEN true END) THEN NULL; ELSE ASSERT f(), f(); END IF;
		CASE f() WHEN f(), 2 THEN SELECT f() INTO STRICT a, r.x FROM t WHERE f(); END CASE;
		FOR i IN REVERSE f()..f() BY f() LOOP EXIT outer_block WHEN f(); CONTINUE; END LOOP;
		FOR i IN (f())..9 LOOP NULL; END LOOP;
		FOR r IN (SELECT f(), 1) UNION (SELECT f(), 2) LOOP INSERT INTO t VALUES (f()) RETURNING f() INTO a; END LOOP;
		FOR r IN EXECUTE f() USING f() LOOP RETURN NEXT f(); END LOOP;
		FOREACH a SLICE 1 IN ARRAY f() LOOP RETURN QUERY WITH w AS (SELECT f()) TABLE w; END LOOP;
		WHILE f() LOOP OPEN e(k := f()); OPEN r FOR EXECUTE f(); FETCH e INTO a; CLOSE e; END LOOP;
		EXECUTE f() INTO a USING f(), f(); RETURN QUERY EXECUTE f(); GET DIAGNOSTICS a = ROW_COUNT;
		RAISE; RAISE EXCEPTION 'x %', f() USING HINT = f(), TABLE = f(); CALL f(); RETURN f();
	EXCEPTION WHEN unique_violation OR SQLSTATE '22012' THEN BEGIN UPDATE t SET c = f(); END;
	END outer_block`
	code := ReadCode(t.Context(), "plpgsql", text)
	calls := 0
	for _, s := range slices.Concat(code.Statements, code.Dynamic) {
		calls += len(s.Uses(work.NewMeter(t.Context(), work.Unlimited)).Calls)
		if s.CallStmt != nil && len(s.CallStmt.Funccall.Funcname) == 0 {
			t.Error("the CALL has no name")
		}
	}
	if want := strings.Count(text, "f("); code.Unreadable || calls != want || len(code.Dynamic) != 4 {
		t.Errorf("got %d calls of %d, %d EXECUTEs, unreadable: %v", calls, want, len(code.Dynamic), code.Unreadable)
	}
}

func TestCodeThatIsNotUnderstoodIsUnreadable(t *testing.T) {
	deep := strings.Repeat("(", 100_000)
	for _, text := range []string{"BEGIN FROBNICATE t; END", "BEGIN /* open", "BEGIN FETCH ABSOLUTE f() FROM c; END", "BEGIN RETURN " + deep} {
		if !ReadCode(t.Context(), "plpgsql", text).Unreadable {
			t.Errorf("%.40q was read", text)
		}
	}
	if !ReadCode(t.Context(), "plperl", "SELECT 1").Unreadable {
		t.Error("another language was read")
	}
}

func TestEditsKeepPlaces(t *testing.T) {
	for text, want := range map[string]string{
		"\\set long aaaaaaaaaaaaaaaa\nSELECT :long, :'long' FROM FROM":              "f:2:28: syntax error",
		"CREATE TABLE t (a int GENERATED ALWAYS AS (1), NOT NULL a,\n b int FROM)":  "f:2:8: syntax error",
		"SET standard_conforming_strings = off;\nSELECT 'a\\'b', 'c\\\\' FROM FROM": "f:2:27: syntax error",
		"\\if true\nSELECT 1;":                 `f:1:1: this \if has no \endif`,
		"\\frobnicate":                         `f:1:1: psql has no command \frobnicate`,
		"\\set two 'SELECT 1; SELECT 2'\n:two": "f:2:1: with its psql variables replaced",
	} {
		_, err := new(Session).Run(t.Context(), "f", []byte(text), func(*Statement) error { return nil })
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
