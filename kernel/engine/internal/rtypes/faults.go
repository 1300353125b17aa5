package rtypes

import "unsafe"

// A Fault is a run-time error that the runtime cannot be made to raise.
type Fault string

func (f Fault) Error() string { return string(f) }

// RuntimeError makes a Fault a runtime.Error.
func (Fault) RuntimeError() {}

// NotNil returns p, or panics as Go does when a nil pointer is followed.
func NotNil(p unsafe.Pointer) unsafe.Pointer {
	if p == nil {
		*(*byte)(p) = 0
	}
	return p
}
