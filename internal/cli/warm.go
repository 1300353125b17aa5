package cli

import (
	"context"
	"os"
	"os/exec"
	"time"

	"github.com/quantcell/quantcell/install"
	"github.com/quantcell/quantcell/kernel/engine"
)

var warmCommand = command{
	name:  "warm",
	usage: "warm",
	help:  "Fills Go's build cache for the accelerator. install and lab run this in the background.",
	run: func(c *call) error {
		if _, err := c.parse(0, 0); err != nil {
			return err
		}
		ctx, stop := untilSignal()
		defer stop()
		ctx, cancel := context.WithTimeout(ctx, 15*time.Minute)
		defer cancel()
		return engine.WarmAccelerator(ctx)
	},
}

func (c *call) noWarmFlag() *bool {
	return c.flags.Bool("no-warm", false, "do not fill Go's build cache in the background")
}

// warmInBackground starts the warm command of the installed program, and
// leaves it running. If that fails, the first compilation is merely slower.
func warmInBackground(spec install.Kernelspec) {
	program, _, err := spec.Program()
	if err != nil || engine.Accelerator() != nil {
		return
	}
	cmd := exec.Command(program, "warm")
	cmd.Dir, cmd.SysProcAttr = os.TempDir(), detached()
	if cmd.Start() == nil {
		_ = cmd.Process.Release()
	}
}
