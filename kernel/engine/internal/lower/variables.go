package lower

import (
	"context"
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// Variable returns the memory of a notebook's variable, as its own type.
func (l *Lowerer) Variable(g *check.Global) reflect.Value {
	t := l.universe.Of(g.Object.Type())
	if _, isFunc := types.Unalias(g.Object.Type()).(*types.Signature); isFunc { // a function may take its place
		fresh := g.State == nil
		slot := l.instance(functionOf(g), nil)
		if fresh {
			slot.Set(nil)
		}
		return reflect.NewAt(t, slot.Slot()).Elem()
	}
	if g.State == nil {
		g.State = reflect.New(t).UnsafePointer()
	}
	return reflect.NewAt(t, g.State.(unsafe.Pointer)).Elem()
}

// box notes that v must live on the heap, because it is captured or its address is taken.
func (j *job) box(v *types.Var) {
	j.learned = j.learned || !j.boxed[v]
	j.boxed[v] = true
}

// lookup returns the place of a variable.
func (b *builder) lookup(v *types.Var) value {
	if p, ok := b.vars[v]; ok {
		return p
	}
	t := b.subst.Apply(v.Type())
	switch {
	case b.notebook.Builtin(v) == check.Context:
		return b.call(static(currentContext), t)
	case v.Pkg() != nil && v.Pkg() != b.notebook.Package && v.Pkg().Path() != rtypes.PreludePath:
		return b.memory(t, b.twin(t), b.universe.Symbol(v).Addr().UnsafePointer())
	case b.globals[v] != nil:
		return b.memory(t, b.twin(t), b.Variable(b.globals[v]).Addr().UnsafePointer())
	case b.parent == nil:
		refuse("%s is not in scope here", v.Name())
	}
	b.box(v)
	pointer := flat.Var{Name: b.newName("c"), Type: reflect.PointerTo(b.twin(t))}
	b.out.Captured, b.captured = append(b.out.Captured, pointer), append(b.captured, v)
	b.vars[v] = pointee(pointer.Name, t, b.twin(t))
	return b.vars[v]
}

func currentContext() context.Context { return rt.Current().Context() }

// declare begins the life of a variable and returns its place, which may hold anything.
func (b *builder) declare(v *types.Var) value {
	if b.globals[v] != nil {
		return b.lookup(v)
	}
	t := b.subst.Apply(v.Type())
	twin := b.twin(t)
	if !b.boxed[v] && !isBig(twin) {
		b.vars[v] = value{text: b.newLocal(twin), typ: t, twin: twin, class: place, root: v}
		return b.vars[v]
	}
	b.vars[v] = pointee(b.newLocal(reflect.PointerTo(twin)), t, twin)
	b.emit("%s = new(%s)", b.vars[v].pointer, b.out.TypeName(twin))
	return b.vars[v]
}

func (b *builder) declareZero(v *types.Var) {
	if p := b.declare(v); p.pointer == "" || b.globals[v] != nil {
		b.store(p, b.zero(p.typ))
	}
}

// hiddenVar declares a variable of the lowering's own that closures can capture.
func (b *builder) hiddenVar(initial value) *types.Var {
	v := types.NewVar(b.pos, nil, "", initial.typ)
	b.boxed[v] = true
	b.store(b.declare(v), initial)
	return v
}

// parameter adds a parameter to the flat function.
func (b *builder) parameter(t types.Type) value {
	p := value{text: b.newName("p"), typ: t, twin: b.twin(t), class: fixed}
	b.out.Params = append(b.out.Params, flat.Var{Name: p.text, Type: p.twin})
	return p
}

// function lowers a whole function: its parameters, what body emits, and its return.
func (b *builder) function(node ast.Node, sig *types.Signature, body func()) {
	b.activation = &activation{owner: b, node: node, exit: target{b, b.newLabel()}, labels: map[string]target{}}
	b.out.Defers = b.defers[node]
	params := slices.Collect(sig.Params().Variables())
	var receiver []reflect.Type
	if sig.Recv() != nil {
		params = slices.Insert(params, 0, sig.Recv())
		receiver = append(receiver, b.twin(b.subst.Apply(sig.Recv().Type())))
	}
	b.out.Signature = b.signature(b.subst.Apply(sig).(*types.Signature), receiver...)
	for _, v := range params {
		p := b.parameter(b.subst.Apply(v.Type()))
		if b.boxed[v] {
			b.store(b.declare(v), p)
		} else {
			p.class, p.root = place, v
			b.vars[v] = p
		}
	}
	var copies [][2]value
	for v := range sig.Results().Variables() {
		t := b.subst.Apply(v.Type())
		r := value{text: b.newName("r"), typ: t, twin: b.twin(t), class: place, root: v}
		result := flat.Var{Name: r.text, Type: r.twin}
		switch {
		case b.out.Defers:
			b.vars[v], result.Type = pointee(r.text, t, r.twin), reflect.PointerTo(r.twin)
		case b.boxed[v]:
			copies = append(copies, [2]value{r, b.declare(v)})
		default:
			b.vars[v] = r
		}
		b.out.Results, b.results = append(b.out.Results, result), append(b.results, v)
	}
	body()
	b.label(b.exit.label)
	for _, c := range copies {
		b.store(c[0], c[1])
	}
}

// closure returns the func value of a function that b has lowered inside itself.
func (b *builder) closure(inner *builder, t types.Type) value {
	if len(inner.captured) == 0 {
		return b.symbol(t, inner.out.Close())
	}
	rtypes.FuncOf(slices.Repeat([]reflect.Type{rtypes.Word}, len(inner.captured)+len(inner.out.Params)+len(inner.out.Results)), nil, false)
	var env []value
	for _, v := range inner.captured {
		env = append(env, b.address(b.lookup(v)))
	}
	return b.call(static(inner.out.Close, b.sliceOf(types.NewSlice(wordType), env)).quiet(), t)
}

func (b *builder) literalFunc(e *ast.FuncLit) value {
	name := "a function literal"
	if b.owner.out.Name != "" && !strings.HasPrefix(b.owner.out.Name, name) {
		name += " in " + b.owner.out.Name
	}
	inner := b.newBuilder(b, name, e.Pos())
	if b.topLevel {
		b.noteLiteral(e, inner.out)
	}
	inner.function(e, b.info.TypeOf(e).(*types.Signature), func() { inner.block(e.Body.List) })
	return b.closure(inner, b.typeOf(e))
}
