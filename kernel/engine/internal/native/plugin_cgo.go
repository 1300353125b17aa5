//go:build cgo && (linux || darwin)

package native

import (
	"io/fs"
	"os"
	"os/exec"
	"plugin"
	"syscall"
)

const unsupported = ""

// load returns a func that looks up a plugin's symbols.
func load(path string) (func(name string) (any, error), error) {
	p, err := plugin.Open(path)
	return func(name string) (any, error) { return p.Lookup(name) }, err
}

func ownedByUser(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}

// detach keeps the terminal's Ctrl-C from a build, and lets cancelling end all of it.
func detach(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
