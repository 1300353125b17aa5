// Package work holds quantcell's side of each benchmark. The same text is built
// by Go, sent to the kernel as cells, and given to raw yaegi.
package work

import (
	_ "embed"
	"strings"
)

var (
	//go:embed repeat.go
	repeat string
	//go:embed own.go
	own string
	//go:embed library.go
	library string
)

// OwnSource returns the file of a user's own code, which needs no other.
func OwnSource() string { return own }

// Cells returns the package as cells, in the order in which they must run.
func Cells() []string {
	var cells []string
	for _, file := range []string{repeat, own, library} {
		cells = append(cells, strings.TrimPrefix(file, "package work"))
	}
	return cells
}
