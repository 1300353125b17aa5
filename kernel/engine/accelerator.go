package engine

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/quantcell/quantcell/kernel/engine/internal/lower"
	"github.com/quantcell/quantcell/kernel/engine/internal/native"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// Native says when an engine compiles to machine code. The results are the same in every mode.
type Native int

// The modes of the accelerator.
const (
	NativeAuto   Native = iota // functions that grow hot, in the background
	NativeOff                  // never
	NativeAlways               // every cell, before it runs
)

// Accelerator returns why cells cannot be compiled to machine code on this
// machine, or nil if they can.
func Accelerator() error { return native.Available() }

// WarmAccelerator fills Go's build cache with what compiling a cell needs. The
// first time that takes many seconds, which a user's first hot function would have to wait.
func WarmAccelerator(ctx context.Context) error { return native.Warm(ctx) }

func (e *Engine) startAccelerator() {
	if e.options.Native == NativeAuto {
		e.options.Native = map[string]Native{"off": NativeOff, "always": NativeAlways}[os.Getenv("QUANTCELL_NATIVE")]
	}
	e.accelerator = native.New()
	e.accelerator.Switch(e.options.Native != NativeOff)
	e.session.Sampled = e.accelerator.Sampled
}

// compileNow is called on the cell's goroutine, before its first statement.
func (e *Engine) compileNow(ctx context.Context, program *lower.Program) {
	err := e.accelerator.Compile(ctx, program.Funcs)
	if rt.Checkpoint(); err != nil {
		rt.Current().Write(frontend.Stderr, fmt.Appendf(nil, "this cell runs interpreted: %v\n", err))
	}
}

func (e *Engine) suggestNative(ctx context.Context, out frontend.Frontend) {
	if spent := e.session.Interpreted(); spent >= 2*time.Second && !e.suggested && !e.options.Script && e.accelerator.On() && Accelerator() == nil {
		e.suggested = true
		out.Write(ctx, frontend.Stderr, fmt.Appendf(nil,
			"This cell spent about %.0f s in the interpreter. With %%%%native as its first line it is compiled first, loops and all.\n", spent.Seconds()))
	}
}

// nativeMagic answers %native, %native on and %native off.
func (e *Engine) nativeMagic(argument string) (string, error) {
	switch argument {
	case "on", "off":
		e.accelerator.Switch(argument == "on")
	case "":
	default:
		return "", fmt.Errorf("%%native takes on, off or nothing, not %q", argument)
	}
	var b strings.Builder
	switch err := Accelerator(); {
	case err != nil:
		return fmt.Sprintf("Everything runs interpreted: %v.\n", err), nil
	case e.accelerator.On():
		b.WriteString("The accelerator is on: a function is compiled once it has run for about 30 ms.\n")
	default:
		b.WriteString("The accelerator is off.\n")
	}
	if argument != "" {
		return b.String(), nil
	}
	runtime.GC() // so that functions which have been replaced are not listed
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, status := range e.accelerator.Statuses() {
		place := placeAt(status.Code.Sites[0])
		_, _ = fmt.Fprintf(table, "%s\t%s:%d\t%s\n", cmp.Or(status.Code.Name, "a loop's body"), place.Cell, place.Line, status.Text)
	}
	err := table.Flush()
	return b.String(), err
}
