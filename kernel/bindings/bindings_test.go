package bindings_test

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/bindings"
)

func builtin(t testing.TB, path string) bindings.Package {
	t.Helper()
	all := bindings.All()
	i := slices.IndexFunc(all, func(p bindings.Package) bool { return p.Path == path })
	if i < 0 {
		t.Fatalf("%s is not bound", path)
	}
	return all[i]
}

func mustImport(t testing.TB, imp types.Importer, path string) *types.Package {
	t.Helper()
	pkg, err := imp.Import(path)
	if err != nil {
		t.Fatal(err)
	}
	return pkg
}

// check type-checks a file against pkgs.
func check(pkgs []bindings.Package, source string) error {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "cell.go", "package cell\n"+source, 0)
	if err != nil {
		return err
	}
	config := types.Config{Importer: bindings.NewImporter(fset, pkgs)}
	_, err = config.Check("cell", fset, []*ast.File{file}, nil)
	return err
}

func TestSymbolsAgreeWithTypes(t *testing.T) {
	imp := bindings.NewImporter(token.NewFileSet(), bindings.All())
	for _, p := range bindings.All() {
		pkg, symbols := mustImport(t, imp, p.Path), p.Symbols()
		if pkg.Name() != p.Name || !pkg.Complete() {
			t.Errorf("%s: imported as %s, complete %t", p.Path, pkg.Name(), pkg.Complete())
		}
		for _, name := range pkg.Scope().Names() {
			if obj := pkg.Scope().Lookup(name); obj.Exported() && !agrees(obj, symbols[name]) {
				t.Errorf("%s: the symbol %v does not fit", obj, symbols[name])
			}
		}
		for name := range symbols {
			if pkg.Scope().Lookup(name) == nil {
				t.Errorf("%s.%s has no type", p.Path, name)
			}
		}
	}
}

func agrees(obj types.Object, symbol reflect.Value) bool {
	switch obj := obj.(type) {
	case *types.Var:
		return symbol.CanSet()
	case *types.Func:
		if !symbol.IsValid() {
			return obj.Signature().TypeParams().Len() > 0
		}
		return symbol.Type().NumIn() == obj.Signature().Params().Len() && symbol.Type().NumOut() == obj.Signature().Results().Len()
	case *types.TypeName:
		if !symbol.IsValid() {
			iface, ok := obj.Type().Underlying().(*types.Interface)
			return strings.HasSuffix(obj.Type().String(), "]") || ok && !iface.IsMethodSet()
		}
		t := symbol.Type().Elem()
		return (obj.IsAlias() || t.Name() == obj.Name()) && t.Comparable() == types.Comparable(obj.Type())
	}
	return symbol.IsValid() || strings.HasPrefix(obj.Type().String(), "untyped")
}

func TestTypesKeepTheirIdentityAcrossPackages(t *testing.T) {
	const uses = `
var w io.Writer = os.Stdout
var mode fs.FileMode = os.ModeDir
var when time.Time = fs.FileInfo(nil).ModTime()
var sorted []string = slices.Sorted(iter.Seq[string](maps.Keys(map[string]int{})))
var n time.Duration = rand.N(time.Second)
var normal = distuv.Normal{Src: rand.NewPCG(1, 2)}`
	paths := []string{"io", "os", "io/fs", "time", "slices", "iter", "maps", "math/rand/v2", "gonum.org/v1/gonum/stat/distuv"}
	for range 2 {
		imports := `import ("` + strings.Join(paths, `"; "`) + `")`
		if err := check(bindings.All(), imports+uses); err != nil {
			t.Errorf("importing %v: %v", paths, err)
		}
		slices.Reverse(paths)
	}
}

func TestUnboundPackagesAreRefusedEvenIfMentioned(t *testing.T) {
	imp := bindings.NewImporter(token.NewFileSet(), bindings.All())
	mustImport(t, imp, "os")
	for _, path := range []string{"unsafe", "syscall", "plugin", "internal/poll", "C", ""} {
		if _, err := imp.Import(path); err == nil {
			t.Errorf("%q can be imported", path)
		}
	}
}

func TestConstantsComeFromTheRunningBinary(t *testing.T) {
	elsewhere := builtin(t, "path/filepath")
	elsewhere.Symbols = func() map[string]reflect.Value { return map[string]reflect.Value{"Separator": reflect.ValueOf('§')} }
	for _, c := range []struct {
		pkg       bindings.Package
		name, typ string
		want      constant.Value
	}{
		{elsewhere, "Separator", "untyped rune", constant.MakeInt64('§')},
		{builtin(t, "path/filepath"), "Separator", "untyped rune", constant.MakeInt64(filepath.Separator)},
		{builtin(t, "os"), "O_CREATE", "int", constant.MakeInt64(int64(os.O_CREATE))},
		{builtin(t, "runtime"), "GOOS", "string", constant.MakeString(runtime.GOOS)},
		{builtin(t, "math"), "MaxUint64", "untyped int", constant.MakeUint64(1<<64 - 1)},
		{builtin(t, "math"), "Pi", "untyped float", constant.MakeFromLiteral("3.14159265358979323846264338327950288419716939937510582097494459", token.FLOAT, 0)},
	} {
		imp := bindings.NewImporter(token.NewFileSet(), []bindings.Package{c.pkg})
		got := mustImport(t, imp, c.pkg.Path).Scope().Lookup(c.name).(*types.Const)
		if got.Type().String() != c.typ || !constant.Compare(got.Val(), token.EQL, c.want) {
			t.Errorf("%s = %s, want %s %s", got, got.Val().ExactString(), c.typ, c.want.ExactString())
		}
	}
}

func TestPlatformFieldsAreHidden(t *testing.T) {
	if err := check(bindings.All(), `import "os/exec"; var _ = exec.Command("x").SysProcAttr`); err != nil {
		t.Fatal(err)
	}
	if check(bindings.All(), `import "os/exec"; var _ = exec.Command("x").SysProcAttr.Pdeathsig`) == nil {
		t.Error("a field that only Linux has type-checks")
	}
}

func TestPreloadedNamesAreDistinct(t *testing.T) {
	paths := map[string]string{}
	for _, p := range bindings.All() {
		if !p.Preloaded {
			continue
		}
		if paths[p.Name] != "" {
			t.Errorf("%s and %s are both preloaded", paths[p.Name], p.Path)
		}
		paths[p.Name] = p.Path
	}
	if paths["rand"] != "math/rand/v2" {
		t.Errorf("rand is %q", paths["rand"])
	}
}

func TestDoc(t *testing.T) {
	for _, c := range []struct{ path, name, want string }{
		{"math", "", "Package math "},
		{"math", "Sqrt", "square root"},
		{"math", "Pi", "Mathematical constants"},
		{"strings", "Builder.Len", "Len returns"},
		{"encoding/csv", "Reader.Comma", "field delimiter"},
		{"sort", "Interface.Swap", "Swap swaps"},
		{"sync/atomic", "Pointer.Load", "atomically"},
		{"gonum.org/v1/gonum/mat", "NewDense", "NewDense creates"},
	} {
		if doc := builtin(t, c.path).Doc(c.name); !strings.Contains(doc, c.want) {
			t.Errorf("%s %q: got %q, want it to hold %q", c.path, c.name, doc, c.want)
		}
	}
	if doc := builtin(t, "math").Doc("Sqr"); doc != "" {
		t.Errorf("an unknown name has the doc %q", doc)
	}
}

func BenchmarkImport(b *testing.B) {
	for _, path := range []string{"fmt", "math", "os", "gonum.org/v1/gonum/mat", "net/http"} {
		b.Run(filepath.Base(path), func(b *testing.B) {
			for b.Loop() {
				mustImport(b, bindings.NewImporter(token.NewFileSet(), bindings.All()), path)
			}
		})
	}
}
