// Package sight decides what is visible: the views that were asked for, or all that a role may read. It is trusted.
//
// A role often sees less of a relation than is stored: some columns, or the rows that policies let through, also
// inside views. Such a relation gets a stand-in, a view of the same name that says just that. A rewriting's text is
// resolved as PostgreSQL would, and then its relations are replaced by their stand-ins.
// So it runs as it is under SET ROLE.
//
// A role may also learn things in ways that no SELECT here can state, as through a SECURITY DEFINER function. For each
// such way, all that it could reveal goes into Catalog.Indirect. No rewriting reads that, but a counterexample keeps it
// the same, and an audit does not call it unused. What is not certain is treated likewise.
//
// A target is about the stored rows: no policy applies to it, nor inside its views. Its current_user is the role.
package sight
