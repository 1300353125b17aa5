package engine

import (
	"context"
	"errors"
	"flag"
	"go/types"
	"maps"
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
	e := &Engine{
		options:  options,
		notebook: check.NewNotebook(append(bindings.All(), options.Packages...)),
		session:  &rt.Session{Orphaned: reportOrphan},
	}
	e.lowerer = lower.New(e.notebook, e.session)
	e.startAccelerator()
	return e, nil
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

// runGo runs a cell that holds only Go.
func (e *Engine) runGo(ctx context.Context, cell Cell, out frontend.Frontend) (Result, error) {
	return e.execute(ctx, cell, out, e.options.Native == NativeAlways)
}

func (e *Engine) execute(ctx context.Context, cell Cell, out frontend.Frontend, compiled bool) (Result, error) {
	unit, program, err := e.compile(cell)
	if err != nil {
		return Result{}, err
	}
	defer func() {
		program.Commit()
		for _, warning := range program.StaleConstants() {
			out.Write(ctx, frontend.Stderr, []byte("warning: "+warning+"\n"))
		}
	}()
	defer e.suggestNative(ctx, out)
	e.accelerator.Watch(program.Funcs)
	warnings := e.unreadErrors(unit)
	shown := make(chan frontend.Bundle, 1) // an abandoned cell may still be running when this returns
	err = e.guarded(ctx, out, func(ctx context.Context) {
		if compiled {
			e.compileNow(ctx, program)
		}
		parts := render.Parts(program.Run()...)
		warnings()
		rt.Checkpoint()
		for i, part := range parts {
			if i < len(parts)-1 {
				out.Display("", part)
			} else {
				shown <- part
			}
		}
	})
	if err != nil || len(shown) == 0 {
		return Result{}, err
	}
	return Result{Value: <-shown}, nil
}

func (e *Engine) compile(cell Cell) (unit *check.Unit, program *lower.Program, err error) {
	if unit, err = e.notebook.Check(cell.Name, cell.Code); err == nil {
		program, err = e.lowerer.Lower(unit)
	}
	if problems, ok := errors.AsType[check.Problems](err); ok {
		return nil, nil, compileError(problems)
	}
	return unit, program, err
}

// unreadErrors returns a func that warns of the errors that the cell has left in the notebook's variables.
func (e *Engine) unreadErrors(unit *check.Unit) func() {
	var warnings []func()
	for _, v := range slices.SortedFunc(maps.Keys(unit.Unread), func(a, b types.Object) int { return int(unit.Unread[a] - unit.Unread[b]) }) {
		if g := unit.Globals[v]; g != nil {
			variable, at := e.lowerer.Variable(g), unit.At(unit.Unread[v])
			warnings = append(warnings, func() {
				if err, ok := variable.Interface().(error); ok {
					lower.WarnUnread(v.Name(), at, err)
				}
			})
		}
	}
	return func() {
		for _, warn := range warnings {
			warn()
		}
	}
}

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
