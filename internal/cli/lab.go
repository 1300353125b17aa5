package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/quantcell/quantcell/install"
	"github.com/quantcell/quantcell/notebooks"
)

const defaultLabDir = "quantcell-notebooks"

var labCommand = command{
	name: "lab", summary: "Open JupyterLab with the kernel and the lessons",
	usage: "lab [DIR] [-- JUPYTER_FLAGS]",
	help: "Opens JupyterLab in DIR (default ~/" + defaultLabDir + "), and copies there the lessons that it lacks.\n" +
		"No file is overwritten. With no JupyterLab on PATH, it installs a private one, once.\n" +
		"Flags after -- go to JupyterLab, as in: quantcell lab . -- --no-browser --port 8899",
	run: runLab,
}

func runLab(c *call) error {
	lab := install.Lab{Log: c.stderr}
	if i := slices.Index(c.args, "--"); i >= 0 {
		c.args, lab.Args = c.args[:i], c.args[i+1:]
	}
	noLessons := c.flags.Bool("no-lessons", false, "do not copy the lessons")
	noWarm := c.noWarmFlag()
	dirs, err := c.parse(0, 1)
	if err != nil {
		return err
	}
	if len(dirs) == 1 {
		lab.Dir = dirs[0]
	} else if home, err := os.UserHomeDir(); err == nil {
		lab.Dir = filepath.Join(home, defaultLabDir)
	} else {
		return fmt.Errorf("%w; name a working folder", err)
	}
	if !*noLessons {
		lab.Lessons = notebooks.Lessons()
	}

	ctx, stop := untilSignal()
	defer stop()
	jupyterLab, spec, err := lab.Command(ctx)
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	stop()
	if !*noWarm {
		warmInBackground(spec)
	}
	return handOver(jupyterLab)
}
