package std

import (
	"context"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
)

func sleep(d time.Duration) {
	timer := time.NewTimer(d)
	defer timer.Stop()
	await(timer.C)
}

func await[T any](c <-chan T) {
	for {
		select {
		case <-c:
			return
		case <-rt.Stopping().Done():
			rt.Checkpoint()
		}
	}
}

// poll waits until try succeeds. A goroutine parked in package sync cannot be
// woken, and would take the lock long after its cell had been interrupted.
func poll(try func() bool) {
	for attempt := 0; !try(); attempt++ {
		if rt.Checkpoint(); attempt < 20 {
			runtime.Gosched()
		} else {
			time.Sleep(min(time.Duration(attempt)*5*time.Microsecond, time.Millisecond))
		}
	}
}

// lockForWriting must queue, or a stream of readers would starve it.
func lockForWriting(m *sync.RWMutex) {
	if m.TryLock() {
		return
	}
	taken, abandoned := make(chan struct{}), make(chan struct{})
	defer close(abandoned)
	go func() {
		m.Lock()
		select {
		case taken <- struct{}{}:
		case <-abandoned:
			m.Unlock()
		}
	}()
	await(taken)
}

// Unlocking a lock that is not held would end the process.

func unlock(m *sync.Mutex) {
	held := !m.TryLock()
	m.Unlock()
	mustHold(held, "sync: unlock of unlocked mutex")
}

func unlockWriter(m *sync.RWMutex) {
	if m.TryRLock() {
		m.RUnlock()
		mustHold(false, "sync: Unlock of unlocked RWMutex")
	}
	m.Unlock()
}

func unlockReader(m *sync.RWMutex) {
	if m.TryLock() {
		m.Unlock()
		mustHold(false, "sync: RUnlock of unlocked RWMutex")
	}
	m.RUnlock()
}

func mustHold(held bool, message string) {
	if !held {
		rt.Abort(&rt.Failure{Kind: rt.Panicked, Message: message})
	}
}

func waitForGroup(wg *sync.WaitGroup) {
	// The counter is the upper half of the state.
	if state, ok := reflect.TypeFor[sync.WaitGroup]().FieldByName("state"); ok && state.Type == reflect.TypeFor[atomic.Uint64]() {
		counter := (*atomic.Uint64)(unsafe.Add(unsafe.Pointer(wg), state.Offset))
		poll(func() bool { return counter.Load()>>32 == 0 })
	}
	wg.Wait()
	if run := rt.Current(); run != nil {
		run.AwaitPanics()
	}
}

func goInGroup(wg *sync.WaitGroup, f func()) {
	wg.Add(1)
	rt.Current().GoThen(f, wg.Done)
}

func waitForCondition(c *sync.Cond) {
	stopping := rt.Stopping()
	var woken atomic.Bool
	defer woken.Store(true)
	defer context.AfterFunc(stopping, func() {
		for ; !woken.Load(); time.Sleep(time.Millisecond) { // a broadcast may come before the wait
			c.Broadcast()
		}
	})()
	c.Wait()
}
