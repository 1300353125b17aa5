// Package parallel runs indexed jobs on all cores, and survives what a user's
// callback may do to a worker.
package parallel

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/quantcell/quantcell/lib/report"
)

// ErrExited means that a job ended its goroutine with runtime.Goexit.
var ErrExited = errors.New("a callback ended its goroutine before it returned")

// Run calls job for i = 0 to n-1 on up to GOMAXPROCS new goroutines, which take
// the indices in order, and returns when all have stopped. It reports finished
// jobs as the progress of task, unless task is empty.
//
// The first failure cancels the context that the jobs receive, and no further
// job starts; a long job should watch that context. Then:
//   - a panic is raised again, with the same value, on the caller's goroutine;
//   - otherwise, if ctx is done, Run returns ctx.Err();
//   - otherwise it returns the error of the lowest failed index, which is
//     ErrExited after runtime.Goexit.
func Run(ctx context.Context, task string, n int, job func(ctx context.Context, i int) error) error {
	jobCtx, stop := context.WithCancel(ctx)
	defer stop()
	p := pool{ctx: jobCtx, stop: stop, task: task, n: n, job: job}
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(p.work)
	}
	workers.Wait()
	if p.panicValue != nil {
		panic(p.panicValue)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return p.err
}

type pool struct {
	ctx  context.Context
	stop context.CancelFunc
	task string
	n    int
	job  func(context.Context, int) error

	started, finished atomic.Int64

	mu         sync.Mutex // guards the fields below
	err        error
	errIndex   int
	panicValue any
}

func (p *pool) work() {
	for p.ctx.Err() == nil {
		i := int(p.started.Add(1)) - 1
		if i >= p.n {
			return
		}
		p.runJob(i)
	}
}

func (p *pool) runJob(i int) {
	err := ErrExited // stands unless the job returns
	defer func() {
		if panicValue := recover(); err != nil || panicValue != nil {
			p.fail(i, err, panicValue)
		}
	}()
	if err = p.job(p.ctx, i); err == nil && p.task != "" {
		report.Progress(p.ctx, p.task, int(p.finished.Add(1)), p.n)
	}
}

func (p *pool) fail(i int, err error, panicValue any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.stop()
	if p.panicValue == nil {
		p.panicValue = panicValue
	}
	// A job that stopped because another failed must not hide that failure.
	if p.err == nil || i < p.errIndex && !errors.Is(err, context.Canceled) {
		p.err, p.errIndex = err, i
	}
}
