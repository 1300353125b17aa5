package generate

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
)

// makePortable lets g's type information stand for the platform of other too.
// A bound package must export the same names on both. A struct whose exported
// fields differ, such as the syscall.SysProcAttr that os/exec mentions, shows
// none of them. Constants get their values when the importer loads them.
func makePortable(g, other graph, platform string) error {
	for _, src := range g.roots() {
		if other[src.ImportPath] == nil {
			return fmt.Errorf("package %s does not exist on %s", src.ImportPath, platform)
		}
		there := other[src.ImportPath].types.Scope()
		for _, obj := range exported(src.types) {
			if twin := there.Lookup(obj.Name()); twin == nil || describe(twin) != describe(obj) {
				return fmt.Errorf("%s.%s is missing or has another type on %s", src.ImportPath, obj.Name(), platform)
			}
		}
	}
	for path, src := range g {
		if other[path] == nil {
			continue
		}
		for _, obj := range exported(src.types) {
			named, ok := obj.Type().(*types.Named)
			twin := other[path].types.Scope().Lookup(obj.Name())
			if ok && named.Obj() == obj && twin != nil && fieldsDiffer(named, twin.Type()) {
				hidden := types.NewField(token.NoPos, src.types, "platform", types.NewSlice(types.Typ[types.Byte]), false)
				named.SetUnderlying(types.NewStruct([]*types.Var{hidden}, nil))
			}
		}
	}
	return nil
}

func fieldsDiffer(a, b types.Type) bool {
	fields := exportedFields(a)
	return len(fields) > 0 && !slices.Equal(fields, exportedFields(b))
}

func exportedFields(t types.Type) []string {
	var fields []string
	if s, ok := t.Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			if field.Exported() {
				fields = append(fields, field.Name()+" "+describe(field))
			}
		}
	}
	return fields
}

func describe(obj types.Object) string { return types.TypeString(obj.Type(), nil) }

// exported returns the exported objects of pkg, ordered by name.
func exported(pkg *types.Package) []types.Object {
	var objects []types.Object
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			objects = append(objects, obj)
		}
	}
	return objects
}
