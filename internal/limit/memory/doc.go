// Package memory keeps a process within a limit, by ending the runs that would pass it.
//
// The runtime does not say which goroutine holds what. So when the limit is reached with
// several runs under way, all are stopped, and each is repeated with the process to itself.
// The invariant: a run is blamed only if it was alone, and only after the garbage of
// earlier runs was collected.
//
// Nothing is measured until a run has lasted some milliseconds, so a short run pays for one timer.
package memory
