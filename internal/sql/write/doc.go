// Package write writes terms as PostgreSQL queries, and instances as INSERT statements.
// With package sqltype it holds the whole dialect: no other package writes SQL.
//
// A term is first put in the normal form of package algebra, and cut into blocks whose binders
// range over tables and arrays only. Each block is a SELECT. A condition is written so that it is
// true exactly when its formula holds. It may be NULL where the formula is false, which is safe
// because NOT is applied only to what cannot be NULL. Sets are compared element by element.
//
// The atoms of a term have no SQL types, and a term may compare two that SQL could not. The term
// is right for any choice of atoms, so the writer takes the families to share nothing but NULL.
package write
