package rt

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/running"
)

func init() {
	running.Current = func() running.Cell {
		if r := Current(); r != nil {
			return r
		}
		return nil
	}
}

// A Session runs the cells of one notebook, one at a time.
type Session struct {
	// Sampled hears of interpreted code in which a sample found a cell.
	Sampled func(*Code)
	// Orphaned hears that a goroutine failed after its cell had ended.
	Orphaned func(frontend.Frontend, *Failure)

	latest      atomic.Pointer[Run]
	lingering   []*Run // ended, with goroutines that have not
	halting     uint32 // atomic; see Halting
	goroutines  atomic.Int32
	interpreted atomic.Int64 // samples that found interpreted code
}

// Interpreted estimates how long the latest cell has spent in interpreted code.
func (s *Session) Interpreted() time.Duration {
	return time.Duration(s.interpreted.Load()) * samplePeriod
}

// Run calls main on a goroutine of its own, and returns when that has ended or
// the run has failed. Cancelling ctx interrupts it.
func (s *Session) Run(ctx context.Context, out frontend.Frontend, main func(ctx context.Context)) *Failure {
	s.lingering = slices.DeleteFunc(s.lingering, func(r *Run) bool { return r.threads.Load() == 0 })
	if !slices.ContainsFunc(s.lingering, func(r *Run) bool { return r.stopped.Load() }) {
		atomic.StoreUint32(&s.halting, 0)
	}
	r := s.newRun(ctx, out)
	s.latest.Store(r)
	s.interpreted.Store(0)
	done := make(chan struct{})
	r.start(func() { main(r.ctx) }, func() { close(done) }, true)
	failure := r.wait(ctx.Done(), done)
	s.lingering = append(s.lingering, r)
	return failure
}

// Halting points to a word that is not zero while a stopped run may have
// goroutines left. Code without a frame calls Enter only then.
func (s *Session) Halting() *uint32 { return &s.halting }

// Idle reports whether no goroutine of any cell is left.
func (s *Session) Idle() bool { return s.goroutines.Load() == 0 }

// StopGoroutines ends the goroutines that cells have left running.
func (s *Session) StopGoroutines() {
	for _, r := range s.lingering {
		r.muted.Store(true)
		r.stop()
		r.cancel[1]()
	}
	s.lingering = nil
	waitWhile(abandonAfter, func() bool { return !s.Idle() })
}

// background returns a run for a goroutine that descends from no cell, such as a finalizer's.
func (s *Session) background() *Run {
	r := s.newRun(context.Background(), s.latest.Load().out)
	r.ended = true
	return r
}

// Current returns the run for which the calling goroutine works, or nil.
func Current() *Run {
	if t := current(); t != nil {
		return t.run
	}
	return nil
}

// Stopping returns a context that is done when the calling goroutine should
// give up a wait and call Checkpoint.
func Stopping() context.Context {
	switch t := current(); {
	case t == nil:
		return context.Background()
	case t.leaving:
		return t.run.grace
	default:
		return t.run.ctx
	}
}

// Checkpoint ends the calling goroutine if its run has stopped.
func Checkpoint() {
	if t := current(); t != nil {
		t.leaveIfStopped()
	}
}

// Abort fails the run as Go would end a program: no recover can stop it.
func Abort(failure *Failure) {
	t := current()
	if t == nil {
		panic(failure.Message)
	}
	t.abort(failure)
}
