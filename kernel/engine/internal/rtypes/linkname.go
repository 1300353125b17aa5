package rtypes

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// typeArguments returns the bracket in the name of an instance, or "".
func typeArguments(t *types.Named) string {
	if t.TypeArgs().Len() == 0 {
		return ""
	}
	return "[" + strings.Join(linkNames(check.Parts(t)), ",") + "]"
}

func linkNames(ts []types.Type) (names []string) {
	for _, t := range ts {
		names = append(names, linkName(t))
	}
	return names
}

// linkName spells t as the compiler does in a type argument: as %T would, but
// with import paths, also on the names of unexported fields.
func linkName(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if t.Obj().Pkg() == nil {
			return t.Obj().Name()
		}
		return t.Obj().Pkg().Path() + "." + t.Obj().Name() + typeArguments(t)
	case *types.Pointer:
		return "*" + linkName(t.Elem())
	case *types.Slice:
		return "[]" + linkName(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), linkName(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", linkName(t.Key()), linkName(t.Elem()))
	case *types.Chan:
		elem := linkName(t.Elem())
		if t.Dir() == types.SendRecv && strings.HasPrefix(elem, "<-") {
			elem = "(" + elem + ")"
		}
		return fmt.Sprint(chanDirs[t.Dir()], " ", elem)
	case *types.Signature:
		return "func" + linkSignature(t)
	case *types.Interface:
		var methods []string
		order := func(a, b *types.Func) int { return abi.CompareMethods(MethodName(a), MethodName(b)) }
		for _, m := range slices.SortedFunc(t.Methods(), order) {
			methods = append(methods, m.Id()+linkSignature(m.Signature()))
		}
		return "interface " + braced(methods)
	case *types.Struct:
		var fields []string
		for i := range t.NumFields() {
			fields = append(fields, linkField(t.Field(i), t.Tag(i)))
		}
		return "struct " + braced(fields)
	default:
		return basicType(t.(*types.Basic)).String()
	}
}

var chanDirs = map[types.ChanDir]reflect.ChanDir{types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir}

func braced(items []string) string {
	if len(items) == 0 {
		return "{}"
	}
	return "{ " + strings.Join(items, "; ") + " }"
}

func linkSignature(t *types.Signature) string {
	params, results := linkNames(check.Parts(t.Params())), linkNames(check.Parts(t.Results()))
	if last := len(params) - 1; t.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}

func linkField(f *types.Var, tag string) string {
	text := linkName(f.Type())
	named, _ := types.Unalias(Deref(f.Type())).(*types.Named)
	switch {
	case !f.Embedded():
		text = f.Id() + " " + text
	case named == nil || named.TypeArgs().Len() > 0 || named.Obj().Id() != f.Id():
		text = f.Id() + " = " + text
	}
	if tag != "" {
		text += " " + strconv.Quote(tag)
	}
	return text
}
