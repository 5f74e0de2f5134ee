package prover

import "github.com/nrcprove/nrcprove/internal/sql/certify"

func (r *run) keepMatching(c *certify.Certificate) {}
