// Package jupytertest tests the quantcell binary through real Jupyter clients.
// The tests and measurements are Python, beside this file; the Go test sets up
// their environment and runs them.
package jupytertest
