package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"

	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

func (b *builder) index(e *ast.IndexExpr) value {
	x := b.operand(b.expr(e.X))
	if _, isMap := x.typ.Underlying().(*types.Map); isMap {
		return b.lookupKey(x, b.expr(e.Index))[0]
	}
	if isPointer(x.typ) {
		x = b.deref(x)
	}
	i, fault := b.toInt(b.expr(e.Index)), ops.IndexFault
	if has(b.typeOf(e.Index), types.IsUnsigned) {
		fault = ops.UnsignedIndexFault
	}
	b.checkIndex(x, i, fault)
	return b.element(x, i)
}

// A knownLength saves reading a local slice's length again, and checking a constant index twice.
type knownLength struct {
	value
	valid   bool
	atLeast int64
}

func (b *builder) checkIndex(x, i value, fault func(site int32, index, length int)) {
	known := &knownLength{}
	if x.root != nil && x.isName() && x.twin.Kind() == reflect.Slice {
		if b.lengths[x.text] == nil {
			twin := b.twin(intType)
			b.lengths[x.text] = &knownLength{value: value{text: b.newLocal(twin), typ: intType, twin: twin, class: fixed}}
		}
		if known = b.lengths[x.text]; !known.valid {
			b.emit("%s = len(%s)", known, x)
			known.valid, known.atLeast = true, 0
		}
	} else {
		known.value = b.length(x)
	}
	condition := fmt.Sprintf("%s < 0 || %[1]s >= %s", i, known)
	if i.known != nil {
		index, _ := constant.Int64Val(i.known)
		if known.class == symbol || index < known.atLeast { // go/types has compared two constants
			return
		}
		condition, known.atLeast = fmt.Sprintf("%s >= %s", i, known), index+1
	}
	b.guard(condition, fmt.Sprintf("uint(%s) >= uint(%s)", i, known), fault, i.text, known.text)
}

// toInt converts an index or a size of any integer type.
func (b *builder) toInt(v value) value {
	if v.known != nil {
		return b.constant(constant.ToInt(v.known), intType)
	}
	return b.named(b.convertTo(v, intType))
}

// length returns len of an array, slice or string.
func (b *builder) length(x value) value {
	if array, ok := rtypes.Deref(x.typ).Underlying().(*types.Array); ok {
		return b.integer(int(array.Len()))
	}
	if x.known != nil {
		return b.integer(len(constant.StringVal(x.known)))
	}
	return b.copy(b.op(intType, "len(%s)", b.variable(x)))
}

// element returns x[i], for an i that is in range.
func (b *builder) element(x, i value) value {
	x = b.variable(x)
	result := value{class: place}
	switch t := x.typ.Underlying().(type) {
	case *types.Slice:
		result.typ = t.Elem()
		if x = b.reinterpret(x, reflect.SliceOf(b.twin(t.Elem()))); isBig(x.twin.Elem()) {
			first := b.call(static(ops.ArrayOf(0), x).quiet(), wordType)
			return b.through(b.elementAddress(first, i, t.Elem()), t.Elem())
		}
	case *types.Array:
		result.typ, result.class, result.root = t.Elem(), x.class, x.root
		if t.Len() == 0 { // out of reach, but it must compile
			return b.allocate(t.Elem())
		}
		if array := x; x.pointer != "" {
			result.locate = func() value { return b.elementAddress(b.address(array), i, t.Elem()) }
			if isBig(x.twin.Elem()) {
				return b.through(result.locate(), t.Elem())
			}
			// yaegi indexes through a pointer only if the source spells its type
			x = b.named(value{text: x.pointer, twin: reflect.PointerTo(x.twin), class: pointerClass(x.pointer)})
		}
	default:
		result.typ = types.Typ[types.Byte]
	}
	result.text, result.twin = fmt.Sprintf("%s[%s]", x.primary(), i), b.twin(result.typ)
	return result
}

func pointerClass(pointer string) class {
	if pointer[0] == 'Q' {
		return symbol
	}
	return fixed
}

func (b *builder) elementAddress(first, i value, t types.Type) value {
	size := b.twin(t).Size()
	return b.call(static(ops.Element(size), first, i).quiet().inline(fmt.Sprintf("unsafe.Add(%%s, %%s*%d)", size)), wordType)
}

func (b *builder) slice(e *ast.SliceExpr) value {
	b.hoist(e.X, e.Low, e.High, e.Max)
	x, t := b.operand(b.expr(e.X)), b.typeOf(e)
	if _, isArray := x.typ.Underlying().(*types.Array); isArray {
		x = b.address(x)
	}
	bounds := []value{b.integer(0), {}, b.integer(0)}
	for i, bound := range []ast.Expr{e.Low, e.High, e.Max} {
		if bound != nil {
			bounds[i] = b.toInt(b.expr(bound))
		}
	}
	if e.High == nil {
		bounds[1] = b.length(x)
	}
	switch u := x.typ.Underlying().(type) {
	case *types.Pointer:
		return b.call(static(ops.CutArray(b.twin(u.Elem()), e.Slice3), x, bounds[0], bounds[1], bounds[2]), t)
	case *types.Slice:
		helper := static(ops.Cut(b.twin(u.Elem()).Size(), e.Slice3), x, bounds[0], bounds[1], bounds[2])
		if e.Slice3 || x.twin != b.elements(x.typ) {
			return b.call(helper, t)
		}
		return b.cut(x, bounds[0], bounds[1], "cap", helper).as(t)
	}
	return b.cut(x, bounds[0], bounds[1], "len", static(ops.CutString, x, bounds[0], bounds[1])).as(t)
}

// cut returns x[low:high] if that is within the limit, len or cap, and otherwise what the helper gives.
func (b *builder) cut(x, low, high value, limit string, otherwise callee) value {
	x = b.variable(x)
	result, outside, done := b.temp(x.typ, x.twin), b.newLabel(), b.newLabel()
	chain := []value{b.integer(0), low, high, b.copy(b.op(intType, "%s(%s)", limit, x))}
	for i, bound := range chain[1:] {
		if bound.class != symbol || chain[i].class != symbol {
			b.jumpIf(b.binary(token.GTR, chain[i], bound), true, outside)
		}
	}
	b.emit("%s = %s[%s:%s]", result, x.primary(), low, high)
	b.emit("goto %s", done)
	b.label(outside)
	b.store(result, b.call(otherwise, x.typ))
	b.label(done)
	return result
}

func (b *builder) key(m, key value) value {
	return b.operand(b.convert(key, m.typ.Underlying().(*types.Map).Key()))
}

// plainMap returns m as a map of twins, if its keys hash alike either way.
func (b *builder) plainMap(m, key value) (value, bool) {
	if key.twin.Kind() == reflect.Struct || key.twin.Kind() == reflect.Array {
		return m, false
	}
	return b.reinterpret(m, reflect.MapOf(key.twin, b.twin(m.typ.Underlying().(*types.Map).Elem()))), true
}

// lookupKey returns m[key] and whether it is there.
func (b *builder) lookupKey(m, key value) []value {
	elem := m.typ.Underlying().(*types.Map).Elem()
	key = b.key(m, key)
	plain, ok := b.plainMap(m, key)
	if !ok {
		return b.calls(static(ops.Lookup(b.universe.Of(m.typ)), m, key), elem, boolType)
	}
	results := []value{b.copy(b.zero(elem)), b.temp(boolType, b.twin(boolType))} // yaegi leaves the value alone if there is none
	b.emit("%s = %s[%s]", join(results), plain, key)
	return results
}

func (b *builder) storeKey(m, key, v value) {
	key, v = b.key(m, key), b.operand(b.convert(v, m.typ.Underlying().(*types.Map).Elem()))
	plain, ok := b.plainMap(m, key)
	if !ok {
		b.calls(static(ops.Store(b.universe.Of(m.typ)), m, key, v))
		return
	}
	b.mark()
	b.emit("%s[%s] = %s", plain, key, v)
}
