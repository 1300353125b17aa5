// Package lower turns a checked cell into flat functions.
//
// It decides the order of evaluation, makes every check and conversion
// explicit, instantiates generics, and hands all that is more than arithmetic
// and memory to compiled helpers. What yaegi gets wrong thus never reaches it.
package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"unsafe"
	"weak"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
	"github.com/quantcell/quantcell/kernel/engine/internal/std"
)

// A Lowerer lowers the cells of one notebook.
type Lowerer struct {
	notebook *check.Notebook
	session  *rt.Session
	universe *rtypes.Universe
	standIns map[string]*function // by the full name of the standard library's generic function

	// The cell being lowered.
	position check.Position
	queue    []*update
	made     []*flat.Func
}

// New returns the lowerer of a notebook.
func New(notebook *check.Notebook, session *rt.Session) *Lowerer {
	l := &Lowerer{notebook: notebook, session: session, standIns: map[string]*function{}}
	l.universe = rtypes.New(notebook, l.methodCode)
	return l
}

// Close frees what the notebook's types hold.
func (l *Lowerer) Close() { l.universe.Close() }

// A Program is a lowered cell, whose functions have been put in place.
type Program struct {
	Main  *flat.Func
	Funcs []*flat.Func // all that were made for the cell, and Main

	// What Main writes. They lie apart, since a closure that outlives the cell keeps them alive.
	progress *int
	shown    *[]any

	unit     *check.Unit
	updates  []*update
	previous map[*function]*definition
	stale    []staleUse
}

// Lower lowers a cell. On an error, which is check.Problems, it rolls the unit back.
func (l *Lowerer) Lower(unit *check.Unit) (p *Program, err error) {
	std.Prepare()
	p = &Program{progress: new(int), shown: new([]any), unit: unit, previous: map[*function]*definition{}}
	l.position = check.Position{Source: unit.Source}
	defer func() { l.queue, l.made, l.position = nil, nil, check.Position{} }()
	if err := l.try(func() { l.lowerCell(p) }); err != nil {
		for _, u := range l.queue {
			u.queued = nil
		}
		for f, d := range p.previous {
			f.definition = d
		}
		unit.Rollback()
		l.queue = nil
		if l.try(func() { l.regrow(unit) }) == nil {
			l.install()
		}
		return nil, err
	}
	p.updates, p.Funcs = l.queue, l.made
	l.install()
	return p, nil
}

func (l *Lowerer) install() {
	for _, u := range l.queue {
		u.install()
	}
}

// try turns a refusal, or a fault of the engine's own, into an error at the user's line.
func (l *Lowerer) try(step func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case rtypes.Unsupported:
			err = check.Problems{{Position: l.position, Message: string(cause)}}
		default:
			err = check.Fault(l.position, cause)
		}
	}()
	step()
	return nil
}

func (l *Lowerer) lowerCell(p *Program) {
	unit := p.unit
	cell := &checked{source: unit.Source, info: unit.Info, globals: unit.Globals, unread: unit.Unread}
	for _, fn := range unit.Funcs {
		f := functionOf(fn.Global)
		p.define(f, &definition{cell.only(fn.Decl), fn.Decl, fn.Signature})
	}
	l.followConstants(p)
	for _, fn := range unit.Funcs {
		l.position = unit.At(fn.Decl.Name.Pos())
		f := functionOf(fn.Global)
		if fn.Signature.TypeParams().Len()+fn.Signature.RecvTypeParams().Len() == 0 {
			l.instance(f, nil)
		}
		l.renew(f)
	}
	l.regrow(unit)
	done := len(l.queue)
	start := token.NoPos
	if len(unit.Steps) > 0 && unit.Steps[0].Stmt != nil {
		start = unit.Steps[0].Stmt.Pos()
	}
	top := &ast.BlockStmt{}
	p.Main = l.lower(cell, nil, "", start, func(b *builder) {
		b.topLevel = true
		b.function(top, types.NewSignatureType(nil, nil, nil, nil, nil, false), func() { b.steps(p) })
	})
	p.Main.Once = true
	l.drain(done)
}

func (p *Program) define(f *function, d *definition) {
	p.previous[f], f.definition = f.definition, d
	for obj, g := range d.globals {
		if _, ok := obj.(*types.Const); ok {
			usersOf(g).functions[weak.Make(f)] = true
		}
	}
}

// renew has all instances of f lowered from its new definition.
func (l *Lowerer) renew(f *function) {
	for _, in := range f.instances {
		l.instance(f, in.args)
	}
}

// drain lowers the queue from an index on, and all that it calls for.
func (l *Lowerer) drain(from int) {
	for i := from; i < len(l.queue); i++ {
		l.lowerUpdate(l.queue[i])
	}
}

// regrow renews the types whose methods the unit changes, also in values that exist already.
func (l *Lowerer) regrow(unit *check.Unit) {
	if l.universe.Regrow(unit.Regrown) && l.session.Idle() {
		var variables []reflect.Value
		for _, name := range l.notebook.Names() {
			if g := l.notebook.Lookup(name); reflect.TypeOf(g.State) == reflect.TypeFor[unsafe.Pointer]() {
				variables = append(variables, l.Variable(g))
			}
		}
		l.universe.Migrate(variables)
	}
	l.drain(0)
}

// only returns c with just the globals that n mentions, so that a function keeps no others alive.
func (c *checked) only(n ast.Node) *checked {
	part := *c
	part.globals = map[types.Object]*check.Global{}
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && c.globals[c.info.Uses[id]] != nil {
			part.globals[c.info.Uses[id]] = c.globals[c.info.Uses[id]]
		}
	}
	return &part
}

// Run runs the cell's statements and returns the values of its last expression.
func (p *Program) Run() []any {
	main := p.Main.Close()
	(*(*func())(unsafe.Pointer(&main)))()
	return *p.shown
}

// Commit makes the names of the steps that have run the notebook's. A function
// that needs a variable whose declaration did not run is taken back: it would read a zero.
func (p *Program) Commit() {
	for _, fn := range p.unit.Funcs {
		if fn.Needs < *p.progress {
			continue
		}
		f := functionOf(fn.Global)
		f.definition = p.previous[f]
		f.absence = fn.Decl.Name.Name + " uses " + fn.NeedsVar + ", whose declaration did not run: run " + p.unit.Name + " again"
		for _, u := range p.updates {
			if u.function == f {
				u.withdraw()
			}
		}
	}
	p.unit.Commit(*p.progress)
}
