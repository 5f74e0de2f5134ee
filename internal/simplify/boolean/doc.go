// Package boolean finds a small formula for a propositional circuit.
//
// The circuit becomes a binary decision diagram (Bryant), which forgets how it was written.
// The diagram is split into parts over disjoint inputs, from the top by and, or and
// exclusive or, and from the bottom by pairs of inputs that only act together; a function that
// can be written with each input once comes out so. What remains is written as a factored
// irredundant sum of products (Minato and Morreale), or by cases on one input, whichever is shorter.
package boolean
