// Package bench measures nrcprove on suites of problems, alone or beside other provers.
//
// Each attempt is a process of its own, so times include start-up and memory is the
// process's real peak. [Run] measures; its [Results] can be shown, saved, read back,
// merged with other shards and compared. docs/benchmarks.md gives the method.
package bench
