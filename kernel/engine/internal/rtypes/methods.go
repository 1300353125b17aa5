package rtypes

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
)

// A Route leads from a receiver through embedded fields to a method's code.
type Route struct {
	Fields []*types.Var // the embedded fields on the way
	Method *types.Func
	// Owner is the type of the last field, or the receiver's, less a pointer.
	// It is an interface, or a named type that has the code.
	Owner   types.Type
	Pointer bool // the code takes a pointer to Owner
}

// RouteTo returns the route of a method selection on a t.
func (u *Universe) RouteTo(t types.Type, method *types.Func, index []int) Route {
	r := Route{Method: method, Owner: Deref(t)}
	for _, i := range index[:len(index)-1] {
		if named, ok := r.Owner.(*types.Named); ok && u.isCompiled(named) {
			break // the compiler has promoted the method
		}
		field := r.Owner.Underlying().(*types.Struct).Field(i)
		r.Fields, r.Owner = append(r.Fields, field), Deref(field.Type())
	}
	if !types.IsInterface(r.Owner) {
		byValue, _, _ := types.LookupFieldOrMethod(r.Owner, false, method.Pkg(), method.Name())
		r.Pointer = byValue == nil
	}
	return r
}

// Deref returns what t points to, or t if it is no pointer.
func Deref(t types.Type) types.Type {
	if p, ok := t.Underlying().(*types.Pointer); ok {
		return types.Unalias(p.Elem())
	}
	return types.Unalias(t)
}

// MethodIndex returns a method's place in the itabs of an interface.
func MethodIndex(iface types.Type, method *types.Func) (index int) {
	for m := range iface.Underlying().(*types.Interface).Methods() {
		if abi.CompareMethods(MethodName(m), MethodName(method)) < 0 {
			index++
		}
	}
	return index
}

// FieldOf returns the field of the run-time struct t that has this name.
func FieldOf(t reflect.Type, name string) reflect.StructField {
	for f := range t.Fields() {
		if f.Name == name {
			return f
		}
	}
	refuse("the field %s of %v is not available on this platform", name, t)
	return reflect.StructField{}
}

// A stubKey holds all on which a stub's work depends, so that generations share stubs.
type stubKey struct {
	receiver *Ref
	byValue  bool
	route    string
	code     unsafe.Pointer
}

// methodSet returns the methods of t that an interface could ask for. That
// leaves out most private methods of embedded compiled types.
func (u *Universe) methodSet(t types.Type) (set []*types.Selection) {
	if types.IsInterface(t) {
		return nil
	}
	for selection := range types.NewMethodSet(t).Methods() {
		m := selection.Obj()
		if m.Exported() || m.Pkg() == u.notebook.Package || slices.ContainsFunc(m.Pkg().Scope().Names(), func(name string) bool {
			t := m.Pkg().Scope().Lookup(name).Type()
			return types.IsInterface(t) && types.NewMethodSet(t).Lookup(m.Pkg(), m.Name()) != nil
		}) {
			set = append(set, selection)
		}
	}
	return set
}

func (u *Universe) methodTable(r *Ref, set []*types.Selection, ofPointer bool) (table []abi.Method) {
	for _, selection := range set {
		route := u.RouteTo(selection.Recv(), selection.Obj().(*types.Func), selection.Index())
		m := u.describe(route.Method)
		m.ByWord = u.stub(r, route, m.Type, !ofPointer && abi.Direct(r.next))
		m.ByValue = u.stub(r, route, m.Type, !ofPointer)
		table = append(table, m)
	}
	return table
}

// stub returns an entry to a method that takes the receiver by value, or else
// a pointer to it.
func (u *Universe) stub(r *Ref, route Route, signature reflect.Type, byValue bool) abi.Stub {
	key := stubKey{receiver: r, byValue: byValue, route: fmt.Sprint(route.Fields, route.Method)}
	if !types.IsInterface(route.Owner) {
		key.code = u.code(route.Owner.(*types.Named), route.Method, route.Pointer)
	}
	stub, ok := u.stubs[key]
	if !ok {
		target := key.code
		if len(route.Fields) > 0 || route.Pointer == byValue {
			target = u.adapter(r.next, route, key.code, signature, byValue)
		}
		var err error
		if stub, err = abi.NewStub(target); err != nil {
			refuse("%v", err)
		}
		u.stubs[key] = stub
	}
	return stub
}

// adapter returns a function that follows a route and calls what it finds.
func (u *Universe) adapter(receiver reflect.Type, route Route, code unsafe.Pointer, signature reflect.Type, byValue bool) unsafe.Pointer {
	type step struct {
		offset uintptr
		load   bool
	}
	var steps []step
	owner := receiver
	for _, v := range route.Fields {
		field := FieldOf(owner, v.Name())
		owner = field.Type
		_, load := v.Type().Underlying().(*types.Pointer)
		if steps = append(steps, step{field.Offset, load}); load {
			owner = owner.Elem()
		}
	}
	onNil := Fault(fmt.Sprintf("value method %v.%s called using nil *%s pointer", receiver, route.Method.Name(), receiver.Name()))
	if !byValue {
		receiver = Word
	}
	if route.Pointer || code == nil {
		owner = Word
	}
	target, offset := TwinFunc(signature, owner), 0
	if code == nil {
		offset = abi.MethodOffset(MethodIndex(route.Owner, route.Method))
	}
	return abi.FuncPointer(reflect.MakeFunc(TwinFunc(signature, receiver), func(args []reflect.Value) []reflect.Value {
		var p unsafe.Pointer
		if byValue {
			copied := reflect.New(args[0].Type())
			copied.Elem().Set(args[0])
			p = copied.UnsafePointer()
		} else if p = args[0].UnsafePointer(); p == nil && len(steps) == 0 {
			panic(onNil)
		}
		for _, s := range steps {
			if p = unsafe.Add(NotNil(p), s.offset); s.load {
				p = *(*unsafe.Pointer)(p)
			}
		}
		args, code := slices.Clone(args), code
		switch {
		case code == nil:
			iface := *(*abi.Words)(NotNil(p))
			args[0], code = reflect.ValueOf(iface.F1), unsafe.Add(NotNil(iface.F0), offset)
		case route.Pointer:
			args[0] = reflect.ValueOf(p)
		default:
			args[0] = reflect.NewAt(target.In(0), NotNil(p)).Elem()
		}
		return abi.ValueAt(target, code).Call(args)
	}).Interface())
}
