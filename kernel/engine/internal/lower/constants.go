package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"runtime"
	"slices"
	"weak"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
)

// A constant is built into the code that uses it. When a cell gives one a new
// value, the declared functions that use it are checked and lowered again. A
// closure cannot be, so the user is told.

// users is the State of a constant.
type users struct {
	functions map[weak.Pointer[function]]bool
	literals  []staleUse
}

// A staleUse is code that holds a constant's value for as long as it lives.
type staleUse struct {
	code     weak.Pointer[flat.Func] // unset for a declared function
	what     string
	at       check.Position
	constant *types.Const
}

func usersOf(g *check.Global) *users {
	if g.State == nil {
		g.State = &users{functions: map[weak.Pointer[function]]bool{}}
	}
	return g.State.(*users)
}

func collected(use staleUse) bool {
	return use.code != weak.Pointer[flat.Func]{} && use.code.Value() == nil
}

// noteLiteral records the constants of a function literal among a cell's statements.
func (b *builder) noteLiteral(e *ast.FuncLit, code *flat.Func) {
	for obj, g := range b.only(e).globals {
		if c, ok := obj.(*types.Const); ok {
			u := usersOf(g)
			u.literals = append(slices.DeleteFunc(u.literals, collected), staleUse{weak.Make(code), "the function literal", b.source.At(e.Pos()), c})
		}
	}
}

func (l *Lowerer) followConstants(p *Program) {
	revalued := p.unit.Revalued()
	for g, c := range revalued {
		u := usersOf(g)
		for _, use := range u.literals {
			if !constant.Compare(use.constant.Val(), token.EQL, c.Val()) {
				p.stale = append(p.stale, use)
			}
		}
		for _, pointer := range slices.Collect(maps.Keys(u.functions)) {
			f := pointer.Value()
			if _, redefined := p.previous[f]; f == nil {
				delete(u.functions, pointer)
			} else if !redefined && f.definition != nil && !f.replacedByVariable() {
				l.follow(p, f, revalued)
			}
		}
	}
}

func (f *function) replacedByVariable() bool {
	return slices.ContainsFunc(f.instances, func(in *instance) bool { return in.installed != nil && in.Get() != in.Code.Load().Close() })
}

func (l *Lowerer) follow(p *Program, f *function, revalued map[*check.Global]*types.Const) {
	old, again := f.definition, *f.definition.checked
	again.globals = map[types.Object]*check.Global{}
	var held *types.Const
	for obj, g := range old.globals {
		if c := revalued[g]; c != nil {
			held, obj = obj.(*types.Const), c
		}
		again.globals[obj] = g
	}
	if held == nil { // an earlier definition used it
		return
	}
	var sig *types.Signature
	if again.info, sig = l.notebook.Recheck(old.source, old.decl, maps.Keys(again.globals)); sig == nil || !check.SameSignature(sig, old.sig) {
		p.stale = append(p.stale, staleUse{what: old.decl.Name.Name, at: old.source.At(old.decl.Pos()), constant: held})
		return
	}
	p.define(f, &definition{&again, old.decl, sig})
	l.renew(f)
}

// StaleConstants returns a warning for each function that is still in use and
// keeps the old value of a constant that the cell has changed.
func (p *Program) StaleConstants() (warnings []string) {
	if len(p.stale) > 0 {
		runtime.GC() // a closure that the cell has replaced is no longer in use
	}
	for _, use := range slices.DeleteFunc(p.stale, collected) {
		line, _, _ := use.at.Line()
		warnings = append(warnings, fmt.Sprintf("%s at %s:%d keeps %s = %v: run that cell again", use.what, use.at.Source.Name, line, use.constant.Name(), use.constant.Val()))
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
