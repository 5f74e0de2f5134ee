// Package prover decides whether views determine a query over nested data, and
// if so rewrites the query over the views.
//
// [Load] reads a problem. [Problem.Prove], [Problem.Rewrite] and [Problem.Verify]
// each give an [Answer], and [Problem.Eval] runs terms on data. A positive verdict
// rests on a checked proof, and a negative one on data that the evaluator has
// confirmed. Determinacy is undecidable, so give the context a deadline: when it
// ends, the verdict is [Unknown].
//
// [SaveProofs] writes the proofs behind answers, and [Problem.Check] rechecks them.
// [Problem.Entails], [Problem.Interpolate] and [Problem.Collect] give other results of the paper.
//
// Everything here is safe for concurrent use. Progress is logged to the context's
// zerolog logger, if it has one.
package prover
