// Package match guesses rewritings of a query over views, as a database's optimiser would. It is not trusted:
// whoever takes a guess must prove it.
//
// The query and each view are flattened to blocks (package flat). A use of a view maps the view's atoms to the
// query's, so that the view's conditions and columns become expressions over the query's atoms. A cover is a set
// of uses that reach every atom. To assemble a cover is to join its uses, test again the conditions that they
// do not imply (package logic), and express the rest of the query by the columns that they offer.
//
// Everything else makes new blocks and covers those. A subquery or an arm of a set operation is a block of its own. A
// block has other forms, such as a join for an EXISTS. And a block may be cut into parts, which are stacked, joined
// or subtracted. docs/matching.md has examples.
package match
