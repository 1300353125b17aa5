package cli

import (
	"context"

	"github.com/quantcell/quantcell/kernel"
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
		return kernel.Serve(context.Background(), kernel.Config{ConnectionFile: c.args[0], Version: Version})
	},
}
