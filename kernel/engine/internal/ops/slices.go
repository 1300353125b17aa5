package ops

import (
	"fmt"
	"reflect"
	"unicode/utf8"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// A Slice stands for a slice of any type: all are passed alike.
type Slice = []struct{}

type sliceHeader struct {
	data     unsafe.Pointer
	len, cap int
}

func header(s *Slice) *sliceHeader { return (*sliceHeader)(unsafe.Pointer(s)) }

// view returns s as an addressable slice of type t.
func view(t reflect.Type, s Slice) reflect.Value { return reflect.NewAt(t, unsafe.Pointer(&s)).Elem() }

func unview(v reflect.Value) (s Slice) {
	*header(&s) = sliceHeader{v.UnsafePointer(), v.Len(), v.Cap()}
	return s
}

// MakeSlice returns make for the slice type t.
func MakeSlice(t reflect.Type) func(length, capacity int) Slice {
	size := t.Elem().Size()
	return func(length, capacity int) Slice {
		if length < 0 || length > capacity {
			return make(Slice, length, capacity)
		}
		if float64(capacity)*float64(size) < 1<<48 { // beyond that the runtime panics
			Reserve("make", float64(capacity), size)
		} else if length == capacity {
			panic(rtypes.Fault("runtime error: makeslice: len out of range"))
		}
		return unview(reflect.MakeSlice(t, length, capacity))
	}
}

// Extend returns the first half of append: it makes s longer by n elements.
func Extend(t reflect.Type) func(s Slice, n int) Slice {
	grow := func(s Slice, n int) Slice {
		if len(s)+n < 0 {
			panic(rtypes.Fault("runtime error: growslice: len out of range"))
		}
		Reserve("append", 2*float64(len(s))+float64(n), t.Elem().Size()) // the old array lives during the copy
		v := view(t, s)
		v.Grow(n)
		return unview(v)
	}
	return func(s Slice, n int) Slice {
		if n > cap(s)-len(s) {
			s = grow(s, n)
		}
		return s[:len(s)+n]
	}
}

// Copy returns copy for the slice type t.
func Copy(t reflect.Type) func(dst, src Slice) int {
	if abi.HasPointers(t.Elem()) {
		return func(dst, src Slice) int { return reflect.Copy(view(t, dst), view(t, src)) }
	}
	size := int(t.Elem().Size())
	return func(dst, src Slice) int {
		n := min(len(dst), len(src))
		copy(unsafe.Slice((*byte)(header(&dst).data), n*size), unsafe.Slice((*byte)(header(&src).data), n*size))
		return n
	}
}

// AppendSlice returns append(s, more...) for the slice type t.
func AppendSlice(t reflect.Type) func(s, more Slice) Slice {
	extend, copyTo, cut := Extend(t), Copy(t), Cut(t.Elem().Size(), false)
	return func(s, more Slice) Slice {
		longer := extend(s, len(more))
		copyTo(cut(longer, len(s), len(longer), 0), more)
		return longer
	}
}

// ClearSlice returns clear for the slice type t.
func ClearSlice(t reflect.Type) func(Slice) { return func(s Slice) { view(t, s).Clear() } }

// Cut returns s[low:high], or s[low:high:limit] if full, for elements of this size.
func Cut(size uintptr, full bool) func(s Slice, low, high, limit int) Slice {
	return func(s Slice, low, high, limit int) Slice {
		if full {
			s = s[low:high:limit]
		} else {
			s = s[low:high]
		}
		if cap(s) > 0 { // no pointer may lead past the array
			header(&s).data = unsafe.Add(header(&s).data, uintptr(low)*size)
		}
		return s
	}
}

// CutArray is Cut for a pointer to an array of type t.
func CutArray(t reflect.Type, full bool) func(array unsafe.Pointer, low, high, limit int) Slice {
	cut, length := Cut(t.Elem().Size(), full), t.Len()
	return func(array unsafe.Pointer, low, high, limit int) (s Slice) {
		*header(&s) = sliceHeader{rtypes.NotNil(array), length, length}
		last, colons := high, ":"
		if full {
			last, colons = limit, "::"
		}
		if last > length { // a slice's fault would speak of a capacity
			panic(rtypes.Fault(fmt.Sprintf("runtime error: slice bounds out of range [%s%d] with length %d", colons, last, length)))
		}
		return cut(s, low, high, limit)
	}
}

// CutString returns s[low:high].
func CutString(s string, low, high int) string { return s[low:high] }

// ArrayOf returns the conversion of a slice to a pointer to an array of this length.
func ArrayOf(length int) func(Slice) unsafe.Pointer {
	return func(s Slice) unsafe.Pointer {
		if len(s) < length {
			panic(rtypes.Fault(fmt.Sprintf("runtime error: cannot convert slice with length %d to array or pointer to array with length %d", len(s), length)))
		}
		return header(&s).data
	}
}

// Element returns the address of element i of an array, for elements of this size.
func Element(size uintptr) func(array unsafe.Pointer, i int) unsafe.Pointer {
	return func(array unsafe.Pointer, i int) unsafe.Pointer { return unsafe.Add(array, uintptr(i)*size) }
}

// NextRune returns the rune at offset i of s, and the offset of the next.
func NextRune(s string, i int) (rune, int) {
	r, width := utf8.DecodeRuneInString(s[i:])
	return r, i + width
}

// IntToString converts an integer to the string of that rune.
func IntToString(n int64) string {
	if int64(rune(n)) != n {
		n = utf8.RuneError
	}
	return string(rune(n))
}
