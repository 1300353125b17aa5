// Package rt is the run-time support of lowered code: the stack of the user's
// frames, interrupts, goroutines, defer and recover.
package rt

import (
	"fmt"
	"runtime"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// The limits of recursion. Go ends the process when a stack passes 512 MiB.
const (
	MaxDepth      = 120_000
	maxStackBytes = 480 << 20
)

// A Frame is one call of a user's function. Compiled code declares the
// exported fields too, so their order is fixed.
type Frame struct {
	Site    int32   // which of its code's sites is running
	Guarded bool    // no guard lies below it, so it must defer Guard
	Signal  *uint32 // not zero when the code should poll
	Top     **Frame // the thread's innermost frame; a call ends by setting it to Parent
	Parent  *Frame

	child     *Frame // kept for the next call
	depth     int
	code      *Code
	thread    *thread
	deferred  []deferredCall
	panicking *panicked // what a deferred call of this frame can recover
}

// A thread is a goroutine that runs a user's code.
type thread struct {
	abi.Local
	g         *abi.G
	run       *Run
	top       *Frame
	last      *panicked // the panic on its way up
	deferrals int       // deferred calls yet to run
	leaving   bool      // the run has stopped, and only deferred calls are left
	unwinding bool      // a panic has met deferred calls
	tidying   bool      // it is counted among those that leave with deferred calls
	adopted   bool      // compiled code started the goroutine
}

func newThread(r *Run) *thread {
	t := &thread{g: abi.CurrentG(), run: r}
	t.top = &Frame{Signal: &r.signal, Top: &t.top, thread: t}
	abi.SetLocal(&t.Local)
	return t
}

// current returns the calling goroutine's thread, or nil if it has no part in a cell.
func current() *thread {
	t := (*thread)(abi.GetLocal())
	if t != nil && t.g != abi.CurrentG() { // inherited from the goroutine that started this one
		t = newThread(t.run)
		t.adopted = true
	}
	return t
}

// Enter begins a call of code.
//
//go:norace
func Enter(code *Code) *Frame {
	t := (*thread)(abi.GetLocal())
	if t == nil || t.g != abi.CurrentG() {
		if t = current(); t == nil {
			t = newThread(code.Session.background())
			t.adopted = true
		}
	}
	f := t.top.child
	if f == nil || f.depth%64 == 0 {
		f = t.descend()
	}
	f.code, f.Site = code, 0
	t.top = f
	if *f.Signal != 0 {
		PollInLoop(0)
	}
	return f
}

func (t *thread) descend() *Frame {
	parent := t.top
	if parent.depth >= MaxDepth || abi.StackUsed() > maxStackBytes && !t.leaving {
		t.abort(&Failure{Kind: Panicked, Message: fmt.Sprintf("stack overflow: the recursion is %d calls deep", parent.depth)})
	}
	if parent.child == nil {
		parent.child = &Frame{
			Guarded: t.adopted && parent.depth == 0, Signal: parent.Signal, Top: &t.top, Parent: parent,
			depth: parent.depth + 1, thread: t,
		}
	}
	return parent.child
}

// PollInLoop answers the run's signal: it leaves a run that has stopped, and
// otherwise reports where the time is going.
func PollInLoop(site int32) {
	if f := current().top; f.answer(site) && !f.code.Compiled() {
		session := f.thread.run.session
		session.interpreted.Add(1)
		session.Sampled(f.code)
		if caller := f.Parent.code; caller != nil && !caller.Compiled() { // it polls only between calls
			session.Sampled(caller)
		}
	}
}

// PollAfterCall is PollInLoop where the time has gone to compiled code.
func PollAfterCall(site int32) { current().top.answer(site) }

// answer reports whether the signal asked for a sample, which f is to give.
func (f *Frame) answer(site int32) bool {
	f.Site = site
	yielded := f.thread.run.yieldIfAsked()
	return !f.thread.leaveIfStopped() && !yielded && f.thread.run.takeSample()
}

// leaveIfStopped ends the goroutine if its run has stopped. runtime.Goexit runs
// the deferred calls and cannot be recovered. Those calls are let through until
// the grace period is over.
func (t *thread) leaveIfStopped() (stopped bool) {
	r := t.run
	if !r.stopped.Load() {
		return false
	}
	if !t.leaving || r.grace.Err() != nil {
		t.exit()
	}
	return true
}

func (t *thread) exit() {
	if !t.leaving {
		t.leaving = true
		t.run.noteExit(t)
	}
	runtime.Goexit()
}

// abort fails the run where the thread stands.
func (t *thread) abort(failure *Failure) {
	failure.Trace = t.trace()
	t.run.fail(failure)
	t.exit()
}

// A Call is a frame of a traceback.
type Call struct {
	Func string
	check.Position
	Repeats int // how many more of the same follow
}

// trace returns the user's frames, innermost first.
func (t *thread) trace() (calls []Call) {
	const innermost, outermost = 20, 10
	for f := t.top; f.Parent != nil; f = f.Parent {
		if f.code.Hidden {
			continue
		}
		call := Call{Func: f.code.Name, Position: f.code.Sites[f.Site]}
		switch n := len(calls); {
		case n > 0 && calls[n-1].Position == call.Position:
			calls[n-1].Repeats++
		case n == innermost+outermost:
			calls = append(append(calls[:innermost], calls[innermost+1:]...), call)
		default:
			calls = append(calls, call)
		}
	}
	return calls
}

// At says which site of the innermost frame is running. Code that fails a check calls it
// first, so that the path that passes stores nothing.
func At(site int32) { current().top.Site = site }
