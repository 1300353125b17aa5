package bindings

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// A deriver builds the go/types form of reflect types for one new package.
type deriver struct {
	pkg         *types.Package
	symbols     map[string]reflect.Value
	builtin     types.Importer
	chosenNames map[reflect.Type]string // the names under which types were passed in
	named       map[reflect.Type]types.Type
	own         []reflect.Type // the named types that pkg declares
	err         error
}

func newDeriver(pkg *types.Package) *deriver {
	return &deriver{
		pkg:         pkg,
		symbols:     map[string]reflect.Value{},
		builtin:     NewImporter(token.NewFileSet(), All()),
		chosenNames: map[reflect.Type]string{},
		named:       map[reflect.Type]types.Type{},
	}
}

func (d *deriver) typeOf(t reflect.Type) types.Type {
	switch {
	case t.Name() == "":
		return d.underlying(t)
	case t.PkgPath() == "":
		return types.Universe.Lookup(t.Name()).Type()
	case t.PkgPath() == "unsafe":
		return types.Typ[types.UnsafePointer]
	case d.named[t] != nil:
		return d.named[t]
	}
	base, _, _ := strings.Cut(t.Name(), "[")
	if pkg, err := d.builtin.Import(t.PkgPath()); err == nil {
		if obj, ok := pkg.Scope().Lookup(base).(*types.TypeName); ok {
			d.named[t] = d.instantiate(obj.Type(), t)
			return d.named[t]
		}
	}
	return d.declareType(t, base)
}

// declareType makes t a type of the package, with its exported methods.
func (d *deriver) declareType(t reflect.Type, base string) types.Type {
	name := d.chosenNames[t]
	if name == "" {
		for name = base; d.symbols[name].IsValid(); {
			name += "_"
		}
		d.symbols[name] = reflect.Zero(reflect.PointerTo(t))
	}
	named := types.NewNamed(types.NewTypeName(token.NoPos, d.pkg, name, nil), nil, nil)
	d.pkg.Scope().Insert(named.Obj())
	d.named[t], d.own = named, append(d.own, t)
	named.SetUnderlying(d.underlying(t))
	for method := range reflect.PointerTo(t).Methods() {
		_, onValue := t.MethodByName(method.Name)
		named.AddMethod(types.NewFunc(token.NoPos, d.pkg, method.Name, d.signature(d.receiver(named, onValue), method.Type, 1)))
	}
	return named
}

func (d *deriver) receiver(t types.Type, onValue bool) *types.Var {
	if !onValue {
		t = types.NewPointer(t)
	}
	return types.NewParam(token.NoPos, d.pkg, "", t)
}

// addHiddenMethods lets the package's types satisfy its interfaces that have
// unexported methods, which reflection lists for an interface alone.
func (d *deriver) addHiddenMethods() {
	for _, iface := range d.own {
		if iface.Kind() != reflect.Interface {
			continue
		}
		for _, t := range d.own {
			if !reflect.PointerTo(t).Implements(iface) {
				continue
			}
			named := d.named[t].(*types.Named)
			for method := range iface.Methods() { // AddMethod skips those that it has
				sig := d.signature(d.receiver(named, t.Implements(iface)), method.Type, 0)
				named.AddMethod(types.NewFunc(token.NoPos, d.pkg, method.Name, sig))
			}
		}
	}
}

func (d *deriver) underlying(t reflect.Type) types.Type {
	switch t.Kind() {
	case reflect.Array:
		return types.NewArray(d.typeOf(t.Elem()), int64(t.Len()))
	case reflect.Chan:
		dirs := map[reflect.ChanDir]types.ChanDir{
			reflect.BothDir: types.SendRecv, reflect.SendDir: types.SendOnly, reflect.RecvDir: types.RecvOnly,
		}
		return types.NewChan(dirs[t.ChanDir()], d.typeOf(t.Elem()))
	case reflect.Func:
		return d.signature(nil, t, 0)
	case reflect.Interface:
		var methods []*types.Func
		for method := range t.Methods() {
			methods = append(methods, types.NewFunc(token.NoPos, d.pkg, method.Name, d.signature(nil, method.Type, 0)))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	case reflect.Map:
		return types.NewMap(d.typeOf(t.Key()), d.typeOf(t.Elem()))
	case reflect.Pointer:
		return types.NewPointer(d.typeOf(t.Elem()))
	case reflect.Slice:
		return types.NewSlice(d.typeOf(t.Elem()))
	case reflect.Struct:
		return d.structOf(t)
	case reflect.UnsafePointer:
		return types.Typ[types.UnsafePointer]
	}
	return types.Universe.Lookup(t.Kind().String()).Type()
}

func (d *deriver) structOf(t reflect.Type) *types.Struct {
	var fields []*types.Var
	var tags []string
	for field := range t.Fields() {
		fieldType := field.Type
		if t.Name() != "" && !field.IsExported() && !field.Anonymous {
			// All that a cell can tell of a private field is whether it compares,
			// and its real type would bring the program's internals along.
			fieldType = reflect.TypeFor[func()]()
			if field.Type.Comparable() {
				fieldType = reflect.TypeFor[uintptr]()
			}
		}
		fields = append(fields, types.NewField(token.NoPos, d.pkg, field.Name, d.typeOf(fieldType), field.Anonymous))
		tags = append(tags, string(field.Tag))
	}
	return types.NewStruct(fields, tags)
}

// signature converts a func type, without its first skip parameters.
func (d *deriver) signature(recv *types.Var, t reflect.Type, skip int) *types.Signature {
	tuple := func(list []reflect.Type) *types.Tuple {
		var vars []*types.Var
		for _, t := range list {
			vars = append(vars, types.NewParam(token.NoPos, d.pkg, "", d.typeOf(t)))
		}
		return types.NewTuple(vars...)
	}
	params, results := slices.Collect(t.Ins())[skip:], slices.Collect(t.Outs())
	return types.NewSignatureType(recv, nil, nil, tuple(params), tuple(results), t.IsVariadic())
}

// instantiate returns the instance of a built-in type, such as iter.Seq, that
// t is. Reflection does not list type arguments, so they are read off t's
// structure.
func (d *deriver) instantiate(declared types.Type, t reflect.Type) types.Type {
	generic, ok := declared.(*types.Named)
	if !ok || generic.TypeParams().Len() == 0 {
		return declared
	}
	args := make([]types.Type, generic.TypeParams().Len())
	d.inferArgs(args, generic.Underlying(), t)
	if slices.Contains(args, nil) {
		d.err = fmt.Errorf("reflection does not tell the type arguments of %s; use the bind command", t)
		return declared
	}
	instance, _ := types.Instantiate(nil, generic, args, false) // fails only when it validates
	return instance
}

func (d *deriver) inferArgs(args []types.Type, pattern types.Type, t reflect.Type) {
	switch pattern := pattern.(type) {
	case *types.TypeParam:
		args[pattern.Index()] = d.typeOf(t)
	case *types.Map:
		d.inferArgs(args, pattern.Key(), t.Key())
		d.inferArgs(args, pattern.Elem(), t.Elem())
	case interface{ Elem() types.Type }:
		d.inferArgs(args, pattern.Elem(), t.Elem())
	case *types.Struct:
		for i := range pattern.NumFields() {
			if t.NumField() == pattern.NumFields() { // a later Go release may differ
				d.inferArgs(args, pattern.Field(i).Type(), t.Field(i).Type)
			}
		}
	case *types.Signature:
		for i := range pattern.Params().Len() {
			d.inferArgs(args, pattern.Params().At(i).Type(), t.In(i))
		}
		for i := range pattern.Results().Len() {
			d.inferArgs(args, pattern.Results().At(i).Type(), t.Out(i))
		}
	}
}
