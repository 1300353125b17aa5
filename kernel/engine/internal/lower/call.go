package lower

import (
	"fmt"
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
	"github.com/quantcell/quantcell/kernel/engine/internal/std"
)

// A callee is a call that is ready to be made, deferred or started.
type callee struct {
	// The function is one of these.
	code    unsafe.Pointer
	slot    *flat.Slot
	dynamic value

	args     []value
	outputs  []reflect.Type // the results of a helper; others' follow from their types
	safe     bool           // it neither panics nor calls back, so it needs no site
	formula  bool           // it only computes its results
	slow     bool           // an interrupt may have come meanwhile
	compiled string         // the format, over args, of what the compiler does instead
	operator reflect.Type   // the conversion that yaegi does instead
}

// static returns the call of a helper.
func static(helper any, args ...value) callee {
	return callee{code: abi.FuncPointer(helper), args: args, outputs: slices.Collect(reflect.TypeOf(helper).Outs())}
}

func (c callee) quiet() callee {
	c.safe = true
	return c
}

func (c callee) inline(format string) callee {
	c.compiled = format
	return c
}

// twinSignature settles c's arguments and returns the signature by which it is called.
func (b *builder) twinSignature(c *callee, results []types.Type) reflect.Type {
	var in, out []reflect.Type
	c.args = slices.Clone(c.args)
	for i, arg := range c.args {
		c.args[i] = b.operand(arg)
		in = append(in, arg.twin)
	}
	for _, t := range results {
		out = append(out, b.twin(t))
	}
	for _, t := range c.outputs[min(len(out), len(c.outputs)):] {
		out = append(out, rtypes.Twin(t))
	}
	return rtypes.FuncOf(in, out, false)
}

// call makes a call that has one result.
func (b *builder) call(c callee, result types.Type) value { return b.calls(c, result)[0] }

// calls makes a call and returns its results.
func (b *builder) calls(c callee, resultTypes ...types.Type) []value {
	sig := b.twinSignature(&c, resultTypes)
	var function string
	switch {
	case c.slot != nil:
		function = b.copy(b.memory(nil, sig, c.slot.Slot())).text
	case c.code != nil:
		function = b.out.Constant(abi.ValueAt(sig, c.code))
	default:
		function = b.reinterpret(b.notNil(c.dynamic), sig).text
	}
	var results []value
	for i := range sig.NumOut() {
		results = append(results, b.temp(nil, sig.Out(i)))
		if i < len(resultTypes) {
			results[i].typ = resultTypes[i]
		}
	}
	assign := ""
	if len(results) > 0 {
		assign = join(results) + " = "
	}
	interpreted, compiled := fmt.Sprintf("%s%s(%s)", assign, function, join(c.args)), ""
	if c.operator != nil {
		interpreted = fmt.Sprintf("%sfloat64(%s(%s))", assign, b.out.TypeName(c.operator), b.variable(c.args[0]))
	}
	if c.compiled != "" {
		var args []any
		for _, arg := range c.args {
			args = append(args, arg)
		}
		compiled = assign + fmt.Sprintf(c.compiled, args...)
	}
	if b.out.Acts = b.out.Acts || !c.formula; !c.safe {
		b.mark()
	}
	if b.emitBoth(interpreted, compiled); c.slow {
		b.poll(rt.PollAfterCall)
	}
	return results
}

func join(values []value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.text
	}
	return strings.Join(texts, ", ")
}

// funcValue returns the function of c as a word.
func (b *builder) funcValue(c callee) value {
	switch {
	case c.slot != nil:
		return b.memory(wordType, rtypes.Word, c.slot.Slot())
	case c.code != nil:
		return b.symbol(wordType, c.code)
	}
	return c.dynamic
}

func (b *builder) callExpr(e *ast.CallExpr) value {
	if b.info.Types[e.Fun].IsType() {
		return b.convertTo(b.expr(e.Args[0]), b.typeOf(e))
	}
	if v, ok := b.valueBuiltin(e); ok {
		return v
	}
	c, results := b.prepare(e)
	return tuple(b.calls(c, results...)[:len(results)])
}

func tuple(values []value) value {
	if len(values) == 1 {
		return values[0]
	}
	return value{parts: values}
}

// prepare evaluates the function and the arguments of a call.
func (b *builder) prepare(e *ast.CallExpr) (c callee, results []types.Type) {
	if name := b.builtinName(e); name != "" {
		return b.statementBuiltin(name, e)
	}
	b.hoist(e.Fun)
	b.hoist(e.Args...)
	sig := b.typeOf(e.Fun).Underlying().(*types.Signature)
	selector, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if id := b.funcName(e.Fun); id != nil {
		c = b.namedFunc(id)
	} else if s := b.info.Selections[selector]; s != nil && s.Kind() == types.MethodVal {
		c = b.method(b.expr(selector.X), s.Obj(), sig)
	} else {
		c = callee{dynamic: b.operand(b.expr(e.Fun)), slow: true}
	}

	args, fixed := b.evalAll(e.Args), sig.Params().Len()
	if sig.Variadic() && !e.Ellipsis.IsValid() {
		fixed--
		rest := b.sliceOrNil(sig.Params().At(fixed).Type(), args[fixed:])
		args = append(args[:fixed:fixed], rest)
	}
	for i, arg := range args {
		c.args = append(c.args, b.operand(b.convert(arg, sig.Params().At(i).Type())))
	}
	return c, check.Parts(sig.Results())
}

// funcName returns the name of the declared function that e is or instantiates, or nil.
func (b *builder) funcName(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return b.funcName(e.X)
	case *ast.IndexListExpr:
		return b.funcName(e.X)
	case *ast.SelectorExpr:
		if b.info.Selections[e] == nil {
			return b.funcName(e.Sel)
		}
	case *ast.Ident:
		if _, ok := b.info.Uses[e].(*types.Func); ok {
			return e
		}
	}
	return nil
}

func (b *builder) namedFunc(id *ast.Ident) callee {
	obj := b.info.Uses[id].(*types.Func)
	var args []types.Type
	for arg := range b.info.Instances[id].TypeArgs.Types() {
		args = append(args, b.subst.Apply(arg))
	}
	switch {
	case b.notebook.Builtin(obj) == check.Must:
		refuse("must can only be called on the spot: wrap it in a function literal")
	case obj.Pkg() == b.notebook.Package:
		return b.calling(b.instance(functionOf(b.globals[obj]), args))
	case len(args) > 0:
		if code := compiledInstance(obj, b.signature(b.subst.Apply(b.info.Instances[id].Type).(*types.Signature))); code != nil {
			return callee{code: code, slow: true}
		}
		return b.calling(b.instance(b.standIn(obj), args))
	case obj.Pkg().Path() == rtypes.PreludePath:
		return callee{code: preludeHelper(obj), slow: true}
	}
	if replacement := std.Replacement(obj.FullName()); replacement != nil {
		return callee{code: abi.FuncPointer(replacement), slow: true}
	}
	c := callee{code: abi.FuncPointer(b.universe.Symbol(obj).Interface()), slow: true}
	if obj.Pkg().Path() == "math" {
		c.safe, c.slow, c.formula = true, false, true
		c.compiled = "math." + obj.Name() + "(" + strings.Repeat("%s, ", obj.Signature().Params().Len()) + ")"
		c.operator = flat.Operator(obj.Name())
	}
	return c
}

func (b *builder) calling(slot *flat.Slot) callee {
	if !slices.Contains(b.out.Calls, slot) {
		b.out.Calls = append(b.out.Calls, slot)
	}
	return callee{slot: slot}
}

// method returns the call of a method on v, with the receiver as its first argument.
func (b *builder) method(v value, selected types.Object, sig *types.Signature) callee {
	obj, index, _ := types.LookupFieldOrMethod(renewed(v.typ), true, selected.Pkg(), selected.Name())
	method, ok := obj.(*types.Func)
	if !ok || !types.Identical(method.Type(), sig) {
		refuse("the method %s has changed since this generic code was declared: run its cell again", selected.Name())
	}
	route := b.universe.RouteTo(v.typ, method, index)
	for _, field := range route.Fields {
		v = b.field(v, field)
	}
	switch pointer := isPointer(v.typ); {
	case route.Pointer && !pointer:
		v = b.address(v)
	case !route.Pointer && pointer:
		v = b.deref(v)
	}
	if types.IsInterface(route.Owner) {
		v = b.variable(v)
		entry := b.offset(b.notNil(b.part(v, 0, wordType)), abi.MethodOffset(rtypes.MethodIndex(route.Owner, method)))
		return callee{dynamic: entry, args: []value{b.part(v, 1, wordType)}, slow: true}
	}
	c, owner := callee{slow: true}, route.Owner.(*types.Named)
	if b.universe.IsOwn(owner) {
		c = b.calling(b.methodSlot(owner, method))
	} else {
		c.code = b.methodCode(owner, method, route.Pointer)
	}
	c.args = []value{b.operand(v)}
	return c
}

// renewed returns t with the methods that it has now.
func renewed(t types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return check.Renew(t)
	case *types.Pointer:
		return types.NewPointer(renewed(t.Elem()))
	}
	return t
}

func (b *builder) methodValue(e *ast.SelectorExpr) value {
	sig := b.typeOf(e).(*types.Signature)
	c := b.method(b.expr(e.X), b.info.Selections[e].Obj(), sig)
	return b.call(static(ops.Bind(b.signature(sig, c.args[0].twin)), b.funcValue(c), c.args[0]).quiet(), sig)
}

// methodExpr lowers T.M as a function that calls the method on its first argument.
func (b *builder) methodExpr(e *ast.SelectorExpr) value {
	sig := b.typeOf(e).(*types.Signature)
	params, results := slices.Collect(sig.Params().Variables()), check.Parts(sig.Results())
	inner := b.newBuilder(b, types.ExprString(e), e.Pos())
	inner.function(e, sig, func() {
		plain := types.NewSignatureType(nil, nil, nil, types.NewTuple(params[1:]...), sig.Results(), sig.Variadic())
		c := inner.method(inner.lookup(params[0]), b.info.Selections[e].Obj(), plain)
		for _, param := range params[1:] {
			c.args = append(c.args, inner.lookup(param))
		}
		inner.returnValues(inner.calls(c, results...))
	})
	return b.closure(inner, sig)
}

// postpone lowers a go or defer statement.
func (b *builder) postpone(call *ast.CallExpr, deferred bool) {
	defer b.at(focus(call))()
	c, results := b.prepare(call)
	sig := b.twinSignature(&c, results)
	frame, helper := value{text: flat.Frame, twin: rtypes.Word, class: fixed}, ops.Go(sig)
	if deferred {
		b.learned = b.learned || !b.defers[b.node]
		b.defers[b.node] = true
		if helper = ops.Defer(sig, c.code != nil); b.frame != nil && b.owner != b {
			frame = b.lookup(b.frame)
		}
	} else if c.code == nil && c.slot == nil {
		c.dynamic = b.notNil(c.dynamic)
	}
	b.calls(static(helper, append([]value{frame, b.funcValue(c)}, c.args...)...))
}
