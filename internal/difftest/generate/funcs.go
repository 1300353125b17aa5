package generate

import (
	"slices"
	"strings"
)

// A function is a declared function, a method, or a closure that has a name.
type function struct {
	name      string
	params    []*typ
	results   []*typ
	variadic  bool // the last parameter is a slice, written with dots
	pure      bool // it writes only its own variables and does not panic, so an expression may call it
	panics    bool
	byPointer bool // of a method
	level     int  // of the place where it is declared
	generic   *typ // its type parameter
	named     []string
}

func (g *generator) declareGlobals() {
	g.quiet = true
	for range 3 {
		name, t := g.globalName("g"), pick(g, g.pool)
		g.decls = append(g.decls, sprintf("var %s %s = %s", name, t, g.assignable(t, 1)))
		g.declare(name, t)
	}
	g.quiet = false
}

// signature makes up a function that is yet to be written.
func (g *generator) signature(name string, pure bool) *function {
	f := &function{name: name, pure: pure, panics: !pure && g.oneIn(3), level: g.level}
	for range g.rand.IntN(3) {
		f.params = append(f.params, g.someType())
	}
	if f.variadic = g.oneIn(5); f.variadic {
		f.params = append(f.params, g.sliceOf(g.someType()))
	}
	results := 1
	if !pure {
		results = g.rand.IntN(4)
	}
	for range results {
		f.results = append(f.results, g.someType())
	}
	return f
}

// body returns the parameters, results and block of f, with about size statements.
func (g *generator) body(f *function, size int, receiver ...variable) string {
	defer g.enter()()
	defer func(budget int) { g.budget = budget }(g.budget)
	g.level++
	g.budget, g.nesting, g.loops, g.within, g.mayPanic, g.quiet = size, min(size, 2), nil, f, f.panics, false
	if f.pure {
		g.pure = g.level
	}
	for _, v := range receiver {
		*g.declare(v.name, v.typ) = variable{v.name, v.typ, g.level, v.fixed, v.safe}
	}
	params := list(len(f.params), func(i int) string {
		v := g.declare(g.localName("p"), f.params[i])
		if f.variadic && i == len(f.params)-1 {
			return sprintf("%s ...%s", v.name, v.typ.elem)
		}
		return sprintf("%s %s", v.name, v.typ)
	})
	named := g.oneIn(2)
	f.named = nil
	results := list(len(f.results), func(i int) string {
		if !named {
			return f.results[i].name
		}
		f.named = append(f.named, g.declare(g.localName("r"), f.results[i]).name)
		return f.named[i] + " " + f.results[i].name
	})
	stmts := []string{sprintf("if %s--; %[1]s < 0 { return %s }", g.fuel, list(len(f.results), func(i int) string { return g.zero(f.results[i]) }))}
	if size > 1 && !f.panics && g.oneIn(2) {
		stmts = append(stmts, g.deferRecover())
		g.mayPanic = true
	}
	for g.budget > 0 {
		stmts = append(stmts, g.stmt())
	}
	return sprintf("(%s) (%s) %s", params, results, braces(append(stmts, g.returnStmt())...))
}

func (g *generator) zero(t *typ) string {
	switch {
	case t.isNumber():
		return "0"
	case t.isNilable():
		return "nil"
	}
	return sprintf("*new(%s)", t)
}

func (g *generator) returnStmt() string {
	f := g.within
	if f == nil {
		return ""
	}
	if f.named != nil && g.oneIn(3) {
		return "return"
	}
	return "return " + list(len(f.results), func(i int) string { return g.assignable(f.results[i], g.rand.IntN(3)) })
}

func (g *generator) funcLiteral(t *typ) string {
	return "(func" + g.body(&function{params: []*typ{t.key}, results: []*typ{t.elem}, pure: true}, 0) + ")"
}

func (g *generator) declareFunc() {
	if g.oneIn(4) {
		g.declareGeneric()
		return
	}
	f := g.signature(g.globalName("fn"), g.oneIn(2))
	g.funcs = append(g.funcs, f) // before its body, which may call it
	g.decls = append(g.decls, "func "+f.name+g.body(f, 3))
}

// declareGeneric declares a pure function of two numbers of any integer type, or of any float type.
func (g *generator) declareGeneric() {
	t, constraint := &typ{name: g.globalName("T"), kind: signed, parameter: true}, "Integer"
	if g.oneIn(3) {
		t.kind, constraint = float, "~float32 | ~float64"
	}
	f := &function{name: g.globalName("gen"), params: []*typ{t, t}, results: []*typ{t}, pure: true, generic: t}
	leave := g.enter()
	g.pool = append(slices.Clip(g.pool), t, t, g.sliceOf(t), g.pairOf(t, stringType), g.mapOf(stringType, t))
	g.decls = append(g.decls, sprintf("func %s[%s %s]%s", f.name, t, constraint, g.body(f, 3)))
	leave()
	g.funcs = append(g.funcs, f)
}

func (g *generator) declareMethods() {
	for _, t := range filter(g.pool, func(t *typ) bool { return t.declared && !t.isInterface() && t.kind != pointer }) {
		if len(t.fields) > 0 && t.fields[0].embedded {
			t.methods = slices.Clone(t.fields[0].typ.methods)
		}
		if g.oneIn(3) {
			g.declareStringer(t)
		}
		if g.shape != nil && g.oneIn(2) {
			method := *g.shape.methods[0]
			g.declareMethod(t, &method)
		} else if g.oneIn(4) {
			g.declareMethod(t, g.signature(sprintf("%s%d", g.word("M m"), g.number()), g.oneIn(2)))
		}
		for _, m := range t.methods {
			if g.shape != nil && m.name == g.shape.methods[0].name {
				if g.shapes = append(g.shapes, g.pointerTo(t)); !m.byPointer {
					g.shapes = append(g.shapes, t)
				}
			}
		}
	}
}

func (g *generator) declareStringer(t *typ) {
	receiver := place{text: "r", typ: t}
	if t.under != nil {
		receiver = place{text: t.under.convert("r"), typ: t.under}
	} else {
		receiver = g.step(receiver, len(t.fields)-1, -1, false)
	}
	if receiver.typ.isPlain() {
		g.decls = append(g.decls, sprintf(`func (r %s) %s() string { return fmt.Sprint("<", %s, ">") }`, t, g.word("String String Error"), receiver.text))
	}
}

func (g *generator) declareMethod(t *typ, m *function) {
	receiver := variable{name: "r", typ: t}
	if m.byPointer = g.oneIn(2); m.byPointer {
		receiver = variable{name: "r", typ: g.pointerTo(t), fixed: true, safe: true}
	}
	t.methods = filter(t.methods, func(promoted *function) bool { return promoted.name != m.name }) // m hides it
	g.decls = append(g.decls, sprintf("func (r %s) %s%s", receiver.typ, m.name, g.body(m, 1, receiver)))
	t.methods = append(t.methods, m)
}

func (g *generator) arguments(f *function, depth int) []string {
	var args []string
	for i, t := range f.params {
		switch {
		case !f.variadic || i < len(f.params)-1:
			args = append(args, g.assignable(t, depth))
		case g.oneIn(3):
			args = append(args, g.expr(t, depth)+"...")
		default:
			for range g.rand.IntN(3) {
				args = append(args, g.assignable(t.elem, depth))
			}
		}
	}
	return args
}

func call(callee string, args ...string) string { return callee + "(" + strings.Join(args, ", ") + ")" }

// A callee is a function or a method that can be called here.
type callee struct {
	*function
	owner *typ
}

func (g *generator) callees(wanted func(*function) bool) []callee {
	var found []callee
	for _, f := range filter(g.funcs, wanted) {
		found = append(found, callee{function: f})
	}
	for _, t := range g.pool {
		if t != g.shape || len(g.shapes) > 0 {
			for _, m := range filter(t.methods, wanted) {
				found = append(found, callee{m, t})
			}
		}
	}
	return found
}

func (g *generator) callOf(c callee, depth int) string {
	if c.owner == nil {
		return call(c.name, g.arguments(c.function, depth)...)
	}
	t := c.owner
	var receiver string
	switch {
	case t.isInterface():
		receiver = sprintf("either[%s](%s, %s)", t, g.expr(t, depth), g.implementer(0))
	case c.byPointer || g.oneIn(4):
		if p, ok := g.find(exactly(t), depth, false); ok && p.addressable && g.oneIn(2) {
			return call(p.text+"."+c.name, g.arguments(c.function, depth)...)
		}
		t = g.pointerTo(t)
		receiver = sprintf("sure(%s)", g.expr(t, depth))
	default:
		receiver = g.expr(t, depth)
	}
	args := g.arguments(c.function, depth)
	switch g.rand.IntN(4) {
	case 0:
		return call(sprintf("(%s).%s", t, c.name), slices.Insert(args, 0, receiver)...)
	case 1:
		return call(sprintf("id(%s.%s)", receiver, c.name), args...)
	}
	return call(receiver+"."+c.name, args...)
}

// pureCall returns a call that gives a t, or "".
func (g *generator) pureCall(t *typ, depth int) string {
	if g.quiet {
		return ""
	}
	if g.oneIn(2) {
		if p, ok := g.find(func(f *typ) bool { return f.kind == funcKind && f.elem == t }, depth, false); ok {
			return call(p.guarded(), g.assignable(p.typ.key, depth))
		}
	}
	found := g.callees(func(f *function) bool { return f.pure && f.gives(t) })
	if len(found) == 0 {
		return ""
	}
	c := pick(g, found)
	switch {
	case c.generic == nil:
		return g.callOf(c, depth)
	case g.oneIn(2):
		return call(c.name, g.expr(t, depth), g.operand(t, depth))
	}
	return call(sprintf("%s[%s]", c.name, t), g.operand(t, depth), g.operand(t, depth))
}

func (f *function) gives(t *typ) bool {
	if f.generic != nil {
		return t.isReal() && t.isInteger() == f.generic.isInteger()
	}
	return f.results[0] == t
}

// callStmt calls any function and keeps its results.
func (g *generator) callStmt() string {
	found := g.callees(func(f *function) bool { return f.pure || g.pure == 0 || f.level >= g.pure })
	if len(found) == 0 {
		return ""
	}
	c := found[min(g.rand.IntN(len(found)), g.rand.IntN(len(found)))]
	if c.generic != nil {
		return g.print(g.pureCall(g.typeThat(c.gives), 1))
	}
	return g.invoke(c)
}

func (g *generator) invoke(c callee) string {
	text := g.callOf(c, 1)
	switch {
	case c.panics && !g.mayPanic:
		return sprintf("try(func() { %s })", text)
	case g.within != nil && (!c.panics || g.within.panics) && g.oneIn(5):
		return "defer " + text
	case len(c.results) == 0 || g.oneIn(8):
		return text
	}
	var vars []variable
	names := list(len(c.results), func(i int) string {
		vars = append(vars, *g.declare(g.localName("v"), c.results[i]))
		return vars[i].name
	})
	return lines(names+" := "+text, g.use(vars...), g.show(vars...))
}

// closure declares a function literal that may write what it captures, and calls it.
func (g *generator) closure() string {
	f := g.signature(g.localName("do"), false)
	text := sprintf("%s := func%s", f.name, g.body(f, 2))
	g.funcs = append(g.funcs, f)
	return lines(text, g.assign(), g.invoke(callee{function: f}))
}

// deferred returns a deferred function literal, which may change the results.
func (g *generator) deferred(first string) string {
	defer g.enter()()
	t := g.someType()
	argument := g.assignable(t, 1)
	g.loops, g.within, g.mayPanic = nil, nil, false
	p := *g.declare(g.localName("p"), t)
	return sprintf("defer func(%s %s) %s(%s)", p.name, t, braces(first, g.assign(), g.show(p)), argument)
}

func (g *generator) deferRecover() string {
	return g.deferred(sprintf(`fmt.Println("#%d", recover())`, g.number()))
}

func (g *generator) deferStmt() string {
	switch {
	case g.within == nil:
		return ""
	case g.oneIn(2):
		return "defer " + g.print(g.expr(g.typeThat((*typ).isPrintable), 1))
	}
	return g.deferred("")
}
