// Package flat holds lowered functions and loads them into yaegi.
//
// Flat code is the subset of Go that yaegi runs faithfully, and the Go compiler
// accepts it too. It has no nested scopes, closures, methods, interfaces or
// literals. Every variable is declared at the top with a twin type; a
// statement does one operation, stores its result and never fails unchecked;
// control flow is if, goto and one return.
package flat

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// The names that every function can use.
const (
	Frame  = "frame"  // the *rt.Frame, as a Word
	Site   = "site"   // a pointer to its Site
	Signal = "signal" // a pointer to its run's signal: *bool in yaegi, *uint32 when compiled
	Word   = "P"      // unsafe.Pointer
)

// A Func is a lowered function.
type Func struct {
	*rt.Code
	Captured []Var // pointers to variables of enclosing functions
	Params   []Var
	// Results are plain variables, unless the function Defers. Then they are
	// pointers, and the caller reads them after the deferred calls.
	Results []Var
	Defers  bool
	Locals  []Var
	Lines   []Line
	Symbols []Symbol // symbol i is called Qi
	// Acts is false for a formula: code that cannot fail or loop, calls only
	// package math, and stores only to its own variables. Compiled, it needs no frame.
	Acts bool

	// What the accelerator compiles with it.
	Calls    []*Slot
	Literals []*Func
	// Once marks a cell's top level, which is never called again and so cannot be swapped.
	Once bool
	// Notes belongs to the accelerator.
	Notes any

	symbolOf map[any]string
}

// A Var is a variable of a twin type.
type Var struct {
	Name string
	Type reflect.Type
}

// A Line is a label or a statement.
type Line struct {
	Label string
	Text  string
	// Compiled, if set, is what the Go compiler gets in place of Text.
	Compiled string
}

// A Symbol is a type or an unchanging value that flat code cannot spell.
type Symbol struct {
	Type  reflect.Type
	Value reflect.Value // invalid for a type
	Zero  bool
}

// A Slot holds the current definition of a named function or method.
type Slot struct {
	*abi.Forwarder
	Code atomic.Pointer[Func] // nil while it has none
}

func (f *Func) symbol(key any, s Symbol) string {
	if name, ok := f.symbolOf[key]; ok {
		return name
	}
	name := "Q" + strconv.Itoa(len(f.Symbols))
	f.Symbols = append(f.Symbols, s)
	if key != nil {
		if f.symbolOf == nil {
			f.symbolOf = map[any]string{}
		}
		f.symbolOf[key] = name
	}
	return name
}

// Constant returns a name for a value of a twin type.
func (f *Func) Constant(v reflect.Value) string {
	var key any
	switch v.Kind() {
	case reflect.Func:
		key = [2]any{v.Type(), abi.FuncPointer(v.Interface())}
	case reflect.Struct, reflect.Array, reflect.Slice:
	default:
		key = v.Interface()
	}
	return f.symbol(key, Symbol{Type: v.Type(), Value: v})
}

// Zero returns a name for the zero value of a twin type.
func (f *Func) Zero(t reflect.Type) string {
	return f.symbol([1]reflect.Type{t}, Symbol{Type: t, Value: reflect.Zero(t), Zero: true})
}

// TypeName spells a twin type, a pointer to one, or a signature of them.
func (f *Func) TypeName(t reflect.Type) string {
	switch {
	case t == rtypes.Word:
		return Word
	case t.Kind() == reflect.Pointer:
		return "*" + f.TypeName(t.Elem())
	case t.Kind() == reflect.Slice:
		return "[]" + f.TypeName(t.Elem())
	case t.Name() != "" && t.PkgPath() == "":
		return t.Name()
	}
	return f.symbol(t, Symbol{Type: t})
}

var jump = regexp.MustCompile(`goto (L\d+)`)

// Body returns the statements up to the return, for the compiler or for yaegi.
func (f *Func) Body(compiled bool) string {
	used := map[string]bool{}
	for _, line := range f.Lines {
		if strings.Contains(line.Text, "goto ") {
			used[jump.FindStringSubmatch(line.Text)[1]] = true
		}
	}
	var b strings.Builder
	labelled := false
	for _, line := range f.Lines {
		text := line.Text
		if compiled && line.Compiled != "" {
			text = line.Compiled
		}
		if line.Label != "" && !used[line.Label] {
			continue
		}
		// yaegi loses its way unless a label stands on a statement that does something.
		if labelled && !compiled && (line.Label != "" || strings.HasPrefix(text, "goto ")) {
			b.WriteString(idle + "\n")
		}
		if labelled = line.Label != ""; labelled {
			text = line.Label + ":"
		}
		fmt.Fprintln(&b, text)
	}
	if labelled && !compiled {
		b.WriteString(idle + "\n")
	}
	return b.String()
}

const idle = "idle = idle"
