package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"sync"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/frontend"
)

func (b *builder) varDecl(decl *ast.GenDecl) {
	if decl.Tok != token.VAR {
		return
	}
	for _, spec := range decl.Specs {
		spec := spec.(*ast.ValueSpec)
		var names []ast.Expr
		for _, id := range spec.Names {
			if names = append(names, id); len(spec.Values) == 0 && id.Name != "_" {
				b.declareZero(b.info.Defs[id].(*types.Var))
			}
		}
		if len(spec.Values) > 0 {
			b.assign(names, spec.Values)
		}
	}
}

func (b *builder) assign(lhs, rhs []ast.Expr) {
	b.hoist(lhs...)
	if len(lhs) == 2 && len(rhs) == 1 {
		b.assignAll(lhs, b.twoValues(rhs[0]))
		return
	}
	b.assignAll(lhs, b.evalAll(rhs))
}

// twoValues lowers a call with two results, or a form that adds an ok.
func (b *builder) twoValues(e ast.Expr) []value {
	defer b.at(focus(e))()
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		values := b.evalAll([]ast.Expr{e.X, e.Index})
		return b.lookupKey(values[0], values[1])
	case *ast.TypeAssertExpr:
		return b.assertCommaOK(b.eval(e.X), b.typeOf(e.Type))
	case *ast.UnaryExpr:
		return b.receive(b.eval(e.X))
	}
	return b.eval(e).parts
}

// assignAll stores values in the left sides, whose effects have been hoisted.
// With several, all operands are read before anything is stored.
func (b *builder) assignAll(lhs []ast.Expr, values []value) {
	if len(lhs) > 1 {
		for i, e := range lhs {
			b.pinOperands(e)
			values[i] = b.pin(values[i])
		}
	}
	for i, e := range lhs {
		b.assignOne(ast.Unparen(e), values[i])
	}
}

func (b *builder) pinOperands(e ast.Expr) {
	pin := func(x ast.Expr) { b.hoisted[x] = b.pin(b.expr(x)) }
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		pin(e.X)
	case *ast.IndexExpr:
		if _, isArray := b.typeOf(e.X).Underlying().(*types.Array); isArray {
			b.pinOperands(e.X)
		} else {
			pin(e.X)
		}
		pin(e.Index)
	case *ast.SelectorExpr:
		if selection := b.info.Selections[e]; selection != nil && selection.Indirect() && len(selection.Index()) > 1 && !isPointer(b.typeOf(e.X)) {
			b.hoisted[e] = b.through(b.address(b.expr(e)), b.typeOf(e)) // by way of an embedded pointer
		} else if selection != nil && isPointer(b.typeOf(e.X)) {
			pin(e.X)
		} else if selection != nil {
			b.pinOperands(e.X)
		}
	}
}

func (b *builder) mapEntry(e ast.Expr) (m, key value, ok bool) {
	if index, isIndex := ast.Unparen(e).(*ast.IndexExpr); isIndex {
		if _, ok = b.typeOf(index.X).Underlying().(*types.Map); ok {
			m, key = b.operand(b.expr(index.X)), b.operand(b.expr(index.Index))
		}
	}
	return m, key, ok
}

func (b *builder) assignOne(e ast.Expr, v value) {
	defer b.at(focus(e))()
	if m, key, ok := b.mapEntry(e); ok {
		b.storeKey(m, key, v)
		return
	}
	id, _ := e.(*ast.Ident)
	var to value
	if id != nil && id.Name == "_" {
		return
	} else if declared, ok := b.info.Defs[id].(*types.Var); ok {
		to = b.declare(declared)
	} else if to = b.expr(e); to.class != place {
		refuse("cannot assign to %s: declare a variable of your own with :=", types.ExprString(e))
	}
	b.store(to, b.convert(v, to.typ))
	if id != nil && b.unread[b.info.ObjectOf(id)] == id.Pos() && b.globals[b.info.ObjectOf(id)] == nil {
		b.calls(static(warnOnce(id.Name, b.source.At(id.Pos())), to))
	}
}

func warnOnce(name string, at check.Position) func(error) {
	var once sync.Once
	return func(err error) {
		if err != nil {
			once.Do(func() { WarnUnread(name, at, err) })
		}
	}
}

// WarnUnread tells the running cell's user of an error that nothing looks at.
func WarnUnread(name string, at check.Position, err error) {
	line, column, _ := at.Line()
	rt.Current().Write(frontend.Stderr, fmt.Appendf(nil, "warning: %s:%d:%d: %s holds an error that is never read: %v\n", at.Source.Name, line, column, name, err))
}

// update lowers x op= y.
func (b *builder) update(x ast.Expr, op token.Token, y func() value) {
	if m, key, ok := b.mapEntry(x); ok {
		b.storeKey(m, key, b.binary(op, b.lookupKey(m, key)[0], b.operand(y())))
		return
	}
	to := b.expr(x)
	b.store(to, b.binary(op, to, b.operand(y())))
}
