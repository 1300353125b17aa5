// Package rtypes gives each go/types type of a notebook a real run-time type,
// with its name and methods, so that fmt, encoding/json and all other compiled
// code see the user's values exactly as they would see a compiled program's.
package rtypes

import (
	"fmt"
	"go/types"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// Unsupported is the panic with which a type or symbol is refused.
type Unsupported string

func refuse(format string, args ...any) { panic(Unsupported(fmt.Sprintf(format, args...))) }

// A Universe holds one notebook's types. Only Latest and Ref.Current may be
// called while a cell is being lowered.
type Universe struct {
	notebook *check.Notebook
	code     MethodCode
	compiled compiledTypes

	refs      typeutil.Map // types.Type → *Ref
	byRuntime sync.Map     // reflect.Type of any generation → *Ref
	words     map[[2]*Ref]*unsafe.Pointer
	stubs     map[stubKey]abi.Stub

	building []*Ref   // the types being built, innermost last
	touched  []*Ref   // all that the outermost has begun
	pending  []func() // method tables to fill in once it is defined
}

// MethodCode returns the func value of a method of owner, which takes the
// receiver first, as a pointer if pointer is set.
type MethodCode func(owner *types.Named, method *types.Func, pointer bool) unsafe.Pointer

// A Ref is a type through all its generations. The runtime remembers which
// interfaces a type does not implement, so a type that gains a method must be
// made anew, and so must all that mention it. The layout never changes.
type Ref struct {
	Type    types.Type
	current atomic.Pointer[reflect.Type]
	next    reflect.Type // the generation being built
	stale   bool
	users   map[*Ref]bool
}

// Current returns the newest generation.
func (r *Ref) Current() reflect.Type { return *r.current.Load() }

// New returns the universe of a notebook.
func New(notebook *check.Notebook, code MethodCode) *Universe {
	return &Universe{
		notebook: notebook, code: code, compiled: newCompiledTypes(notebook),
		words: map[[2]*Ref]*unsafe.Pointer{}, stubs: map[stubKey]abi.Stub{},
	}
}

// Close frees what the methods of the notebook's types hold.
func (u *Universe) Close() {
	for _, stub := range u.stubs {
		stub.Free()
	}
	clear(u.stubs)
}

// Of returns the run-time type of t.
func (u *Universe) Of(t types.Type) reflect.Type {
	if basic, ok := t.(*types.Basic); ok {
		return basicType(basic)
	}
	return u.Ref(t).Current()
}

// Ref returns the reference to t.
func (u *Universe) Ref(t types.Type) *Ref {
	if r, ok := u.refs.At(t).(*Ref); ok && !r.stale {
		return r
	}
	finished := false
	defer func() {
		for _, r := range u.touched {
			if r.stale = !finished; finished {
				generation := r.next
				r.current.Store(&generation)
				u.byRuntime.Store(generation, r)
			}
		}
		u.building, u.touched, u.pending = nil, nil, nil
	}()
	u.build(t)
	for i := 0; i < len(u.pending); i++ {
		u.pending[i]()
	}
	finished = true
	return u.refs.At(t).(*Ref)
}

// Latest returns the newest generation of a run-time type.
func (u *Universe) Latest(t reflect.Type) reflect.Type {
	if r, ok := u.byRuntime.Load(t); ok {
		return r.(*Ref).Current()
	}
	return t
}

// TypeWord returns where the first word of an iface that holds a concrete is
// kept. It follows new generations for as long as they implement iface.
func (u *Universe) TypeWord(iface, concrete types.Type) *unsafe.Pointer {
	key := [2]*Ref{u.Ref(iface), u.Ref(concrete)}
	if u.words[key] == nil {
		word := abi.TypeWord(key[0].Current(), key[1].Current())
		if word == nil {
			refuse("%v does not implement %v with the methods that it has now", key[1].Current(), key[0].Current())
		}
		u.words[key] = &word
	}
	return u.words[key]
}

// Regrow makes a new generation of types whose methods have changed. It
// reports whether any had been used.
func (u *Universe) Regrow(changed []*types.Named) bool {
	var stale []*Ref
	var mark func(*Ref)
	mark = func(r *Ref) {
		if !r.stale {
			r.stale = true
			stale = append(stale, r)
			for user := range r.users {
				mark(user)
			}
		}
	}
	for _, origin := range changed {
		u.refs.Iterate(func(t types.Type, r any) {
			if named, ok := t.(*types.Named); ok && named.Origin() == origin {
				mark(r.(*Ref))
			}
		})
	}
	for _, r := range stale {
		u.Ref(r.Type)
	}
	if len(stale) == 0 {
		return false
	}
	for key, word := range u.words {
		if fresh := abi.TypeWord(key[0].Current(), key[1].Current()); fresh != nil && fresh != *word {
			atomic.StorePointer(word, fresh)
		}
	}
	return true
}
