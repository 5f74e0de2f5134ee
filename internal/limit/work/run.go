package work

// A stop carries the meter's error up through a deep recursion.
type stop struct{ err error }

// Charge is Spend for code under Run: when the work must stop, it does not return.
func (m *Meter) Charge(n Steps) {
	if err := m.Spend(n); err != nil {
		Stop(err)
	}
}

// Heed is Note for code under Run.
func (m *Meter) Heed(n Steps) {
	if err := m.Note(n); err != nil {
		Stop(err)
	}
}

// Look is Heed for work that has gone on long enough to look at the context at once.
func (m *Meter) Look() { m.Heed(pollEvery) }

// Stop makes Run return err.
func Stop(err error) { panic(stop{err}) }

// Run calls do, and returns the error of the Charge or Stop that cut it short, if one did.
func Run(do func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stop:
			err = r.err
		default:
			panic(r)
		}
	}()
	do()
	return nil
}
