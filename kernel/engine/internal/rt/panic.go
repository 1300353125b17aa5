package rt

import (
	"fmt"
	"runtime"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
)

// A panicked is a panic, with the frames in which it began.
type panicked struct {
	raised any // what Go's panic was given
	trace  []Call
}

// A thrown hides a user's error from yaegi, which calls the Error method of
// every panic that passes it.
type thrown struct {
	value any
	must  bool
}

// Format prints the value, for compiled code that recovers it, as fmt does.
func (t *thrown) Format(s fmt.State, verb rune) {
	_, _ = fmt.Fprintf(s, fmt.FormatString(s, verb), t.value)
}

// Panic is the built-in panic.
func Panic(value any) {
	if _, isError := value.(error); isError {
		value = &thrown{value: value}
	}
	panic(value)
}

// Raise fails the cell with a non-nil error, unless the cell recovers it.
func Raise(err error) { panic(&thrown{value: err, must: true}) }

func (p *panicked) value() any {
	if t, ok := p.raised.(*thrown); ok {
		return t.value
	}
	return p.raised
}

func (p *panicked) failure() *Failure {
	failure := &Failure{Kind: Panicked, Message: fmt.Sprint(p.value()), Trace: p.trace}
	if t, ok := p.raised.(*thrown); ok && t.must {
		failure.Kind = Erred
	}
	return failure
}

// caught returns the record of a panic that has just been recovered.
func (t *thread) caught(raised any) *panicked {
	if t.last == nil || abi.WordsOf(t.last.raised) != abi.WordsOf(raised) {
		t.last = &panicked{raised, t.trace()}
	}
	return t.last
}

func (f *Frame) catch(body func()) (p *panicked) {
	defer func() {
		if raised := recover(); raised != nil {
			p = f.thread.caught(raised)
		}
	}()
	body()
	return nil
}

func (f *Frame) rethrow(p *panicked) {
	if f.Guarded {
		f.thread.run.fail(p.failure())
		f.thread.setUnwinding(false)
		runtime.Goexit()
	}
	f.thread.last = p
	panic(p.raised)
}

// Guard, when deferred by a Guarded frame, keeps a panic from ending the process.
func Guard(f *Frame) {
	if raised := recover(); raised != nil {
		p := f.thread.caught(raised)
		f.thread.top = f.Parent
		f.rethrow(p)
	}
}

type deferredCall struct {
	call     func()
	compiled bool
}

// Defer adds a call to those that f makes when it ends.
func (f *Frame) Defer(call func(), compiled bool) {
	f.deferred = append(f.deferred, deferredCall{call, compiled})
	f.thread.deferrals++
}

// Recover is the built-in recover, called by f.
func Recover(f *Frame) any {
	p := f.Parent.panicking
	if p == nil || f.panicking != nil { // the second is `defer recover()` under f's own panic
		return nil
	}
	f.Parent.panicking, f.thread.last = nil, nil
	f.thread.setUnwinding(false)
	return p.value()
}

// Deferring runs the body of a function that has defer statements, and then
// the deferred calls.
func Deferring(f *Frame, body func()) {
	returned := false
	defer func() {
		if returned {
			return
		}
		// runtime.Goexit is under way, so nothing above could catch a panic.
		if p := f.runDeferred(nil); p != nil && !f.thread.leaving {
			f.thread.run.fail(p.failure())
		}
	}()
	p := f.runDeferred(f.catch(body))
	if returned = true; p != nil {
		f.thread.last = p
		panic(p.raised)
	}
}

// runDeferred returns the panic that is left when the deferred calls have run.
func (f *Frame) runDeferred(p *panicked) *panicked {
	t := f.thread
	t.setUnwinding(t.unwinding || p != nil)
	defer func() {
		if f.panicking = nil; len(f.deferred) > 0 { // one of them called runtime.Goexit
			f.runDeferred(nil)
		}
	}()
	for f.panicking = p; len(f.deferred) > 0; {
		last := len(f.deferred) - 1
		d := f.deferred[last]
		f.deferred[last], f.deferred = deferredCall{}, f.deferred[:last]
		if t.top = f; d.compiled || !t.leaving || t.run.grace.Err() == nil {
			if p := f.catch(d.call); p != nil {
				f.panicking = p
			}
		}
		t.deferrals--
	}
	t.top = f
	return f.panicking
}

// setUnwinding keeps count of the threads that run deferred calls under a panic.
// Such a call may release the cell, which must not end well before the panic is known.
func (t *thread) setUnwinding(on bool) {
	if on && !t.unwinding {
		t.run.unwinding.Add(1)
	} else if !on && t.unwinding {
		t.run.unwinding.Add(-1)
	}
	t.unwinding = on
}
