// Package peers runs nrcprove and other provers on a problem file, and reads their verdicts.
// All of them are started, timed, limited and repeated by the same code.
package peers
