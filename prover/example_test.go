package prover_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/nrcprove/nrcprove/prover"
)

func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	problem, err := prover.Load(ctx, prover.Source{Name: "stock.nrc", Text: []byte(`
		table Parts : {atom}
		table Sold  : {atom}
		view  Listed = Parts
		view  Gone   = Parts intersect Sold
		query Left   = Parts minus Sold`)}, prover.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Prove(ctx, "Left").Verdict)

	mine := prover.Source{Name: "mine", Text: []byte("Listed minus Gone")}
	fmt.Println(problem.Verify(ctx, "Left", mine).Verdict)

	result, err := problem.Eval(ctx, prover.Source{Name: "views.json", Text: []byte(`{"Listed": [1, 2, 3], "Gone": [2]}`)}, mine)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", result.Values[0].JSON())
	// Output:
	// determined
	// verified
	// [1,3]
}

func ExampleProblem_Rewrite() {
	ctx := context.Background()
	problem, err := prover.Load(ctx, prover.Source{Name: "staff.nrc", Text: []byte(`
		table Staff : {(id: atom, team: atom)}
		view  Teams = { s.team for s in Staff }
		query Sales = { s.team for s in Staff where s.team = 'sales' }
		query Ids   = { s.id for s in Staff }`)}, prover.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, target := range problem.Targets() {
		switch answer := problem.Rewrite(ctx, target, prover.RewriteOptions{}); answer.Verdict {
		case prover.Determined:
			fmt.Println(target, "needs", answer.Uses.Views, "certified:", answer.Certified)
		case prover.NotDetermined:
			fmt.Println(target, "cannot be computed from the views")
		case prover.Unknown:
			fmt.Println(target, "is unknown:", answer.Reason)
		default:
			log.Fatal(answer.Error)
		}
	}
	// Output:
	// Sales needs [Teams] certified: true
	// Ids cannot be computed from the views
}

func ExampleError() {
	_, err := prover.Load(context.Background(), prover.Source{Name: "typo.nrc", Text: []byte("table Parts : {atom}\nquery Q = Part")}, prover.LoadOptions{})
	if fault, ok := errors.AsType[*prover.Error](err); ok {
		fmt.Println(fault.Line, fault.Column, fault.Message)
	}
	// Output: 2 11 unknown name Part; did you mean Parts?
}

func ExampleSaveProofs() {
	ctx := context.Background()
	problem, err := prover.Load(ctx, prover.Source{Text: []byte("table A : {atom} view V = A query Q = A")}, prover.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	file, err := prover.SaveProofs(ctx, problem.Rewrite(ctx, "Q", prover.RewriteOptions{}))
	if err != nil {
		log.Fatal(err)
	}
	for _, answer := range problem.Check(ctx, prover.Source{Name: "saved", Text: file}) {
		fmt.Println(answer.Subject, answer.Verdict)
	}
	// Output:
	// determinacy accepted
	// rewriting accepted
}
