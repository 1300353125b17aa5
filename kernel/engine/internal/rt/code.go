package rt

import (
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// A Code is a lowered function: interpreted at first, and perhaps compiled later.
type Code struct {
	Session *Session
	Name    string // empty for a cell's top level
	// Sites are the places at which it can panic or call. The first is its beginning.
	Sites     []check.Position
	Hidden    bool         // tracebacks leave it out
	Signature reflect.Type // in twins
	Interpret func(f *Frame, env []unsafe.Pointer, args []reflect.Value) []reflect.Value
	Lowered   any // what the accelerator compiles

	compiled atomic.Pointer[Factory]
	plain    struct { // the one func value of code that captures nothing
		sync.Once
		*abi.Forwarder
	}
}

// A Factory returns compiled code as a func value that captures env.
type Factory = func(env []unsafe.Pointer) unsafe.Pointer

// Compiled reports whether calls run compiled code.
func (c *Code) Compiled() bool { return c.compiled.Load() != nil }

// Swap makes the next call of every func value of c run compiled code. With
// nil it goes back to the interpreter, but for closures that have been swapped.
func (c *Code) Swap(factory Factory) {
	if factory != nil {
		c.compiled.Store(&factory)
		return
	}
	c.compiled.Store(nil)
	c.Close() // it makes c.plain
	c.plain.Set(c.interpreted(c.plain.Forwarder, nil))
}

// Close returns c as a func value that captures the variables at env.
func (c *Code) Close(env ...unsafe.Pointer) unsafe.Pointer {
	if len(env) == 0 {
		c.plain.Do(func() { c.plain.Forwarder = c.forwarder(nil) })
		return c.plain.Func()
	}
	if factory := c.compiled.Load(); factory != nil {
		return (*factory)(env)
	}
	return c.forwarder(env).Func()
}

func (c *Code) forwarder(env []unsafe.Pointer) *abi.Forwarder {
	f := abi.NewForwarder()
	f.Set(c.interpreted(f, env))
	return f
}

func (c *Code) interpreted(self *abi.Forwarder, env []unsafe.Pointer) unsafe.Pointer {
	return abi.FuncPointer(reflect.MakeFunc(c.Signature, func(args []reflect.Value) []reflect.Value {
		if factory := c.compiled.Load(); factory != nil {
			compiled := (*factory)(env)
			self.Set(compiled)
			return abi.ValueAt(c.Signature, compiled).Call(args)
		}
		// yaegi panics again in every frame, on top of the old stack, which takes
		// quadratic time. Catching the panic here takes each frame off first.
		f := Enter(c)
		var results []reflect.Value
		p := f.catch(func() { results = c.Interpret(f, env, args) })
		f.thread.top = f.Parent
		if p != nil {
			f.rethrow(p)
		}
		return results
	}).Interface())
}
