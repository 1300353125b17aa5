//go:build !cgo || !(linux || darwin)

package native

import (
	"errors"
	"io/fs"
	"os/exec"
	"runtime"
)

var unsupported = func() string {
	if runtime.GOOS == "linux" || runtime.GOOS == "darwin" {
		return "this quantcell was built without cgo, so it cannot load plugins; build it again with a C compiler installed"
	}
	return "Go has no plugins on " + runtime.GOOS
}()

func load(string) (func(string) (any, error), error) { return nil, errors.New(unsupported) }

func ownedByUser(fs.FileInfo) bool { return false }

func detach(*exec.Cmd) {}
