package prelude

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"sync"
)

func ErrorsAsType[E error](err error) (target E, found bool) {
	found = errors.As(err, any(&target))
	return target, found
}

func RandN[Int ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr](n Int) Int {
	if n < 1 {
		panic("invalid argument to N")
	}
	return Int(rand.Uint64N(uint64(n)))
}

func ReflectTypeFor[T any]() reflect.Type { return reflect.TypeOf(new(T)).Elem() }

func ReflectTypeAssert[T any](v reflect.Value) (T, bool) {
	held, ok := v.Interface().(T)
	return held, ok
}

func SyncOnceValue[T any](f func() T) func() T {
	var result T
	compute := sync.OnceFunc(func() { result = f() })
	return func() T {
		compute()
		return result
	}
}

func SyncOnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	var first T1
	var second T2
	compute := sync.OnceFunc(func() { first, second = f() })
	return func() (T1, T2) {
		compute()
		return first, second
	}
}
