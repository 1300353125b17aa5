package lower

import (
	"cmp"
	"fmt"
	"go/constant"
	"go/types"
	"reflect"
	"strings"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// A value is flat text that has no effects and cannot fail.
type value struct {
	text     string
	compiled string // the compiler's form of an operation, if it differs
	typ      types.Type
	twin     reflect.Type
	class    class

	pointer string       // p, if text is *p
	root    *types.Var   // the unboxed variable of which this is a part
	locate  func() value // its address, where yaegi refuses &
	parts   []value      // the results of a call that has not exactly one
	known   constant.Value
}

type class int

const (
	symbol    class = iota // a constant
	fixed                  // a temporary, or part of one
	place                  // memory that a later store could change
	operation              // only valid as the right side of a store
)

var (
	intType  = types.Typ[types.Int]
	boolType = types.Typ[types.Bool]
	wordType = types.Typ[types.UnsafePointer]
	anyType  = types.Universe.Lookup("any").Type()
)

func (v value) String() string { return v.text }

// as returns the same bits as another type.
func (v value) as(t types.Type) value {
	v.typ = t
	return v
}

// primary returns text to which an index can be appended.
func (v value) primary() string {
	if v.pointer != "" {
		return "(" + v.text + ")"
	}
	return v.text
}

func (v value) isName() bool {
	return v.class != symbol && v.class != operation && !strings.ContainsAny(v.text, "*.[")
}

func (b *builder) store(to, v value) {
	if known := b.lengths[to.text]; known != nil {
		known.valid = false
	}
	b.out.Acts = b.out.Acts || !to.isName() && to.root == nil
	if v.compiled != "" {
		v.compiled = to.text + " = " + v.compiled
	}
	b.emitBoth(to.text+" = "+v.text, v.compiled)
}

// copy puts v in a new temporary.
func (b *builder) copy(v value) value {
	t := b.temp(v.typ, v.twin)
	b.store(t, v)
	return t
}

// operand returns v as something that an operation can take.
func (b *builder) operand(v value) value {
	if v.class == operation {
		return b.copy(v)
	}
	return v
}

// variable is operand, but never a constant: yaegi and the compiler would fold it.
func (b *builder) variable(v value) value {
	if v.class == symbol {
		return b.copy(v)
	}
	return b.operand(v)
}

// pin returns v as it is now, whatever is stored later.
func (b *builder) pin(v value) value {
	if v.class >= place {
		return b.copy(v)
	}
	return v
}

// named returns v as a plain variable.
func (b *builder) named(v value) value {
	if v.isName() {
		return v
	}
	return b.copy(v)
}

func (b *builder) op(t types.Type, format string, args ...any) value {
	return value{text: fmt.Sprintf(format, args...), typ: t, twin: b.twin(t), class: operation}
}

func (b *builder) zero(t types.Type) value {
	twin := b.twin(t)
	return value{text: b.out.Zero(twin), typ: t, twin: twin}
}

func (b *builder) symbol(t types.Type, v any) value {
	return value{text: b.out.Constant(reflect.ValueOf(v)), typ: t, twin: reflect.TypeOf(v)}
}

func (b *builder) integer(n int) value { return b.constant(constant.MakeInt64(int64(n)), intType) }

func (b *builder) constant(c constant.Value, t types.Type) value {
	if types.IsInterface(t) { // a type parameter's argument
		refuse("a constant cannot have the type %v", t)
	}
	v := reflect.New(b.twin(t)).Elem()
	setConstant(v, c)
	result := b.symbol(t, v.Interface())
	result.known = c
	return result
}

func setConstant(v reflect.Value, c constant.Value) {
	float := func(c constant.Value, bits int) float64 {
		x, _ := constant.Float64Val(constant.ToFloat(c))
		if bits == 32 {
			single, _ := constant.Float32Val(constant.ToFloat(c))
			x = float64(single)
		}
		return cmp.Or(x, 0) // no constant is -0
	}
	switch {
	case v.CanInt():
		n, _ := constant.Int64Val(constant.ToInt(c))
		v.SetInt(n)
	case v.CanUint():
		n, _ := constant.Uint64Val(constant.ToInt(c))
		v.SetUint(n)
	case v.CanFloat():
		v.SetFloat(float(c, v.Type().Bits()))
	case v.CanComplex():
		v.SetComplex(complex(float(constant.Real(c), v.Type().Bits()/2), float(constant.Imag(c), v.Type().Bits()/2)))
	case v.Kind() == reflect.Bool:
		v.SetBool(constant.BoolVal(c))
	default:
		v.SetString(constant.StringVal(c))
	}
}

// helper returns a name for a compiled function, under the twin of its signature.
func (b *builder) helper(f any) string {
	return b.out.Constant(abi.ValueAt(rtypes.TwinFunc(reflect.TypeOf(f)), abi.FuncPointer(f)))
}

// pointee returns the place to which a typed pointer leads.
func pointee(pointer string, t types.Type, twin reflect.Type) value {
	return value{text: "*" + pointer, pointer: pointer, typ: t, twin: twin, class: place}
}

// memory returns the place at a fixed address.
func (b *builder) memory(t types.Type, twin reflect.Type, p unsafe.Pointer) value {
	return pointee(b.out.Constant(reflect.NewAt(twin, p)), t, twin)
}

// through returns the t at a word that is not nil.
func (b *builder) through(word value, t types.Type) value {
	twin := b.twin(t)
	p := b.temp(nil, reflect.PointerTo(twin))
	b.emit("%s = (%s)(%s)", p, b.out.TypeName(p.twin), b.variable(word))
	return pointee(p.text, t, twin)
}

// allocate returns a new zero t on the heap.
func (b *builder) allocate(t types.Type) value {
	twin := b.twin(t)
	p := b.temp(nil, reflect.PointerTo(twin))
	b.emit("%s = new(%s)", p, b.out.TypeName(twin))
	return pointee(p.text, t, twin)
}

// address returns a pointer to a place.
func (b *builder) address(v value) value {
	if v.root != nil {
		b.box(v.root)
	}
	if v.locate != nil {
		return v.locate().as(types.NewPointer(v.typ))
	}
	pointer := v.pointer
	if pointer == "" {
		pointer = "&" + v.text
	} else if pointerClass(pointer) == symbol { // yaegi would fold the conversion of a constant
		pointer = b.copy(value{text: pointer, twin: reflect.PointerTo(v.twin)}).text
	}
	return b.copy(b.op(wordType, "%s(%s)", flat.Word, pointer)).as(types.NewPointer(v.typ))
}

// reinterpret returns the bits of v as another twin.
func (b *builder) reinterpret(v value, twin reflect.Type) value {
	if v.twin == twin {
		return v
	}
	t := b.temp(v.typ, twin)
	b.emit("%s = *(*%s)(%s(&%s))", t, b.out.TypeName(twin), flat.Word, b.named(v))
	return t
}

// isBig reports whether lowered code should avoid naming a value of this twin.
// yaegi allocates room for every operand on each call of its function.
func isBig(twin reflect.Type) bool { return twin.Size() > 512 }
