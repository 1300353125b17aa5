package cli

import (
	"context"

	"github.com/quantcell/quantcell/kernel"
	"github.com/quantcell/quantcell/kernel/engine"
)

var kernelCommand = command{
	name: "kernel", summary: "Serve the kernel; Jupyter calls this",
	usage: "kernel CONNECTION_FILE",
	help:  "Serves the kernel on the sockets that Jupyter's connection file names.",
	run: func(c *call) error {
		// Some clients append arguments of their own, which are not for us.
		if err := c.parseLeading(); err != nil {
			return err
		}
		if len(c.args) == 0 {
			return usagef("the connection file is missing")
		}
		config := kernel.Config{ConnectionFile: c.args[0], Version: Version}
		if len(c.packages) > 0 { // otherwise Serve opens its sockets first, and then makes the engine
			var err error
			if config.Engine, err = engine.New(engine.Options{Packages: c.packages}); err != nil {
				return err
			}
		}
		return kernel.Serve(context.Background(), config)
	},
}
