package scalar_test

import (
	"errors"
	"flag"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

var (
	trials = flag.Int("trials", 20, "random calls of each overload")
	seed   = flag.Uint64("seed", 1, "seed of the random arguments")
)

// judge collects queries with our answers, and then asks PostgreSQL for its own.
type judge struct {
	*testing.T
	*rand.Rand
	db               *pgtest.Database
	topics           []string
	queries, answers []string
}

const setup = `
CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy');
CREATE TYPE pair AS (n numeric, s text);
CREATE FUNCTION answer(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE result text;
BEGIN
	EXECUTE $q$SELECT string_agg(CASE num_nulls(x) WHEN 1 THEN 'NULL' ELSE format('<%s>', x) END, '') FROM ($q$
		|| query || ') AS q(x)' INTO result;
	RETURN coalesce(result, '');
EXCEPTION
	WHEN undefined_function OR ambiguous_function OR undefined_object THEN RETURN SQLERRM;
	WHEN OTHERS THEN RETURN 'ERROR';
END $$;`

// expect notes our answer to a query of one column, unless we cannot tell. It reports whether there were rows to give.
func (j *judge) expect(topic, query string, err error, rows ...value.Value) bool {
	if errors.Is(err, value.ErrCannotTell) {
		return false
	}
	answer := "ERROR"
	if err == nil {
		answer = ""
		for _, v := range rows {
			if v == nil {
				answer += "NULL"
			} else {
				answer += "<" + v.String() + ">"
			}
		}
	}
	j.topics, j.queries, j.answers = append(j.topics, topic), append(j.queries, quote(query)), append(j.answers, answer)
	return err == nil && len(rows) > 0 && rows[0] != nil
}

// settle compares the answers, and reports the first few differences of each topic.
func (j *judge) settle() {
	got := j.db.Strings("SELECT answer(q) FROM unnest(ARRAY[" + strings.Join(j.queries, ",") + "]) AS q")
	failures := map[string]int{}
	for i, answer := range j.answers {
		if got[i] != answer && failures[j.topics[i]] < 3 {
			failures[j.topics[i]]++
			j.Errorf("%s\n\twe say %q, PostgreSQL says %q", strings.ReplaceAll(j.queries[i], "''", "'"), answer, got[i])
		}
	}
	j.Logf("compared %d answers", len(got))
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func pick[T any](j *judge, choices ...T) T { return choices[j.IntN(len(choices))] }

// argument is a constant, as each side sees it.
type argument struct {
	expr  plan.Expr
	value value.Value
	sql   string
}

type arguments []argument

func (a arguments) split() (exprs []plan.Expr, values []value.Value, sql []string) {
	for _, arg := range a {
		exprs, values, sql = append(exprs, arg.expr), append(values, arg.value), append(sql, arg.sql)
	}
	return exprs, values, sql
}

func constant(t types.Type, v value.Value) argument {
	if v == nil {
		return argument{&plan.Const{Result: t, Null: true}, nil, "NULL::" + t.String()}
	}
	return argument{&plan.Const{Result: t, Text: v.String()}, v, quote(v.String()) + "::" + t.String()}
}

func (j *judge) literal(t types.Type, text string) argument {
	v, err := value.Parse(t, text)
	if err != nil {
		j.Fatalf("%s: %v", t, err)
	}
	return constant(t, v)
}

func TestAgainstPostgreSQL(t *testing.T) {
	db := pgtest.Start(t)
	db.Run(setup)
	for _, part := range []struct {
		name string
		ask  func(*judge)
	}{
		{"functions", (*judge).functions}, {"operators", (*judge).operators}, {"subscripts", (*judge).subscripts},
		{"casts", (*judge).casts}, {"aggregates", (*judge).aggregates}, {"record sets", (*judge).recordSets},
	} {
		t.Run(part.name, func(t *testing.T) {
			j := &judge{T: t, Rand: rand.New(rand.NewPCG(*seed, 0)), db: db.For(t)}
			part.ask(j)
			j.settle()
		})
	}
}
