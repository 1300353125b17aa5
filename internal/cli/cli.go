// Package cli is the command line: it reads arguments, calls the package that
// does the work, and turns the outcome into messages and an exit status.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/quantcell/quantcell/kernel/bindings"
)

// A command is one word after the program's name.
type command struct {
	name    string
	summary string // its line in the overview; none hides it
	usage   string // its forms, one a line
	help    string
	run     func(*call) error
}

var commands = []command{
	labCommand, runCommand, replCommand, installCommand, uninstallCommand,
	doctorCommand, kernelCommand, versionCommand, warmCommand,
}

// A call is one use of a command.
type call struct {
	args     []string
	flags    *flag.FlagSet
	packages []bindings.Package // beyond the built-in ones

	stdin          io.Reader
	stdout, stderr io.Writer
}

// The exit statuses. A signal gives 128 and its number, as in a shell.
const (
	statusFailed      exitStatus = 1
	statusUsage       exitStatus = 2
	statusInterrupted exitStatus = 130
	statusTerminated  exitStatus = 143
)

// An exitStatus ends a command that has already said why.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A usageError is a mistake in the arguments.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs the command in os.Args and exits.
func Main(packages []bindings.Package) {
	c := call{args: os.Args[1:], packages: packages, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(int(c.dispatch()))
}

func (c *call) dispatch() exitStatus {
	if len(c.args) == 0 {
		printOverview(c.stderr)
		return statusUsage
	}
	name, rest := c.args[0], c.args[1:]
	switch {
	case slices.Contains([]string{"help", "--help", "-help", "-h"}, name):
		if len(rest) == 0 || rest[0] == "help" {
			printOverview(c.stdout)
			return 0
		}
		name, rest = rest[0], []string{"--help"}
	case slices.Contains([]string{"--version", "-version", "-V"}, name):
		name = "version"
	case strings.ContainsAny(name, `./\`): // a file, as #!/usr/bin/env quantcell passes it
		name, rest = "run", c.args
	}
	i := slices.IndexFunc(commands, func(cmd command) bool { return cmd.name == name })
	if i < 0 {
		fmt.Fprintf(c.stderr, "quantcell: unknown command %q\n\n", name)
		printOverview(c.stderr)
		return statusUsage
	}
	c.args, c.flags = rest, flag.NewFlagSet(name, flag.ContinueOnError)
	c.flags.SetOutput(io.Discard)
	return c.conclude(commands[i], commands[i].run(c))
}

// conclude says what there is to say about a command's error.
func (c *call) conclude(cmd command, err error) exitStatus {
	var status exitStatus
	switch {
	case err == nil || errors.As(err, &status):
		return status
	case errors.Is(err, flag.ErrHelp):
		c.printHelp(cmd)
		return 0
	case errors.As(err, new(usageError)):
		fmt.Fprintf(c.stderr, "quantcell %s: %v\nSee `quantcell %[1]s --help`.\n", cmd.name, err)
		return statusUsage
	}
	fmt.Fprintf(c.stderr, "quantcell %s: %v\n", cmd.name, err)
	return statusFailed
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "quantcell runs Go in Jupyter, with a finance and numerics library preloaded.\n\n")
	fmt.Fprint(w, "Usage: quantcell COMMAND [ARGUMENTS]\n\nCommands:\n")
	for _, cmd := range commands {
		if cmd.summary != "" {
			fmt.Fprintf(w, "  %-11s%s\n", cmd.name, cmd.summary)
		}
	}
	fmt.Fprint(w, "\nSee `quantcell COMMAND --help` for a command's arguments.\n")
}

func (c *call) printHelp(cmd command) {
	usage := strings.ReplaceAll(cmd.usage, "\n", "\n       quantcell ")
	fmt.Fprintf(c.stdout, "Usage: quantcell %s\n\n%s\n", usage, cmd.help)
	heading := "\nFlags:\n"
	c.flags.VisitAll(func(f *flag.Flag) {
		value, text := flag.UnquoteUsage(f)
		dashes := "--"[:min(len(f.Name), 2)]
		fmt.Fprintf(c.stdout, "%s  %-21s%s\n", heading, dashes+f.Name+" "+value, text)
		heading = ""
	})
}

// parseLeading reads the flags that come first, and leaves the rest in c.args.
func (c *call) parseLeading() error {
	err := c.flags.Parse(c.args)
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		return usageError{err}
	}
	c.args = c.flags.Args()
	return err
}

// parse reads flags wherever they stand, and returns the other arguments.
func (c *call) parse(least, most int) ([]string, error) {
	var others []string
	for {
		if err := c.parseLeading(); err != nil {
			return nil, err
		}
		if len(c.args) == 0 {
			break
		}
		others, c.args = append(others, c.args[0]), c.args[1:]
	}
	switch {
	case len(others) < least:
		return nil, usagef("an argument is missing")
	case len(others) > most:
		return nil, usagef("unexpected argument %q", others[most])
	}
	return others, nil
}

// untilSignal returns a context that Ctrl-C or SIGTERM cancels, with an
// exitStatus as its cause. A second signal ends the process at once.
func untilSignal() (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case s := <-signals:
			signal.Stop(signals)
			if s == os.Interrupt {
				cancel(statusInterrupted)
			}
			cancel(statusTerminated)
		case <-ctx.Done():
		}
	}()
	return ctx, func() { signal.Stop(signals); cancel(nil) }
}
