package kernel

import (
	"context"
	"strconv"

	"golang.org/x/sys/windows"
)

// parentEnds waits, and reports whether the kernel's parent ended before ctx
// did. On Windows, Jupyter passes an inherited handle and not a process id.
func parentEnds(ctx context.Context, parent string) bool {
	const pollMilliseconds = 500
	handle, err := strconv.ParseUint(parent, 10, 64)
	if err != nil || handle == 0 {
		return false
	}
	for ctx.Err() == nil {
		event, err := windows.WaitForSingleObject(windows.Handle(handle), pollMilliseconds)
		if err != nil || event == windows.WAIT_OBJECT_0 {
			return err == nil
		}
	}
	return false
}
