//go:build unix

package cli

import (
	"fmt"
	"os/exec"
	"syscall"
)

// detached keeps a child clear of the terminal's signals and of its closing.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// handOver replaces this process with cmd, which so gets the signals itself.
func handOver(cmd *exec.Cmd) error {
	return fmt.Errorf("starting %s: %w", cmd.Path, syscall.Exec(cmd.Path, cmd.Args, cmd.Env))
}
