package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// Version is quantcell's version. The wheel's build reads it from this line.
const Version = "0.1.0"

var versionCommand = command{
	name: "version", summary: "Print the version",
	usage: "version",
	help:  "Prints the version, the Go release and the platform.",
	run: func(c *call) error {
		if _, err := c.parse(0, 0); err != nil {
			return err
		}
		fmt.Fprintln(c.stdout, versionLine())
		return nil
	},
}

func versionLine() string {
	commit := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				commit = fmt.Sprintf(", commit %.12s", setting.Value)
			}
		}
	}
	return fmt.Sprintf("quantcell %s (%s %s/%s%s)", Version, runtime.Version(), runtime.GOOS, runtime.GOARCH, commit)
}
