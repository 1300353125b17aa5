// Package generate writes random Go programs that are valid, end, and print
// only what the language specification fixes.
//
// These rules keep unspecified behaviour out:
//   - An expression writes no variable that another expression can read. It may
//     print, since calls happen in a fixed order. Only statements call procedures.
//   - An expression cannot panic, except for one operation in a statement that prints nothing.
//   - A product of floats is rounded by a conversion, so that it is not fused with a sum.
//   - Nothing depends on a capacity that append chose, on the order of a map, or on an address.
//   - Loops are short, and every generated function burns fuel, so recursion ends.
package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Program is what one seed gives. Its top-level names end in the seed, so
// that many programs can share a package or a notebook.
type Program struct {
	Seed  uint64
	Decls []string // each needs only earlier ones and helpers; they print nothing
	Stmts []string // the body of main
}

// New returns the program of a seed.
func New(seed uint64) Program {
	g := &generator{rand: rand.New(rand.NewPCG(seed, 0x51ed)), seed: seed, interned: map[string]*typ{}}
	g.fuel = g.globalName("fuel")
	g.decls = append(g.decls, fmt.Sprintf("var %s = 40", g.fuel))
	g.declareTypes()
	g.declareGlobals()
	g.declareMethods()
	g.declareFunc()
	g.topLevel, g.nesting = true, 2
	stmts := []string{g.define()}
	for g.budget = 7; g.budget > 0; {
		stmts = append(stmts, g.stmt())
	}
	return Program{Seed: seed, Decls: g.decls, Stmts: append(stmts, g.show(g.visible()...))}
}

type generator struct {
	context
	rand     *rand.Rand
	seed     uint64
	serial   int
	budget   int // statements left
	fuel     string
	decls    []string
	interned map[string]*typ
	shape    *typ   // the program's own interface
	shapes   []*typ // the types that implement it so far
}

// A context is what the place being written may use. It is restored when a block ends.
type context struct {
	pool     []*typ
	vars     []variable
	funcs    []*function
	block    int // the index in vars of the innermost block's first variable
	level    int // how many functions enclose the place
	pure     int // if not 0, only variables of this level or deeper may be written, and not through pointers
	nesting  int // how many more blocks may open
	loops    []*loop
	within   *function
	topLevel bool
	mayPanic bool // something recovers further out
	quiet    bool // calls that print or burn fuel are not allowed
}

// enter opens a block, and returns what closes it.
func (g *generator) enter() func() {
	saved := g.context
	g.block, g.topLevel = len(g.vars), false
	return func() { g.context = saved }
}

func (g *generator) number() int {
	g.serial++
	return g.serial
}

func (g *generator) globalName(prefix string) string {
	return fmt.Sprintf("%s%d_%d", prefix, g.number(), g.seed)
}

func (g *generator) localName(prefix string) string {
	if g.topLevel {
		return g.globalName(prefix)
	}
	return fmt.Sprint(prefix, g.number())
}

// oneIn is true once in n times.
func (g *generator) oneIn(n int) bool { return g.rand.IntN(n) == 0 }

func pick[T any](g *generator, from []T) T { return from[g.rand.IntN(len(from))] }

// word picks one of the words in a list.
func (g *generator) word(list string) string { return pick(g, strings.Fields(list)) }

// first tries the ways in random order, and returns the first text that is not empty.
func (g *generator) first(ways ...func() string) string {
	for _, i := range g.rand.Perm(len(ways)) {
		if text := ways[i](); text != "" {
			return text
		}
	}
	return ""
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !keep(x) })
}

// list joins n items with commas.
func list(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, ", ")
}

func lines(parts ...string) string {
	return strings.Join(filter(parts, func(s string) bool { return s != "" }), "\n")
}

func braces(parts ...string) string { return "{\n" + lines(parts...) + "\n}" }

var sprintf = fmt.Sprintf
