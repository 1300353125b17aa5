package rt

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
)

const (
	// samplePeriod is how often a running cell is asked where it is.
	samplePeriod = 10 * time.Millisecond
	// abandonAfter is how long a stopped run may stay in a compiled call.
	abandonAfter = 40 * time.Millisecond
	// gracePeriod is how long its deferred calls may take.
	gracePeriod = time.Second
)

// A Kind says why a run failed.
type Kind int

// The kinds of failure.
const (
	Panicked Kind = iota
	Erred
	Interrupted
	Exited
)

// A Failure is why a run did not reach its end.
type Failure struct {
	Kind    Kind
	Message string
	Status  int // of os.Exit
	Trace   []Call
}

// A Run is one cell's execution, with the goroutines that it starts. They may
// outlive the cell, unless it fails.
type Run struct {
	session *Session
	ctx     context.Context // done when the run has stopped
	grace   context.Context // done when deferred calls have had their time too
	cancel  [2]context.CancelFunc
	out     frontend.Frontend

	signal    uint32 // written under mu, and read without it
	stopped   atomic.Bool
	muted     atomic.Bool
	threads   atomic.Int32 // goroutines that the run has started and that have not ended
	tidying   atomic.Int32 // those that are leaving and have deferred calls
	unwinding atomic.Int32
	crowd     crowd

	mu      sync.Mutex
	main    *thread
	failure *Failure
	ended   bool

	input struct {
		sync.Mutex
		unread []byte
	}
}

func (s *Session) newRun(parent context.Context, out frontend.Frontend) *Run {
	r := &Run{session: s, out: out}
	r.ctx, r.cancel[0] = context.WithCancel(context.WithoutCancel(parent))
	r.grace, r.cancel[1] = context.WithCancel(context.Background())
	return r
}

// Context is cancelled when the run is interrupted or fails.
func (r *Run) Context() context.Context { return r.ctx }

// Frontend receives the run's output.
func (r *Run) Frontend() frontend.Frontend { return r.out }

// setSignal's store races by design with the loads of running code.
//
//go:norace
func (r *Run) setSignal(value uint32) { r.signal = value }

func (r *Run) requestSample() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.setSignal(1)
}

func (r *Run) takeSample() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	asked := r.signal != 0 && !r.stopped.Load()
	if asked {
		r.setSignal(0)
	}
	return asked
}

func (r *Run) stop() {
	r.mu.Lock()
	r.stopped.Store(true)
	r.setSignal(1)
	r.mu.Unlock()
	atomic.StoreUint32(&r.session.halting, 1)
	r.cancel[0]()
}

// fail stops the run. Once its cell has ended, only the failing goroutine
// ends, and the user is told.
func (r *Run) fail(failure *Failure) {
	r.mu.Lock()
	ended := r.ended
	if !ended && r.failure == nil {
		r.failure = failure
	}
	r.mu.Unlock()
	if !ended {
		r.stop()
	} else if !r.stopped.Load() {
		r.session.Orphaned(r.session.latest.Load().out, failure)
	}
}

// noteExit is told of a thread that begins to leave.
func (r *Run) noteExit(t *thread) {
	if t.deferrals > 0 && !t.adopted {
		t.tidying = true
		r.tidying.Add(1)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if t == r.main && r.failure != nil && r.failure.Trace == nil && !r.ended {
		r.failure.Trace = t.trace()
	}
}

// Go starts a goroutine of the run.
func (r *Run) Go(body func()) { r.start(body, func() {}, false) }

// GoThen is Go, and calls after when the goroutine has ended and any failure is known.
func (r *Run) GoThen(body, after func()) { r.start(body, after, false) }

func (r *Run) start(body, after func(), main bool) {
	r.threads.Add(1)
	r.watchCrowd()
	r.session.goroutines.Add(1)
	go func() {
		t, returned := newThread(r), false
		defer func() {
			if main && !returned {
				r.fail(&Failure{Kind: Panicked, Message: "runtime.Goexit ended the cell"})
			}
			t.setUnwinding(false)
			if t.tidying {
				r.tidying.Add(-1)
			}
			r.threads.Add(-1)
			r.session.goroutines.Add(-1)
			after()
		}()
		if main {
			r.mu.Lock()
			r.main = t
			r.mu.Unlock()
		}
		root := t.top
		if p := root.catch(body); p != nil {
			t.top = root
			failure := p.failure()
			if !main && failure.Kind == Panicked {
				failure.Message += " (in a goroutine)"
			}
			r.fail(failure)
		}
		returned = true
	}()
}

// wait returns when the run's main goroutine has ended or been given up.
func (r *Run) wait(interrupt <-chan struct{}, done <-chan struct{}) *Failure {
	samples := time.NewTicker(samplePeriod)
	defer samples.Stop()
	for running := true; running; {
		select {
		case <-samples.C:
			r.requestSample()
		case <-interrupt:
			r.fail(&Failure{Kind: Interrupted, Message: "the cell was interrupted"})
			running = false
		case <-r.ctx.Done():
			running = false
		case <-done:
			running = false
		}
	}
	r.AwaitPanics()
	if r.stopped.Load() {
		waitWhile(abandonAfter, func() bool { return r.threads.Load() > 0 })
		waitWhile(gracePeriod, func() bool { return r.tidying.Load() > 0 })
		r.muted.Store(true)
		r.cancel[1]()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ended, r.main = true, nil
	return r.failure
}

// AwaitPanics gives goroutines that are panicking the time to fail the run or to recover.
func (r *Run) AwaitPanics() {
	own := int32(0)
	if t := current(); t != nil && t.run == r && t.unwinding {
		own = 1
	}
	waitWhile(gracePeriod, func() bool { return r.unwinding.Load() > own && !r.stopped.Load() })
}

func waitWhile(limit time.Duration, condition func() bool) {
	for pause, start := 10*time.Microsecond, time.Now(); condition() && time.Since(start) < limit; pause = min(2*pause, time.Millisecond) {
		time.Sleep(pause)
	}
}

// Write sends text to one of the cell's streams.
func (r *Run) Write(stream frontend.Stream, text []byte) {
	if !r.muted.Load() {
		r.out.Write(r.grace, stream, text)
	}
}

// Read reads standard input, asking the front end for a line when none is left.
func (r *Run) Read(p []byte) (int, error) {
	r.input.Lock()
	defer r.input.Unlock()
	if len(r.input.unread) == 0 && len(p) > 0 {
		line, err := r.out.ReadLine(r.ctx)
		Checkpoint()
		if errors.Is(err, frontend.ErrNoInput) { // code that ignores the error would go on with zeros
			Abort(&Failure{Kind: Erred, Message: fmt.Sprint("cannot read standard input: ", err)})
		}
		if err != nil {
			return 0, err
		}
		r.input.unread = append([]byte(line), '\n')
	}
	n := copy(p, r.input.unread)
	r.input.unread = r.input.unread[n:]
	return n, nil
}
