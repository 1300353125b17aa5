package lower

import (
	"go/types"
	"os"
	"reflect"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
	"github.com/quantcell/quantcell/kernel/engine/internal/std"
)

// convert makes v the type that it is assigned to.
func (b *builder) convert(v value, to types.Type) value {
	switch {
	case isNil(v):
		return b.zero(to)
	case !types.IsInterface(to) || types.Identical(v.typ, to):
		return v.as(to)
	case !types.IsInterface(v.typ):
		return b.makeInterface(v, to)
	case !hasMethods(to) && !hasMethods(v.typ):
		return v.as(to)
	case !hasMethods(to):
		return b.call(static(b.iface(v.typ).Any, v).quiet(), to)
	}
	return b.call(static(b.iface(v.typ).Widen(b.universe.Ref(to)), v), to)
}

// convertTo is the explicit conversion.
func (b *builder) convertTo(v value, to types.Type) value {
	if isNil(v) || types.IsInterface(to) {
		return b.convert(v, to)
	}
	twin := b.twin(to)
	from, fromSlice := v.typ.Underlying().(*types.Slice)
	switch {
	case v.known != nil && has(to, types.IsNumeric): // to is a type parameter's argument
		return b.copy(b.constant(v.known, to))
	case twin == v.twin:
		return v.as(to)
	case has(to, types.IsNumeric):
		return b.copy(b.op(to, "%s(%s)", twin, b.variable(v)))
	case has(v.typ, types.IsInteger):
		return b.call(static(ops.IntToString, b.convertTo(v, types.Typ[types.Int64])).quiet(), to)
	case !fromSlice && twin.Elem().Kind() == reflect.Uint8:
		return b.call(static(func(s string) []byte { return []byte(s) }, v).quiet().inline("[]byte(%s)"), to)
	case !fromSlice:
		return b.call(static(func(s string) []rune { return []rune(s) }, v).quiet(), to)
	case has(to, types.IsString) && b.twin(from.Elem()).Kind() == reflect.Uint8:
		return b.call(static(func(s []byte) string { return string(s) }, v).quiet().inline("string(%s)"), to)
	case has(to, types.IsString):
		return b.call(static(func(s []rune) string { return string(s) }, v).quiet(), to)
	}
	array := rtypes.Deref(to).Underlying().(*types.Array)
	pointer := b.call(static(ops.ArrayOf(int(array.Len())), v), wordType)
	if isPointer(to) {
		return pointer.as(to)
	}
	if array.Len() == 0 {
		return b.zero(to)
	}
	return b.copy(b.through(pointer, to))
}

func hasMethods(t types.Type) bool { return t.Underlying().(*types.Interface).NumMethods() > 0 }

func (b *builder) iface(t types.Type) ops.Interface {
	return ops.Interface{Universe: b.universe, Ref: b.universe.Ref(t), Methods: hasMethods(t)}
}

// makeInterface writes the two words of an interface that holds v.
func (b *builder) makeInterface(v value, to types.Type) value {
	concrete := b.universe.Of(v.typ)
	typeWord := b.memory(wordType, rtypes.Word, unsafe.Pointer(b.universe.TypeWord(to, v.typ)))
	var data value
	switch {
	case v.known != nil:
		boxed := reflect.New(v.twin)
		setConstant(boxed.Elem(), v.known)
		data = b.symbol(wordType, boxed.UnsafePointer())
	case abi.Direct(concrete):
		data = b.reinterpret(v, rtypes.Word)
	default:
		boxed := b.allocate(v.typ)
		b.store(boxed, v)
		data = b.address(boxed)
	}
	result := b.temp(to, rtypes.Words)
	b.store(b.part(result, 0, wordType), typeWord)
	b.store(b.part(result, 1, wordType), data)
	if concrete == reflect.TypeFor[*os.File]() && hasMethods(to) {
		return b.call(static(toConsole(b.universe.Ref(to)), result).quiet(), to)
	}
	return result
}

// toConsole returns a function that swaps a standard stream in an interface for its console.
func toConsole(iface *rtypes.Ref) func(abi.Words) abi.Words {
	return func(w abi.Words) abi.Words {
		if console := std.ConsoleOf((*os.File)(w.F1)); console != nil {
			return abi.Words{F0: abi.TypeWord(iface.Current(), reflect.TypeOf(console)), F1: unsafe.Pointer(console)}
		}
		return w
	}
}

// holds tests whether the interface x holds a t. It returns that, and a func
// that gives the t where the test has passed.
func (b *builder) holds(x value, t types.Type) (ok value, extract func() value) {
	x = b.variable(x)
	if types.IsInterface(t) {
		converted := b.call(static(b.iface(x.typ).Convert(b.universe.Ref(t)), x).quiet(), t)
		return b.op(boolType, "%s != nil", b.part(converted, 0, wordType)), func() value { return converted }
	}
	concrete := b.universe.Of(t)
	if concrete == reflect.TypeFor[*os.File]() {
		held := b.iface(x.typ)
		results := b.calls(static(func(w abi.Words) (*os.File, bool) { return std.FileOf(held.Any(w)) }, x).quiet(), t, boolType)
		return results[1], func() value { return results[0] }
	}
	return b.call(static(b.iface(x.typ).Holds(b.universe.Ref(t)), x).quiet(), boolType), func() value {
		if data := b.part(x, 1, t); abi.Direct(concrete) {
			return b.reinterpret(data, b.twin(t))
		}
		return b.through(b.part(x, 1, wordType), t)
	}
}

func (b *builder) assertOrPanic(x value, t types.Type) value {
	x = b.variable(x)
	ok, extract := b.holds(x, t)
	passed := b.newLabel()
	b.jumpIf(ok, true, passed)
	b.calls(static(b.iface(x.typ).AssertionFault(b.universe.Ref(t)), x))
	b.label(passed)
	return extract()
}

func (b *builder) assertCommaOK(x value, t types.Type) []value {
	ok, extract := b.holds(x, t)
	ok = b.operand(ok)
	result, failed := b.copy(b.zero(t)), b.newLabel()
	b.jumpIf(ok, false, failed)
	b.store(result, extract())
	b.label(failed)
	return []value{result, ok}
}
