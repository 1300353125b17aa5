package flat

import (
	"reflect"
	"sync"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
)

// conversion is yaegi's hook for T(x). Package reflect would allocate, and
// would round twice on the way from an integer to float32.
func conversion(from, to reflect.Type) func(src, dest reflect.Value) {
	if f, ok := operators.byType.Load(to); ok {
		apply := f.(func(float64) float64)
		return func(src, dest reflect.Value) { dest.SetFloat(apply(src.Float())) }
	}
	switch zero := reflect.Zero(from); {
	case zero.CanInt():
		return number(reflect.Value.Int, to.Kind())
	case zero.CanUint():
		return number(reflect.Value.Uint, to.Kind())
	case zero.CanFloat():
		return number(reflect.Value.Float, to.Kind())
	case zero.CanComplex():
		return func(src, dest reflect.Value) { dest.SetComplex(src.Complex()) }
	}
	return func(src, dest reflect.Value) {
		*(*unsafe.Pointer)(unsafe.Pointer(dest.UnsafeAddr())) = src.UnsafePointer()
	}
}

func number[N int64 | uint64 | float64](read func(reflect.Value) N, to reflect.Kind) func(src, dest reflect.Value) {
	switch to {
	case reflect.Float64:
		return func(src, dest reflect.Value) { dest.SetFloat(float64(read(src))) }
	case reflect.Float32:
		return func(src, dest reflect.Value) { dest.SetFloat(float64(float32(read(src)))) }
	case reflect.Int, reflect.Int64, reflect.Uint32: // the compiler's steps decide what a float out of range gives
		return func(src, dest reflect.Value) { setBits(dest, int64(read(src))) }
	case reflect.Uint, reflect.Uint64, reflect.Uintptr:
		return func(src, dest reflect.Value) { dest.SetUint(uint64(read(src))) }
	}
	return func(src, dest reflect.Value) { setBits(dest, int64(int32(read(src)))) }
}

func setBits(dest reflect.Value, n int64) {
	if dest.CanInt() {
		dest.SetInt(n)
	} else {
		dest.SetUint(uint64(n))
	}
}

var operators struct{ byName, byType sync.Map }

// Operator returns a float type such that converting to it applies f. yaegi
// runs a conversion several times faster than a call.
func Operator(name string, f func(float64) float64) reflect.Type {
	t, ok := operators.byName.Load(name)
	if !ok {
		float := reflect.TypeFor[float64]()
		shell := abi.Declare(abi.Declaration{String: "q." + name, PkgPath: "q", Named: true, Kind: reflect.Float64, Layout: float, Comparable: true})
		shell.Define(float)
		operators.byType.Store(shell.Type(), f)
		t, _ = operators.byName.LoadOrStore(name, shell.Type())
	}
	return t.(reflect.Type)
}
