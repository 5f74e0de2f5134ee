// Package prooftest supports tests of the stages that handle Δ0 formulas and proofs. It has
// a naive evaluator, seeded random formulas and sequents, and a prover that takes random steps.
package prooftest
