package generate

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// inModule makes the working directory a module of the given files.
func inModule(t *testing.T, files map[string]string) {
	t.Helper()
	tree := fstest.MapFS{"go.mod": {Data: []byte("module example.com/m\ngo 1.26\n")}}
	for name, content := range files {
		tree[name] = &fstest.MapFile{Data: []byte(content)}
	}
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", tree); err != nil {
		t.Fatal(err)
	}
}

func generateLib() error {
	return NewLoader().Generate(Set{
		Dir: "out", Package: "out", Patterns: []string{"./lib/..."}, Preloaded: func(string) bool { return true },
		Platforms: []string{"linux/amd64", "windows/arm64"}, Builtin: true, Wrappers: true,
	})
}

const awkward = `package reflect

import "example.com/m/lib/internal/secret"

const (
	Huge, Third, Letter, Word, Yes = 1 << 100, 1.0 / 3, 'x', "w", true
	Typed uint64 = 1<<64 - 1
)

var Count int

type (
	List[T any]  []T
	Pair[T any]  = [2]T
	Ints         = List[int]
	Number       interface{ ~int | ~float64 }
	Logger       interface{ Logf(w string, _ ...any); Close() (w error) }
	Sealed       interface{ seal() }
	Leaky        interface{ Key() []secret.Key }
)

func Sum[T Number](...T) (sum T) { return }
func Plain() {}`

func TestOutputCompilesAndDependsOnTheAPIAlone(t *testing.T) {
	var outputs []string
	for _, padding := range []string{"", "\n\n"} {
		inModule(t, map[string]string{
			"lib/reflect/a.go":         padding + awkward,
			"lib/internal/secret/a.go": "package secret\ntype Key int",
			"out/bindings.go":          header + "\npackage out\nimport \"example.com/m/lib/removed\"",
		})
		if err := generateLib(); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.Command("go", "vet", "./out").CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		var all string
		for _, ext := range []string{".go", ".types", ".docs"} {
			content, _ := os.ReadFile(filepath.Join("out", "bindings"+ext))
			all += string(content)
		}
		outputs = append(outputs, all)
	}
	if outputs[0] != outputs[1] {
		t.Error("the output depends on the folder or on line numbers")
	}
	for names, want := range map[string]bool{
		"Letter Word Yes Typed Count Ints Logger _Logger Sealed Leaky Plain": true,
		"Huge Third List Pair Number Sum _Sealed _Leaky Key":                 false,
	} {
		for name := range strings.FieldsSeq(names) {
			if strings.Contains(outputs[0], `"`+name+`":`) != want {
				t.Errorf("%s is a symbol: want %t", name, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"a.Epoll is missing":  {"lib/a/a.go": "package a", "lib/a/a_linux.go": "package a\nfunc Epoll() {}"},
		"cannot both be":      {"lib/a/a.go": "package a", "lib/b/a/a.go": "package a"},
		"was not generated":   {"lib/a/a.go": "package a", "out/bindings.go": "package out"},
		"undefined: nonsense": {"lib/a/a.go": "package a\nvar X nonsense"},
		"no importable":       {"lib/a/a.go": "package main"},
	} {
		inModule(t, files)
		if err := generateLib(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
