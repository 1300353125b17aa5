package ops

import (
	"reflect"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
)

// TwoWay returns the channel type of elem that can send and receive. A channel
// has one shape in memory, whatever its direction.
func TwoWay(elem reflect.Type) reflect.Type { return reflect.ChanOf(reflect.BothDir, elem) }

// MakeChan returns make for the channel type t.
func MakeChan(t reflect.Type) func(size int) unsafe.Pointer {
	return func(size int) unsafe.Pointer {
		if size < 0 {
			_ = make(chan struct{}, size)
		}
		Reserve("make", float64(size), t.Elem().Size())
		return reflect.MakeChan(t, size).UnsafePointer()
	}
}

// Cap returns the capacity of any channel.
func Cap(c chan struct{}) int { return cap(c) }

// Close returns close for the channel type t.
func Close(t reflect.Type) func(unsafe.Pointer) {
	return func(p unsafe.Pointer) { abi.ValueAt(t, p).Close() }
}

// wait is a select that an interrupt ends.
func wait(cases ...reflect.SelectCase) (int, reflect.Value, bool) {
	for {
		stop := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(rt.Stopping().Done())}
		chosen, received, ok := reflect.Select(append(cases, stop))
		if rt.Checkpoint(); chosen < len(cases) {
			return chosen, received, ok
		}
	}
}

// Send returns func(c, value) for the channel type t.
func Send(t reflect.Type) any {
	return function(list(t, t.Elem()), nil, func(args values) values {
		if !args[0].TrySend(args[1]) {
			wait(reflect.SelectCase{Dir: reflect.SelectSend, Chan: args[0], Send: args[1]})
		}
		return nil
	})
}

// Receive returns func(c) (value, ok) for the channel type t.
func Receive(t reflect.Type) any {
	return function(list(t), list(t.Elem(), boolType), func(args values) values {
		received, ok := args[0].TryRecv()
		if !received.IsValid() {
			_, received, ok = wait(reflect.SelectCase{Dir: reflect.SelectRecv, Chan: args[0]})
		}
		return values{received, reflect.ValueOf(ok)}
	})
}

// A Case is one case of a select statement. A default has no channel type.
type Case struct {
	Dir  reflect.SelectDir
	Chan reflect.Type
}

// Select returns a function that takes each case's channel, followed by the
// value if it sends. It returns the chosen case, whether a receive got a value,
// and a value for each case that receives.
func Select(cases []Case) any {
	in, out := list(), list(intType, boolType)
	blocks := true
	for _, c := range cases {
		switch c.Dir {
		case reflect.SelectSend:
			in = append(in, c.Chan, c.Chan.Elem())
		case reflect.SelectRecv:
			in, out = append(in, c.Chan), append(out, c.Chan.Elem())
		case reflect.SelectDefault:
			blocks = false
		}
	}
	return function(in, out, func(args values) values {
		ready := make([]reflect.SelectCase, len(cases), len(cases)+1)
		for i, c := range cases {
			if ready[i].Dir = c.Dir; c.Dir != reflect.SelectDefault {
				ready[i].Chan, args = args[0], args[1:]
			}
			if c.Dir == reflect.SelectSend {
				ready[i].Send, args = args[0], args[1:]
			}
		}
		choose := reflect.Select
		if blocks {
			choose = func(cases []reflect.SelectCase) (int, reflect.Value, bool) { return wait(cases...) }
		}
		chosen, received, ok := choose(ready)
		results := values{reflect.ValueOf(chosen), reflect.ValueOf(ok)}
		for i, c := range cases {
			if c.Dir == reflect.SelectRecv && i == chosen {
				results = append(results, received)
			} else if c.Dir == reflect.SelectRecv {
				results = append(results, reflect.Zero(c.Chan.Elem()))
			}
		}
		return results
	})
}
