// Package command is the quantcell program, for building a kernel of your own
// that has more packages.
package command

import (
	"github.com/quantcell/quantcell/internal/cli"
	"github.com/quantcell/quantcell/kernel/bindings"
)

// Main runs the command that os.Args names, such as install, lab or run, and
// exits. Cells can use packages besides the built-in ones.
//
//	//go:generate go run github.com/quantcell/quantcell/kernel/bindings/bind example.com/pricing
//
//	func main() { command.Main(Packages()...) }
func Main(packages ...bindings.Package) { cli.Main(packages) }
