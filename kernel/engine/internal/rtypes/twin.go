package rtypes

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
)

// The twins of all that is one pointer (pointers, maps, channels and funcs),
// and of interfaces.
var (
	Word  = reflect.TypeFor[unsafe.Pointer]()
	Words = reflect.TypeFor[abi.Words]()
)

var twins sync.Map // reflect.Type → reflect.Type

// Twin returns the plain type as which lowered code sees a t. It lies in
// memory and in registers exactly as t does, but has no name, no methods and
// no private fields, which are called F0, F1 and so on. Types that convert
// into one another without a change of bits have the same twin.
func Twin(t reflect.Type) reflect.Type {
	twin, ok := twins.Load(t)
	if !ok {
		twin, _ = twins.LoadOrStore(t, makeTwin(t))
	}
	return twin.(reflect.Type)
}

func makeTwin(t reflect.Type) reflect.Type {
	switch t.Kind() {
	case reflect.Pointer, reflect.Map, reflect.Chan, reflect.Func, reflect.UnsafePointer:
		return Word
	case reflect.Interface:
		return Words
	case reflect.Array:
		return reflect.ArrayOf(t.Len(), Twin(t.Elem()))
	case reflect.Slice:
		if isCyclic(t, map[reflect.Type]bool{}) { // it is viewed as its elements' twin where it is indexed
			return reflect.TypeFor[[]struct{}]()
		}
		return reflect.SliceOf(Twin(t.Elem()))
	case reflect.Struct:
		fields := make([]reflect.StructField, t.NumField())
		for i := range fields {
			fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: Twin(t.Field(i).Type)}
		}
		return reflect.StructOf(fields)
	}
	for _, basic := range basicTypes {
		if basic.Kind() == t.Kind() {
			return basic
		}
	}
	panic("no twin for " + t.String())
}

// isCyclic reports whether t leads, by way of slices, to a type that holds
// itself. open says of each type met whether it is still being searched.
func isCyclic(t reflect.Type, open map[reflect.Type]bool) (cyclic bool) {
	if searching, met := open[t]; met {
		return searching
	}
	open[t] = true
	switch t.Kind() {
	case reflect.Array, reflect.Slice:
		cyclic = isCyclic(t.Elem(), open)
	case reflect.Struct:
		for i := 0; i < t.NumField() && !cyclic; i++ {
			cyclic = isCyclic(t.Field(i).Type, open)
		}
	}
	open[t] = false
	return cyclic
}

// TwinFunc returns the signature by which lowered code calls a function of
// type t, with more parameters before t's own. A variadic parameter is a slice.
func TwinFunc(t reflect.Type, before ...reflect.Type) reflect.Type {
	var in, out []reflect.Type
	for _, param := range before {
		in = append(in, Twin(param))
	}
	for param := range t.Ins() {
		in = append(in, Twin(param))
	}
	for result := range t.Outs() {
		out = append(out, Twin(result))
	}
	return FuncOf(in, out, false)
}
