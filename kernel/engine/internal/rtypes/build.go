package rtypes

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/quantcell/quantcell/internal/sysmem"
	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

var basicTypes = map[types.BasicKind]reflect.Type{
	types.Bool: reflect.TypeFor[bool](), types.String: reflect.TypeFor[string](),
	types.Int: reflect.TypeFor[int](), types.Int8: reflect.TypeFor[int8](), types.Int16: reflect.TypeFor[int16](),
	types.Int32: reflect.TypeFor[int32](), types.Int64: reflect.TypeFor[int64](),
	types.Uint: reflect.TypeFor[uint](), types.Uint8: reflect.TypeFor[uint8](), types.Uint16: reflect.TypeFor[uint16](),
	types.Uint32: reflect.TypeFor[uint32](), types.Uint64: reflect.TypeFor[uint64](), types.Uintptr: reflect.TypeFor[uintptr](),
	types.Float32: reflect.TypeFor[float32](), types.Float64: reflect.TypeFor[float64](),
	types.Complex64: reflect.TypeFor[complex64](), types.Complex128: reflect.TypeFor[complex128](),
	types.UnsafePointer: Word, types.UntypedNil: Word,
}

func basicType(t *types.Basic) reflect.Type {
	return basicTypes[types.Default(t).(*types.Basic).Kind()]
}

// build returns t's type, which may still be a shell.
func (u *Universe) build(t types.Type) reflect.Type {
	t = types.Unalias(t)
	r, known := u.refs.At(t).(*Ref)
	if !known {
		r = &Ref{Type: t, stale: true, users: map[*Ref]bool{}}
		u.refs.Set(t, r)
	}
	if n := len(u.building); n > 0 {
		r.users[u.building[n-1]] = true
	}
	if r.stale {
		u.building = append(u.building, r)
		u.construct(r)
		u.building = u.building[:len(u.building)-1]
	}
	return r.next
}

// settle records r's next generation, unless a cycle through it has done so already.
func (u *Universe) settle(r *Ref, t reflect.Type) {
	if r.stale {
		r.next, r.stale = t, false
		u.touched = append(u.touched, r)
	}
}

func (u *Universe) construct(r *Ref) {
	switch t := r.Type.(type) {
	case *types.Named:
		if u.isCompiled(t) {
			u.settle(r, u.compiled.named(t.Obj()))
			return
		}
		if check.Overgrown(check.Parts(t)) {
			refuse("instantiation cycle: %s grows without end", t.Obj().Name())
		}
		for arg := range t.TypeArgs().Types() {
			u.build(arg) // an instance is renewed with its arguments
		}
		u.declare(r, check.Renew(t), t.Obj().Pkg().Name()+"."+t.Obj().Name()+typeArguments(t))
	case *types.Interface:
		if t.NumMethods() == 0 {
			u.settle(r, reflect.TypeFor[any]())
			return
		}
		var methods []string
		for _, m := range slices.SortedFunc(slices.Values(u.interfaceMethods(t)), abi.CompareMethods) {
			if m.PkgPath != "" {
				m.Name = m.PkgPath + "." + m.Name
			}
			methods = append(methods, m.Name+strings.TrimPrefix(m.Type.String(), "func"))
		}
		u.declare(r, t, "interface { "+strings.Join(methods, "; ")+" }")
	case *types.Struct:
		plain, embedded := u.structure(t)
		if len(embedded) == 0 {
			u.settle(r, plain)
			return
		}
		name := plain.String()
		for _, i := range embedded {
			name = strings.Replace(name, " "+plain.Field(i).Name+" "+plain.Field(i).Type.String(), " "+plain.Field(i).Type.String(), 1)
		}
		u.declare(r, t, name)
	default:
		plain, _ := u.structure(t)
		u.settle(r, plain)
	}
}

func (u *Universe) isCompiled(t *types.Named) bool {
	return t.Obj().Pkg() == nil || t.Obj().Pkg() != u.notebook.Package && t.TypeArgs().Len() == 0 && t.Obj().Pkg().Path() != PreludePath
}

// PreludePath is the package of the generic code that stands in for the standard library's.
const PreludePath = "prelude"

// declare makes a type that package reflect cannot: one with a name or methods.
func (u *Universe) declare(r *Ref, t types.Type, name string) {
	if !r.stale {
		return
	}
	d := abi.Declaration{String: name, Layout: u.layout(t), Comparable: types.Comparable(t), PkgPath: u.notebook.Package.Path()}
	if named, ok := t.(*types.Named); ok {
		d.Named, d.PkgPath = true, named.Obj().Pkg().Path()
	}
	ofValue, ofPointer := u.methodSet(t), u.methodSet(types.NewPointer(t))
	d.ValueMethods, d.PointerMethods = len(ofValue), len(ofPointer)
	if sig, ok := t.Underlying().(*types.Signature); ok {
		d.Params = sig.Params().Len() + sig.Results().Len()
	}
	shell := abi.Declare(d)
	u.settle(r, shell.Type())

	if iface, ok := t.Underlying().(*types.Interface); ok {
		shell.DefineInterface(u.interfaceMethods(iface))
		return
	}
	plain, embedded := u.structure(t.Underlying())
	shell.Define(plain)
	if len(embedded) > 0 {
		shell.Embed(embedded)
	}
	u.pending = append(u.pending, func() {
		u.building = append(u.building[:0], r)
		shell.SetMethods(u.methodTable(r, ofValue, false), u.methodTable(r, ofPointer, true))
	})
}

func (u *Universe) interfaceMethods(t *types.Interface) (methods []abi.Method) {
	for m := range t.Methods() {
		methods = append(methods, u.describe(m))
	}
	return methods
}

func (u *Universe) describe(m *types.Func) abi.Method {
	method := MethodName(m)
	method.Type = u.build(m.Type())
	return method
}

// MethodName returns the part of a method by which the runtime sorts it.
func MethodName(m *types.Func) abi.Method {
	if m.Exported() {
		return abi.Method{Name: m.Name()}
	}
	return abi.Method{Name: m.Name(), PkgPath: m.Pkg().Path()}
}

// structure builds an unnamed type that is no interface. Fields that are to be
// marked as embedded are returned apart.
func (u *Universe) structure(t types.Type) (plain reflect.Type, embedded []int) {
	switch t := t.(type) {
	case *types.Basic:
		return basicType(t), nil
	case *types.Pointer:
		return reflect.PointerTo(u.build(t.Elem())), nil
	case *types.Slice:
		return reflect.SliceOf(u.build(t.Elem())), nil
	case *types.Array:
		return arrayOf(t.Len(), u.build(t.Elem())), nil
	case *types.Map:
		return reflect.MapOf(u.build(t.Key()), u.build(t.Elem())), nil
	case *types.Chan:
		if u.layout(t.Elem()).Size() >= 1<<16 {
			refuse("channel element type too large (>64kB)")
		}
		return reflect.ChanOf(chanDirs[t.Dir()], u.build(t.Elem())), nil
	case *types.Signature:
		var all []reflect.Type
		for _, part := range check.Parts(t) {
			all = append(all, u.build(part))
		}
		return FuncOf(all[:t.Params().Len()], all[t.Params().Len():], t.Variadic()), nil
	case *types.Struct:
		if compiled := u.compiledStruct(t); compiled != nil {
			return compiled, nil
		}
		fields := make([]reflect.StructField, t.NumFields())
		for i := range fields {
			f := t.Field(i)
			fields[i] = reflect.StructField{Name: f.Name(), Type: u.build(f.Type()), Tag: reflect.StructTag(t.Tag(i))}
			if !f.Exported() {
				fields[i].PkgPath = f.Pkg().Path()
			}
			if f.Embedded() {
				embedded = append(embedded, i)
			}
		}
		return reflect.StructOf(fields), embedded
	}
	refuse("the type %v cannot be used here", t)
	return nil, nil
}

// MaxParams is the most parameters and results that package reflect allows a
// function, less a few for the engine's own.
const MaxParams = 120

// FuncOf is reflect.FuncOf, with a refusal for too many parameters.
func FuncOf(in, out []reflect.Type, variadic bool) reflect.Type {
	if len(in)+len(out) > MaxParams {
		refuse("more than %d parameters and results, captured variables or select cases", MaxParams)
	}
	return reflect.FuncOf(in, out, variadic)
}

func arrayOf(n int64, elem reflect.Type) reflect.Type {
	if bytes := float64(n) * float64(elem.Size()); bytes > float64(sysmem.Total()) {
		refuse("[%d]%v takes %.3g GiB, more than this machine's memory", n, elem, bytes/(1<<30))
	}
	return reflect.ArrayOf(int(n), elem)
}

// compiledStruct returns the compiled type whose structure t is, as in
// `type Day time.Time`. Its private fields may differ between platforms.
func (u *Universe) compiledStruct(t *types.Struct) reflect.Type {
	if t.NumFields() == 0 || t.Field(0).Pkg() == u.notebook.Package || t.Field(0).Pkg() == nil {
		return nil
	}
	scope := t.Field(0).Pkg().Scope()
	for _, name := range scope.Names() {
		if named, ok := scope.Lookup(name).Type().(*types.Named); ok && named.Underlying() == t && u.isCompiled(named) {
			return u.compiled.named(named.Obj())
		}
	}
	return nil
}

// layout returns a type with t's kind, size and pointers. It follows no
// pointer, so it never meets a cycle.
func (u *Universe) layout(t types.Type) reflect.Type {
	if named, ok := types.Unalias(t).(*types.Named); ok && u.isCompiled(named) {
		return u.compiled.named(named.Obj())
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return basicType(t)
	case *types.Array:
		return arrayOf(t.Len(), u.layout(t.Elem()))
	case *types.Struct:
		if compiled := u.compiledStruct(t); compiled != nil {
			return compiled
		}
		fields := make([]reflect.StructField, t.NumFields())
		for i := range fields {
			fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: u.layout(t.Field(i).Type())}
		}
		return reflect.StructOf(fields)
	case *types.Pointer:
		return reflect.TypeFor[*unsafe.Pointer]()
	case *types.Slice:
		return reflect.TypeFor[[]byte]()
	case *types.Map:
		return reflect.TypeFor[map[int]int]()
	case *types.Chan:
		return reflect.TypeFor[chan int]()
	case *types.Signature:
		return reflect.TypeFor[func()]()
	}
	return reflect.TypeFor[any]()
}
