package abi

import (
	"errors"
	"sync"
	"sync/atomic"
	"unsafe"
)

// A Forwarder is a func value of any type that jumps to another, which may be
// replaced while it is being called.
type Forwarder struct {
	code   unsafe.Pointer
	target unsafe.Pointer
}

// NewForwarder returns a forwarder that has no target yet.
func NewForwarder() *Forwarder { return &Forwarder{code: entries.forward} }

// Set replaces the target, a func value.
func (f *Forwarder) Set(target unsafe.Pointer) { atomic.StorePointer(&f.target, target) }

// Get returns the target.
func (f *Forwarder) Get() unsafe.Pointer { return atomic.LoadPointer(&f.target) }

// Func returns the forwarder as a func value.
func (f *Forwarder) Func() unsafe.Pointer { return unsafe.Pointer(f) }

// Slot returns where the target is kept.
func (f *Forwarder) Slot() unsafe.Pointer { return unsafe.Pointer(&f.target) }

// A Stub is a code address that jumps to a func value. Method tables hold bare
// addresses, so each method needs its own, out of a fixed pool.
type Stub int32

// The assembly lays out stubCount stubs, stubSize bytes apart.
const (
	stubCount = 1 << 15
	stubSize  = 16
)

var stubTargets [stubCount]unsafe.Pointer

var stubPool struct {
	sync.Mutex
	used  Stub
	freed []Stub
}

// NewStub returns a stub that jumps to target.
func NewStub(target unsafe.Pointer) (Stub, error) {
	stubPool.Lock()
	defer stubPool.Unlock()
	s := stubPool.used
	switch {
	case s < stubCount:
		stubPool.used++
	case len(stubPool.freed) > 0:
		s, stubPool.freed = stubPool.freed[0], stubPool.freed[1:]
	default:
		return 0, errors.New("too many methods have been declared: restart the kernel")
	}
	stubTargets[s] = target
	return s, nil
}

// Free returns the stub to the pool. No value may use its method afterwards.
func (s Stub) Free() {
	stubPool.Lock()
	defer stubPool.Unlock()
	stubTargets[s] = FuncPointer(calledAfterFree)
	stubPool.freed = append(stubPool.freed, s)
}

func calledAfterFree() { panic("a method was called after its notebook was closed") }

func (s Stub) code() unsafe.Pointer { return unsafe.Add(entries.stubs, int(s)*stubSize) }

// entryPoints returns the bare addresses of the assembly routines. They follow
// the register convention, so Go must not reach them through its wrappers.
func entryPoints() (forward, stubs, goroutine unsafe.Pointer)

var entries = func() (e struct{ forward, stubs, goroutine unsafe.Pointer }) {
	e.forward, e.stubs, e.goroutine = entryPoints()
	return e
}()
