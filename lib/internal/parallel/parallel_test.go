package parallel

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/quantcell/quantcell/lib/report"
)

func TestRunsEachJobOnceAndReportsProgress(t *testing.T) {
	const n = 1000
	var runs, heard [n + 1]atomic.Int32
	ctx := report.WithProgress(t.Context(), func(task string, done, total int) {
		if task == "count" && total == n {
			heard[done].Add(1)
		}
	})
	err := Run(ctx, "count", n, func(_ context.Context, i int) error {
		runs[i].Add(1)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for i := range n {
		if runs[i].Load() != 1 || heard[i+1].Load() != 1 {
			t.Fatalf("job %d ran %d times and was reported %d times", i, runs[i].Load(), heard[i+1].Load())
		}
	}
}

// failSecond runs jobs of which the second fails and the others wait to be stopped.
func failSecond(ctx context.Context, fail func() error) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	return Run(ctx, "", 100, func(ctx context.Context, i int) error {
		if i == 1 {
			return fail()
		}
		<-ctx.Done()
		return ctx.Err()
	})
}

func TestFailureStopsTheOtherJobs(t *testing.T) {
	bad := errors.New("bad")
	if err := failSecond(t.Context(), func() error { return bad }); !errors.Is(err, bad) {
		t.Errorf("error: got %v", err)
	}
	if err := failSecond(t.Context(), func() error { runtime.Goexit(); return nil }); !errors.Is(err, ErrExited) {
		t.Errorf("Goexit: got %v", err)
	}
}

func TestInterruptIsReportedAsCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := failSecond(ctx, func() error { cancel(); runtime.Goexit(); return nil })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if v := recover(); v != "boom" {
			t.Errorf("recovered %v", v)
		}
	}()
	t.Error("returned", failSecond(t.Context(), func() error { panic("boom") }))
}
