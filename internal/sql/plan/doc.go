// Package plan is a SELECT with every name resolved and every expression typed, in PostgreSQL's own meaning:
// multisets, NULLs, and the chosen overload of each function. It also has the tables, views and functions
// that a plan refers to. It is trusted.
//
// A plan has one kind of variable, the Range: a row of a FROM item, a group, the results of a row's window
// calls, or those of its set-returning calls. A ColumnRef names a Range by its address, so a correlated subquery
// simply mentions an outer one. A Range is bound in one place. An expression may be shared by several parents.
//
// Every conversion is explicit. So the arguments of a Call have the function's types, and the arms of a Case or
// a SetOp have its type. Plans are not changed once their schema is read.
package plan
