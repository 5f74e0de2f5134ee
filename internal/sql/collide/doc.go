// Package collide looks for counterexamples on real SQL values. It is not trusted: it only proposes databases,
// and package confirm has the last word.
//
// The search runs in episodes, each with randomness seeded by its number. An episode
//
//  1. picks a palette of a few values for each class of columns that are compared with each other. The values lie at
//     and beside the constants that those columns meet anywhere in the problem (flow.go, pool.go);
//  2. plants rows that pass the joins and filters of the query, or of a view near it (pattern.go, plant.go, solve.go);
//  3. repairs the constraints that those rows break (repair.go);
//  4. makes many copies of that database, each with an edit or two, and repairs them too (edit.go).
//
// To refute determinacy, each database is filed under a hash of what the views return. Two that collide there and
// differ on the query are a counterexample (search.go). Palettes are so small that collisions are common. To tell two
// queries apart, it is enough to run both on each database (separate.go). What is found is then shrunk (shrink.go).
//
// Inside the package the meter ends the work through work.Stop, and each exported function returns its error.
package collide
