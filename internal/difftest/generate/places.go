package generate

import (
	"slices"
	"strings"
)

// A variable is a name in scope.
type variable struct {
	name  string
	typ   *typ
	level int
	fixed bool // never assigned, like a loop's counter
	safe  bool // fixed, and not nil; a slice has at least three elements
}

// A place is an operand: a variable or a path from one.
type place struct {
	text        string
	typ         *typ
	addressable bool
	assignable  bool
	safe        bool
	foreign     bool // a pure function may not write here
}

func (g *generator) declare(name string, t *typ) *variable {
	g.vars = append(g.vars, variable{name: name, typ: t, level: g.level})
	return &g.vars[len(g.vars)-1]
}

// visible returns the variables that no later one shadows.
func (g *generator) visible() []variable {
	var found []variable
	for i, v := range g.vars {
		if !slices.ContainsFunc(g.vars[i+1:], func(w variable) bool { return w.name == v.name }) {
			found = append(found, v)
		}
	}
	return found
}

func (g *generator) placeOf(v variable) place {
	return place{text: v.name, typ: v.typ, addressable: !v.fixed, assignable: !v.fixed, safe: v.safe, foreign: v.level < g.pure}
}

func (p place) writable() bool { return p.assignable && !p.foreign }

// parts returns the types that one selection, index or indirection leads to.
func (t *typ) parts() []*typ {
	if ofKind(array, slice, mapKind, pointer)(t) {
		return []*typ{t.elem}
	}
	var parts []*typ
	for _, f := range t.fields {
		parts = append(parts, f.typ)
	}
	return parts
}

func (t *typ) reaches(goal func(*typ) bool, steps int) bool {
	return goal(t) || steps > 0 && slices.ContainsFunc(t.parts(), func(part *typ) bool { return part.reaches(goal, steps-1) })
}

// guarded returns p in a form that can be indexed, written through or called without a panic.
func (p place) guarded() string {
	if p.safe {
		return p.text
	}
	guard := map[kind]string{slice: "wide", pointer: "sure", mapKind: "made", funcKind: "callable"}[p.typ.kind]
	return sprintf("%s(%s)", guard, p.text)
}

// index returns an index below n.
func (g *generator) index(n, depth int) string {
	if depth < 0 || g.oneIn(2) {
		return sprintf("%d", pick(g, []int{0, n - 1, g.rand.IntN(n)}))
	}
	t := g.typeThat((*typ).isInteger)
	if n >= 2 && g.oneIn(2) {
		return g.expr(t, depth-1) + "&1"
	}
	return sprintf("uint(%s)%%%d", g.expr(t, depth-1), n)
}

// implicit drops an indirection that a selector or an array's index makes by itself.
func (g *generator) implicit(p place) string {
	if inner, ok := strings.CutPrefix(p.text, "(*"); ok && strings.HasSuffix(inner, " )") && !strings.HasPrefix(inner, "(*") && !g.oneIn(4) {
		return strings.TrimSuffix(inner, " )")
	}
	return p.text
}

// step goes from p to its i-th part.
func (g *generator) step(p place, i, depth int, writing bool) place {
	next := place{typ: p.typ.parts()[i], addressable: true, assignable: true, foreign: g.pure > 0}
	switch p.typ.kind {
	case pointer:
		next.text = "(*" + p.guarded() + " )" // the space marks it for implicit
	case slice:
		next.text = sprintf("%s[%s]", p.guarded(), g.index(3, depth))
	case mapKind:
		if writing {
			p.text = p.guarded()
		}
		next.text, next.addressable = sprintf("%s[%s]", p.text, g.key(p.typ.key, depth)), false
	case array:
		next.text = sprintf("%s[%s]", g.implicit(p), g.index(p.typ.length, depth))
		next.addressable, next.assignable, next.foreign = p.addressable, p.addressable, p.foreign
	default:
		next.text = g.promoted(g.implicit(p), p.typ) + "." + p.typ.fields[i].name
		next.addressable, next.assignable, next.foreign = p.addressable, p.addressable, p.foreign
	}
	return next
}

// promoted may drop the name of an embedded struct from the end of a path.
func (g *generator) promoted(path string, t *typ) string {
	if t.declared && t.under == nil && !g.oneIn(4) {
		return strings.TrimSuffix(path, "."+t.name)
	}
	return path
}

// key returns a map's key, often one that literals use.
func (g *generator) key(t *typ, depth int) string {
	switch {
	case t.isInteger() && g.oneIn(2):
		return g.word("0 1 2")
	case t.kind == text && g.oneIn(2):
		return g.word(`"" "a" "aa"`)
	}
	return g.assignable(t, depth-1)
}

// find returns a place whose type passes the test, if there is one.
func (g *generator) find(goal func(*typ) bool, depth int, writing bool) (place, bool) {
	const longest = 3
	roots := filter(g.visible(), func(v variable) bool {
		return v.typ.reaches(goal, longest) && (!writing || v.level >= g.pure)
	})
	if len(roots) == 0 {
		return place{}, false
	}
	p := g.placeOf(roots[max(g.rand.IntN(len(roots)), g.rand.IntN(len(roots)))])
	for steps := longest; steps > 0; steps-- {
		var ways []int
		for i, part := range p.typ.parts() {
			if part.reaches(goal, steps-1) {
				ways = append(ways, i)
			}
		}
		if len(ways) == 0 || goal(p.typ) && g.oneIn(3) {
			break
		}
		p = g.step(p, pick(g, ways), depth, writing)
	}
	return p, true
}

func exactly(t *typ) func(*typ) bool { return func(u *typ) bool { return u == t } }

// target returns a place that may be assigned, if it finds one.
func (g *generator) target(goal func(*typ) bool) (place, bool) {
	for range 4 {
		if p, ok := g.find(goal, 1, true); ok && p.writable() {
			return p, true
		}
	}
	return place{}, false
}

// show returns a statement that prints variables, after a number that tells which statement it is.
func (g *generator) show(vars ...variable) string {
	var args []string
	for _, v := range vars {
		args = append(args, g.views(g.placeOf(v), 3)...)
	}
	return g.print(args...)
}

func (g *generator) print(args ...string) string {
	if len(args) == 0 {
		return ""
	}
	if g.oneIn(2) {
		return sprintf("fmt.Println(\"#%d\", %s)", g.number(), strings.Join(args, ", "))
	}
	verbs := ""
	for i := range args {
		verbs += sprintf(g.word("|%%[%d]v |%%+[%d]v |%%#[%d]v |%%[%d]T=%%[%[1]d]v"), i+1)
	}
	return sprintf(`fmt.Printf("#%d%s\n", %s)`, g.number(), verbs, strings.Join(args, ", "))
}

// views returns printable expressions that tell what p holds.
func (g *generator) views(p place, depth int) []string {
	t := p.typ
	switch {
	case t.isPrintable() && !t.isSmall():
		return []string{sprintf("digest(%s)", p.text)}
	case t.isPrintable():
		return []string{p.text}
	case t.kind == ownInterface:
		return []string{sprintf(`fmt.Sprintf("%%T", %s)`, p.text)}
	case t.kind == funcKind:
		return []string{p.text + " == nil"}
	}
	var views []string
	if t.kind == slice || t.kind == mapKind {
		views = append(views, sprintf("len(%s)", p.text))
	}
	if depth > 0 {
		for i := range t.parts() {
			views = append(views, g.views(g.step(p, i, -1, false), depth-1)...)
		}
	}
	return views
}
