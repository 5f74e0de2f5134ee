package settle

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Comparison is the state of the work on whether a given rewriting is right. Its errors are those of a Search.
type Comparison struct {
	// Certificate is nil until the rewriting is proved right, as far as the question asks.
	Certificate *certify.Certificate
	// Difference is valid once the rewriting is shown wrong, as far as the question asks.
	Difference confirm.Difference
	// Obstacle is as for a Search.
	Obstacle error

	ctx       context.Context
	question  *catalog.Question
	rewriting *certify.Rewriting
	separator *collide.Separator
}

// Compare returns a comparison that has not begun.
func Compare(ctx context.Context, q *catalog.Question, rewriting *certify.Rewriting) *Comparison {
	return &Comparison{
		ctx: ctx, question: q, rewriting: rewriting,
		separator: collide.NewSeparator(q.Catalog, q.Target.Query, rewriting.Query(), q.Exact),
	}
}

// Prove tries to certify the rewriting.
func (c *Comparison) Prove(round Round) (err error) {
	c.Certificate, err = c.rewriting.Best(work.NewMeter(c.ctx, round.Scale(certifySteps)),
		equal.Search(round.Scale(obligationSteps)))
	return c.passOver(err)
}

// Refute looks for a database on which the two differ, first among some seeds.
func (c *Comparison) Refute(round Round, seeds ...value.Database) (err error) {
	if c.Obstacle != nil && c.separator.Tried() >= hopefulDatabases {
		round = 0
	}
	c.Difference, err = c.separator.Run(work.NewMeter(c.ctx, round.Scale(collideSteps)), seeds...)
	return c.passOver(err)
}

// Inexact looks briefly for a database that shows that the rewriting is not exact.
// The result is not valid if it finds none.
func (c *Comparison) Inexact() confirm.Difference {
	q := c.question
	difference, _ := collide.Separate(work.NewMeter(c.ctx, Round(1).Scale(collideSteps)),
		q.Catalog, q.Target.Query, c.rewriting.Query(), true)
	return difference
}

func (c *Comparison) passOver(err error) error {
	obstacle, err := setback(c.ctx, err)
	if obstacle != nil && c.Obstacle == nil {
		c.Obstacle = obstacle
	}
	return err
}
