package prover

// port puts the answer to an SQL problem in another dialect.
func (r *run) port() error {
	return r.notSQL("the dialect " + string(r.dialect))
}
