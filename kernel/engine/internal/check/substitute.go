package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// A Substitution replaces type parameters by their arguments. The nil
// Substitution changes nothing.
type Substitution struct {
	done   map[types.Type]types.Type
	args   []types.Type
	locals map[*types.TypeName]bool
	copies []localCopy
}

type localCopy struct {
	*types.Named
	origin *types.TypeName
	args   []types.Type
}

// NewSubstitution returns the substitution of args for params.
func NewSubstitution(params *types.TypeParamList, args []types.Type) *Substitution {
	s := &Substitution{done: map[types.Type]types.Type{}, args: args, locals: map[*types.TypeName]bool{}}
	for i, arg := range args {
		s.done[params.At(i)] = arg
	}
	return s
}

// Within says that the types which body declares are new in each instance.
func (s *Substitution) Within(body ast.Node, info *types.Info) *Substitution {
	for n := range ast.Preorder(body) {
		if spec, ok := n.(*ast.TypeSpec); ok {
			if name, ok := info.Defs[spec.Name].(*types.TypeName); ok {
				s.locals[name] = true
			}
		}
	}
	return s
}

// Apply returns t with the arguments in place of the parameters.
func (s *Substitution) Apply(t types.Type) types.Type {
	if s == nil {
		return t
	}
	t = types.Unalias(t)
	result, ok := s.done[t]
	if !ok {
		result = s.rebuild(t)
		s.done[t] = result
	}
	return result
}

func (s *Substitution) rebuild(t types.Type) types.Type {
	if named, ok := t.(*types.Named); ok && s.locals[named.Obj()] {
		return s.local(named)
	}
	parts := Parts(t)
	changed := false
	for i, part := range parts {
		parts[i] = s.Apply(part)
		changed = changed || parts[i] != types.Unalias(part)
	}
	if !changed {
		return t
	}
	switch t := t.(type) {
	case *types.Pointer:
		return types.NewPointer(parts[0])
	case *types.Slice:
		return types.NewSlice(parts[0])
	case *types.Array:
		return types.NewArray(parts[0], t.Len())
	case *types.Chan:
		return types.NewChan(t.Dir(), parts[0])
	case *types.Map:
		return types.NewMap(parts[0], parts[1])
	case *types.Named:
		return instantiate(t.Origin(), parts)
	case *types.Tuple:
		return retype(t, parts)
	case *types.Signature:
		n := t.Params().Len()
		return types.NewSignatureType(nil, nil, nil, retype(t.Params(), parts[:n]), retype(t.Results(), parts[n:]), t.Variadic())
	case *types.Struct:
		fields, tags := make([]*types.Var, len(parts)), make([]string, len(parts))
		for i, part := range parts {
			f := t.Field(i)
			fields[i], tags[i] = types.NewField(f.Pos(), f.Pkg(), f.Name(), part, f.Embedded()), t.Tag(i)
		}
		return types.NewStruct(fields, tags)
	case *types.Interface:
		methods := make([]*types.Func, len(parts))
		for i, part := range parts {
			sig := part.(*types.Signature)
			methods[i] = types.NewFunc(t.Method(i).Pos(), t.Method(i).Pkg(), t.Method(i).Name(),
				types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic()))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	}
	return t
}

// local returns this instance's own copy of a type declared in a generic function.
func (s *Substitution) local(t *types.Named) types.Type {
	var own []types.Type
	for arg := range t.TypeArgs().Types() {
		own = append(own, s.Apply(arg))
	}
	for _, known := range s.copies {
		if known.origin == t.Obj() && slices.EqualFunc(known.args, own, types.Identical) {
			return known.Named
		}
	}
	name := t.Obj().Name() + "[" + strings.TrimSuffix(typeList(s.args)+";"+typeList(own), ";") + "]"
	copied := types.NewNamed(types.NewTypeName(t.Obj().Pos(), t.Obj().Pkg(), name, nil), nil, nil)
	s.copies = append(s.copies, localCopy{copied, t.Obj(), own})
	copied.SetUnderlying(s.Apply(t.Underlying()))
	return copied
}

func typeList(ts []types.Type) string {
	var names []string
	for _, t := range ts {
		names = append(names, types.TypeString(types.Unalias(t), (*types.Package).Path))
	}
	return strings.Join(names, ",")
}

func retype(vars *types.Tuple, with []types.Type) *types.Tuple {
	var result []*types.Var
	for i, t := range with {
		result = append(result, types.NewParam(vars.At(i).Pos(), vars.At(i).Pkg(), vars.At(i).Name(), t))
	}
	return types.NewTuple(result...)
}

func instantiate(generic types.Type, args []types.Type) types.Type {
	t, _ := types.Instantiate(nil, generic, args, false) // it fails only when it validates
	return t
}

// Overgrown reports whether one of these type arguments is larger than any
// that a person writes. Only a generic that instantiates itself gets that far.
func Overgrown(args []types.Type) bool {
	const maxParts = 100
	queue := slices.Clone(args)
	for i := 0; i < len(queue) && len(queue) <= maxParts; i++ {
		queue = append(queue, Parts(types.Unalias(queue[i]))...)
	}
	return len(queue) > maxParts
}

// Parts returns the types of which t is written: for a named type, its arguments.
func Parts(t types.Type) (parts []types.Type) {
	switch t := t.(type) {
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Named:
		return slices.Collect(t.TypeArgs().Types())
	case *types.Signature:
		return append(Parts(t.Params()), Parts(t.Results())...)
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Struct:
		for f := range t.Fields() {
			parts = append(parts, f.Type())
		}
	case *types.Interface:
		for m := range t.Methods() {
			parts = append(parts, m.Type())
		}
	}
	return parts
}
