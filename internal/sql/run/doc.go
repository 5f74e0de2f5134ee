// Package run evaluates plans on small databases, as PostgreSQL would. It is trusted, so it is plain:
// loops over lists of rows, with no index and no optimiser. Package scalar has the functions and aggregates.
//
// It gives a result only if every run of PostgreSQL gives that one. Otherwise it says that it cannot tell:
//   - where a tie, or a missing ORDER BY, decides which rows a LIMIT or a DISTINCT ON keeps, or what a window call sees;
//   - where one of two values that are equal but not identical, such as 1.0 and 1.00, stands for both;
//   - where a row reaches something that is volatile, or that depends on the clock or on code that was not read.
//
// It is pessimistic about errors. PostgreSQL tests the operands of AND and OR in any order, and may test a condition
// before a join or inside a view. So no operand is skipped, and a condition that may raise an error is also tried
// on all the rows of the tables that it speaks of. Only CASE and COALESCE guard their arms.
//
// Inside the package an error ends the evaluation through work.Stop, and each exported function returns it.
package run
