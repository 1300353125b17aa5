package ops

import (
	"reflect"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// MakeMap returns make for the map type t.
func MakeMap(t reflect.Type) func(hint int) unsafe.Pointer {
	return func(hint int) unsafe.Pointer {
		Reserve("make", float64(hint), t.Key().Size()+t.Elem().Size()+1)
		return reflect.MakeMapWithSize(t, hint).UnsafePointer()
	}
}

// Len returns len for the map or channel type t.
func Len(t reflect.Type) func(unsafe.Pointer) int {
	return func(p unsafe.Pointer) int { return abi.ValueAt(t, p).Len() }
}

// ClearMap returns clear for the map type t.
func ClearMap(t reflect.Type) func(unsafe.Pointer) {
	return func(p unsafe.Pointer) { abi.ValueAt(t, p).Clear() }
}

// Lookup returns func(m, key) (value, ok) for the map type t.
func Lookup(t reflect.Type) any {
	absent := values{reflect.Zero(t.Elem()), reflect.ValueOf(false)}
	return function(list(t, t.Key()), list(t.Elem(), boolType), func(args values) values {
		if v := args[0].MapIndex(args[1]); v.IsValid() {
			return values{v, reflect.ValueOf(true)}
		}
		return absent
	})
}

// Store returns func(m, key, value) for the map type t.
func Store(t reflect.Type) any {
	return function(list(t, t.Key(), t.Elem()), nil, func(args values) values {
		args[0].SetMapIndex(args[1], args[2])
		return nil
	})
}

// Delete returns delete for the map type t.
func Delete(t reflect.Type) any {
	return function(list(t, t.Key()), nil, func(args values) values {
		args[0].SetMapIndex(args[1], reflect.Value{})
		return nil
	})
}

// Iterate returns the start of a range over the map type t.
func Iterate(t reflect.Type) func(unsafe.Pointer) *reflect.MapIter {
	return func(p unsafe.Pointer) *reflect.MapIter { return abi.ValueAt(t, p).MapRange() }
}

// NextEntry returns func(iterator) (key, value, ok) for the map type t.
func NextEntry(t reflect.Type) any {
	end := values{reflect.Zero(t.Key()), reflect.Zero(t.Elem()), reflect.ValueOf(false)}
	return function(list(rtypes.Word), list(t.Key(), t.Elem(), boolType), func(args values) values {
		if it := (*reflect.MapIter)(args[0].UnsafePointer()); it.Next() {
			return values{it.Key(), it.Value(), reflect.ValueOf(true)}
		}
		return end
	})
}
