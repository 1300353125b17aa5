package bindings

import (
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"github.com/quantcell/quantcell/kernel/bindings/internal/gonum"
	"github.com/quantcell/quantcell/kernel/bindings/internal/library"
)

// Library returns quantcell's library and the bound part of gonum for a yaegi
// interpreter of your own:
//
//	i := interp.New(interp.Options{})
//	err := i.Use(bindings.Library())
//
// The standard library is not included; yaegi has its own stdlib.Symbols.
// Code that yaegi runs directly lacks the engine's guarantees: it is not
// checked by go/types, and some valid Go gives wrong results.
func Library() map[string]map[string]reflect.Value {
	wrappers := library.Wrappers()
	maps.Copy(wrappers, gonum.Wrappers())
	imp := NewImporter(token.NewFileSet(), All())
	exports := map[string]map[string]reflect.Value{}
	for _, p := range slices.Concat(library.Packages(), gonum.Packages()) {
		pkg, err := imp.Import(p.Path)
		if err != nil {
			panic(err) // the embedded data is damaged
		}
		symbols := p.Symbols()
		maps.Copy(symbols, wrappers[p.Path])
		addUntypedNumbers(symbols, pkg)
		exports[p.Path+"/"+p.Name] = symbols
	}
	return exports
}

// addUntypedNumbers adds them as constant.Values, which yaegi keeps untyped.
func addUntypedNumbers(symbols map[string]reflect.Value, pkg *types.Package) {
	for _, name := range pkg.Scope().Names() {
		c, ok := pkg.Scope().Lookup(name).(*types.Const)
		if !ok || !c.Exported() {
			continue
		}
		switch c.Type() {
		case types.Typ[types.UntypedInt]:
			symbols[name] = reflect.ValueOf(c.Val())
		case types.Typ[types.UntypedFloat]:
			symbols[name] = reflect.ValueOf(constant.ToFloat(c.Val()))
		case types.Typ[types.UntypedComplex]:
			symbols[name] = reflect.ValueOf(constant.ToComplex(c.Val()))
		}
	}
}
