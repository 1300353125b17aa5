package bindings

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"strings"
	"sync"

	"golang.org/x/tools/go/gcexportdata"
)

// NewImporter returns an importer of pkgs for go/types. It decodes a package
// when it is first imported, and keeps one *types.Package for each path. Of
// two packages with one path the later counts.
//
// A package that another's API mentions holds only the mentioned types until
// it is imported itself. Import adds to such packages, so do not read them in
// one goroutine while another imports. Objects have no positions.
func NewImporter(fset *token.FileSet, pkgs []Package) types.Importer {
	imp := &importer{fset: fset, bound: map[string]Package{}, loaded: map[string]*types.Package{}}
	for _, p := range pkgs {
		imp.bound[p.Path] = p
	}
	return imp
}

type importer struct {
	mu     sync.Mutex
	fset   *token.FileSet
	bound  map[string]Package
	loaded map[string]*types.Package // complete or only mentioned
}

func (imp *importer) Import(path string) (*types.Package, error) {
	imp.mu.Lock()
	defer imp.mu.Unlock()
	p, ok := imp.bound[path]
	if !ok {
		return nil, fmt.Errorf("package %q is not built into this kernel", path)
	}
	if pkg := imp.loaded[path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	pkg, err := gcexportdata.Read(strings.NewReader(p.Types), imp.fset, imp.loaded, path)
	if err != nil {
		return nil, fmt.Errorf("bindings: type information of %q: %w", path, err)
	}
	if p.Symbols != nil {
		adoptConstants(pkg, p.Symbols())
	}
	return pkg, nil
}

// adoptConstants gives each constant the value that it has in this binary.
// The type information was recorded on one platform with one Go release, and
// constants such as os.O_CREATE, runtime.GOOS and unicode.Version vary.
func adoptConstants(pkg *types.Package, symbols map[string]reflect.Value) {
	for name, symbol := range symbols {
		c, ok := pkg.Scope().Lookup(name).(*types.Const)
		if !ok {
			continue
		}
		if value := constantOf(symbol); value.Kind() == c.Val().Kind() {
			*c = *types.NewConst(c.Pos(), pkg, name, c.Type(), value) // a scope cannot replace an object
		}
	}
}

// constantOf returns v as a constant, of kind Unknown if it cannot be one.
func constantOf(v reflect.Value) constant.Value {
	switch {
	case v.Kind() == reflect.Bool:
		return constant.MakeBool(v.Bool())
	case v.Kind() == reflect.String:
		return constant.MakeString(v.String())
	case v.CanInt():
		return constant.MakeInt64(v.Int())
	case v.CanUint():
		return constant.MakeUint64(v.Uint())
	case v.CanFloat():
		return constant.MakeFloat64(v.Float())
	case v.CanComplex():
		re, im := constant.MakeFloat64(real(v.Complex())), constant.MakeFloat64(imag(v.Complex()))
		return constant.BinaryOp(re, token.ADD, constant.MakeImag(im))
	}
	return constant.MakeUnknown()
}
