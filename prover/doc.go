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
// A question with a verdict returns an [Answer] and no error: a fault is the verdict [Failed],
// with an [Error]. The other calls return a result and an error, and [Unanswered] makes an
// Answer of that error. A panic in any stage is an Error that is marked Internal.
//
// Everything here is safe for concurrent use. No call opens a file, or leaves a goroutine
// behind. Memory is not limited; see [ErrMemory]. Progress is logged to the context's
// zerolog logger, if it has one.
package prover
