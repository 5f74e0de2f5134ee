package prover

import "strconv"

// formatVersion changes only when a JSON field changes its meaning or goes away.
const formatVersion = 1

// MarshalJSON adds the format's version, and leaves out "certified" where nothing is to be certified.
func (a Answer) MarshalJSON() ([]byte, error) {
	// encoding/json takes longer to learn this type than a small problem takes to prove.
	// So the usual fields are spelled out here, and a test holds them to their tags.
	w := &jsonWriter{text: make([]byte, 0, 1024)}
	w.object(func() {
		w.key("version").integer(formatVersion)
		w.key("problem").string(a.Problem)
		w.key("target").string(a.Target)
		w.key("verdict").string(string(a.Verdict))
		w.optional("rewriting", a.Rewriting)
		w.optional("sql", a.SQL)
		if a.SQLCertified {
			w.key("sql_certified").boolean(true)
		}
		if a.Uses != nil {
			a.Uses.write(w.key("uses"))
		}
		if a.Counterexample != nil {
			a.Counterexample.write(w.key("counterexample"))
		}
		w.optional("interpolant", a.Interpolant)
		w.optional("collection", a.Collection)
		if len(a.Definitions) > 0 {
			writeByTags(w.key("definitions"), a.Definitions)
		}
		w.optional("subject", string(a.Subject))
		if a.Fault != nil {
			writeByTags(w.key("fault"), a.Fault)
		}
		if len(a.Database) > 0 {
			w.key("database").raw(a.Database)
		}
		w.optional("reason", string(a.Reason))
		if len(a.Warnings) > 0 {
			writeList(w.key("warnings"), a.Warnings, w.string)
		}
		if a.Error != nil {
			writeByTags(w.key("error"), a.Error)
		}
		a.Stats.write(w.key("stats"))
		if a.Verdict == Determined || a.Verdict == Verified {
			w.key("certified").boolean(a.Certified)
		}
	})
	return w.text, w.err
}

func (u *Uses) write(w *jsonWriter) {
	w.object(func() {
		writeList(w.key("views"), u.Views, w.string)
		writeList(w.key("constraints"), u.Constraints, func(c Constraint) {
			w.object(func() {
				w.key("line").integer(c.Line)
				w.key("text").string(c.Text)
			})
		})
	})
}

func (c *Counterexample) write(w *jsonWriter) {
	w.object(func() {
		w.key("left").raw(c.Left)
		w.key("right").raw(c.Right)
		w.optional("left_sql", c.LeftSQL)
		w.optional("right_sql", c.RightSQL)
	})
}

func (s *Stats) write(w *jsonWriter) {
	w.object(func() {
		s.Total.write(w.key("total_ms"))
		s.Parse.write(w.key("parse_ms"))
		s.Translate.write(w.key("translate_ms"))
		s.Search.write(w.key("search_ms"))
		s.Check.write(w.key("check_ms"))
		s.Shrink.write(w.key("shrink_ms"))
		s.Focus.write(w.key("focus_ms"))
		s.Extract.write(w.key("extract_ms"))
		s.Simplify.write(w.key("simplify_ms"))
		s.SQL.write(w.key("sql_ms"))
		w.key("rounds").integer(s.Rounds)
		w.key("instances").integer(s.Instances)
		w.key("proof_size").integer(s.ProofSize)
		w.key("focused_size").integer(s.FocusedSize)
		w.key("certificate_size").integer(s.CertificateSize)
		w.key("raw_size").integer(s.RawSize)
		w.key("rewriting_size").integer(s.RewritingSize)
	})
}

func (m Milliseconds) write(w *jsonWriter) {
	w.text = strconv.AppendFloat(w.text, float64(m), 'f', -1, 64)
}
