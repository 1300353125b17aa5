package doctest

import (
	"errors"
	"fmt"
	"go/doc/comment"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

func TestDocComments(t *testing.T) {
	root := testenv.Root(t)
	files, _ := filepath.Glob(filepath.Join(root, "lib", "*", "*.go"))
	display, _ := filepath.Glob(filepath.Join(root, "kernel", "display", "*.go"))
	count := 0
	for _, path := range append(files, display...) {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		pkg, examples := examplesIn(t, path)
		given, err := os.ReadFile(filepath.Join("testdata", "given", pkg+".txt"))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			t.Fatal(err)
		}
		for _, example := range examples {
			count++
			t.Run(fmt.Sprintf("%s/%s:%d", pkg, filepath.Base(path), example.line), func(t *testing.T) {
				if err := runSamples(t, []sample{{code: string(given)}, example}); err != nil {
					t.Error(err)
				}
			})
		}
	}
	if count == 0 {
		t.Error("no examples were found")
	}
}

// examplesIn returns the indented blocks of a file's comments that are code.
// Those that use neither must nor a selector, as in normal.CDF, are formulas.
func examplesIn(t *testing.T, path string) (pkg string, examples []sample) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, path, nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	pkg = file.Name.Name
	isCode := regexp.MustCompile(`\bmust\(|\b[a-z]{2,}\.[A-Z]`)
	for _, group := range file.Comments {
		for _, block := range new(comment.Parser).Parse(group.Text()).Content {
			if code, ok := block.(*comment.Code); ok && isCode.MatchString(code.Text) {
				examples = append(examples, sample{line: fset.Position(group.Pos()).Line, code: code.Text})
			}
		}
	}
	return pkg, examples
}
