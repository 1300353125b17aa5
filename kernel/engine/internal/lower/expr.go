package lower

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// hoist evaluates, from left to right, the parts of expressions that can have
// effects. As in the Go compiler, variables are read after all of them.
func (b *builder) hoist(exprs ...ast.Expr) {
	for _, root := range exprs {
		if root == nil {
			continue
		}
		ast.Inspect(root, func(n ast.Node) bool {
			e, ok := n.(ast.Expr)
			if _, literal := n.(*ast.BasicLit); !ok || literal {
				return false
			}
			if _, done := b.hoisted[e]; done || b.info.Types[e].Value != nil || b.info.Types[e].IsType() {
				return false
			}
			if !b.hasEffects(e) {
				_, isFunc := e.(*ast.FuncLit)
				return !isFunc
			}
			b.hoisted[e] = b.pin(b.expr(e))
			return false
		})
	}
}

func (b *builder) hasEffects(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.CallExpr:
		return !b.info.Types[e.Fun].IsType()
	case *ast.UnaryExpr:
		return e.Op == token.ARROW
	case *ast.BinaryExpr:
		return e.Op == token.LAND || e.Op == token.LOR
	case *ast.SliceExpr, *ast.TypeAssertExpr:
		return true
	}
	return false
}

// eval lowers an expression that is evaluated on its own.
func (b *builder) eval(e ast.Expr) value {
	b.hoist(e)
	return b.expr(e)
}

// evalAll lowers a list of expressions, or the results of the one call in it.
func (b *builder) evalAll(exprs []ast.Expr) []value {
	b.hoist(exprs...)
	var values []value
	for _, e := range exprs {
		v := b.expr(e)
		if v.typ == nil {
			return v.parts
		}
		if len(exprs) > 1 {
			v = b.operand(v)
		}
		values = append(values, v)
	}
	return values
}

// expr lowers an expression whose effects have been hoisted, or one that has effects itself.
func (b *builder) expr(e ast.Expr) value {
	if v, ok := b.hoisted[e]; ok {
		return v
	}
	defer b.at(focus(e))()
	if tv := b.info.Types[e]; tv.Value != nil {
		return b.constant(tv.Value, b.typeOf(e))
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return b.expr(e.X)
	case *ast.Ident:
		return b.identifier(e)
	case *ast.FuncLit:
		return b.literalFunc(e)
	case *ast.CompositeLit:
		return b.composite(e)
	case *ast.SelectorExpr:
		return b.selector(e)
	case *ast.IndexListExpr:
		return b.expr(e.X)
	case *ast.IndexExpr:
		if b.funcName(e) != nil {
			return b.expr(e.X)
		}
		return b.index(e)
	case *ast.SliceExpr:
		return b.slice(e)
	case *ast.StarExpr:
		return b.deref(b.expr(e.X))
	case *ast.TypeAssertExpr:
		return b.assertOrPanic(b.eval(e.X), b.typeOf(e.Type))
	case *ast.CallExpr:
		return b.callExpr(e)
	case *ast.UnaryExpr:
		return b.unary(e)
	case *ast.BinaryExpr:
		if b.hasEffects(e) {
			return b.truth(func(otherwise string) { b.branch(e, false, otherwise) }).as(b.typeOf(e))
		}
		return b.binary(e.Op, b.operand(b.expr(e.X)), b.operand(b.expr(e.Y))).as(b.typeOf(e))
	}
	refuse("this kind of expression is not supported")
	return value{}
}

// focus returns where a traceback's marker points for e.
func focus(e ast.Expr) token.Pos {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return e.OpPos
	case *ast.IndexExpr:
		return e.Lbrack
	case *ast.SliceExpr:
		return e.Lbrack
	case *ast.SelectorExpr:
		return e.Sel.Pos()
	case *ast.TypeAssertExpr:
		return e.Lparen
	case *ast.CallExpr:
		if _, literal := ast.Unparen(e.Fun).(*ast.FuncLit); literal {
			return e.Lparen
		}
		return focus(e.Fun)
	}
	return e.Pos()
}

func (b *builder) identifier(id *ast.Ident) value {
	switch obj := b.info.Uses[id].(type) {
	case *types.Var:
		return b.lookup(obj)
	case *types.Func:
		t := obj.Type()
		if instance, generic := b.info.Instances[id]; generic {
			t = instance.Type
		}
		return b.funcValue(b.namedFunc(id)).as(b.subst.Apply(t))
	case *types.Nil:
		return b.zero(types.Typ[types.UntypedNil])
	}
	refuse("%s cannot be used as a value", id.Name)
	return value{}
}

func (b *builder) selector(e *ast.SelectorExpr) value {
	selection := b.info.Selections[e]
	switch {
	case selection == nil:
		return b.identifier(e.Sel)
	case selection.Kind() == types.MethodVal:
		return b.methodValue(e)
	case selection.Kind() == types.MethodExpr:
		return b.methodExpr(e)
	}
	v := b.expr(e.X)
	for _, i := range selection.Index() {
		v = b.field(v, rtypes.Deref(v.typ).Underlying().(*types.Struct).Field(i))
	}
	return v
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

func (b *builder) notNil(word value) value {
	word = b.variable(word)
	b.guard(word.text+" == nil", "", ops.NilFault)
	return word
}

func (b *builder) deref(p value) value { return b.through(b.notNil(p), rtypes.Deref(p.typ)) }

// field selects from a struct, or through a pointer to one.
func (b *builder) field(v value, field *types.Var) value {
	if isPointer(v.typ) {
		v = b.deref(v)
	}
	f := rtypes.FieldOf(b.universe.Of(v.typ), field.Name())
	if v.pointer != "" && isBig(f.Type) {
		return b.through(b.offset(b.address(v), int(f.Offset)), field.Type())
	}
	return b.part(v, f.Index[0], field.Type())
}

// part returns field i of the twin of v.
func (b *builder) part(v value, i int, t types.Type) value {
	v = b.variable(v)
	return value{text: fmt.Sprintf("%s.F%d", cmp.Or(v.pointer, v.text), i), typ: t, twin: v.twin.Field(i).Type, class: v.class, root: v.root}
}

func (b *builder) offset(p value, bytes int) value {
	return b.call(static(ops.Offset, p, b.integer(bytes)).quiet().inline("unsafe.Add(%s, %s)"), wordType)
}

func (b *builder) unary(e *ast.UnaryExpr) value {
	switch e.Op {
	case token.ARROW:
		return b.receive(b.eval(e.X))[0]
	case token.AND:
		if literal, ok := ast.Unparen(e.X).(*ast.CompositeLit); ok {
			return b.address(b.compositeOnHeap(literal, b.typeOf(literal)))
		}
		return b.address(b.expr(e.X))
	case token.ADD:
		return b.expr(e.X)
	}
	return b.op(b.typeOf(e), "%s%s", e.Op, b.variable(b.expr(e.X)))
}

func (b *builder) receive(c value) []value {
	elem := c.typ.Underlying().(*types.Chan).Elem()
	return b.calls(static(ops.Receive(b.channelType(c.typ)), c), elem, boolType)
}

func (b *builder) channelType(t types.Type) reflect.Type {
	return ops.TwoWay(b.universe.Of(t.Underlying().(*types.Chan).Elem()))
}
