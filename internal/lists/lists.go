// Package lists has what package slices lacks.
package lists

// Map returns the result of f on each item of a list.
func Map[T, U any](list []T, f func(T) U) []U {
	all := make([]U, len(list))
	for i, item := range list {
		all[i] = f(item)
	}
	return all
}
