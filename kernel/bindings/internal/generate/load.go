package generate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A source is a package as the go command lists it, parsed and checked.
type source struct {
	ImportPath, Name, Dir string
	GoFiles               []string
	ImportMap             map[string]string
	DepOnly               bool

	files []*ast.File
	types *types.Package
}

// A Loader type-checks packages from source, without their function bodies.
// It compiles nothing, so it is quick and works for any platform.
type Loader struct {
	fset    *token.FileSet
	parsed  map[string]*ast.File
	checked map[[2]string]*source // by platform and import path
}

// NewLoader returns a loader for the module of the working directory.
func NewLoader() *Loader {
	return &Loader{fset: token.NewFileSet(), parsed: map[string]*ast.File{}, checked: map[[2]string]*source{}}
}

// A graph holds packages and all that they import, by path.
type graph map[string]*source

// load returns the packages that match patterns and their dependencies. An
// empty platform, otherwise GOOS/GOARCH, is the go command's default.
func (l *Loader) load(platform string, patterns []string) (graph, error) {
	args := []string{"list", "-deps", "-json=ImportPath,Name,Dir,GoFiles,ImportMap,DepOnly", "--"}
	list := exec.Command("go", append(args, patterns...)...)
	list.Env = append(os.Environ(), "CGO_ENABLED=0")
	if goos, goarch, ok := strings.Cut(platform, "/"); ok {
		list.Env = append(list.Env, "GOOS="+goos, "GOARCH="+goarch)
	}
	var stderr bytes.Buffer
	list.Stderr = &stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	g := graph{"unsafe": {ImportPath: "unsafe", DepOnly: true, types: types.Unsafe}}
	for listing := json.NewDecoder(bytes.NewReader(out)); listing.More(); {
		src := new(source)
		if err := listing.Decode(src); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		if src.ImportPath == "unsafe" {
			continue
		}
		key := [2]string{platform, src.ImportPath}
		if earlier := l.checked[key]; earlier != nil {
			src.files, src.types = earlier.files, earlier.types
		} else if err := l.check(src, g); err != nil {
			return nil, err
		}
		g[src.ImportPath], l.checked[key] = src, src
	}
	return g, nil
}

// check parses and checks src, whose imports are already in g.
func (l *Loader) check(src *source, g graph) error {
	for _, name := range src.GoFiles {
		file, err := l.parse(filepath.Join(src.Dir, name))
		if err != nil {
			return err
		}
		src.files = append(src.files, file)
	}
	config := types.Config{
		IgnoreFuncBodies: true,
		Importer: importerFunc(func(path string) (*types.Package, error) {
			if vendored, ok := src.ImportMap[path]; ok {
				path = vendored
			}
			if g[path] == nil {
				return nil, errors.New("not listed by the go command")
			}
			return g[path].types, nil
		}),
	}
	var err error
	src.types, err = config.Check(src.ImportPath, l.fset, src.files, nil)
	return err
}

func (l *Loader) parse(path string) (*ast.File, error) {
	if file := l.parsed[path]; file != nil {
		return file, nil
	}
	file, err := parser.ParseFile(l.fset, path, nil, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	trim(file)
	l.parsed[path] = file
	return file, nil
}

// trim drops what has no bearing on the API and costs most of the time and
// memory: function bodies, and the elements of slices such as embedded fonts.
func trim(file *ast.File) {
	file.Comments = nil
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.BlockStmt:
			node.List = nil
		case *ast.CompositeLit:
			if array, ok := node.Type.(*ast.ArrayType); ok && array.Len == nil {
				node.Elts = nil
			}
		}
		return true
	})
}

// roots returns the matched packages that another module could import.
func (g graph) roots() []*source {
	var roots []*source
	for _, src := range g {
		if !src.DepOnly && src.Name != "main" && len(src.GoFiles) > 0 && !isInternal(src.ImportPath) {
			roots = append(roots, src)
		}
	}
	slices.SortFunc(roots, func(a, b *source) int { return strings.Compare(a.ImportPath, b.ImportPath) })
	return roots
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }
