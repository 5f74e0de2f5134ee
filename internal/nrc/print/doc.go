// Package print writes terms of the nested relational calculus so that they read back as the same terms,
// and measures them as they are written.
package print
