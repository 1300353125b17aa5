package engine

import (
	"context"
	"go/types"
	"maps"
	"slices"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/editor"
	"github.com/quantcell/quantcell/kernel/engine/internal/lower"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
)

// A goCell is a cell whose magics have been taken out or turned into calls.
type goCell struct {
	Cell
	written string                   // its Go as the user gave it, for the doc comments
	origin  func(int) check.Position // see check.Source.Origin
	native  bool
}

// runGo takes a cell through the pipeline: check, lower, run, show.
func (e *Engine) runGo(ctx context.Context, cell goCell, out frontend.Frontend) (Result, error) {
	unit, err := e.notebook.Check(cell.Name, cell.Code)
	if err != nil {
		return Result{}, asCompileError(err, cell.origin)
	}
	unit.Origin = cell.origin
	program, err := e.lowerer.Lower(unit)
	if err != nil {
		return Result{}, asCompileError(err, nil)
	}
	editor.KeepComments(e.notebook, cell.written)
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
		if cell.native || e.options.Native == NativeAlways {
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
