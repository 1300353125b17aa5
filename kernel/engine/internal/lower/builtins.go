package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
	"github.com/quantcell/quantcell/kernel/engine/internal/std"
)

func (b *builder) builtinName(e *ast.CallExpr) string {
	if id, ok := ast.Unparen(e.Fun).(*ast.Ident); ok {
		if builtin, ok := b.info.Uses[id].(*types.Builtin); ok {
			return builtin.Name()
		}
	}
	return ""
}

// statementBuiltin prepares a built-in function that go and defer can call too.
func (b *builder) statementBuiltin(name string, e *ast.CallExpr) (callee, []types.Type) {
	args := b.evalAll(e.Args)
	switch name {
	case "panic":
		return static(rt.Panic, b.convert(args[0], anyType)), nil
	case "recover":
		return static(rt.Recover, value{text: flat.Frame, twin: rtypes.Word, class: fixed}).quiet(), []types.Type{anyType}
	case "print", "println":
		return static(std.Print(name == "println"), b.sliceOrNil(types.NewSlice(anyType), args)), nil
	case "close":
		return static(ops.Close(b.channelType(args[0].typ)), args[0]), nil
	case "delete":
		return static(ops.Delete(b.universe.Of(args[0].typ)), args[0], b.key(args[0], args[1])), nil
	case "clear":
		if _, isMap := args[0].typ.Underlying().(*types.Map); isMap {
			return static(ops.ClearMap(b.universe.Of(args[0].typ)), args[0]).quiet(), nil
		}
		return static(ops.ClearSlice(b.elements(args[0].typ)), args[0]).quiet(), nil
	}
	c := static(ops.Copy(b.elements(args[0].typ)), args[0], b.spread(args[1], args[0].typ)).quiet()
	if args[0].twin == b.elements(args[0].typ) {
		c = c.inline("copy(%s, %s)")
	}
	return c, []types.Type{intType}
}

// elements returns the slice of the twin of a slice type's element.
func (b *builder) elements(slice types.Type) reflect.Type {
	return reflect.SliceOf(b.twin(slice.Underlying().(*types.Slice).Elem()))
}

// spread returns the second argument of copy or append as a slice: it may be a string.
func (b *builder) spread(v value, slice types.Type) value {
	if has(v.typ, types.IsString) {
		return b.convertTo(v, slice)
	}
	return b.convert(v, slice)
}

// valueBuiltin lowers a built-in function that only gives a value, and must.
func (b *builder) valueBuiltin(e *ast.CallExpr) (value, bool) {
	if id := b.funcName(e.Fun); id != nil && b.notebook.Builtin(b.info.Uses[id]) == check.Must {
		args := b.evalAll(e.Args)
		for i, t := range check.Parts(b.typeOf(e.Fun).(*types.Signature).Params()) {
			args[i] = b.pin(b.convert(args[i], t))
		}
		b.raiseIfSet(args[len(args)-1])
		return tuple(args[:len(args)-1]), true
	}
	switch name := b.builtinName(e); name {
	case "new":
		v := value{}
		if !b.info.Types[e.Args[0]].IsType() {
			v = b.eval(e.Args[0])
		}
		boxed := b.allocate(rtypes.Deref(b.typeOf(e)))
		if v.typ != nil {
			b.store(boxed, v)
		}
		return b.address(boxed), true
	case "make":
		return b.make(b.typeOf(e), b.evalAll(e.Args[1:])), true
	case "len", "cap":
		return b.measure(name, b.eval(e.Args[0])), true
	case "append":
		return b.append(b.typeOf(e), b.evalAll(e.Args), e.Ellipsis.IsValid()), true
	case "min", "max":
		return b.extreme(name, b.typeOf(e), b.evalAll(e.Args)), true
	case "complex", "real", "imag":
		return b.complexPart(name, b.typeOf(e), b.evalAll(e.Args)), true
	}
	return value{}, false
}

// raiseIfSet fails the cell if an error is not nil.
func (b *builder) raiseIfSet(err value) {
	passed := b.newLabel()
	b.jumpIf(b.equality(token.EQL, err, b.zero(types.Typ[types.UntypedNil])), true, passed)
	b.calls(static(rt.Raise, err))
	b.label(passed)
}

func (b *builder) make(t types.Type, sizes []value) value {
	for i := range sizes {
		sizes[i] = b.toInt(sizes[i])
	}
	if len(sizes) == 0 {
		sizes = append(sizes, b.integer(0))
	}
	switch t.Underlying().(type) {
	case *types.Map:
		return b.call(static(ops.MakeMap(b.universe.Of(t)), sizes[0]), t)
	case *types.Chan:
		return b.call(static(ops.MakeChan(b.channelType(t)), sizes[0]), t)
	}
	return b.call(static(ops.MakeSlice(b.elements(t)), sizes[0], sizes[len(sizes)-1]), t)
}

func (b *builder) measure(name string, x value) value {
	switch x.typ.Underlying().(type) {
	case *types.Map:
		return b.call(static(ops.Len(b.universe.Of(x.typ)), x).quiet(), intType)
	case *types.Chan:
		if name == "cap" {
			return b.call(static(ops.Cap, x).quiet(), intType)
		}
		return b.call(static(ops.Len(b.channelType(x.typ)), x).quiet(), intType)
	case *types.Slice:
		return b.copy(b.op(intType, "%s(%s)", name, b.variable(x)))
	}
	return b.length(x)
}

func (b *builder) append(t types.Type, args []value, spread bool) value {
	s := b.convert(args[0], t)
	if spread {
		return b.call(static(ops.AppendSlice(b.elements(t)), s, b.spread(args[1], t)), t)
	}
	added := args[1:]
	if len(added) == 0 {
		return s
	}
	for i, v := range added {
		added[i] = b.pin(b.convert(v, t.Underlying().(*types.Slice).Elem()))
	}
	s = b.variable(s)
	i := b.length(s)
	var longer value
	if extend := static(ops.Extend(b.elements(t)), s, b.integer(len(added))); s.twin == b.elements(t) {
		longer = b.cut(s, b.integer(0), b.copy(b.binary(token.ADD, i, b.integer(len(added)))), "cap", extend)
	} else {
		longer = b.call(extend, t)
	}
	for n, v := range added {
		if n > 0 {
			b.emit("%s = %s + 1", i, i)
		}
		b.store(b.element(longer, i), v)
	}
	return longer
}

func (b *builder) extreme(name string, t types.Type, args []value) value {
	result := b.copy(args[0].as(t))
	for _, v := range args[1:] {
		if has(t, types.IsFloat) { // NaN and -0 have rules of their own
			helper := map[string][2]any{
				"min": {func(x, y float32) float32 { return min(x, y) }, func(x, y float64) float64 { return min(x, y) }},
				"max": {func(x, y float32) float32 { return max(x, y) }, func(x, y float64) float64 { return max(x, y) }},
			}[name][result.twin.Size()/8]
			result = b.call(static(helper, result, v).quiet().inline(name+"(%s, %s)"), t)
			continue
		}
		keep := b.newLabel()
		b.jumpIf(b.binary(map[string]token.Token{"min": token.LEQ, "max": token.GEQ}[name], result, v), true, keep)
		b.store(result, v)
		b.label(keep)
	}
	return result
}

func (b *builder) complexPart(name string, t types.Type, args []value) value {
	helpers := map[string][2]any{
		"complex": {func(x, y float32) complex64 { return complex(x, y) }, func(x, y float64) complex128 { return complex(x, y) }},
		"real":    {func(z complex64) float32 { return real(z) }, func(z complex128) float64 { return real(z) }},
		"imag":    {func(z complex64) float32 { return imag(z) }, func(z complex128) float64 { return imag(z) }},
	}[name]
	format, helper := name+"(%s)", helpers[1]
	if name == "complex" {
		format = name + "(%s, %s)"
	}
	if kind := b.twin(t).Kind(); kind == reflect.Float32 || kind == reflect.Complex64 {
		helper = helpers[0]
	}
	return b.call(static(helper, args...).quiet().inline(format), t)
}
