package source

// Failure carries an error up from the depths of a reader, which panics with it.
type Failure struct{ Err error }

// Catch turns a Failure into *err. It must be deferred.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case Failure:
		*err = r.Err
	default:
		panic(r)
	}
}
