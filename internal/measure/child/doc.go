// Package child runs a program under a time limit, and measures it.
//
// The clock runs from just before the process is created until it has been reaped.
// Its output goes to a file, so nothing in this process runs in between.
//
// Linux starts a new process's peak memory at its parent's, which hides the peak
// of any program smaller than this one. For such a program no figure is given.
package child
