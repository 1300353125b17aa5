package check

import (
	"go/types"
	"slices"
)

// Owner returns the type that declares a method, and whether the receiver is a pointer.
func Owner(method *types.Func) (owner *types.Named, pointer bool) {
	t := types.Unalias(method.Signature().Recv().Type())
	if p, ok := t.(*types.Pointer); ok {
		t, pointer = types.Unalias(p.Elem()), true
	}
	owner, _ = t.(*types.Named)
	return owner, pointer
}

// bindMethod gives a method a Global of its own.
func (c *checker) bindMethod(method *types.Func) *Global {
	owner, _ := Owner(method)
	methods, key := c.notebook.methods, methodKey{owner.Origin().Obj(), method.Name()}
	previous := methods[key]
	c.undo = append(c.undo, func() {
		if methods[key] = previous; previous == nil {
			delete(methods, key)
		}
	})
	methods[key] = &Global{Object: method}
	return methods[key]
}

// addMethod adds a method to a type of an earlier cell, or replaces one. go/types
// can do neither once the type is in use, so the objects are changed in place.
func (c *checker) addMethod(method *types.Func, added map[methodKey]bool) *Global {
	owner, _ := Owner(method)
	owner = owner.Origin()
	key := methodKey{owner.Obj(), method.Name()}
	if added[key] {
		c.refuse(method.Pos(), "method %s.%s already declared", owner.Obj().Name(), method.Name())
	}
	added[key] = true
	if fields, ok := owner.Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if field.Name() == method.Name() {
				c.refuse(method.Pos(), "field and method with the same name %s", method.Name())
			}
		}
	}
	var old *types.Func
	for m := range owner.Methods() {
		if m.Name() == method.Name() {
			old = m
		}
	}
	if old != nil && sameMethod(old, method) {
		return c.notebook.methods[key]
	}

	c.undo = append(c.undo, func() { c.renewInstances(owner) })
	if old != nil {
		var saved types.Func
		overwrite(&saved, old)
		c.undo = append(c.undo, func() { overwrite(old, &saved) })
		overwrite(old, method)
	} else {
		saved := new(types.Named)
		overwrite(saved, owner)
		c.undo = append(c.undo, func() { overwrite(owner, saved) })
		owner.AddMethod(method)
	}
	c.renewInstances(owner)
	if !slices.Contains(c.Regrown, owner) {
		c.Regrown = append(c.Regrown, owner)
	}
	return c.bindMethod(method)
}

func sameMethod(a, b *types.Func) bool {
	_, aPointer := Owner(a)
	_, bPointer := Owner(b)
	return aPointer == bPointer && SameSignature(a.Signature(), b.Signature())
}

// SameSignature reports whether two declarations of a function or method take and return the same.
func SameSignature(a, b *types.Signature) bool { return types.Identical(asFunction(a), asFunction(b)) }

// asFunction returns a signature in which the receiver's type parameters
// compare by position, as a function's do.
func asFunction(sig *types.Signature) types.Type {
	if sig.RecvTypeParams().Len() == 0 {
		return sig
	}
	var args []types.Type
	for i := range sig.RecvTypeParams().Len() {
		args = append(args, types.NewArray(types.Typ[types.UnsafePointer], int64(i)))
	}
	return NewSubstitution(sig.RecvTypeParams(), args).Apply(sig)
}

// renewInstances makes the instances of a generic type that the notebook can
// reach forget the methods that they have worked out.
func (c *checker) renewInstances(generic *types.Named) {
	if generic.TypeParams().Len() == 0 {
		return
	}
	seen := map[types.Type]bool{}
	var stale []*types.Named
	var walk func(types.Type)
	walk = func(t types.Type) {
		if t = types.Unalias(t); seen[t] {
			return
		}
		seen[t] = true
		if named, ok := t.(*types.Named); ok {
			if named != generic && named.Origin() == generic {
				stale = append(stale, named)
			}
			if named.Obj().Pkg() == c.notebook.Package {
				walk(named.Underlying())
				for m := range named.Origin().Methods() {
					walk(m.Type())
				}
			}
		}
		for _, part := range Parts(t) {
			walk(part)
		}
	}
	for _, g := range c.notebook.names {
		walk(g.Object.Type())
	}
	for _, obj := range c.scope {
		walk(obj.Type())
	}
	for _, instance := range stale {
		overwrite(instance, Renew(instance))
	}
}

// Renew returns an identical instance of a generic type, which has the
// methods that the type has now.
func Renew(t *types.Named) *types.Named {
	if t.TypeArgs().Len() == 0 {
		return t
	}
	return instantiate(t.Origin(), slices.Collect(t.TypeArgs().Types())).(*types.Named)
}
