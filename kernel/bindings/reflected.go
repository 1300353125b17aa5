package bindings

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"math"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
)

// FromSymbols makes a preloaded package of a program's own functions,
// variables, constants and types, in the conventions of [Package.Symbols].
// Its name is the last element of path.
//
//	acme, err := bindings.FromSymbols("example.com/acme", map[string]reflect.Value{
//		"Quote":    reflect.ValueOf(Quote),
//		"Rate":     reflect.ValueOf(&rate).Elem(),
//		"Position": reflect.ValueOf((*Position)(nil)),
//	})
//
// A plain number, string or bool is a typed constant, and a constant.Value an
// untyped one. Any other plain value is copied into a variable. Named types of
// the built-in packages keep their identity; all others that the symbols
// mention become types of the new package.
//
// Reflection sees no doc comments, parameter names or generic declarations.
// The command in kernel/bindings/bind keeps them.
func FromSymbols(path string, symbols map[string]reflect.Value) (Package, error) {
	name := packageName(path)
	if !token.IsIdentifier(name) || name == "_" || name == "main" {
		return Package{}, fmt.Errorf("bindings: the path %q does not end in a name that a cell could import", path)
	}
	if slices.ContainsFunc(All(), func(p Package) bool { return p.Path == path }) {
		return Package{}, fmt.Errorf("bindings: the package %q is built in; choose another path", path)
	}
	d := newDeriver(types.NewPackage(path, name))
	if err := d.declare(symbols); err != nil {
		return Package{}, fmt.Errorf("bindings: %s: %w", path, err)
	}
	var encoded strings.Builder
	if err := gcexportdata.Write(&encoded, token.NewFileSet(), d.pkg); err != nil {
		return Package{}, fmt.Errorf("bindings: %s: %w", path, err)
	}
	bound := d.symbols
	return Package{
		Path: path, Name: name, Preloaded: true, Types: encoded.String(),
		Symbols: func() map[string]reflect.Value { return maps.Clone(bound) },
	}, nil
}

// packageName is the last element of an import path before any major version.
func packageName(importPath string) string {
	return path.Base(regexp.MustCompile(`/v\d+$`).ReplaceAllString(importPath, ""))
}

func isType(v reflect.Value) bool { return v.Kind() == reflect.Pointer && !v.CanAddr() && v.IsNil() }

// declare adds symbols to the package.
func (d *deriver) declare(symbols map[string]reflect.Value) error {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(symbols)) {
		switch v := symbols[name]; {
		case strings.HasPrefix(name, "_"): // one of yaegi's interface wrappers
			continue
		case !token.IsIdentifier(name) || !token.IsExported(name):
			return fmt.Errorf("%q is not an exported Go name", name)
		case !v.IsValid() || !v.CanInterface() || v.Kind() == reflect.Func && !v.CanAddr() && v.IsNil():
			return fmt.Errorf("%s has no usable value", name)
		case isType(v):
			if t := v.Type().Elem(); d.chosenNames[t] == "" || name == t.Name() {
				d.chosenNames[t] = name
			}
		}
		names = append(names, name)
		d.symbols[name] = symbols[name]
	}
	for _, name := range names {
		obj := d.object(name, symbols[name])
		if d.err != nil {
			return fmt.Errorf("%s: %w", name, d.err)
		}
		d.pkg.Scope().Insert(obj)
	}
	d.addHiddenMethods()
	return nil
}

func (d *deriver) object(name string, v reflect.Value) types.Object {
	if v.CanAddr() {
		return types.NewVar(token.NoPos, d.pkg, name, d.typeOf(v.Type()))
	}
	if isType(v) {
		t := d.typeOf(v.Type().Elem())
		if named, ok := t.(*types.Named); ok && named.Obj().Pkg() == d.pkg && named.Obj().Name() == name {
			return named.Obj()
		}
		return types.NewAlias(types.NewTypeName(token.NoPos, d.pkg, name, nil), t).Obj()
	}
	if v.Kind() == reflect.Func && v.Type().Name() == "" {
		return types.NewFunc(token.NoPos, d.pkg, name, d.signature(nil, v.Type(), 0))
	}
	if value, ok := v.Interface().(constant.Value); ok && value.Kind() != constant.Unknown {
		delete(d.symbols, name)
		return types.NewConst(token.NoPos, d.pkg, name, types.Typ[untypedKinds[value.Kind()]], value)
	}
	negativeZero := v.CanFloat() && v.Float() == 0 && math.Signbit(v.Float()) // no constant is -0
	if value := constantOf(v); value.Kind() != constant.Unknown && !negativeZero {
		return types.NewConst(token.NoPos, d.pkg, name, d.typeOf(v.Type()), value)
	}
	variable := reflect.New(v.Type()).Elem()
	variable.Set(v)
	d.symbols[name] = variable
	return d.object(name, variable)
}

var untypedKinds = [...]types.BasicKind{
	constant.Bool:    types.UntypedBool,
	constant.String:  types.UntypedString,
	constant.Int:     types.UntypedInt,
	constant.Float:   types.UntypedFloat,
	constant.Complex: types.UntypedComplex,
}
