package engine

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/editor"
	"github.com/quantcell/quantcell/kernel/engine/internal/magic"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// A script is a cell with magics. Those that read or change the notebook's
// names cut it into parts, each a cell to the checker. The others become calls
// inside a part, which so keeps its meaning as Go.
type script struct {
	*Engine
	cell   Cell
	goCode string // the cell with its magics blanked
	out    frontend.Frontend
	whole  magic.Line // the cell magic, if it has a Name
	parts  []part
}

// A part is one magic that runs by itself, or else a stretch of Go with the magics inside it.
type part struct {
	alone      *magic.Line
	start, end int
	inside     []magic.Line
}

// dispatch runs a cell, which may hold magics.
func (e *Engine) dispatch(ctx context.Context, cell Cell, out frontend.Frontend) (Result, error) {
	lines, goCode := magic.Split(cell.Code, e.notebook)
	if len(lines) == 0 {
		return e.runGo(ctx, goCell{Cell: cell, written: cell.Code}, out)
	}
	s := &script{Engine: e, cell: cell, goCode: goCode, out: out}
	if err := s.divide(lines); err != nil {
		return Result{}, err
	}
	if err := s.rehearse(); err != nil {
		return Result{}, err
	}
	return s.run(ctx)
}

func (s *script) fail(kind Kind, line magic.Line, cause error) *Error {
	place := placeAt(check.Position{Source: &check.Source{Name: s.cell.Name, Code: s.cell.Code}, Offset: line.Start})
	if kind == CompileError {
		place.Note = cause.Error()
	}
	return &Error{Kind: kind, Message: cause.Error(), Places: []Place{place}}
}

// divide validates the magics and finds the parts.
func (s *script) divide(lines []magic.Line) error {
	current := part{}
	for i, line := range lines {
		if err := line.Validate(); err != nil {
			return s.fail(CompileError, line, err)
		}
		switch {
		case line.TimesStatement() && magic.BeginsMagic(s.goCode, line.End, s.notebook):
			return s.fail(CompileError, line, fmt.Errorf("%s takes Go; to time a command or a magic, put %%%s on the line above it", line.Name, line.Name))
		case strings.HasPrefix(line.Name, "%%"):
			if i > 0 || s.holdsGo(0, line.Start) {
				return s.fail(CompileError, line, fmt.Errorf("%s must be the first line of its cell", line.Name))
			}
			s.whole = line
		case s.whole.Name == "%%timeit" && (line.TimesStatement() || action(line) == nil):
			return s.fail(CompileError, line, fmt.Errorf("%s cannot stand inside %%%%timeit", line.Name))
		case line.TimesStatement() || action(line) != nil:
			current.inside = append(current.inside, line)
		default:
			current.end = line.Start
			s.add(current)
			s.parts = append(s.parts, part{alone: &line})
			current = part{start: line.End}
		}
	}
	current.end = len(s.goCode)
	if s.add(current); len(s.parts) == 0 && s.whole.Name != "" {
		return s.fail(CompileError, s.whole, fmt.Errorf("%s needs code on the lines below it", s.whole.Name))
	}
	if s.whole.Name == "%%timeit" {
		syntax, err := check.Parse("", s.goCode)
		if start, end := loopBody(syntax, current.inside); err == nil && start == end {
			return s.fail(CompileError, s.whole, errors.New("%%timeit needs a statement to repeat"))
		}
	}
	return nil
}

// add appends a stretch. Magics before and after all of its Go run by
// themselves, so that a program stays a program and a last expression the last.
func (s *script) add(p part) {
	var after []part
	for s.whole.Name != "%%timeit" && len(p.inside) > 0 {
		first, last := p.inside[0], p.inside[len(p.inside)-1]
		if !first.TimesStatement() && !s.holdsGo(p.start, first.Start) {
			s.parts, p.inside = append(s.parts, part{alone: &first}), p.inside[1:]
		} else if !last.TimesStatement() && !s.holdsGo(last.End, p.end) {
			after, p.inside = append(after, part{alone: &last}), p.inside[:len(p.inside)-1]
		} else {
			break
		}
	}
	if len(p.inside) > 0 || s.holdsGo(p.start, p.end) {
		s.parts = append(s.parts, p)
	}
	slices.Reverse(after)
	s.parts = append(s.parts, after...)
}

func (s *script) holdsGo(start, end int) bool {
	for t := range check.Tokens([]byte(s.goCode[start:end]), 0) {
		if !strings.HasPrefix(t.Text, "//") && !strings.HasPrefix(t.Text, "/*") {
			return true
		}
	}
	return false
}

// rehearse checks all parts before the first runs. After a %load whose file an
// earlier part may yet write, it can check only their syntax.
func (s *script) rehearse() (err error) {
	if len(s.parts) < 2 {
		return nil
	}
	s.notebook.Rehearse(func(try func(name, code string) error) {
		filesKnown := true
		for _, p := range s.parts {
			switch {
			case p.alone == nil:
				w := s.weave(p)
				_, takeBack := s.notebook.Lend(hookName, hookType)
				err = asCompileError(try(s.cell.Name, w.code), w.origin)
				takeBack()
			case p.alone.Name == "%reset":
				s.notebook.Reset()
			case p.alone.Name == "%load" && filesKnown:
				var file Cell
				if file, err = s.read(*p.alone); err == nil {
					err = asCompileError(try(file.Name, file.Code), nil)
				}
			case p.alone.Name == "%load":
				try = func(name, code string) error {
					_, err := check.Parse(name, code)
					return err
				}
			}
			if filesKnown = filesKnown && p.alone != nil && action(*p.alone) == nil; err != nil {
				return
			}
		}
	})
	return err
}

func (s *script) run(ctx context.Context) (result Result, err error) {
	if s.whole.Name == "%%time" && !s.timesInside() {
		elapsed := magic.Stopwatch()
		defer func() {
			if failure, ok := errors.AsType[*Error](err); !ok || failure.Kind != CompileError {
				s.print(ctx, elapsed())
			}
		}()
	}
	var pages []frontend.Bundle
	for _, p := range s.parts {
		if result.Value.Data != nil {
			s.out.Display("", result.Value)
		}
		switch {
		case ctx.Err() != nil:
			err = &Error{Kind: Interrupt, Message: "the cell was interrupted"}
		case p.alone != nil:
			result, err = s.runAlone(ctx, *p.alone)
		default:
			result, err = s.weave(p).run(ctx)
		}
		if err != nil {
			return Result{}, err
		}
		if result.Page.Data != nil {
			pages = append(pages, result.Page)
		}
	}
	if len(pages) == 1 {
		result.Page = pages[0]
	} else if len(pages) > 1 {
		result.Page = editor.JoinPages(pages)
	}
	return result, nil
}

func (s *script) print(ctx context.Context, text string) { printLine(ctx, s.out, text) }

func printLine(ctx context.Context, out frontend.Frontend, text string) {
	if text != "" {
		out.Write(ctx, frontend.Stdout, []byte(strings.TrimSuffix(text, "\n")+"\n"))
	}
}

// action returns the work of a magic that does not touch the notebook, or nil.
func action(line magic.Line) func(context.Context, frontend.Frontend) error {
	var answer func(string) (string, error)
	switch line.Name {
	case magic.Shell:
		return func(ctx context.Context, out frontend.Frontend) error {
			return magic.RunShell(ctx, line.Argument, func(text []byte) { out.Write(ctx, frontend.Stdout, text) })
		}
	case "%cd":
		answer = magic.ChangeFolder
	case "%env":
		answer = magic.Environment
	case "%help":
		answer = func(string) (string, error) { return magic.Manual(), nil }
	default:
		return nil
	}
	return func(ctx context.Context, out frontend.Frontend) error {
		text, err := answer(line.Argument)
		printLine(ctx, out, text)
		return err
	}
}

func (s *script) runAlone(ctx context.Context, line magic.Line) (result Result, err error) {
	switch line.Name {
	case magic.Help:
		result.Page, err = editor.Explain(s.notebook, line.Argument)
	case "%who":
		s.print(ctx, s.who())
	case "%reset":
		s.session.StopGoroutines()
		s.lowerer.Close()
		s.newNotebook()
		debug.FreeOSMemory()
	case "%load":
		file, err := s.read(line)
		if err != nil {
			return result, err
		}
		return s.runGo(ctx, goCell{Cell: file, written: file.Code}, s.out)
	case "%native":
		var text string
		text, err = s.nativeMagic(line.Argument)
		s.print(ctx, text)
	default:
		err = action(line)(ctx, s.out)
	}
	switch {
	case err == nil:
		return result, nil
	case ctx.Err() != nil:
		return result, s.fail(Interrupt, line, errors.New("the cell was interrupted"))
	}
	return result, s.fail(Failure, line, err)
}

// read returns the file of a %load as a cell.
func (s *script) read(line magic.Line) (Cell, error) {
	path := magic.Path(line.Argument)
	var code []byte
	info, err := os.Stat(path)
	switch {
	case err != nil:
		err = errors.Unwrap(err)
	case !info.Mode().IsRegular():
		err = errors.New("it is not a file")
	case info.Size() > check.MaxBytes:
		err = fmt.Errorf("it has %d bytes, and a cell's limit is %d", info.Size(), check.MaxBytes)
	default:
		code, err = os.ReadFile(path)
	}
	if err != nil {
		return Cell{}, s.fail(Failure, line, fmt.Errorf("cannot load %s: %w", path, err))
	}
	if strings.HasPrefix(string(code), "#!") {
		copy(code, "//")
	}
	return Cell{Name: path, Code: string(code)}, nil
}

// who lists the notebook's declarations. It shows no values, which would call the user's methods.
func (e *Engine) who() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, name := range e.notebook.Names() {
		obj := e.notebook.Lookup(name).Object
		if _, imported := obj.(*types.PkgName); !imported && obj.Pkg() == e.notebook.Package {
			match := editor.MatchOf(e.notebook, obj)
			fmt.Fprintf(table, "%s\t%s\t%s\n", name, match.Kind, match.Signature)
		}
	}
	if _ = table.Flush(); text.Len() == 0 { // a Builder does not fail
		return "The notebook has no names."
	}
	return text.String()
}
