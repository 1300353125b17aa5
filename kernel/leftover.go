package kernel

import (
	"errors"
	"time"

	"github.com/quantcell/quantcell/kernel/wire"
)

// leftoverWindow bounds the time for which a client whose clock is behind ours
// cannot interrupt.
const leftoverWindow = 5 * time.Second

var errLeftover = errors.New("it was sent before this kernel started, so it was meant for the previous one")

// isLeftover reports whether a request was meant for the kernel that had these
// ports before. Jupyter interrupts and shuts down a kernel to restart it, even
// a dead one, and ZeroMQ goes on trying to deliver those requests for 0.1 s:
// longer than the next kernel takes to start.
func isLeftover(request *wire.Request, started time.Time) bool {
	return !request.Sent.IsZero() && request.Sent.Before(started) && request.Arrived.Sub(started) < leftoverWindow
}
