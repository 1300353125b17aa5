package generate

import (
	"slices"
	"strings"
)

func (g *generator) stmt() string {
	g.budget--
	ways := []func() string{
		g.define, g.define, g.assign, g.assign, g.update, g.update, g.tuple, g.tuple, g.commaOK, g.mutate,
		g.callStmt, g.callStmt, g.observe, g.observe, g.deferStmt, g.risk, g.jump,
	}
	if g.nesting > 0 {
		ways = append(ways, g.ifStmt, g.forStmt, g.rangeStmt, g.rangeStmt, g.switchStmt, g.typeSwitch, g.gotoStmt, g.closure, g.try, g.scenario, g.scenario)
	}
	return g.first(ways...)
}

// use keeps the compiler from refusing variables as unused.
func (g *generator) use(vars ...variable) string {
	return list(len(vars), func(int) string { return "_" }) + " = " + list(len(vars), func(i int) string { return vars[i].name })
}

// newName returns a name for a variable, which sometimes shadows one of an outer block.
func (g *generator) newName() string {
	if !g.topLevel && g.block > 0 && g.oneIn(5) {
		name := pick(g, g.vars[:g.block]).name
		// A bare return needs its results (r), and the variable of a type switch (t) is already in its clause.
		if !strings.ContainsAny(name[:1], "rt") && !slices.ContainsFunc(g.vars[g.block:], func(v variable) bool { return v.name == name }) {
			return name
		}
	}
	return g.localName("v")
}

func (g *generator) define() string {
	name, t := g.newName(), g.someType()
	var text string
	safe := ofKind(slice, mapKind, pointer)(t) && g.oneIn(2)
	switch n := g.rand.IntN(8); {
	case safe:
		text = sprintf("var %s %s = %s", name, t, place{text: g.expr(t, 2), typ: t}.guarded())
	case n == 0:
		text = sprintf("var %s %s", name, t)
	case n < 3:
		text = sprintf("var %s %s = %s", name, t, g.assignable(t, 2))
	case n < 5:
		text = sprintf("%s := %s", name, g.literal(t, 1))
	default:
		text = sprintf("%s := %s", name, g.expr(t, 2))
	}
	v := g.declare(name, t)
	v.fixed, v.safe = safe, safe
	return text + "; " + g.use(*v)
}

func (g *generator) observe() string {
	if g.oneIn(3) {
		return g.show(pick(g, g.visible()), pick(g, g.visible()))
	}
	return g.print(g.expr(g.typeThat((*typ).isNumber), 3), g.expr(g.typeThat((*typ).isPrintable), 2))
}

func (g *generator) assign() string {
	p, ok := g.target(anyOne)
	if !ok {
		return ""
	}
	return p.text + " = " + g.assignable(p.typ, 2)
}

// update returns an assignment with an operator.
func (g *generator) update() string {
	p, ok := g.target(func(t *typ) bool { return t.isNumber() || t.kind == text })
	if !ok {
		return ""
	}
	switch t, n := p.typ, g.rand.IntN(6); {
	case t.kind == text:
		return sprintf("%s += clip(%s)", p.text, g.expr(t, 1))
	case n == 0:
		return p.text + g.word("++ --")
	case t.kind == float && n < 3: // the conversion rounds, which keeps the product from fusing
		return sprintf("%s %s= %s; %[1]s = %[4]s", p.text, g.word("* /"), g.divisor(t, 1), t.convert(p.text))
	case !t.isInteger():
		return sprintf("%s %s= %s", p.text, g.word("+ -"), g.operand(t, 2))
	case n == 1:
		return sprintf("%s %s= %s", p.text, g.word("/ %"), g.divisor(t, 1))
	case n == 2:
		return sprintf("%s %s= %s", p.text, g.word("<< >>"), g.shiftCount(1))
	}
	return sprintf("%s %s= %s", p.text, g.word("+ - * & | ^ &^"), g.operand(p.typ, 2))
}

// tuple assigns several places at once, which often overlap.
func (g *generator) tuple() string {
	a, ok := g.target(anyOne)
	if !ok {
		return ""
	}
	if b, ok := g.target(exactly(a.typ)); ok && a.text != b.text && g.oneIn(2) {
		return sprintf("%s, %s = %[2]s, %[1]s", a.text, b.text)
	}
	places := []place{a, {text: "_", typ: intType}}
	if parts := a.typ.parts(); len(parts) > 0 {
		if part := g.step(a, g.rand.IntN(len(parts)), 1, true); part.writable() {
			places[1] = part
		}
	}
	if b, ok := g.target(anyOne); ok {
		places = append(places, b)
	}
	g.rand.Shuffle(len(places), func(i, j int) { places[i], places[j] = places[j], places[i] })
	left := list(len(places), func(i int) string { return places[i].text })
	if len(places) == 2 && g.oneIn(2) {
		return sprintf("%s = both(%s, %s)", left, g.expr(places[0].typ, 1), g.expr(places[1].typ, 1))
	}
	return left + " = " + list(len(places), func(i int) string { return g.assignable(places[i].typ, 1) })
}

func (g *generator) commaOK() string {
	t := g.typeThat((*typ).isPlain)
	source := sprintf("%s.(%s)", g.expr(anyType, 1), t)
	if m, ok := g.find(ofKind(mapKind), 1, false); ok && g.oneIn(2) {
		t, source = m.typ.elem, sprintf("%s[%s]", m.text, g.key(m.typ.key, 1))
	} else if len(g.shapes) > 0 && g.oneIn(2) {
		t = pick(g, g.shapes)
		source = sprintf("%s.(%s)", g.expr(g.shape, 1), t)
	}
	value, found := g.target(exactly(t))
	if flag, ok := g.target(ofKind(boolean)); ok && found {
		return sprintf("%s, %s = %s", value.text, flag.text, source)
	}
	v, ok := *g.declare(g.localName("v"), t), *g.declare(g.localName("ok"), boolType)
	return lines(sprintf("%s, %s := %s", v.name, ok.name, source), g.use(v), g.show(v, ok))
}

// mutate changes a slice or a map in place.
func (g *generator) mutate() string {
	p, ok := g.find(ofKind(slice, mapKind), 1, false)
	if !ok || g.pure > 0 {
		return ""
	}
	switch t, n := p.typ, g.rand.IntN(6); {
	case n == 0:
		return call("clear", p.text)
	case t.kind == mapKind && n == 1:
		return call("maps.Copy", p.guarded(), call("maps.Clone", g.expr(t, 1)))
	case t.kind == mapKind:
		return call("delete", p.text, g.key(t.key, 1))
	case n == 1:
		return sprintf("_ = append(%s[:1], %s)", p.guarded(), g.assignable(t.elem, 1))
	case n == 2 && t.elem.isOrdered() && t.elem.kind != float: // 0 and -0 may come in either order
		return call("slices.Sort", p.text)
	case n == 3:
		return call("slices.Reverse", p.text)
	}
	return sprintf("copy(%s[%s:], %s)", p.guarded(), g.index(3, 0), g.expr(p.typ, 1))
}

func (g *generator) try() string {
	defer g.enter()()
	g.loops, g.within, g.mayPanic = nil, &function{panics: true}, true
	g.nesting--
	return sprintf("try(func() %s)", braces(g.stmt(), g.risk(), g.stmt()))
}

// risk returns a statement in which exactly one operation may panic.
func (g *generator) risk() string {
	if !g.mayPanic {
		return ""
	}
	condition := g.condition(1)
	defer g.enter()()
	g.quiet = true
	integer := g.typeThat((*typ).isInteger)
	small := func() string { return sprintf("%s%%%s", g.expr(integer, 1), g.word("2 4 7")) }
	keep := func(t *typ, x string) string {
		v := *g.declare(g.localName("v"), t)
		return braces(v.name+" := "+x, g.use(v), g.show(v))
	}
	return g.first(
		func() string {
			return sprintf("if %s { panic(%s) }", condition, g.expr(g.typeThat((*typ).isPlain), 1))
		},
		func() string {
			return keep(integer, sprintf("%s %s (%s)", g.operand(integer, 1), g.word("/ %"), small()))
		},
		func() string {
			return keep(integer, sprintf("%s %s (%s)", g.expr(integer, 1), g.word("<< >>"), small()))
		},
		func() string {
			t := g.typeThat((*typ).isPlain)
			return keep(t, sprintf("%s.(%s)", g.expr(anyType, 1), t))
		},
		func() string { return keep(boolType, g.infix(anyType, "== !=", 1)) },
		func() string {
			t := g.typeThat(ofKind(text, slice))
			x, bounds := g.expr(t, 1), []any{small(), small(), small()}
			if t.kind == text {
				return keep(t, x+sprintf(g.word("[%[1]s:] [:%[1]s] [%[1]s:%[2]s]"), bounds...))
			}
			return keep(t, call("few", x)+sprintf(g.word("[%[1]s:] [:%[1]s] [%[1]s:%[2]s] [%[1]s:%[2]s:%[3]s]"), bounds...))
		},
		func() string { return g.unguarded(small(), keep) },
		func() string { return g.unguarded(small(), keep) },
	)
}

// unguarded reads or writes through a pointer, map or index that may be bad.
func (g *generator) unguarded(index string, keep func(*typ, string) string) string {
	p, ok := g.find(ofKind(array, slice, mapKind, pointer), 1, false)
	if !ok {
		return ""
	}
	text, writable := sprintf("%s[%s]", p.text, index), g.pure == 0 && (p.typ.kind != array || p.addressable)
	switch p.typ.kind {
	case pointer:
		text = "*" + p.text
	case mapKind:
		text = sprintf("%s[%s]", p.text, g.key(p.typ.key, 1))
	}
	if writable && g.oneIn(2) {
		return text + " = " + g.assignable(p.typ.elem, 1)
	}
	return keep(p.typ.elem, text)
}
