package rtypes

import (
	"go/types"
	"reflect"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// compiledTypes finds the symbols and named types of compiled packages.
type compiledTypes struct {
	notebook *check.Notebook
	symbols  map[string]map[string]reflect.Value // by package path

	// A type that has no symbol, being private or of a package that is not
	// bound, is searched for among all that the loaded symbols mention.
	found       map[string]reflect.Type // by path.Name
	seen        map[reflect.Type]bool
	open, later []reflect.Type // types whose parts, and whose methods, are yet to be searched
}

func newCompiledTypes(notebook *check.Notebook) compiledTypes {
	return compiledTypes{
		notebook: notebook, symbols: map[string]map[string]reflect.Value{},
		found: map[string]reflect.Type{}, seen: map[reflect.Type]bool{},
	}
}

func (c *compiledTypes) load(path string) map[string]reflect.Value {
	symbols, loaded := c.symbols[path]
	if p, bound := c.notebook.Bound(path); bound && !loaded {
		symbols = p.Symbols()
		c.symbols[path] = symbols
		for _, v := range symbols {
			c.open = append(c.open, v.Type())
		}
	}
	return symbols
}

// Symbol returns a compiled package's function or variable.
func (u *Universe) Symbol(obj types.Object) reflect.Value {
	v, ok := u.compiled.load(obj.Pkg().Path())[obj.Name()]
	if !ok {
		refuse("%s.%s is not available in cells", obj.Pkg().Name(), obj.Name())
	}
	return v
}

func (c *compiledTypes) named(name *types.TypeName) reflect.Type {
	if name.Pkg() == nil {
		return reflect.TypeFor[error]()
	}
	if v, ok := c.load(name.Pkg().Path())[name.Name()]; ok {
		return v.Type().Elem()
	}
	key := name.Pkg().Path() + "." + name.Name()
	if c.search(key); c.found[key] == nil {
		for _, path := range c.notebook.Paths() {
			c.load(path)
		}
		if c.search(key); c.found[key] == nil {
			refuse("the type %s is not available in cells", key)
		}
	}
	return c.found[key]
}

func (c *compiledTypes) search(key string) {
	for c.found[key] == nil && len(c.open)+len(c.later) > 0 {
		if len(c.open) == 0 {
			for m := range c.later[0].Methods() {
				c.open = append(c.open, m.Type)
			}
			c.later = c.later[1:]
			continue
		}
		t := c.open[0]
		if c.open = c.open[1:]; c.seen[t] {
			continue
		}
		c.seen[t] = true
		if t.Name() != "" {
			c.found[t.PkgPath()+"."+t.Name()] = t
			c.later = append(c.later, t, reflect.PointerTo(t))
		}
		switch t.Kind() {
		case reflect.Map:
			c.open = append(c.open, t.Key(), t.Elem())
		case reflect.Array, reflect.Chan, reflect.Pointer, reflect.Slice:
			c.open = append(c.open, t.Elem())
		case reflect.Struct:
			for f := range t.Fields() {
				c.open = append(c.open, f.Type)
			}
		case reflect.Func:
			for param := range t.Ins() {
				c.open = append(c.open, param)
			}
			for result := range t.Outs() {
				c.open = append(c.open, result)
			}
		}
	}
}

// IsOwn reports whether a cell declared t.
func (u *Universe) IsOwn(t *types.Named) bool { return t.Obj().Pkg() == u.notebook.Package }

// CompiledMethod returns the func value of a compiled type's method, which
// takes the receiver first, as a pointer if pointer is set.
func (u *Universe) CompiledMethod(owner *types.Named, method *types.Func, pointer bool) unsafe.Pointer {
	var t reflect.Type
	switch {
	case owner.TypeArgs().Len() == 0:
		t = u.compiled.named(owner.Obj())
	case strings.HasPrefix(owner.String(), "sync/atomic.Pointer["): // every instance has the same code
		t = reflect.TypeFor[atomic.Pointer[byte]]()
	default:
		refuse("the methods of the compiled generic type %s are not available in cells", owner.Obj().Name())
	}
	if pointer {
		t = reflect.PointerTo(t)
	}
	if !method.Exported() {
		return abi.PrivateMethod(t, method.Name())
	}
	m, ok := t.MethodByName(method.Name())
	if !ok {
		refuse("the method %s of %v is not available in cells", method.Name(), t)
	}
	return abi.FuncPointer(m.Func.Interface())
}
