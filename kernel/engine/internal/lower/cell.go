package lower

import (
	"go/ast"
	"go/constant"
	"go/types"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// steps lowers a cell's top level.
func (b *builder) steps(p *Program) {
	steps := p.unit.Steps
	for _, step := range steps {
		b.declareLabels([]ast.Stmt{step.Stmt})
	}
	finished := b.memory(intType, reflect.TypeFor[int](), unsafe.Pointer(p.progress))
	for i, step := range steps {
		switch {
		case step.Call != nil:
			b.at(step.Call.Decl.Name.Pos())
			b.calls(b.calling(b.instance(functionOf(step.Call.Global), nil)))
		case step.Stmt == p.unit.Shown:
			b.show(p.unit.Shown.X, p.unit.Quiet, p.shown)
		default:
			b.stmt(step.Stmt, "")
		}
		if check.DeclaresNames(step.Stmt) {
			b.emit("%s = %d", finished, i+1)
		}
	}
}

// countsBytes matches the functions whose first result nobody wants to see.
var countsBytes = regexp.MustCompile(`^fmt\.(Print|Fprint|Scan|Fscan|Sscan)`)

// show lowers the last expression. A trailing error fails the cell unless it is nil.
func (b *builder) show(e ast.Expr, quiet bool, shown *[]any) {
	defer b.at(focus(e))()
	if exact := oversized(b.info.Types[e]); exact != nil {
		if !quiet {
			*shown = []any{exact}
		}
		return
	}
	values := b.evalAll([]ast.Expr{e})
	if n := len(values) - 1; n >= 0 && types.Identical(values[n].typ, check.ErrorType) {
		b.raiseIfSet(b.operand(values[n]))
		values = values[:n]
	}
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if id := b.funcName(call.Fun); id != nil && countsBytes.MatchString(b.info.Uses[id].(*types.Func).FullName()) {
			return
		}
	}
	if len(values) > 0 && !quiet {
		b.calls(static(func(values []any) { *shown = values }, b.sliceOf(types.NewSlice(anyType), values)))
	}
}

// oversized returns the value of an untyped constant that its default type cannot hold, or nil.
func oversized(tv types.TypeAndValue) any {
	if tv.Value == nil || !has(tv.Type, types.IsUntyped) {
		return nil
	}
	switch exact := constant.Val(tv.Value).(type) {
	case *big.Int:
		return exact
	case *big.Float, *big.Rat:
		if x, _ := constant.Float64Val(tv.Value); math.IsInf(x, 0) || x == 0 && constant.Sign(tv.Value) != 0 {
			return exact
		}
	case int64:
		if tv.Type == types.Typ[types.UntypedRune] && int64(rune(exact)) != exact {
			return exact
		}
	}
	return nil
}
