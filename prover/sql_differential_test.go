package prover_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
	"github.com/nrcprove/nrcprove/prover"
)

var (
	randomCases     = flag.Int("random.cases", 50, "how many random SQL problems and pairs of queries PostgreSQL judges")
	randomSeed      = flag.Uint64("random.seed", 1, "the seed of the first schema; each further one has the next")
	randomLimit     = flag.Duration("random.limit", 200*time.Millisecond, "the time limit for each question")
	randomDatabases = flag.Int("random.databases", 24, "on how many databases each rewriting is tried")
	randomUndecided = flag.Bool("random.undecided", false, "log each question that is not decided")
)

// casesPerSchema cases share a schema and its databases, which are then loaded once for all of them.
const casesPerSchema = 50

// TestDifferential has PostgreSQL judge every answer to random problems: rewritings, counterexamples,
// and the verdicts on supplied rewritings that are right or nearly right. Two cases in three are problems with views.
// The rest ask whether two queries over the tables are equivalent.
func TestDifferential(t *testing.T) {
	db := pgtest.Start(t)
	db.Run("CREATE ROLE reader")
	scores, start := scoreboard{}, time.Now()
	for done := 0; done < *randomCases; done += casesPerSchema {
		seed := *randomSeed + uint64(done/casesPerSchema)
		g := sqlgen.New(seed)
		r := newReferee(t, db, g.Schema())
		for i := range min(casesPerSchema, *randomCases-done) {
			c := randomCase{referee: r, scores: scores, name: fmt.Sprintf("seed %d, case %d", seed, i)}
			if i%3 == 2 {
				c.pair(g.Pair(r.schema))
			} else {
				p := g.Problem(r.schema, fmt.Sprint("v", i))
				c.problem(p, g.Mutate(p.Known))
			}
		}
		r.tryClaims(g, *randomDatabases)
	}
	t.Logf("%d cases, %v each\n%s", *randomCases, time.Since(start)/time.Duration(max(*randomCases, 1)), scores)
}

// randomCase is one problem, with the answers to it.
type randomCase struct {
	*referee
	scores scoreboard
	name   string

	text, query string
	exact       bool
}

// randomAnswer is an answer, with what only its JSON form need have.
type randomAnswer struct {
	prover.Answer
	duplicates string
}

func (c *randomCase) problem(p sqlgen.Problem, mutated string) {
	c.text, c.query, c.exact = p.Text(), p.Query, p.Exact
	grants := ""
	for _, v := range p.Views {
		grants += "GRANT SELECT ON " + v.Name + " TO reader;"
	}
	if c.db.Try(p.CreateViews()+grants) != nil || c.prepare(p.Query).err != nil {
		return // a mutation made it invalid
	}
	a := c.ask("rewrite", p.Family, "")
	switch a.Verdict {
	case prover.Determined:
		c.judgeRewriting(a)
	case prover.NotDetermined:
		c.judgeCounterexample(a, p)
	}
	c.verify("verify", p.Family, p.Known)
	if mutated != p.Known {
		c.verify("verify a mutation", p.Family, mutated)
	}
}

func (c *randomCase) pair(p sqlgen.Pair) {
	c.text = "-- exact\n-- allow: " + strings.Join(c.tableNames(), ", ") + "\n" + c.schema.SQL() + p.A + ";\n"
	c.query, c.exact = p.A, true
	c.verify("equivalence", p.Rule, p.B)
}

// ask asks for a rewriting, or about one, and counts the verdict.
func (c *randomCase) ask(question, family, rewriting string) (a randomAnswer) {
	ctx, cancel := context.WithTimeout(c.t.Context(), *randomLimit)
	defer cancel()
	start := time.Now()
	p, err := prover.Load(ctx, prover.Source{Name: "random.sql", Text: []byte(c.text)}, prover.LoadOptions{})
	switch {
	case err != nil:
		a.Answer = prover.Unanswered(ctx, "random.sql", err)
	case rewriting == "":
		a.Answer = p.Rewrite(ctx, "query", prover.RewriteOptions{})
	default:
		a.Answer = p.Verify(ctx, "query", prover.Source{Name: "rewriting.sql", Text: []byte(rewriting)})
	}
	var fields struct{ Duplicates string }
	text, _ := json.Marshal(a.Answer)
	if json.Unmarshal(text, &fields) != nil || a.Error != nil && a.Error.Internal {
		c.wrong("the program failed", a)
	}
	a.duplicates = fields.Duplicates
	if rewriting != "" && c.prepare(rewriting).err != nil {
		return a // it has no right verdict to count
	}
	c.scores.count(a.Verdict, time.Since(start), question, question+": "+family)
	if *randomUndecided && (a.Verdict == prover.Unknown || a.Verdict == prover.Failed) {
		c.t.Log(c.describe("undecided: "+rewriting, a))
	}
	return a
}

func (c *randomCase) describe(what string, a randomAnswer) string {
	return fmt.Sprintf("%s: %s\n%s%s", c.name, what, c.text, a.Answer)
}

func (c *randomCase) wrong(why string, a randomAnswer) { c.t.Error(c.describe(why, a)) }

// sorted matches a query that ends in an ORDER BY, which from the generator leaves no ties.
var sorted = regexp.MustCompile(` ORDER BY \d[0-9A-Z, ]*$`)

// reading returns how the query's results are compared.
func (c *randomCase) reading(exact bool) reading {
	switch {
	case !exact:
		return reading{pgtest.AsSet, pgtest.AsSet}
	case sorted.MatchString(c.query):
		return reading{pgtest.AsList, pgtest.AsList}
	}
	return reading{pgtest.AsMultiset, pgtest.AsList}
}

// claimsExact reports whether an answer claims to count duplicates. In an exact problem it may not deny that.
func (c *randomCase) claimsExact(a randomAnswer) bool {
	if c.exact && a.duplicates != "exact" {
		c.wrong("the problem is exact, and the answer is not", a)
	}
	return a.duplicates == "exact"
}

// claim has the referee try a rewriting that an answer calls right.
func (c *randomCase) claim(rewriting string, a randomAnswer) {
	exact := c.claimsExact(a)
	want, got := c.prepare(c.query), c.prepare(rewriting)
	switch {
	case got.err != nil:
		c.wrong(fmt.Sprint("PostgreSQL rejects the rewriting: ", got.err), a)
	case exact && !slices.Equal(want.types, got.types):
		c.wrong(fmt.Sprintf("the types are %v, not %v, in %s", got.types, want.types, rewriting), a)
	default:
		c.claims = append(c.claims, claim{want, got, c.reading(exact), c.describe("wrong: "+rewriting, a)})
	}
}

func (c *randomCase) judgeRewriting(a randomAnswer) {
	if a.SQL == "" {
		c.wrong("there is no SQL", a)
		return
	}
	sql := strings.TrimSuffix(strings.TrimSpace(a.SQL), ";")
	c.claim(sql, a)
	want, got := c.prepare(c.query), c.prepare(sql)
	if got.err != nil {
		return
	}
	if !slices.Equal(want.names, got.names) {
		c.wrong(fmt.Sprintf("the columns are %v, not %v", got.names, want.names), a)
	}
	if c.db.Try("SET LOCAL ROLE reader; EXECUTE "+got.name) != nil {
		c.wrong("the rewriting fails, or reads what is not visible", a)
	}
}

func (c *randomCase) verify(question, family, rewriting string) {
	a := c.ask(question, family, rewriting)
	switch a.Verdict {
	case prover.Verified:
		c.claim(rewriting, a)
	case prover.Refuted:
		want, got := c.prepare(c.query), c.prepare(rewriting)
		if got.err != nil || c.exact && !slices.Equal(want.types, got.types) {
			return
		}
		results, err := c.results(c.loader(a.Database), want, got)
		if err != nil || c.same(results[0], results[1], c.reading(c.exact)) {
			c.wrong(fmt.Sprintf("the database does not refute %s (%v)", rewriting, err), a)
		}
	}
}

// judgeCounterexample loads the two databases, once from their JSON and once by their scripts.
func (c *randomCase) judgeCounterexample(a randomAnswer, p sqlgen.Problem) {
	statements := []statement{c.prepare(p.Query)}
	for _, v := range p.Views {
		statements = append(statements, c.prepare("TABLE "+v.Name))
	}
	views := reading{pgtest.AsSet, pgtest.AsSet}
	if c.claimsExact(a) {
		views = reading{pgtest.AsMultiset, pgtest.AsList}
		if p.Family == "nested" { // its view aggregates in no order
			views.arrays = pgtest.AsMultiset
		}
	}
	pair := a.Counterexample
	for _, loads := range [][2]string{{c.loader(pair.Left), c.loader(pair.Right)}, {pair.LeftSQL, pair.RightSQL}} {
		left, leftErr := c.results(loads[0], statements...)
		right, rightErr := c.results(loads[1], statements...)
		switch {
		case leftErr != nil || rightErr != nil:
			c.wrong(fmt.Sprint("PostgreSQL refuses a database: ", leftErr, rightErr), a)
		case c.same(left[0], right[0], c.reading(c.exact)):
			c.wrong("the databases agree on the query", a)
		case !slices.EqualFunc(left[1:], right[1:], func(l, r []byte) bool { return c.same(l, r, views) }):
			c.wrong("the databases differ on a view", a)
		default:
			continue
		}
		return
	}
}

// scoreboard counts the verdicts for each kind of question.
type scoreboard map[string]*score

type score struct {
	yes, no, unknown, failed int
	spent                    time.Duration
}

func (b scoreboard) count(verdict prover.Verdict, spent time.Duration, headings ...string) {
	for _, heading := range append(headings, "all") {
		if b[heading] == nil {
			b[heading] = &score{}
		}
		s := b[heading]
		s.spent += spent
		switch verdict {
		case prover.Determined, prover.Verified:
			s.yes++
		case prover.NotDetermined, prover.Refuted:
			s.no++
		case prover.Unknown:
			s.unknown++
		default:
			s.failed++
		}
	}
}

func (b scoreboard) String() string {
	text := fmt.Sprintf("%-46s %6s %6s %7s %6s %8s %8s\n", "", "yes", "no", "unknown", "error", "decided", "ms each")
	for _, heading := range slices.Sorted(maps.Keys(b)) {
		s := b[heading]
		asked := float64(s.yes + s.no + s.unknown + s.failed)
		text += fmt.Sprintf("%-46s %6d %6d %7d %6d %7.1f%% %8.1f\n",
			heading, s.yes, s.no, s.unknown, s.failed, 100*float64(s.yes+s.no)/asked, 1000*s.spent.Seconds()/asked)
	}
	return text
}
