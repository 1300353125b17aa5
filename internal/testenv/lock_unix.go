//go:build unix

package testenv

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lock waits for the sole right to file, which ends when the file is closed.
func lock(file *os.File) error {
	for {
		if err := unix.Flock(int(file.Fd()), unix.LOCK_EX); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}
