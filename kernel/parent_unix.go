//go:build unix

package kernel

import (
	"context"
	"errors"
	"os"
	"strconv"
	"syscall"
	"time"
)

// parentEnds waits, and reports whether the process that Jupyter names as the
// kernel's parent ended before ctx did. That is not always the direct parent,
// as a wrapper may stand between them.
func parentEnds(ctx context.Context, parent string) bool {
	pid, err := strconv.Atoi(parent)
	if err != nil || pid <= 0 {
		return false
	}
	direct := os.Getppid() == pid
	gone := func() bool {
		if direct {
			return os.Getppid() != pid // true of a zombie too
		}
		return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH)
	}
	if gone() {
		// Either the kernel is an orphan already, or the number is one from
		// outside its container.
		return os.Getppid() == 1
	}
	for tick := time.Tick(500 * time.Millisecond); !gone(); {
		select {
		case <-tick:
		case <-ctx.Done():
			return false
		}
	}
	return true
}
