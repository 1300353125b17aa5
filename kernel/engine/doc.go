// Package engine holds one notebook's state and runs its cells. It knows
// nothing of Jupyter.
//
// A cell is checked by go/types, lowered to a small subset of Go, and run by
// yaegi. Functions that grow hot are compiled by the Go toolchain, if there is
// one, and swapped in.
package engine
