// Package bindings holds all that a cell can import: for each Go package its
// compiled symbols, its type information and its documentation. All three are
// part of the binary, so a cell needs no Go toolchain.
//
// To bind one more package, run the command in kernel/bindings/bind or call
// [FromSymbols]. To use the library in a yaegi interpreter of your own, see
// [Library].
package bindings

import (
	"reflect"
	"slices"

	"github.com/quantcell/quantcell/kernel/bindings/internal/doctext"
	"github.com/quantcell/quantcell/kernel/bindings/internal/gonum"
	"github.com/quantcell/quantcell/kernel/bindings/internal/library"
	"github.com/quantcell/quantcell/kernel/bindings/internal/std"
)

//go:generate go run ./internal/regenerate

// A Package is a compiled Go package that cells can use.
type Package struct {
	Path, Name string
	// Preloaded says that a cell can use the package by Name, with no import.
	Preloaded bool
	// Symbols returns a new map of the exported names, in yaegi's conventions:
	//
	//	function, constant   reflect.ValueOf(x)
	//	variable             reflect.ValueOf(&v).Elem()
	//	type                 reflect.ValueOf((*T)(nil))
	//
	// Generic functions and types, and untyped constants that no Go type holds
	// exactly, are only in the type information.
	Symbols func() map[string]reflect.Value
	// Types and Docs are encoded by the generator. Read them with
	// [NewImporter] and [Package.Doc].
	Types, Docs string
}

// All returns the built-in packages: the library, part of gonum, and most of
// the portable standard library. It decodes nothing.
func All() []Package {
	var all []Package
	for _, p := range slices.Concat(library.Packages(), gonum.Packages(), std.Packages()) {
		all = append(all, Package(p))
	}
	return all
}

// Doc returns the doc comment of an exported name such as "Fit", of a method
// or field such as "Result.Forecast", or of the package if name is empty. It
// returns "" if there is none.
func (p Package) Doc(name string) string { return doctext.Lookup(p.Docs, name) }
