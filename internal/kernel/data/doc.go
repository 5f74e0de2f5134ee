// Package data has the types and the atoms that Δ0 formulas share with the terms of NRC.
// It stands apart from package nrc, which gives them its own names too, so that the checker needs nothing of NRC.
package data
