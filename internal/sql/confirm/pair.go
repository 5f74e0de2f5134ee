package confirm

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Pair is two legal databases, with the same parameters, on which all that is visible is the same and the target
// differs. Its zero value is invalid. What its methods return must not be changed.
type Pair struct {
	question     *catalog.Question
	databases    [2]value.Database
	results      [2]run.Result
	agreement    agreement
	how          How
	notEvaluated []*plan.Relation
	assumed      []*plan.Constraint
}

// Valid reports whether Counterexample made the pair.
func (p Pair) Valid() bool { return p.question != nil }

// Question returns the question to which the pair says no.
func (p Pair) Question() *catalog.Question { return p.question }

// Left returns the first database.
func (p Pair) Left() value.Database { return p.databases[0] }

// Right returns the second database.
func (p Pair) Right() value.Database { return p.databases[1] }

// Results returns the target's rows on the two databases.
func (p Pair) Results() (left, right run.Result) { return p.results[0], p.results[1] }

// Exact reports whether each visible relation has identical rows, as often, on both sides. If not, they agree as sets.
func (p Pair) Exact() bool { return p.agreement == identical }

// How says how the target's results differ.
func (p Pair) How() How { return p.how }

// NotEvaluated lists the visible views that are the same only because all that they read is.
// They are assumed to raise no error.
func (p Pair) NotEvaluated() []*plan.Relation { return p.notEvaluated }

// Assumed lists the constraints that are only taken to hold, on one side or both; see run.Interpreter.Assumed.
func (p Pair) Assumed() []*plan.Constraint { return p.assumed }

// sides evaluates plans on the two databases of a pair.
type sides [2]*run.Interpreter

// evaluate returns two results. Of two errors it returns the one that is sure.
func (s sides) evaluate(do func(*run.Interpreter) (run.Result, error)) (results [2]run.Result, doubt error) {
	for i, in := range s {
		var err error
		results[i], err = do(in)
		if err != nil && !errors.Is(err, value.ErrCannotTell) {
			return results, err
		}
		if doubt == nil {
			doubt = err
		}
	}
	return results, doubt
}

func (s sides) relation(r *plan.Relation) ([2]run.Result, error) {
	return s.evaluate(func(in *run.Interpreter) (run.Result, error) { return in.Relation(r) })
}

// Counterexample confirms that two databases show that a target is not determined.
// Its error wraps ErrRejected, or is an *Obstacle, or is the meter's.
func Counterexample(meter *work.Meter, q *catalog.Question, left, right value.Database) (Pair, error) {
	if err := needUTC(q.Catalog, bearingOn(q, left, right)...); err != nil {
		return Pair{}, err
	}
	p := Pair{question: q, databases: [2]value.Database{clone(left), clone(right)}}
	in := run.New(meter).Load(p.Left())
	s := sides{in, in.Beside(p.Right())}
	var d doubts
	for _, step := range []func(sides, *doubts) error{p.checkParams, p.checkLegal, p.checkTarget, p.checkVisible} {
		err := step(s, &d)
		if err != nil {
			return Pair{}, err
		}
	}
	if d.first != nil {
		return Pair{}, d.first
	}
	return p, nil
}

func (p *Pair) checkParams(_ sides, d *doubts) error {
	target, params := p.question.Target, p.Left().Params
	if len(params) != len(target.Params) || !slices.EqualFunc(params, p.Right().Params, value.Identical) {
		return rejected("the databases do not give each parameter one value")
	}
	for i, t := range target.Params {
		err := d.note(checkParam(t, params[i]), "the query", target.Place)
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Pair) checkLegal(s sides, d *doubts) error {
	_, err := s.evaluate(func(in *run.Interpreter) (run.Result, error) {
		return run.Result{}, in.Legal(p.question.Catalog)
	})
	for _, k := range slices.Concat(s[0].Assumed(), s[1].Assumed()) {
		if !slices.Contains(p.assumed, k) {
			p.assumed = append(p.assumed, k)
		}
	}
	return d.note(err, "the schema", plan.Place{})
}

func (p *Pair) checkTarget(s sides, d *doubts) (err error) {
	target := p.question.Target
	p.results, err = s.evaluate(func(in *run.Interpreter) (run.Result, error) { return in.Query(target.Query) })
	if err == nil {
		p.how, err = contrast(p.results[0], p.results[1], p.question.Exact)
	}
	if err == nil && p.how == NoDifference {
		return rejected("the databases agree on the query")
	}
	return d.note(err, "the query", target.Place)
}

func (p *Pair) checkVisible(s sides, d *doubts) error {
	p.agreement = identical
	for _, r := range p.question.Observed() {
		results, err := s.relation(r)
		if errors.Is(err, value.ErrCannotTell) && s.readsTheSame(r) {
			p.notEvaluated = append(p.notEvaluated, r)
			continue
		}
		if err == nil {
			p.agreement = min(p.agreement, agree(results[0].Rows, results[1].Rows))
		}
		if p.agreement == unlike || p.agreement != identical && p.question.Exact {
			return rejected("the databases differ on " + run.Name(r))
		}
		err = d.note(err, run.Name(r), r.Place)
		if err != nil {
			return err
		}
	}
	if p.agreement != identical && seesDuplicates(p.question, p.agreement == arraysAsSets) {
		return rejected("the views agree only as sets, and the problem counts duplicates")
	}
	return nil
}

func clone(db value.Database) value.Database {
	copied := value.Database{Tables: map[*plan.Relation][]value.Row{}, Params: slices.Clone(db.Params)}
	for table, rows := range db.Tables {
		for _, row := range rows {
			copied.Tables[table] = append(copied.Tables[table], slices.Clone(row))
		}
	}
	return copied
}
