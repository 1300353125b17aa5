package generate

import (
	_ "embed"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// The declarations that programs share. Blank lines part them, and each needs only earlier ones.
//
//go:embed helpers.txt
var helperText string

var (
	helpers      = strings.Split(strings.TrimSpace(helperText), "\n\n")
	declaredName = regexp.MustCompile(`(?m)^(?:func|type) (\w+)`)
)

// Packages are all that a program may import.
var Packages = []string{"cmp", "errors", "fmt", "iter", "maps", "math", "slices", "sort", "strings", "sync"}

// Marker begins the line that is printed before each program's output.
const Marker = "=== seed "

func (p Program) announcement() string { return sprintf("fmt.Println(\"%s%d\")", Marker, p.Seed) }

// noteWords adds the identifiers of code to a set.
func noteWords(words map[string]bool, code string) {
	for word := range strings.FieldsFuncSeq(code, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
	}) {
		words[word] = true
	}
}

// needs returns the imports and helpers that programs use.
func needs(programs []Program) (imports string, used []string) {
	words := map[string]bool{}
	for _, p := range programs {
		noteWords(words, lines(p.announcement(), lines(p.Decls...), lines(p.Stmts...)))
	}
	for _, helper := range slices.Backward(helpers) {
		if words[declaredName.FindStringSubmatch(helper)[1]] {
			used = slices.Insert(used, 0, helper)
			noteWords(words, helper)
		}
	}
	for _, path := range Packages {
		if words[path] {
			imports += sprintf("import %q\n", path)
		}
	}
	return imports, used
}

// Source returns a main package that runs the programs in turn. Their
// declarations are shuffled, since order means nothing in a package.
func Source(programs ...Program) string {
	imports, parts := needs(programs)
	var calls []string
	for _, p := range programs {
		decls := slices.Clone(p.Decls)
		rand.New(rand.NewPCG(p.Seed, 1)).Shuffle(len(decls), func(i, j int) { decls[i], decls[j] = decls[j], decls[i] })
		parts = append(append(parts, decls...), sprintf("func run%d() %s", p.Seed, braces(p.Stmts...)))
		calls = append(calls, p.announcement(), sprintf("run%d()", p.Seed))
	}
	return sprintf("package main\n\n%s\n%s\n\nfunc main() %s\n", imports, strings.Join(parts, "\n\n"), braces(calls...))
}

// Cells returns a notebook that prints what Source does, with the statements at
// the top level and no imports. Some cells of declarations come twice.
func Cells(programs ...Program) []string {
	_, decls := needs(programs)
	var stmts []string
	for _, p := range programs {
		decls = append(decls, p.Decls...)
		stmts = append(append(stmts, p.announcement()), p.Stmts...)
	}
	random := rand.New(rand.NewPCG(programs[0].Seed, 2))
	cut := func(parts []string) (cells []string) {
		for len(parts) > 0 {
			n := min(len(parts), 1+len(parts)/4+random.IntN(len(parts)))
			if len(cells) == 2 {
				n = len(parts)
			}
			cells, parts = append(cells, lines(parts[:n]...)), parts[n:]
		}
		return cells
	}
	var cells []string
	for _, cell := range cut(decls) {
		if cells = append(cells, cell); random.IntN(8) == 0 {
			cells = append(cells, cell)
		}
	}
	return append(cells, cut(stmts)...)
}
