// Package logic has the terms in which multisets are compared, and states formulas over them as claims in
// the nested relational calculus, for the kernel to check. It is trusted.
//
// A multiset is a sum of blocks. A Block has one row for each assignment of atoms to its variables that makes its
// condition true, so those variables are the row's identity. A table is a Relation: it Has some keys, and its columns
// are functions of the key. A join is then a product of variables, and DISTINCT has a variable for each column.
//
// Terms are shared: two that are built alike have one address, whatever their bound variables are called. Each
// constructor simplifies by a few laws. The one that matters most removes a variable that an equation fixes, which
// removes a join on a key, and flattens a sum of sums. Formulas have two truth values, and NULL is an atom.
//
// All methods of a Store charge its meter, and so must run under work.Run.
package logic
