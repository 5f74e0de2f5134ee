package prover_test

import (
	"context"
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
		query Left   = Parts minus Sold`)})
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
