// Package generate writes the bindings of Go packages: a Go file of symbols,
// and the type information and docs that it embeds.
//
// It imports none of its own output, so stale bindings cannot stop it.
package generate

import (
	"bytes"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/quantcell/quantcell/kernel/bindings/internal/doctext"
)

const (
	bindingsPath = "github.com/quantcell/quantcell/kernel/bindings"
	// packageStruct converts to bindings.Package, which the built-in sets
	// cannot name because that package imports them.
	packageStruct = "struct {\nPath, Name string\nPreloaded bool\nSymbols func() map[string]reflect.Value\nTypes, Docs string\n}"
)

// A Set is a group of packages to bind into one Go file.
type Set struct {
	Dir, Package string   // where the files go, and the name of that Go package
	Patterns     []string // as for go list; commands and internal packages are left out
	Preloaded    func(path string) bool
	// Platforms are the GOOS/GOARCH pairs that the output must suit. The first
	// gives the type information. None means the go command's default.
	Platforms []string
	Builtin   bool // the set is part of package bindings
	Wrappers  bool // add interface wrappers for raw yaegi
}

// Generate writes bindings.go, bindings.types and bindings.docs into set.Dir.
// The Go file declares func Packages, which returns the bound packages.
func (l *Loader) Generate(set Set) error {
	sources, err := l.loadPortable(set)
	if err != nil {
		return err
	}
	file := &goFile{imports: map[string]string{"embed": "_", "reflect": "reflect"}}
	file.printf("//go:embed bindings.types\nvar boundTypes string\n\n//go:embed bindings.docs\nvar boundDocs string\n\n")
	element := "bound"
	if set.Builtin {
		file.printf("type %s = %s\n\n", element, packageStruct)
	} else {
		element = file.use(bindingsPath, "bindings") + ".Package"
	}

	var typeData, docData bytes.Buffer
	preloadedAs := map[string]string{}
	file.printf("// Packages returns the bound packages.\nfunc Packages() []%s {\nreturn []%[1]s{\n", element)
	for _, src := range sources {
		preloaded := set.Preloaded(src.ImportPath)
		if preloaded {
			if other := preloadedAs[src.Name]; other != "" {
				return fmt.Errorf("%s and %s cannot both be preloaded as %s", other, src.ImportPath, src.Name)
			}
			preloadedAs[src.Name] = src.ImportPath
		}
		typesStart, docsStart := typeData.Len(), docData.Len()
		// An empty file set leaves out positions, and with them local paths.
		if err := gcexportdata.Write(&typeData, token.NewFileSet(), src.types); err != nil {
			return fmt.Errorf("%s: %w", src.ImportPath, err)
		}
		docData.Write(doctext.Encode(collectDocs(src.files)))
		file.printf("{\nPath: %q, Name: %q, Preloaded: %t,\n", src.ImportPath, src.Name, preloaded)
		file.printf("Types: boundTypes[%d:%d], Docs: boundDocs[%d:%d],\nSymbols: ", typesStart, typeData.Len(), docsStart, docData.Len())
		file.writeSymbols(src.types)
		file.printf(",\n},\n")
	}
	file.printf("}\n}\n\n")
	if set.Wrappers {
		file.writeWrappers(sources)
	}
	code, err := file.format(set.Package)
	if err != nil {
		return fmt.Errorf("formatting the bindings: %w", err)
	}
	return writeFiles(set.Dir, code, typeData.Bytes(), docData.Bytes())
}

func (l *Loader) loadPortable(set Set) ([]*source, error) {
	platforms := set.Platforms
	if len(platforms) == 0 {
		platforms = []string{""}
	}
	g, err := l.load(platforms[0], set.Patterns)
	if err != nil {
		return nil, err
	}
	for _, platform := range platforms[1:] {
		other, err := l.load(platform, set.Patterns)
		if err != nil {
			return nil, err
		}
		if err := makePortable(g, other, platform); err != nil {
			return nil, err
		}
	}
	roots := g.roots()
	if len(roots) == 0 {
		return nil, fmt.Errorf("no importable package matches %s", strings.Join(set.Patterns, " "))
	}
	return roots, nil
}

func writeFiles(dir string, code, typeData, docData []byte) error {
	base := filepath.Join(dir, "bindings")
	if old, err := os.ReadFile(base + ".go"); err == nil && !bytes.Contains(old, []byte(header)) {
		return fmt.Errorf("%s.go exists and was not generated; move it or choose another folder", base)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for ext, data := range map[string][]byte{".go": code, ".types": typeData, ".docs": docData} {
		if err := os.WriteFile(base+ext, data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
