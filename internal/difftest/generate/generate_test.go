package generate

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

func TestASeedGivesOneProgram(t *testing.T) {
	for seed := range uint64(20) {
		if first, again := Source(New(seed)), Source(New(seed)); first != again {
			t.Errorf("seed %d gave two programs", seed)
		}
	}
}

func TestEachProgramIsValidAlone(t *testing.T) {
	config := types.Config{Importer: importer.Default()}
	for seed := range uint64(300) {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "main.go", Source(New(seed)), parser.SkipObjectResolution)
		if err == nil {
			_, err = config.Check("main", files, []*ast.File{file}, nil)
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
