package dialect

// Plans is what the plans of SQL problems need.
type Plans struct{}
