// Package ops holds the operations that lowered code calls instead of leaving
// them to yaegi. Each is a compiled function, made for the types of one use.
// Lowered code calls it through the twin of its signature.
package ops

import (
	"fmt"
	"reflect"

	"github.com/quantcell/quantcell/internal/sysmem"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// A failed check does the faulty thing in compiled Go, so that the panic is
// the runtime's own, in its type and in its words.

// NilFault panics as following a nil pointer does.
func NilFault(site int32) {
	rt.At(site)
	rtypes.NotNil(nil)
}

// IndexFault panics for an index out of range.
func IndexFault(site int32, index, length int) {
	rt.At(site)
	_ = make([]struct{}, length)[index]
}

// UnsignedIndexFault is IndexFault for an index that was unsigned.
func UnsignedIndexFault(site int32, index, length int) {
	rt.At(site)
	_ = make([]struct{}, length)[uint(index)]
}

var zero, minusOne = 0, -1

// DivideFault panics for an integer division by zero.
func DivideFault(site int32) {
	rt.At(site)
	_ = 1 / zero
}

// ShiftFault panics for a negative shift count.
func ShiftFault(site int32) {
	rt.At(site)
	_ = 1 << minusOne
}

// RangeFault panics for an iterator that goes on after its loop has ended.
func RangeFault(site int32) {
	rt.At(site)
	panic(rtypes.Fault("runtime error: range function continued iteration after function for loop body returned false"))
}

// Reserve fails the cell if count things of this size cannot fit in memory.
// The runtime would end the process.
func Reserve(what string, count float64, size uintptr) {
	const gibibyte = 1 << 30
	if bytes := count * float64(size); bytes > gibibyte/4 && bytes > float64(sysmem.Total()) {
		rt.Abort(&rt.Failure{Kind: rt.Panicked, Message: fmt.Sprintf("out of memory: %s needs %.4g GiB, and this machine has %.3g GiB",
			what, bytes/gibibyte, float64(sysmem.Total())/gibibyte)})
	}
}

type values = []reflect.Value

func list(ts ...reflect.Type) []reflect.Type { return ts }

func function(in, out []reflect.Type, body func(values) values) any {
	return reflect.MakeFunc(rtypes.FuncOf(in, out, false), body).Interface()
}

var (
	intType  = reflect.TypeFor[int]()
	boolType = reflect.TypeFor[bool]()
)
