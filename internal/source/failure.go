package source

import "context"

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

// Poll panics with a Failure if the context has ended.
func Poll(ctx context.Context) {
	if ctx.Err() != nil {
		panic(Failure{context.Cause(ctx)})
	}
}
