// Package algebra keeps NRC terms in a normal form that is easy to rewrite. All that
// it does keeps a term's value on every instance, whatever the constraints.
//
// A set is a union of comprehensions, each with one flat list of binders. A formula
// is in negation normal form, with "not exists" for forall. A record is always spelled
// out field by field. The constructors of a Store apply the Boolean laws, comprehension
// fusion, miniscoping and the one-point rule; Tidy adds what follows from the tests
// that surround a subterm, and Minimise treats each propositional part as a whole.
//
// Terms are hash-consed up to the names of bound variables, so a term may come back
// with other names than it was built with, and a binder may shadow an outer one. Code
// that takes a binder apart goes through Open, which renames where it must.
package algebra
