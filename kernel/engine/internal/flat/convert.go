package flat

import (
	"math"
	"reflect"
	"strings"
	"unsafe"
)

// conversion is yaegi's hook for T(x). Package reflect would allocate, and
// would round twice on the way from an integer to float32.
func conversion(from, to reflect.Type) func(src, dest reflect.Value) {
	if apply, ok := operators[to]; ok {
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

// Converting to one of these types applies the function of package math that
// it is named after. yaegi runs a conversion several times faster than a call.
type (
	abs   float64
	cos   float64
	erf   float64
	erfc  float64
	exp   float64
	floor float64
	log   float64
	sin   float64
	sqrt  float64
	tanh  float64
)

var operators = map[reflect.Type]func(float64) float64{
	reflect.TypeFor[*abs]().Elem(): math.Abs, reflect.TypeFor[*cos]().Elem(): math.Cos,
	reflect.TypeFor[*erf]().Elem(): math.Erf, reflect.TypeFor[*erfc]().Elem(): math.Erfc,
	reflect.TypeFor[*exp]().Elem(): math.Exp, reflect.TypeFor[*floor]().Elem(): math.Floor,
	reflect.TypeFor[*log]().Elem(): math.Log, reflect.TypeFor[*sin]().Elem(): math.Sin,
	reflect.TypeFor[*sqrt]().Elem(): math.Sqrt, reflect.TypeFor[*tanh]().Elem(): math.Tanh,
}

// Operator returns the type for the function of package math with this name, or nil.
func Operator(name string) reflect.Type {
	for t := range operators {
		if strings.EqualFold(t.Name(), name) {
			return t
		}
	}
	return nil
}
