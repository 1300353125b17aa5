package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

func isBlank(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return e == nil || ok && id.Name == "_"
}

// iterate assigns one turn's values to the variables of a range.
func (b *builder) iterate(s *ast.RangeStmt, values ...value) {
	var lhs []ast.Expr
	var assigned []value
	for i, e := range []ast.Expr{s.Key, s.Value} {
		if !isBlank(e) {
			lhs, assigned = append(lhs, e), append(assigned, values[i])
		}
	}
	b.iterateInto(s.Tok, lhs, assigned)
}

func (b *builder) iterateInto(tok token.Token, lhs []ast.Expr, assigned []value) {
	if tok == token.DEFINE { // new variables cannot affect one another
		for i, e := range lhs {
			b.assignOne(e, assigned[i])
		}
		return
	}
	b.hoist(lhs...)
	b.assignAll(lhs, assigned)
}

func (b *builder) rangeStmt(s *ast.RangeStmt, name string) {
	t := b.typeOf(s.X)
	switch u := t.Underlying().(type) {
	case *types.Signature:
		b.rangeFunc(s, name, u.Params().At(0).Type())
	case *types.Chan:
		c := b.pin(b.eval(s.X))
		b.loop(name, s.Body, func(exit string) {
			got := b.receive(c)
			b.jumpIf(got[1], false, exit)
			b.iterate(s, got[0])
		}, func() {})
	case *types.Map:
		typ := b.universe.Of(t)
		iterator := b.call(static(ops.Iterate(typ), b.eval(s.X)).quiet(), wordType)
		b.loop(name, s.Body, func(exit string) {
			got := b.calls(static(ops.NextEntry(typ), iterator).quiet(), u.Key(), u.Elem(), boolType)
			b.jumpIf(got[2], false, exit)
			b.iterate(s, got[0], got[1])
		}, func() {})
	default:
		if has(t, types.IsString) {
			b.rangeString(s, name)
		} else {
			b.rangeCounted(s, name, t)
		}
	}
}

func (b *builder) rangeString(s *ast.RangeStmt, name string) {
	text := b.pin(b.eval(s.X))
	length, offset := b.length(text), b.copy(b.integer(0))
	b.loop(name, s.Body, func(exit string) {
		b.jumpIf(b.binary(token.GEQ, offset, length), true, exit)
		got := b.calls(static(ops.NextRune, text, offset).quiet(), types.Typ[types.Rune], intType)
		b.iterate(s, offset, got[0])
		b.store(offset, got[1])
	}, func() {})
}

// rangeCounted lowers a range over an integer, a slice, an array or a pointer to one.
func (b *builder) rangeCounted(s *ast.RangeStmt, name string, t types.Type) {
	var x, count value
	_, isArray := rtypes.Deref(t).Underlying().(*types.Array)
	switch {
	case has(t, types.IsInteger):
		count = b.pin(b.eval(s.X))
	case isArray && isBlank(s.Value):
		if b.callsOrReceives(s.X) { // otherwise the length is a constant, and the array is not evaluated
			b.eval(s.X)
		}
		count = b.length(value{typ: t})
	case isBig(b.twin(t)):
		x = b.allocate(t)
		b.store(x, b.eval(s.X))
		count = b.length(x)
	default:
		x = b.copy(b.eval(s.X))
		count = b.length(x)
	}
	i := b.copy(b.zero(count.typ))
	b.loop(name, s.Body, func(exit string) {
		b.jumpIf(b.binary(token.GEQ, i, count), true, exit)
		switch {
		case isBlank(s.Value):
			b.iterate(s, i)
		case isPointer(t):
			b.iterate(s, i, b.element(b.deref(x), i))
		default:
			b.iterate(s, i, b.element(x, i))
		}
	}, func() { b.store(i, b.binary(token.ADD, i, b.constant(constant.MakeInt64(1), i.typ))) })
}

func (b *builder) callsOrReceives(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		switch n := n.(type) {
		case *ast.CallExpr, *ast.UnaryExpr:
			if e := n.(ast.Expr); b.hasEffects(e) && b.info.Types[e].Value == nil {
				return true
			}
		}
	}
	return false
}

// A loopBody is the function that a range passes to its iterator.
type loopBody struct {
	// state is 0 while the loop runs, i+1 once it has left for exits[i], and -1 after its end.
	state *types.Var
	exits []target
	stop  string // the label at which it returns false
}

func (b *builder) rangeFunc(s *ast.RangeStmt, name string, yield types.Type) {
	iterator := b.pin(b.eval(s.X))
	if b.owner == b && b.out.Defers {
		b.frame = b.hiddenVar(value{text: flat.Frame, typ: wordType, twin: rtypes.Word, class: fixed})
	}
	sig, exit := yield.Underlying().(*types.Signature), b.newLabel()
	inner := b.newBuilder(b, b.out.Name, s.Pos())
	body := &loopBody{state: b.hiddenVar(b.integer(0)), stop: inner.newLabel()}
	inner.activation, inner.loopBody, inner.out.Signature = b.activation, body, b.signature(sig)
	inner.out.Results = []flat.Var{{Name: "more", Type: reflect.TypeFor[bool]()}}

	var params []value
	for _, t := range check.Parts(sig.Params()) {
		params = append(params, inner.parameter(t))
	}
	inner.guard(inner.lookup(body.state).text+" != 0", "", ops.RangeFault)
	// The compiler assigns an iterator's values one after the other, and not as a tuple.
	for i, e := range []ast.Expr{s.Key, s.Value} {
		if !isBlank(e) {
			inner.iterateInto(s.Tok, []ast.Expr{e}, params[i:i+1])
		}
	}
	next := inner.newLabel()
	inner.within(breakable{name, target{b, exit}, target{inner, next}}, func() { inner.block(s.Body.List) })
	inner.label(next)
	inner.emit("more = %s", inner.symbol(boolType, true))
	inner.label(body.stop)

	b.calls(callee{dynamic: iterator, args: []value{b.closure(inner, yield)}, slow: true})
	left := b.copy(b.lookup(body.state))
	b.store(b.lookup(body.state), b.integer(-1))
	for i, to := range body.exits {
		other := b.newLabel()
		b.jumpIf(b.binary(token.NEQ, left, b.integer(i+1)), true, other)
		b.jump(to)
		b.label(other)
	}
	b.label(exit)
}

func (b *builder) leaveLoopBody(to target) {
	body := b.loopBody
	body.exits = append(body.exits, to)
	b.store(b.lookup(body.state), b.integer(len(body.exits)))
	b.emit("goto %s", body.stop)
}
