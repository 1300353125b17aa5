package engine

import (
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/magic"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
)

// hookName is the variable, a func(hook int, err error) int, through which
// woven code calls its magics. Woven names end in a letter that nobody types.
const hookName = "magicʹ"

var hookType = func() types.Type {
	param := func(t types.Type) *types.Var { return types.NewParam(token.NoPos, nil, "", t) }
	integer := types.Typ[types.Int]
	return types.NewSignatureType(nil, nil, nil, types.NewTuple(param(integer), param(check.ErrorType)), types.NewTuple(param(integer)), false)
}()

// A weaving is a stretch of Go with calls in the place of its magics. Every line keeps its number.
type weaving struct {
	*script
	written    string // the stretch, at its offset in the cell
	code       string
	insertions []insertion
	hooks      []func(error) int
}

type insertion struct {
	offset int
	text   string
}

// timesInside reports whether %%time can be woven, which leaves compiling and
// drawing out of the time. A statement beside main or init would change how they run.
func (s *script) timesInside() bool {
	if len(s.parts) != 1 || s.parts[0].alone != nil {
		return false
	}
	syntax, _ := check.Parse("", s.goCode)
	declared := syntax.Declared()
	return !declared["main"].IsValid() && !declared["init"].IsValid()
}

func (s *script) weave(p part) *weaving {
	text := []byte(s.goCode[:p.end])
	check.Blank(text[:p.start])
	w := &weaving{script: s, written: string(text), code: string(text)}
	syntax, err := check.Parse("", w.written)
	if err != nil {
		return w // to be refused in the user's own words
	}
	var probe *check.Probe
	if s.whole.Name == "%%timeit" || slices.ContainsFunc(p.inside, magic.Line.TimesStatement) {
		probe = s.notebook.Probe(syntax)
		defer probe.Rollback()
	}
	closeLoop := func() {}
	switch {
	case s.whole.Name == "%%time" && s.timesInside():
		w.insert(s.whole.Start, "defer %s;", w.stopwatch(s.whole.Start))
	case s.whole.Name == "%%timeit":
		start, end := loopBody(syntax, p.inside)
		closeLoop = w.loop(probe, s.whole, start, end)
	}
	for _, line := range p.inside {
		switch {
		case line.Name == "%timeit":
			w.loop(probe, line, line.End, line.GoEnd)()
		case line.Name == "%time" && !s.holdsGo(line.GoEnd, p.end):
			w.insert(line.Start, "defer %s;", w.stopwatch(line.Start)) // a last expression stays the last
		case line.Name == "%time":
			stop := w.stopwatch(line.Start)
			w.discard(probe, line.End, line.GoEnd)
			w.insert(line.GoEnd, ";%s", stop)
		default:
			w.insert(line.Start, "%s", w.call(func(run *rt.Run) { raise(action(line)(run.Context(), run.Frontend())) }))
		}
	}
	closeLoop()
	slices.SortStableFunc(w.insertions, func(a, b insertion) int { return a.offset - b.offset })
	var code strings.Builder
	done := 0
	for _, in := range w.insertions {
		code.WriteString(w.written[done:in.offset] + in.text)
		done = in.offset
	}
	w.code = code.String() + w.written[done:]
	return w
}

func (w *weaving) insert(offset int, format string, args ...any) {
	w.insertions = append(w.insertions, insertion{offset, fmt.Sprintf(format, args...)})
}

// hook returns the Go expression that calls f with an argument.
func (w *weaving) hook(argument string, f func(error) int) string {
	w.hooks = append(w.hooks, f)
	return fmt.Sprintf("%s(%d, %s)", hookName, len(w.hooks)-1, argument)
}

func (w *weaving) call(f func(*rt.Run)) string {
	return w.hook("nil", func(error) int {
		f(rt.Current())
		return 0
	})
}

// raise fails the running cell, unless err is nil or an interrupt came first.
func raise(err error) int {
	if rt.Checkpoint(); err != nil {
		rt.Abort(&rt.Failure{Kind: rt.Erred, Message: err.Error()})
	}
	return 0
}

// stopwatch starts the clocks at an offset, and returns the call that prints them.
func (w *weaving) stopwatch(offset int) (stop string) {
	var elapsed func() string
	w.insert(offset, "%s;", w.call(func(*rt.Run) { elapsed = magic.Stopwatch() }))
	return w.call(func(run *rt.Run) { w.print(run.Context(), elapsed()) })
}

var leavesFunction = regexp.MustCompile(`\b(defer|return)\b`)

// loop opens the loops of timeit at start, and returns the func that closes them at end.
func (w *weaving) loop(probe *check.Probe, line magic.Line, start, end int) (closeLoop func()) {
	loop, _ := magic.NewLoop(line.Argument) // validated
	next := w.hook("nil", func(error) int {
		loops := loop.Next()
		if loops == 0 {
			w.print(rt.Current().Context(), loop.String())
		}
		return loops
	})
	opening, closing := "", ""
	if leavesFunction.MatchString(w.written[start:end]) {
		opening, closing = "func() {", "}()"
	}
	w.insert(start, "for loopsʹ := %s; loopsʹ > 0; loopsʹ = %[1]s { for range loopsʹ { %s", next, opening)
	return func() {
		w.discard(probe, start, end)
		w.insert(end, "%s}}", closing)
	}
}

// loopBody returns what %%timeit repeats: all but the leading types and
// constants, and the imports and functions around the statements.
func loopBody(syntax *check.Syntax, inside []magic.Line) (start, end int) {
	start = len(syntax.Code)
	for _, stmt := range syntax.Stmts {
		if decl, ok := stmt.(*ast.DeclStmt); !ok || decl.Decl.(*ast.GenDecl).Tok == token.VAR {
			start = min(start, syntax.At(stmt.Pos()).Offset)
		}
		end = syntax.At(stmt.End()).Offset
	}
	for _, line := range inside {
		start, end = min(start, line.Start), max(end, line.End)
	}
	return min(start, end), end
}

// discard makes a statement of an expression that ends a timed stretch. Its
// trailing error fails the cell, since the time of a failure would mislead.
func (w *weaving) discard(probe *check.Probe, start, end int) {
	var last ast.Stmt
	for _, stmt := range probe.Syntax.Stmts {
		if at := probe.At(stmt.Pos()).Offset; start <= at && at < end {
			last = stmt
		}
	}
	expression, ok := last.(*ast.ExprStmt)
	if !ok || probe.Info.TypeOf(expression.X) == nil || probe.Info.Types[expression.X].IsVoid() {
		return
	}
	final, blanks := probe.Info.TypeOf(expression.X), ""
	if tuple, ok := final.(*types.Tuple); ok {
		final, blanks = tuple.At(tuple.Len()-1).Type(), strings.Repeat("_, ", tuple.Len()-1)
	}
	start, end = probe.At(last.Pos()).Offset, probe.At(last.End()).Offset
	if types.Identical(final, check.ErrorType) {
		w.insert(start, "{ %serrʹ := ", blanks)
		w.insert(end, "; if errʹ != nil { %s } }", w.hook("errʹ", raise))
	} else {
		w.insert(start, "%s_ = ", blanks)
	}
}

func (w *weaving) run(ctx context.Context) (Result, error) {
	if hooks := w.hooks; len(hooks) > 0 {
		g, takeBack := w.notebook.Lend(hookName, hookType)
		defer takeBack()
		variable := w.lowerer.Variable(g)
		variable.Set(reflect.ValueOf(func(hook int, err error) int { return hooks[hook](err) }).Convert(variable.Type()))
	}
	return w.runGo(ctx, goCell{Cell{Name: w.cell.Name, Code: w.code}, w.written, w.origin, w.whole.Name == "%%native"}, w.out)
}

// origin leads from the woven code back to the cell as it was written.
func (w *weaving) origin(offset int) check.Position {
	for _, in := range w.insertions {
		if offset > in.offset {
			offset = max(offset-len(in.text), in.offset)
		}
	}
	return check.Position{Source: &check.Source{Code: w.cell.Code}, Offset: offset}
}
