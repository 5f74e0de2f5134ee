// Package calculus has the paper's two sequent calculi, the higher-level one of
// Figure 2 and the focused one of Figure 3, and the checker for both.
//
// The checker is trusted, and shares nothing with the code that finds proofs.
// Only Check makes a Checked proof, and nothing can change one.
//
// Weakening is built in: a premise may have any subset of what its rule gives it.
// So a step records only what its subproof uses, and one subproof can serve many
// steps: a proof is a DAG. Freshness and focus are judged on a step's own sequent.
//
// Departures from the figures: connectives are n-ary, so ⊤ is closed by ∧ with no
// premise and ⊥ is removed by ∨; = closes on any atom term; equalities rewrite in
// both directions; different constants are unequal; a membership may be in a path;
// and terms are always in ×β and ×η normal form, so those rules are not needed.
//
// Two admissible rules are added, Cut and Rename. The calculus Focused has neither.
package calculus
