package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"

	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
)

func has(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

func isNil(v value) bool { return v.typ == types.Typ[types.UntypedNil] }

// binary applies an operator other than && and || to two operands.
func (b *builder) binary(op token.Token, x, y value) value {
	switch op {
	case token.EQL, token.NEQ:
		return b.equality(op, x, y)
	case token.SHL, token.SHR:
		y = b.shiftCount(y)
	case token.QUO, token.REM:
		if has(y.typ, types.IsInteger) && (y.known == nil || constant.Sign(y.known) == 0) {
			y = b.variable(y)
			b.guard(fmt.Sprintf("%s == %s", y, b.zero(y.typ)), "", ops.DivideFault)
		}
	}
	if y.class == symbol {
		x = b.variable(x)
	}
	if op.Precedence() == token.LSS.Precedence() {
		return b.op(boolType, "%s %s %s", x, op, y)
	}
	result := b.op(x.typ, "%s %s %s", x, op, y)
	if op == token.MUL && has(x.typ, types.IsFloat) { // round, as yaegi does, rather than fuse with a sum
		result.compiled = fmt.Sprintf("%s(%s)", x.twin, result)
	}
	return result
}

func (b *builder) shiftCount(count value) value {
	unsigned := types.Typ[types.Uint64]
	if count.known != nil && constant.Sign(count.known) >= 0 {
		return b.constant(count.known, unsigned)
	}
	if count = b.variable(count); !has(count.typ, types.IsUnsigned) {
		b.guard(fmt.Sprintf("%s < %s", count, b.zero(count.typ)), "", ops.ShiftFault)
	}
	return b.operand(b.convertTo(count, unsigned))
}

func (b *builder) equality(op token.Token, x, y value) value {
	if isNil(x) {
		x, y = y, x
	}
	var equal value
	switch {
	case isNil(y) && types.IsInterface(x.typ):
		return b.op(boolType, "%s %s nil", b.part(x, 0, wordType), op)
	case isNil(y):
		return b.op(boolType, "%s %s nil", b.variable(x), op)
	case types.IsInterface(x.typ) || types.IsInterface(y.typ):
		common := y.typ
		if types.AssignableTo(y.typ, x.typ) && types.IsInterface(x.typ) {
			common = x.typ
		}
		x, y = b.operand(b.convert(x, common)), b.operand(b.convert(y, common))
		equal = b.call(static(b.iface(x.typ).Equal(), x, y), boolType)
	case x.twin.Kind() == reflect.Struct || x.twin.Kind() == reflect.Array:
		equal = b.call(static(ops.Equal(b.universe.Of(x.typ)), x, y), boolType)
	default:
		if y.class == symbol {
			x = b.variable(x)
		}
		return b.op(boolType, "%s %s %s", x, op, y)
	}
	if op == token.NEQ {
		return b.op(boolType, "!%s", equal)
	}
	return equal
}

// truth returns whether the code that test emits falls through, rather than jumping to otherwise.
func (b *builder) truth(test func(otherwise string)) value {
	result, otherwise := b.copy(b.symbol(boolType, false)), b.newLabel()
	test(otherwise)
	b.store(result, b.symbol(boolType, true))
	b.label(otherwise)
	return result
}

// branch jumps to a label if the condition is as wanted.
func (b *builder) branch(condition ast.Expr, want bool, label string) {
	defer b.scope()()
	condition = ast.Unparen(condition)
	if c := b.info.Types[condition].Value; c != nil {
		if constant.BoolVal(c) == want {
			b.emit("goto %s", label)
		}
		return
	}
	defer b.at(focus(condition))()
	if e, ok := condition.(*ast.UnaryExpr); ok && e.Op == token.NOT {
		b.branch(e.X, !want, label)
		return
	}
	e, ok := condition.(*ast.BinaryExpr)
	switch {
	case !ok:
		b.jumpIf(b.eval(condition), want, label)
	case e.Op == token.LOR && want || e.Op == token.LAND && !want:
		b.branch(e.X, want, label)
		b.branch(e.Y, want, label)
	case e.Op == token.LOR || e.Op == token.LAND:
		decided := b.newLabel()
		b.branch(e.X, !want, decided)
		b.branch(e.Y, want, label)
		b.label(decided)
	default:
		b.hoist(e)
		x, y, op := b.operand(b.expr(e.X)), b.operand(b.expr(e.Y)), e.Op
		if !want && (op == token.EQL || op == token.NEQ || !has(x.typ, types.IsFloat)) { // NaN is neither less nor not less
			op, want = opposite[op], true
		}
		b.jumpIf(b.binary(op, x, y), want, label)
	}
}

var opposite = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

func (b *builder) jumpIf(condition value, want bool, label string) {
	if condition.class != operation {
		condition = b.named(condition)
	}
	if want {
		b.emit("if %s { goto %s }", condition, label)
		return
	}
	skip := b.newLabel()
	b.emit("if %s { goto %s }", condition, skip)
	b.emit("goto %s", label)
	b.label(skip)
}
