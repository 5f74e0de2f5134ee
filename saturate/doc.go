// Package saturate searches for a proof of a Δ0 sequent, or for a countermodel.
package saturate
