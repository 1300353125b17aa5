package abi

import "unsafe"

// A G is the runtime's record of a goroutine. It begins with the bounds of its stack.
type G struct{ _, stackHigh uintptr }

// CurrentG returns the calling goroutine.
var CurrentG = func() func() *G {
	value := &entries.goroutine
	return *(*func() *G)(unsafe.Pointer(&value))
}()

// StackUsed returns the bytes that the calling goroutine has on its stack.
func StackUsed() uintptr {
	g := CurrentG()
	return g.stackHigh - uintptr(unsafe.Pointer(&g))
}

// A Local must be the first field of what SetLocal stores. The pointer lives
// where the profiler keeps its labels, and Local makes it read as one label.
type Local struct{ labels []label }

type label struct{ key, value string }

var ourLabel = [1]label{{"quantcell", "cell"}}

//go:linkname setProfLabel runtime/pprof.runtime_setProfLabel
func setProfLabel(labels unsafe.Pointer)

//go:linkname getProfLabel runtime/pprof.runtime_getProfLabel
func getProfLabel() unsafe.Pointer

// SetLocal attaches l to the calling goroutine and to those that it starts from now on.
func SetLocal(l *Local) {
	l.labels = ourLabel[:]
	setProfLabel(unsafe.Pointer(l))
}

// GetLocal returns what is attached to the calling goroutine, or nil.
func GetLocal() unsafe.Pointer {
	p := getProfLabel()
	if p == nil || unsafe.SliceData((*Local)(p).labels) != &ourLabel[0] {
		return nil
	}
	return p
}
