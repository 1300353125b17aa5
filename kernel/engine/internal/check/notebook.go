// Package check parses a cell and has go/types check it among the names that
// earlier cells declared. It decides what each name means and in which order
// the cell's parts run; it runs nothing.
package check

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/quantcell/quantcell/kernel/bindings"
)

// A Global is a name that outlives its cell, or a method. Declaring it again
// with the same type keeps the Global, and so its State.
type Global struct {
	Object types.Object
	// State belongs to the stage that runs cells: a variable's memory, or a
	// function's code.
	State any

	supersedes bool // it is a type, and its name has stood for another
}

// A Notebook holds the names that cells have declared.
type Notebook struct {
	// Package is the one package to which all of the notebook's objects belong.
	Package   *types.Package
	Importer  types.Importer
	packages  map[string]bindings.Package // by path
	preloaded map[string]string           // name → path
	names     map[string]*Global
	methods   map[methodKey]*Global
	builtins  map[string]*Global
	comments  map[string]string
}

type methodKey struct {
	owner *types.TypeName
	name  string
}

// NewNotebook returns an empty notebook that can import packages.
func NewNotebook(packages []bindings.Package) *Notebook {
	nb := &Notebook{
		Package:   types.NewPackage("main", "main"),
		Importer:  bindings.NewImporter(token.NewFileSet(), packages),
		packages:  map[string]bindings.Package{},
		preloaded: map[string]string{},
		names:     map[string]*Global{},
		methods:   map[methodKey]*Global{},
		builtins:  map[string]*Global{},
		comments:  map[string]string{},
	}
	for _, p := range packages {
		nb.packages[p.Path] = p
		if p.Preloaded {
			nb.preloaded[p.Name] = p.Path
		}
	}
	return nb
}

// Reset forgets every name.
func (nb *Notebook) Reset() { clear(nb.names) }

// Names returns the names that cells have declared or imported, sorted.
func (nb *Notebook) Names() []string { return slices.Sorted(maps.Keys(nb.names)) }

// Preloaded returns the names of the packages that need no import, sorted.
func (nb *Notebook) Preloaded() []string { return slices.Sorted(maps.Keys(nb.preloaded)) }

// Paths returns the paths of all packages that can be imported, sorted.
func (nb *Notebook) Paths() []string { return slices.Sorted(maps.Keys(nb.packages)) }

// Bound returns the compiled package with this path.
func (nb *Notebook) Bound(path string) (bindings.Package, bool) {
	p, ok := nb.packages[path]
	return p, ok
}

// Lookup returns what a name means at the start of the next cell, or nil.
func (nb *Notebook) Lookup(name string) *Global {
	if g := nb.names[name]; g != nil {
		return g
	}
	return nb.predeclared(name)
}

// Method returns the current declaration of a method of one of the notebook's types.
func (nb *Notebook) Method(owner *types.Named, name string) *Global {
	return nb.methods[methodKey{owner.Origin().Obj(), name}]
}

// The predeclared names that are no packages. A call of must is checked as one
// of three functions, by the number of values that come before the error.
const (
	Context  = "ctx"
	Must     = "must"
	mustNone = "must\u200b"
	mustPair = "must\u200b\u200b"
)

// Builtin returns Context or Must if obj is one of them, and otherwise "".
func (nb *Notebook) Builtin(obj types.Object) string {
	if g := nb.builtins[obj.Name()]; g == nil || g.Object != obj {
		return ""
	}
	switch obj.(type) {
	case *types.Var:
		return Context
	case *types.Func:
		return Must
	}
	return ""
}

func (nb *Notebook) predeclared(name string) *Global {
	if g := nb.builtins[name]; g != nil {
		return g
	}
	var obj types.Object
	switch name {
	case Context:
		if p, err := nb.Importer.Import("context"); err == nil {
			obj = types.NewVar(token.NoPos, nb.Package, name, p.Scope().Lookup("Context").Type())
		}
	case mustNone:
		obj = nb.must(name)
	case Must:
		obj = nb.must(name, "T")
	case mustPair:
		obj = nb.must(name, "T", "U")
	default:
		if path, ok := nb.preloaded[name]; ok {
			if p, err := nb.Importer.Import(path); err == nil {
				obj = types.NewPkgName(token.NoPos, nb.Package, name, p)
			}
		}
	}
	if obj == nil {
		return nil
	}
	nb.builtins[name] = &Global{Object: obj}
	return nb.builtins[name]
}

// must declares func name[T, ... any](value T, ..., err error) (T, ...).
func (nb *Notebook) must(name string, typeNames ...string) types.Object {
	var typeParams []*types.TypeParam
	var params, results []*types.Var
	for _, typeName := range typeNames {
		t := types.NewTypeParam(types.NewTypeName(token.NoPos, nb.Package, typeName, nil), types.Universe.Lookup("any").Type())
		typeParams = append(typeParams, t)
		params = append(params, types.NewParam(token.NoPos, nb.Package, "value", t))
		results = append(results, types.NewParam(token.NoPos, nb.Package, "", t))
	}
	params = append(params, types.NewParam(token.NoPos, nb.Package, "err", ErrorType))
	sig := types.NewSignatureType(nil, nil, typeParams, types.NewTuple(params...), types.NewTuple(results...), false)
	return types.NewFunc(token.NoPos, nb.Package, name, sig)
}

// ErrorType is the predeclared type error.
var ErrorType = types.Universe.Lookup("error").Type()

// Qualifier names packages as a cell does.
func (nb *Notebook) Qualifier(p *types.Package) string {
	if p == nb.Package {
		return ""
	}
	return p.Name()
}
