package abi

import (
	"reflect"
	"sync"
	"unsafe"
)

// Words is an interface value as it lies in memory: the type or itab, then the data.
type Words = struct{ F0, F1 unsafe.Pointer }

// WordsOf returns the two words of v.
func WordsOf(v any) Words { return *(*Words)(unsafe.Pointer(&v)) }

// AnyOf is the inverse of WordsOf.
func AnyOf(w Words) any { return *(*any)(unsafe.Pointer(&w)) }

// TypePointer returns the runtime's descriptor of t.
func TypePointer(t reflect.Type) unsafe.Pointer { return WordsOf(t).F1 }

// TypeAt is the inverse of TypePointer.
func TypeAt(descriptor unsafe.Pointer) reflect.Type {
	return reflect.TypeOf(AnyOf(Words{F0: descriptor}))
}

// itab is internal/abi.ITab.
type itab struct {
	inter, typ unsafe.Pointer
	hash       uint32
	code       [1]uintptr
}

// MethodOffset returns where in an itab the code of method i lies. A pointer
// to that place is a func value that takes the data word first.
func MethodOffset(i int) int { return int(unsafe.Offsetof(itab{}.code)) + 8*i }

// ItabType returns the descriptor of the dynamic type in a non-nil itab.
func ItabType(p unsafe.Pointer) unsafe.Pointer { return (*itab)(p).typ }

var typeWords sync.Map // [2]reflect.Type → unsafe.Pointer

// TypeWord returns the first word of an iface that holds a concrete, or nil if
// concrete does not implement it.
func TypeWord(iface, concrete reflect.Type) unsafe.Pointer {
	if iface.NumMethod() == 0 {
		return TypePointer(concrete)
	}
	key := [2]reflect.Type{iface, concrete}
	if word, ok := typeWords.Load(key); ok {
		return word.(unsafe.Pointer)
	}
	var w Words
	if concrete.Implements(iface) {
		reflect.NewAt(iface, unsafe.Pointer(&w)).Elem().Set(reflect.Zero(concrete))
	}
	typeWords.Store(key, w.F0)
	return w.F0
}

// Direct reports whether an interface's data word holds a t itself rather than
// a pointer to it.
func Direct(t reflect.Type) bool {
	return t.Size() == 8 && WordsOf(reflect.Zero(t).Interface()).F1 == nil
}

// HasPointers reports whether the garbage collector looks inside a t.
func HasPointers(t reflect.Type) bool { return descriptor(t).ptrBytes > 0 }

// FuncPointer returns the one word of which the func value f consists.
func FuncPointer(f any) unsafe.Pointer { return WordsOf(f).F1 }

// ValueAt returns the word p as a value of t, a func, pointer, map or channel type.
func ValueAt(t reflect.Type, p unsafe.Pointer) reflect.Value {
	return reflect.ValueOf(AnyOf(Words{TypePointer(t), p}))
}

// Writable returns v, which is addressable, free of the limits on unexported fields.
func Writable(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem()
}

// A Body is what reflect.MakeFunc wraps.
type Body = func([]reflect.Value) []reflect.Value

// BodyOf returns the function that reflect.MakeFunc wrapped to make f. Calling
// it saves two translations between registers and reflect values.
func BodyOf(f reflect.Value) Body {
	return *(*Body)(unsafe.Add(FuncPointer(f.Interface()), bodyOffset()))
}

var bodyOffset = sync.OnceValue(func() uintptr {
	body := Body(func([]reflect.Value) []reflect.Value { return nil })
	made := FuncPointer(reflect.MakeFunc(reflect.TypeFor[func()](), body).Interface())
	for offset := uintptr(8); offset < 128; offset += 8 {
		if *(*uintptr)(unsafe.Add(made, offset)) == uintptr(FuncPointer(body)) {
			return offset
		}
	}
	panic("reflect.MakeFunc has an unknown layout")
})
