package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) interpolateCommand() *cobra.Command {
	cmd := c.sidesCommand(&cobra.Command{
		Use:   "interpolate FILE [--left FORMULA --right FORMULA]",
		Short: "Give a formula over the common names that lies between two formulas",
		Example: `  nrcprove interpolate examples/sets.nrc --left 'A subset B and B subset C' --right 'C subset D -> A subset D'
  nrcprove interpolate examples/tptp/ancestors.p`,
	}, (*prover.Problem).Interpolate)
	cmd.Flag("right").Usage = "a formula that the left one implies"
	return cmd
}

func (c *console) collectCommand() *cobra.Command {
	var goal string
	cmd := c.sidesCommand(&cobra.Command{
		Use:   "collect FILE [--left FORMULA --right FORMULA --goal FORMULA]",
		Short: "Collect the sets that a formula with parameters can define",
		Example: `  nrcprove collect examples/sets.nrc --left 'A in Blocks' --right 'Blocks subset Known' --goal 'exists y in Known: forall z in C: (z in A <-> z in y)'
  nrcprove collect examples/tptp/classes.p --right-axiom hidden`,
	}, func(p *prover.Problem, ctx context.Context, sides prover.Sides) prover.Answer {
		sides.Goal = prover.Source{Name: "--goal", Text: []byte(goal)}
		return p.Collect(ctx, sides)
	})
	cmd.Flags().StringVar(&goal, "goal", "",
		"what both sides imply: exists y in r, ...: forall z in c: (LAMBDA <-> RHO)")
	return cmd
}

// sidesCommand makes cmd take a problem and two sides.
func (c *console) sidesCommand(
	cmd *cobra.Command, ask func(*prover.Problem, context.Context, prover.Sides) prover.Answer,
) *cobra.Command {
	var left, right string
	var axioms []string
	c.newLoader(cmd).problemCommand(cmd, func(ctx context.Context, p *prover.Problem, _ string) (prover.Answer, error) {
		return ask(p, ctx, prover.Sides{
			Left:        prover.Source{Name: "--left", Text: []byte(left)},
			Right:       prover.Source{Name: "--right", Text: []byte(right)},
			RightAxioms: axioms,
		}), nil
	})
	cmd.Flags().StringVar(&left, "left", "", "what the left side assumes")
	cmd.Flags().StringVar(&right, "right", "", "what the right side assumes")
	cmd.Flags().StringArrayVar(&axioms, "right-axiom", nil,
		"for TPTP, put the axiom of this name on the right; may be repeated")
	return cmd
}
