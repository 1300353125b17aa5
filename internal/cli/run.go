package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/internal/cli/notebook"
	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/terminal"
)

var runCommand = command{
	name: "run", summary: "Run a script or a notebook, with no Jupyter",
	usage: "run [--out DIR] FILE.go [ARGS]\nrun FILE.ipynb [-o OUT] [-p NAME=VALUE]... [--out DIR]",
	help: `A script is one cell: it has the notebook's rules and the preloaded library. It may begin with
a #! line, and the FILE - is standard input. ARGS are the script's os.Args[1:]; only --out DIR
is also taken from straight after FILE, unless -- comes first.

A notebook's cells run in order until one fails. With -o the result is saved, and OUT may be
FILE itself. Without it the outputs are printed and FILE is not changed. -p sets a variable of
the cell tagged "parameters"; VALUE is read as a literal of its type, and never run.

The exit status is 1 if the code fails, 130 after Ctrl-C, or what a script gives to os.Exit.`,
	run: runFile,
}

func runFile(c *call) error {
	charts := c.chartsFlag()
	output := c.flags.String("o", "", "save the notebook with its outputs as `OUT`; - is standard output")
	var parameters []notebook.Parameter
	c.flags.Func("p", "set a notebook's parameter, as `NAME=VALUE`", func(text string) error {
		name, value, ok := strings.Cut(text, "=")
		if !ok {
			return errors.New("write it as NAME=VALUE")
		}
		parameters = append(parameters, notebook.Parameter{Name: name, Value: value})
		return nil
	})
	if err := c.parseLeading(); err != nil {
		return err
	}
	if len(c.args) == 0 {
		return usagef("name a script or a notebook")
	}
	path := c.args[0]
	c.args = c.args[1:]
	if strings.EqualFold(filepath.Ext(path), ".ipynb") {
		if _, err := c.parse(0, 0); err != nil {
			return err
		}
		return c.runNotebook(path, *output, *charts, parameters)
	}
	if *output != "" || parameters != nil {
		return usagef("-o and -p are for notebooks, and %s is a script", path)
	}
	return c.runScript(path, c.trailingOut(*charts))
}

func (c *call) chartsFlag() *string {
	return c.flags.String("out", "", "save the charts in `DIR`, as SVG and PNG")
}

// trailingOut takes --out DIR from the front of a script's arguments, which
// is the only place for it when a #! line starts the script.
func (c *call) trailingOut(dir string) string {
	if len(c.args) >= 2 && c.args[0] == "--out" {
		dir, c.args = c.args[1], c.args[2:]
	} else if len(c.args) >= 1 && strings.HasPrefix(c.args[0], "--out=") {
		dir, c.args = strings.TrimPrefix(c.args[0], "--out="), c.args[1:]
	}
	if len(c.args) > 0 && c.args[0] == "--" {
		c.args = c.args[1:]
	}
	return dir
}

func (c *call) runScript(path, charts string) error {
	script, err := c.readScript(path)
	if err != nil {
		return err
	}
	screen, err := terminal.New(terminal.Options{Stdin: c.stdin, Stdout: c.stdout, Stderr: c.stderr, ChartDir: charts})
	if err != nil {
		return err
	}
	eng, err := engine.New(engine.Options{Packages: c.packages, Args: append([]string{path}, c.args...), Script: true})
	if err != nil {
		return err
	}
	defer eng.Close()
	ctx, stop := untilSignal()
	defer stop()
	result, err := eng.Run(ctx, script, screen)
	unsaved := screen.Finish(result)
	c.offerToSave(screen)
	if failure, ok := errors.AsType[*engine.Error](err); ok && failure.Kind == engine.Exit {
		if err = nil; failure.Status != 0 {
			err = exitStatus(failure.Status)
		}
	}
	return c.explain(ctx, err, unsaved)
}

func (c *call) readScript(path string) (engine.Cell, error) {
	var code []byte
	var err error
	if path == "-" {
		path = "<stdin>"
		code, err = io.ReadAll(c.stdin)
	} else {
		code, err = os.ReadFile(path)
	}
	return engine.Cell{Name: path, Code: strings.TrimPrefix(string(code), "\ufeff")}, err
}

func (c *call) runNotebook(path, output, charts string, parameters []notebook.Parameter) error {
	nb, err := notebook.Read(path)
	if err != nil {
		return err
	}
	opts := terminal.Options{Stdout: c.stdout, Stderr: c.stderr, ChartDir: charts}
	save := func() error { return nil }
	if output != "" {
		opts.Stdout, opts.Stderr = nil, nil
		if save, err = c.saver(nb, output); err != nil {
			return err
		}
	}
	screen, err := terminal.New(opts)
	if err != nil {
		return err
	}
	eng, err := engine.New(engine.Options{Packages: c.packages})
	if err != nil {
		return err
	}
	defer eng.Close()
	ctx, stop := untilSignal()
	defer stop()
	err = nb.Run(ctx, eng, parameters, screen)
	if errors.As(err, new(*notebook.ParameterError)) {
		return usageError{err} // and an earlier result stays as it is
	}
	if output == "" {
		c.offerToSave(screen)
	}
	return c.explain(ctx, err, save())
}

// saver returns the function that saves nb. It fails now, and not after a long
// run, if it can tell that the place is wrong. A cell may change the working
// directory, so it fixes the path too.
func (c *call) saver(nb *notebook.Notebook, output string) (func() error, error) {
	if output == "-" {
		return func() error { return nb.Encode(c.stdout) }, nil
	}
	path, err := filepath.Abs(output)
	if err != nil {
		return nil, err
	}
	if old, err := os.Stat(path); err == nil && old.IsDir() {
		return nil, usagef("-o takes a file, and %s is a folder", output)
	} else if err != nil || old.Mode().IsRegular() {
		probe, err := os.CreateTemp(filepath.Dir(path), ".quantcell-")
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", output, errors.Unwrap(err))
		}
		probe.Close()
		os.Remove(probe.Name())
	}
	return func() error { return nb.Save(path) }, nil
}

// explain prints the failure of the user's code, and returns the command's
// outcome. Unsaved is a failure to keep the output.
func (c *call) explain(ctx context.Context, err, unsaved error) error {
	if errors.As(err, new(*engine.Error)) {
		c.showFailure(err)
		err = statusFailed
	}
	if unsaved != nil {
		return unsaved
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// showFailure prints why a cell failed, beginning with file:line:column.
func (c *call) showFailure(err error) {
	lines := []string{err.Error()}
	if failure, ok := errors.AsType[*engine.Error](err); ok {
		if lines = failure.Traceback(); failure.Kind != engine.CompileError {
			lines[0] = failure.Error()
			if len(lines) > 1 && strings.HasPrefix(lines[0], lines[1]+": ") { // the position alone, again
				lines = slices.Delete(lines, 1, 2)
			}
		}
	}
	fmt.Fprintln(c.stderr, strings.Join(lines, "\n"))
}

func (c *call) offerToSave(screen *terminal.Screen) {
	if screen.UnsavedCharts() > 0 {
		fmt.Fprintln(c.stderr, "To save the charts, add --out DIR.")
	}
}
