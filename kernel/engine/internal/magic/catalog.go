package magic

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// An Entry describes a magic.
type Entry struct{ Name, Arguments, Summary string }

// Usage is the magic as one types it.
func (e Entry) Usage() string { return strings.TrimSpace(e.Name + " " + e.Arguments) }

// Catalog lists the magics that have names.
var Catalog = []Entry{
	{"%help", "", "List the magics and the editor's keys."},
	{"%who", "", "List the notebook's names, with their types."},
	{"%reset", "", "Forget every name and stop every goroutine."},
	{"%time", "STATEMENT", "Run a statement once and print how long it took."},
	{"%timeit", "[-n LOOPS] [-r RUNS] STATEMENT", "Run a statement many times and print the time per loop."},
	{"%%time", "", "On a cell's first line: %time for the whole cell."},
	{"%%timeit", "[-n LOOPS] [-r RUNS]", "On a cell's first line: %timeit for the whole cell."},
	{"%cd", "[FOLDER]", "Change the working folder, or print it."},
	{"%env", "[NAME[=VALUE]]", "List the environment, or print or set a variable."},
	{"%load", "FILE.go", "Run a file as a cell."},
	{"%native", "[on|off]", "List what is compiled, or switch the accelerator."},
	{"%%native", "", "On a cell's first line: compile the cell before it runs."},
}

// Find returns the entry of a magic, or an error that suggests the near one.
func Find(name string) (Entry, error) {
	if i := slices.IndexFunc(Catalog, func(e Entry) bool { return e.Name == name }); i >= 0 {
		return Catalog[i], nil
	}
	var names []string
	for _, e := range Catalog {
		names = append(names, e.Name)
	}
	if near := check.Nearest(name, names); near != "" {
		return Entry{}, fmt.Errorf("unknown magic %s; did you mean %s?", name, near)
	}
	return Entry{}, fmt.Errorf("unknown magic %s; %%help lists them", name)
}

// Validate returns what is wrong with the way that a magic is written.
func (l Line) Validate() error {
	if l.Name == Shell && l.Argument == "" {
		return errors.New("usage: !COMMAND")
	}
	if l.Name == Shell || l.Name == Help {
		return nil
	}
	entry, err := Find(l.Name)
	switch {
	case err != nil:
		return err
	case l.Name == "%reset" && l.Argument == "-f": // a habit from IPython
	case entry.Arguments == "" && l.Argument != "", l.Name == "%load" && l.Argument == "", l.TimesStatement() && l.GoEnd == l.End:
		return errors.New("usage: " + entry.Usage())
	case strings.HasSuffix(l.Name, "timeit"):
		_, err = NewLoop(l.Argument)
	}
	return err
}

// Manual is the text of %help.
func Manual() string {
	var text strings.Builder
	for _, e := range slices.Concat(Catalog, []Entry{
		{"!COMMAND", "", "Run a command in the system's shell."},
		{"?NAME or NAME?", "", "Show a signature and its doc comment."},
		{"Tab", "", "Complete a name, a field, an import path or a file."},
		{"Shift+Tab", "", "Show help on the name or the call at the cursor."},
	}) {
		fmt.Fprintf(&text, "%-39s %s\n", e.Usage(), e.Summary)
	}
	return text.String() + "\nmust(f()) gives f's value or fails the cell with its error. ctx is cancelled by an interrupt.\n"
}
