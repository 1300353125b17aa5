package ops

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// An Interface is the static type of interface values.
type Interface struct {
	Universe *rtypes.Universe
	Ref      *rtypes.Ref
	Methods  bool // its first word is an itab
}

// dynamic returns the newest generation of the type that w holds, or nil.
func (i Interface) dynamic(w abi.Words) reflect.Type {
	if w.F0 == nil {
		return nil
	}
	if i.Methods {
		w.F0 = abi.ItabType(w.F0)
	}
	return i.Universe.Latest(abi.TypeAt(w.F0))
}

// Any returns the value that w holds.
func (i Interface) Any(w abi.Words) any {
	if t := i.dynamic(w); t != nil {
		return abi.AnyOf(abi.Words{F0: abi.TypePointer(t), F1: w.F1})
	}
	return nil
}

// Equal returns == for two values of the interface.
func (i Interface) Equal() func(a, b abi.Words) bool {
	return func(a, b abi.Words) bool { return i.Any(a) == i.Any(b) }
}

// Holds returns the test of a type assertion to a concrete type.
func (i Interface) Holds(concrete *rtypes.Ref) func(abi.Words) bool {
	return func(w abi.Words) bool { return i.dynamic(w) == concrete.Current() }
}

// Convert returns the assertion to another interface. It gives nil if that fails.
func (i Interface) Convert(to *rtypes.Ref) func(abi.Words) abi.Words {
	return func(w abi.Words) abi.Words {
		if t := i.dynamic(w); t != nil {
			if word := abi.TypeWord(to.Current(), t); word != nil {
				return abi.Words{F0: word, F1: w.F1}
			}
		}
		return abi.Words{}
	}
}

// Widen returns the conversion to an interface with fewer methods. It can fail
// only for a type whose method has since been declared with another signature.
func (i Interface) Widen(to *rtypes.Ref) func(abi.Words) abi.Words {
	convert, fail := i.Convert(to), i.AssertionFault(to)
	return func(w abi.Words) abi.Words {
		converted := convert(w)
		if converted.F0 == nil && w.F0 != nil {
			fail(w)
		}
		return converted
	}
}

// AssertionFault returns the panic of a failed assertion to a type.
func (i Interface) AssertionFault(to *rtypes.Ref) func(abi.Words) {
	return func(w abi.Words) {
		held, want := i.dynamic(w), to.Current()
		var message string
		switch {
		case held == nil && want.Kind() == reflect.Interface:
			message = fmt.Sprintf("interface is nil, not %v", want)
		case held == nil:
			message = fmt.Sprintf("%v is nil, not %v", i.Ref.Current(), want)
		case want.Kind() == reflect.Interface:
			message = fmt.Sprintf("%v is not %v: missing method %s", held, want, missingMethod(held, want))
		case held.String() == want.String():
			message = fmt.Sprintf("%v is %v, not %v (types from different scopes)", i.Ref.Current(), held, want)
		default:
			message = fmt.Sprintf("%v is %v, not %v", i.Ref.Current(), held, want)
		}
		panic(rtypes.Fault("interface conversion: " + message))
	}
}

func missingMethod(t, iface reflect.Type) string {
	for want := range iface.Methods() {
		if m := reflect.Zero(t).MethodByName(want.Name); !m.IsValid() || m.Type() != want.Type {
			return want.Name
		}
	}
	return ""
}

// Equal returns == for the struct or array type t.
func Equal(t reflect.Type) any {
	return function(list(t, t), list(boolType), func(args values) values {
		return values{reflect.ValueOf(args[0].Interface() == args[1].Interface())}
	})
}

// Offset returns p moved by a number of bytes.
func Offset(p unsafe.Pointer, bytes int) unsafe.Pointer { return unsafe.Add(p, bytes) }
