package lower

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"reflect"
	"strings"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/prelude"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// standIn returns the prelude's function for a generic one of the standard library.
func (l *Lowerer) standIn(obj *types.Func) *function {
	pkg := obj.Pkg()
	name := strings.ToUpper(pkg.Name()[:1]) + pkg.Name()[1:] + obj.Name()
	if pkg.Path() == rtypes.PreludePath {
		name = obj.Name()
	}
	if source := prelude.Source(pkg.Path()); l.standIns[name] == nil && source != "" {
		l.loadPrelude(source)
	}
	if l.standIns[name] == nil || pkg.Path() != rtypes.PreludePath && prelude.Source(pkg.Path()) == "" {
		refuse("the compiled generic function %s.%s is not available in cells", pkg.Name(), obj.Name())
	}
	return l.standIns[name]
}

func (l *Lowerer) loadPrelude(code string) {
	c := &checked{source: &check.Source{Code: code, Files: token.NewFileSet()}, info: check.NewInfo(), hidden: true}
	file, err := parser.ParseFile(c.source.Files, "", code, parser.SkipObjectResolution)
	if err == nil {
		_, err = (&types.Config{Importer: l.notebook.Importer}).Check(rtypes.PreludePath, c.source.Files, []*ast.File{file}, c.info)
	}
	if err != nil {
		panic(err)
	}
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && l.standIns[fn.Name.Name] == nil {
			l.standIns[fn.Name.Name] = &function{definition: &definition{c, fn, c.info.Defs[fn.Name].Type().(*types.Signature)}}
		}
	}
}

// preludeHelper returns a function of the prelude that is not generic, and so is compiled.
func preludeHelper(obj *types.Func) unsafe.Pointer {
	return abi.FuncPointer(prelude.Helpers[obj.Name()])
}

// compiledInstance returns the standard library's own code for a generic
// function, if the binary has an instance that passes its values alike.
func compiledInstance(obj *types.Func, twin reflect.Type) unsafe.Pointer {
	for _, f := range prelude.Instances[obj.FullName()] {
		if rtypes.TwinFunc(reflect.TypeOf(f)) == twin {
			return abi.FuncPointer(f)
		}
	}
	return nil
}
