// Package spec translates NRC to Δ0, and states the sequents that answers rest on:
// the paper's (⋆) for determinacy, and Σ ⊢ φ for a claim about one instance.
// It is trusted.
//
// Each table, input, output and view is a variable. Σ has one formula for each
// view's definition and one for each constraint. Everything else is inlined, by
// continuation: "some x in E satisfies k" is defined by cases on E, and equality
// by cases on the type, so no variable stands for an intermediate result.
//
// The quantifiers of a join are ordered so that each connects to an earlier one,
// and each conjunct stands under the last quantifier that it mentions.
package spec
