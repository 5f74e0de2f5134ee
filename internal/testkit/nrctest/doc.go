// Package nrctest supports tests of any stage: seeded random types, values, terms
// and legal instances, and the suites under problems/.
package nrctest
