package rt

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A crowd is more goroutines than processors. If they are busy, each keeps its
// processor for 10 ms or more, and the goroutine that brings an interrupt waits
// behind them all. So timers have them give way, which empties the queues.
type crowd struct {
	timers atomic.Int32 // those that are running
	yields atomic.Int32 // how many more polls are to give way
}

// A timer's goroutine runs at once unless another that wakes with it takes its
// place. It then waits too, so there are several.
var crowdPeriods = [...]time.Duration{7, 11, 17, 23, 31} // milliseconds

// maxYields bounds the cost of one round.
const maxYields = 1000

// crowded is false once the cell has ended, so that idle workers cost nothing.
func (r *Run) crowded() bool {
	if int(r.threads.Load()) <= runtime.GOMAXPROCS(0) {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return !r.ended
}

// watchCrowd is called when a goroutine starts.
func (r *Run) watchCrowd() {
	if r.crowd.timers.Load() > 0 || !r.crowded() || !r.crowd.timers.CompareAndSwap(0, int32(len(crowdPeriods))) {
		return
	}
	for _, period := range crowdPeriods {
		r.askToYieldAfter(period * time.Millisecond)
	}
}

func (r *Run) askToYieldAfter(period time.Duration) {
	time.AfterFunc(period, func() {
		if !r.crowded() {
			r.crowd.timers.Add(-1)
			r.watchCrowd() // a goroutine may have started meanwhile
			return
		}
		r.crowd.yields.Store(min(3*r.threads.Load(), maxYields))
		r.requestSample()
		r.askToYieldAfter(period)
	})
}

func (r *Run) yieldIfAsked() bool {
	asked := r.crowd.yields.Load() > 0
	if asked {
		r.crowd.yields.Add(-1)
		runtime.Gosched()
	}
	return asked
}
