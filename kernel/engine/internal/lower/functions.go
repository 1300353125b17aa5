package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/std"
)

// checked is what go/types has found out about some source.
type checked struct {
	source  *check.Source
	info    *types.Info
	globals map[types.Object]*check.Global
	unread  map[types.Object]token.Pos
	hidden  bool // it is the engine's own, not the user's
}

// A definition is a function's source.
type definition struct {
	*checked
	decl *ast.FuncDecl
	sig  *types.Signature
}

// A function is the State of a declared function or method.
type function struct {
	definition *definition // nil if it has none, and absence says why
	absence    string
	instances  []*instance // one, unless it is generic
}

type instance struct {
	*flat.Slot
	args []types.Type
	// The definition that the slot holds, and the one that the cell being lowered will put there.
	installed, queued *definition
}

func functionOf(g *check.Global) *function {
	if g.State == nil {
		g.State = &function{absence: g.Object.Name() + " has no definition"}
	}
	return g.State.(*function)
}

// unset makes calls of an instance fail.
func (f *function) unset(in *instance) {
	in.installed = nil
	in.Code.Store(nil)
	message := f.absence
	in.Set(abi.FuncPointer(func() { rt.Abort(&rt.Failure{Kind: rt.Erred, Message: message}) }))
}

// maxInstances is the most sets of type arguments that one generic function may have.
const maxInstances = 1000

// instance returns the slot of f for these type arguments, and sees that it gets its code.
func (l *Lowerer) instance(f *function, args []types.Type) *flat.Slot {
	i := slices.IndexFunc(f.instances, func(in *instance) bool { return slices.EqualFunc(in.args, args, types.Identical) })
	if i < 0 {
		if check.Overgrown(args) || len(args) > 0 && len(f.instances) >= maxInstances {
			refuse("instantiation cycle: generic code instantiates itself without end")
		}
		i, f.instances = len(f.instances), append(f.instances, &instance{Slot: &flat.Slot{Forwarder: abi.NewForwarder()}, args: args})
		f.unset(f.instances[i])
	}
	in := f.instances[i]
	if d := f.definition; d != nil && in.installed != d && in.queued != d {
		in.queued = d
		l.queue = append(l.queue, &update{function: f, instance: in, definition: d, wanted: l.position})
	}
	return in.Slot
}

// An update gives an instance new code.
type update struct {
	*function
	*instance
	definition *definition
	wanted     check.Position // where the user's code asked for it
	code       *flat.Func
	// What the instance held before.
	previous     *definition
	previousCode *flat.Func
}

func (l *Lowerer) lowerUpdate(u *update) {
	d := u.definition
	l.position = u.wanted
	var subst *check.Substitution
	if len(u.args) > 0 {
		params := d.sig.TypeParams()
		if params.Len() == 0 {
			params = d.sig.RecvTypeParams()
		}
		subst = check.NewSubstitution(params, u.args).Within(d.decl.Body, d.info)
	}
	name := d.decl.Name.Name
	if d.decl.Recv != nil {
		owner, _ := check.Owner(types.NewFunc(token.NoPos, nil, name, d.sig))
		name = owner.Obj().Name() + "." + name
	}
	u.code = l.lower(d.checked, subst, name, d.decl.Name.Pos(), func(b *builder) {
		b.function(d.decl, d.sig, func() { b.block(d.decl.Body.List) })
	})
}

// lower runs build, again if the first try finds variables to box or a defer.
func (l *Lowerer) lower(c *checked, subst *check.Substitution, name string, pos token.Pos, build func(*builder)) *flat.Func {
	j := &job{Lowerer: l, checked: c, subst: subst, boxed: map[*types.Var]bool{}, defers: map[ast.Node]bool{}}
	for range 3 {
		j.learned, j.made = false, nil
		b := j.newBuilder(nil, name, pos)
		b.at(pos)
		if build(b); !j.learned {
			break
		}
	}
	for _, f := range j.made {
		if !c.hidden {
			l.position = f.Sites[0]
		}
		if err := f.Load(); err != nil {
			panic(err.Error() + "\n" + f.Body(false))
		}
	}
	l.made = append(l.made, j.made...)
	return j.made[0]
}

func (u *update) install() {
	u.previous, u.previousCode = u.installed, u.Code.Load()
	u.put(u.definition, u.code)
}

func (u *update) withdraw() {
	if u.previous == nil {
		u.unset(u.instance)
	} else {
		u.put(u.previous, u.previousCode)
	}
}

func (in *instance) put(d *definition, code *flat.Func) {
	in.installed, in.queued = d, nil
	in.Code.Store(code)
	in.Set(code.Close())
}

func (l *Lowerer) methodSlot(owner *types.Named, method *types.Func) *flat.Slot {
	return l.instance(functionOf(l.notebook.Method(owner, method.Name())), check.Parts(owner))
}

// methodCode returns a method as a func value. That of a cell's method follows its redefinitions.
func (l *Lowerer) methodCode(owner *types.Named, method *types.Func, pointer bool) unsafe.Pointer {
	if l.universe.IsOwn(owner) {
		return l.methodSlot(owner, method).Func()
	}
	if replacement := std.Replacement("(*" + owner.String() + ")." + method.Name()); replacement != nil && pointer {
		return abi.FuncPointer(replacement)
	}
	return l.universe.CompiledMethod(owner, method, pointer)
}
