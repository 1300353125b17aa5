package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/quantcell/quantcell/internal/cli/repl"
	"github.com/quantcell/quantcell/kernel/engine"
)

var replCommand = command{
	name: "repl", summary: "Type cells in the terminal",
	usage: "repl [--out DIR]",
	help: "Runs each cell when it is complete. Tab completes, the arrows and Ctrl-R recall earlier lines,\n" +
		"Ctrl-C stops the running cell or drops the one being typed, and Ctrl-D leaves.",
	run: runREPL,
}

func runREPL(c *call) error {
	charts := c.chartsFlag()
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	eng, err := engine.New(engine.Options{Packages: c.packages})
	if err != nil {
		return err
	}
	defer eng.Close()
	session := repl.REPL{
		Engine: eng, ChartDir: *charts, ShowError: c.showFailure,
		Banner: fmt.Sprintf("quantcell %s. %%help tells more; Ctrl-D leaves.", Version),
	}
	if dir, err := os.UserConfigDir(); err == nil {
		session.HistoryFile = filepath.Join(dir, "quantcell", "history")
	}
	status, err := session.Run()
	if err != nil {
		return err
	}
	return exitStatus(status)
}
