// Bind generates the bindings of Go packages, for a kernel or an embedded
// engine of your own.
//
//	go run github.com/quantcell/quantcell/kernel/bindings/bind [flags] PACKAGE...
//
// It writes bindings.go, bindings.types and bindings.docs. The Go file
// declares func Packages() []bindings.Package. Run it inside a module that
// requires the packages, and again whenever their version changes.
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/quantcell/quantcell/kernel/bindings/internal/generate"
)

func main() {
	dir := flag.String("o", ".", "the `folder` to write into")
	name := flag.String("package", "main", "the `name` of the Go package in that folder")
	preload := flag.Bool("preload", true, "let cells use the packages with no import")
	flag.Usage = func() {
		fmt.Fprintln(flag.CommandLine.Output(), "Usage: bind [flags] PACKAGE...")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() == 0 {
		flag.Usage()
		os.Exit(2)
	}
	set := generate.Set{Dir: *dir, Package: *name, Patterns: flag.Args(), Preloaded: func(string) bool { return *preload }}
	if err := generate.NewLoader().Generate(set); err != nil {
		fmt.Fprintln(os.Stderr, "bind:", err)
		os.Exit(1)
	}
}
