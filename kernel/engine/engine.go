package engine

import (
	"context"
	"flag"
	"go/types"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/quantcell/quantcell/kernel/bindings"
	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/lower"
	"github.com/quantcell/quantcell/kernel/engine/internal/native"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
	"github.com/quantcell/quantcell/lib/report"
)

// Options configure an engine. The zero value gives a notebook with the built-in packages.
type Options struct {
	// Packages can be used in cells beside those of bindings.All.
	Packages []bindings.Package
	// Args, if set, become the process's os.Args, which package flag parses.
	Args []string
	// Script says that cells are whole files: they may begin with a #! line,
	// and get no advice that only helps in a notebook.
	Script bool
	// Native says when cells are compiled to machine code. If it is NativeAuto,
	// the variable QUANTCELL_NATIVE can set it to "off" or "always".
	Native Native
}

// An Engine is one notebook. Its methods may be called from any goroutine, and
// wait for one another.
type Engine struct {
	mu          sync.Mutex
	options     Options
	notebook    *check.Notebook
	session     *rt.Session
	lowerer     *lower.Lowerer
	accelerator *native.Accelerator
	suggested   bool // %%native has been suggested
	closed      bool
}

// New returns an empty notebook.
func New(options Options) (*Engine, error) {
	if err := abi.Verify(); err != nil {
		return nil, err
	}
	if len(options.Args) > 0 {
		os.Args = slices.Clone(options.Args)
		flag.CommandLine = flag.NewFlagSet(os.Args[0], flag.ExitOnError)
		flag.CommandLine.Usage = func() { flag.Usage() }
	}
	e := &Engine{options: options, session: &rt.Session{Orphaned: reportOrphan}}
	e.newNotebook()
	e.startAccelerator()
	return e, nil
}

func (e *Engine) newNotebook() {
	e.notebook = check.NewNotebook(append(bindings.All(), e.options.Packages...))
	e.lowerer = lower.New(e.notebook, e.session)
}

// Close stops the goroutines that cells have left running. The methods of
// values that cells made must not be called afterwards.
func (e *Engine) Close() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.closed {
		e.closed = true
		e.session.StopGoroutines()
		e.accelerator.Close()
		e.lowerer.Close()
	}
}

// Run runs a cell, whose output goes to out. Cancelling ctx interrupts it. The
// error is always an *Error, and leaves the notebook usable.
func (e *Engine) Run(ctx context.Context, cell Cell, out frontend.Frontend) (Result, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return Result{}, errClosed
	}
	if cell.Name == "" {
		cell.Name = "cell"
	}
	if rest, ok := strings.CutPrefix(cell.Code, "#!"); ok && e.options.Script {
		cell.Code = "//" + rest
	}
	return e.dispatch(ctx, cell, out)
}

var errClosed = &Error{Kind: Failure, Message: "the engine is closed"}

// Do calls f as if it were a cell: it may call functions that cells define, it
// can be interrupted through ctx, and a panic comes back as an *Error.
func (e *Engine) Do(ctx context.Context, out frontend.Frontend, f func(context.Context)) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return errClosed
	}
	return e.guarded(ctx, out, f)
}

func (e *Engine) guarded(ctx context.Context, out frontend.Frontend, f func(context.Context)) error {
	progress, clearProgress := render.Progress(out)
	defer clearProgress()
	if failure := e.session.Run(report.WithProgress(ctx, progress), out, f); failure != nil {
		return runError(failure)
	}
	return nil
}

// TypeOf returns the type of a notebook's variable or constant, as a cell would write it.
func (e *Engine) TypeOf(name string) (goType string, ok bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	g := e.notebook.Lookup(name)
	if g == nil || e.notebook.Builtin(g.Object) != "" {
		return "", false
	}
	switch g.Object.(type) {
	case *types.Var, *types.Const:
		return types.TypeString(types.Default(g.Object.Type()), e.notebook.Qualifier), true
	}
	return "", false
}
