// Package extract reads explicit definitions off focused proofs: the paper's
// interpolation theorem, its parameter collection, and its main theorem.
//
// # The pass
//
// Read a sequent as a branch that assumes the negations of its formulas. Each
// occurrence of a formula is Left or Right, or is part of a goal that mixes the two.
// One pass over the proof gives each step a formula θ and a set E, over terms that
// both sides know, such that
//
//	the Left formulas imply that θ holds or that the wanted set is in E, and
//	the Right formulas imply that θ fails.
//
// Where no set is wanted E is empty, and θ is an interpolant. A Left split joins the
// θs by or, a Right split by and. A new element y of b is bound where it is introduced,
// by exists on the Left and forall on the Right, if the other side makes use of y ∈ b.
// At a leaf, θ has the stretches of the path of equalities that belong to the side
// which does not have the disequality. Passes differ only in how they treat the goal,
// which is ≡ for a rewriting, and a biconditional for parameter collection on its own.
//
// A cut on φ is a split of φ ∨ ¬φ, on a side that knows every variable of φ. A side knows
// the variables of its own formulas, and the elements of the sets that it knows.
//
// A shared step is visited once for each way of giving sides to its formulas; an equality
// that was derived from both sides is first given to one that knows its terms. Terms are
// hash-consed. So a pass is polynomial in the proof read as a tree, and usually linear in the DAG.
//
// # The shape of a rewriting
//
// A rewriting follows the type of the target, with one κ for each atom or set in its records:
//
//	record  (f: the rewriting of field f, …)
//	atom    get({ x for x in Atoms where κ })
//	{T}     { x for x in Cand(T) where κ }
//
// On a legal instance κ holds of exactly the right values of x, among all values of its
// type. So any other set that includes those can take the place of Atoms or Cand(T).
//
// κ is in negation normal form. Its connectives are and, or, and exists and forall with
// one binder. Its literals are =, in and subset, or their negations. Their operands, and
// the sets that binders range over, are paths: a constant, or fields of x, of a view or input,
// or of a bound variable. True and false occur only as all of κ or all of a quantifier's
// body. An inner set x.s shows in κ as "forall y in x.s: …", which bounds it from above,
// and as "… in x.s" or "exists y in x.s: …" under a forall, which bounds it from below.
//
// Atoms is the union of the constants, and of the atoms in the views and inputs, that the
// proof uses. Cand(atom) is Atoms, and Cand of a record is a comprehension with one binder
// for each atom or set in it. Cand({T}) is the E of a pass for that position in the type:
//
//	E ::= {} | E union E | flatten({ E for y in b }) | { { z for z in Cand(T) where θ } }
//
// Here θ is like κ, and b is a path, but a binder may also range over Cand(T) or over {z}.
//
// The result is a DAG. One variable may be bound in several places, even one inside another,
// where the inner binder hides the outer.
package extract
