package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// maxDoubts is how many doubts a relation lists. A message names only the first.
const maxDoubts = 4

// suspicion is some code whose effect is not known, while it is being looked through.
type suspicion struct {
	plan.Doubt
	hint    string // ends the warning
	about   []*plan.Relation
	noted   map[*relation]bool
	touched bool      // it may alter something
	made    []*object // that its current statement may create
	clashed *object   // that has the name which that statement gives

	followed map[*routine]bool
	depth    int
	anyPath  bool // it may change the search path
	trusting bool // a function that cannot be read is taken to be called for its result
}

// touch notes that the code may alter a relation, or, given nil, something else.
func (s *suspicion) touch(t *relation) {
	s.touched = true
	if t != nil && !s.noted[t] && !t.sequence && !t.composite {
		s.noted[t], s.about = true, append(s.about, t.Relation)
	}
}

// suspect runs some work that doubts things, and warns if it does doubt any.
func (r *reader) suspect(what string, do func()) {
	if r.unsure != nil {
		do()
		return
	}
	s := &suspicion{Doubt: plan.Doubt{What: what, Place: r.place(0)}, noted: map[*relation]bool{},
		followed: map[*routine]bool{}}
	r.unsure = s
	defer func() { r.unsure = nil }()
	do()
	if s.touched {
		message := "the effect of " + what + " is not known, so nothing that it may alter is trusted" + s.hint
		r.hasUnknownCode = true
		r.catalog.Warnings = append(r.catalog.Warnings,
			catalog.Warning{Place: s.Place, Message: message, About: s.about})
	}
}

func (r *reader) doubtAll(objects []*object) {
	for _, o := range objects {
		r.meter.Charge(16)
		if o.gone {
			continue
		}
		o.doubted, o.suspicion = true, r.unsure.Doubt
		call(o.doubt)
		if o.what != "" && o.what != "constraint" && o.what != "index" {
			r.murky, r.incomplete = true, true
		}
	}
}

// doubtWithUsers doubts some objects, and all that a CASCADE may take with them.
func (r *reader) doubtWithUsers(objects ...*object) { r.doubtAll(reach(objects, guessed)) }

// doubtEverything follows code that may do anything.
func (r *reader) doubtEverything() {
	r.doubtAll(r.objects)
	r.blind, r.murky, r.incomplete = true, true, true
	r.unsure.touch(nil)
}

func (r *reader) addDoubt(t *relation, doubt plan.Doubt) {
	if len(t.Doubts) < maxDoubts && !slices.Contains(t.Doubts, doubt) {
		t.Doubts = append(t.Doubts, doubt)
	}
}

// doubtShape notes that a relation may have other columns than it is known to have.
func (r *reader) doubtShape(t *relation) {
	for _, t := range r.family(t, true) {
		r.unsure.touch(t)
		r.addDoubt(t, r.unsure.Doubt)
		t.RowType.Uncertain, t.suspicion, r.murky, r.incomplete = true, r.unsure.Doubt, true, true
		if t.Query != nil {
			t.forget("its definition is in doubt because of " + r.unsure.What)
		}
	}
}

func (r *reader) doubtRelation(t *relation) {
	r.doubtShape(t)
	r.doubtRules(t)
}

// doubtRules notes that a table may show rows which break its constraints.
func (r *reader) doubtRules(t *relation) {
	r.addDoubt(t, r.unsure.Doubt)
	r.unsure.touch(t)
	for _, own := range t.rules {
		own.makeDoubtful("")
	}
	for _, c := range t.columns {
		r.doubtNotNull(c)
	}
}

func (r *reader) doubtNotNull(c *column) {
	for _, c := range r.namesakes(c, true) {
		if c.notNull.certainty != absent {
			c.notNull.certainty, c.notNull.notValid = doubtful, false
			r.unsure.touch(c.of)
		}
	}
}

func (r *reader) doubtColumn(c *column) {
	r.doubtShape(c.of)
	r.doubtNotNull(c)
}

func (r *reader) doubtType(t *userType) {
	r.unsure.touch(nil)
	t.Uncertain = true
	if t.domain == nil {
		return
	}
	t.domain.notNull.certainty = min(t.domain.notNull.certainty, doubtful)
	for _, own := range t.domain.rules {
		own.makeDoubtful("")
	}
}

// doubtOn returns why values of a type may not be valid as they are known, if there is a reason.
func (t *userType) doubtOn() (plan.Doubt, bool) {
	if t.rows != nil {
		return t.rows.suspicion, t.Uncertain && t.rows.suspicion.What != ""
	}
	return t.suspicion, t.doubted
}
