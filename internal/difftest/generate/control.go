package generate

import "slices"

// A loop is a statement that break, and perhaps continue, can name.
type loop struct {
	label     string
	used      bool
	continues bool
}

// stmts returns the inside of a block, which first shows the variables of its header.
func (g *generator) stmts(header ...variable) string {
	defer g.enter()()
	g.nesting--
	var stmts []string
	if len(header) > 0 {
		stmts = append(stmts, g.use(header...), g.show(header...))
	}
	for n := 1 + g.rand.IntN(3); n > 0; n-- {
		if stmts = append(stmts, g.stmt()); g.budget <= 0 {
			break
		}
	}
	return lines(stmts...)
}

// breakable writes a statement, with a label if something inside names it.
func (g *generator) breakable(continues bool, write func() string) string {
	defer g.enter()()
	l := &loop{label: g.globalName("L"), continues: continues}
	g.loops = append(g.loops, l)
	text := write()
	if l.used {
		return l.label + ":\n" + text
	}
	return text
}

func (g *generator) jump() string {
	var text string
	switch {
	case len(g.loops) > 0 && !g.oneIn(4):
		l := pick(g, g.loops)
		if text = "break"; l.continues && g.oneIn(2) {
			text = "continue"
		}
		if g.oneIn(2) {
			text, l.used = text+" "+l.label, true
		}
	case g.within != nil:
		text = g.returnStmt()
	default:
		return ""
	}
	return sprintf("if %s { %s }", g.condition(1), text)
}

// header sometimes returns a short declaration for an if or a switch.
func (g *generator) header() (string, []variable) {
	if !g.oneIn(3) {
		return "", nil
	}
	name, t := g.newName(), g.someType()
	return sprintf("%s := %s; ", name, g.expr(t, 1)), []variable{*g.declare(name, t)}
}

func (g *generator) ifStmt() string {
	defer g.enter()()
	init, vars := g.header()
	text := sprintf("if %s%s %s", init, g.condition(2), braces(g.stmts(vars...)))
	switch g.rand.IntN(4) {
	case 0:
		return text + " else " + g.ifStmt()
	case 1:
		return text + " else " + braces(g.stmts())
	}
	return text
}

func (g *generator) counter(t *typ) variable {
	v := g.declare(g.localName("i"), t)
	v.fixed = true
	return *v
}

func (g *generator) forStmt() string {
	return g.breakable(true, func() string {
		t := g.typeThat((*typ).isReal)
		if g.oneIn(3) {
			other := g.someType()
			start, i := g.expr(other, 1), g.counter(t)
			v := *g.declare(g.localName("v"), other)
			return sprintf("for %[1]s, %[2]s := %[3]s(3), %[4]s; %[1]s > 0; %[1]s, %[2]s = %[1]s-1, %[5]s %[6]s",
				i.name, v.name, t, start, g.assignable(other, 1), braces(g.stmts(i, v)))
		}
		i := g.counter(t)
		if g.oneIn(3) {
			return sprintf("for %[1]s := %[2]s(0); ; %[1]s += 2 %[3]s", i.name, t, braces(sprintf("if %s > 3 { break }", i.name), g.stmts()))
		}
		return sprintf("for %[1]s := %[2]s(0); %[1]s < 3; %[1]s++ %[3]s", i.name, t, braces(g.stmts(i)))
	})
}

// ranged returns something short to range over, and the types of what it yields.
func (g *generator) ranged() (string, []*typ) {
	t := g.typeThat(func(t *typ) bool {
		return ofKind(text, slice, mapKind)(t) || t.kind == array && !t.isBig() || t.isInteger() && !t.parameter
	})
	x := g.expr(t, 1)
	switch {
	case t.isInteger() && g.oneIn(2):
		return x + "%4", []*typ{t}
	case t.kind == text:
		return call("clip", x), []*typ{intType, runeType}
	case t.kind == array && g.oneIn(3):
		if p, ok := g.find(exactly(t), 0, false); ok && p.addressable {
			x = "&" + p.text
		}
		fallthrough
	case t.kind == array:
		return x, []*typ{intType, t.elem}
	case t.kind == slice && g.oneIn(2):
		return sprintf("slices.%s(few(%s))", g.word("All Backward"), x), []*typ{intType, t.elem}
	case t.kind == slice:
		return call("few", x), []*typ{intType, t.elem}
	case t.kind == mapKind && t.key.isOrdered():
		return call("inOrder", x), []*typ{t.key, t.elem}
	}
	a := g.someType()
	return call("each", g.expr(a, 1), g.expr(a, 0), g.expr(a, 0)), []*typ{a}
}

func (g *generator) rangeStmt() string {
	return g.breakable(true, func() string {
		over, types := g.ranged()
		types = types[:max(g.rand.IntN(len(types)+1), g.rand.IntN(len(types)+1))]
		if len(types) == 0 {
			return sprintf("for range %s %s", over, braces(g.stmts()))
		}
		var vars []variable
		assigns := g.oneIn(4)
		left := list(len(types), func(i int) string {
			if !assigns {
				vars = append(vars, *g.declare(g.newName(), types[i]))
				return vars[i].name
			}
			saved := g.quiet
			g.quiet = true // the specification does not say how often the left side is evaluated
			defer func() { g.quiet = saved }()
			if p, ok := g.target(exactly(types[i])); ok {
				return p.text
			}
			return "_"
		})
		if assigns {
			return sprintf("for %s = range %s %s", left, over, braces(g.stmts()))
		}
		return sprintf("for %s := range %s %s", left, over, braces(g.stmts(vars...)))
	})
}

func (g *generator) switchStmt() string {
	return g.breakable(false, func() string {
		init, vars := g.header()
		tag, label := "", func() string { return g.condition(1) }
		switch g.rand.IntN(3) {
		case 0:
			values := g.rand.Perm(6)
			tag, label = g.expr(g.typeThat((*typ).isInteger), 1)+" & 3", func() string {
				value := values[0]
				values = values[1:]
				return sprintf("%d", value)
			}
		case 1:
			t := g.typeThat((*typ).isComparable)
			tag, label = g.expr(t, 1), func() string { return g.expr(t, 0) }
		}
		clauses := make([]string, 2+g.rand.IntN(2))
		fallback := g.rand.IntN(len(clauses) + 1)
		for i := range clauses {
			head := "default:"
			if i != fallback {
				head = "case " + list(1+g.rand.IntN(2), func(int) string { return label() }) + ":"
			}
			if clauses[i] = lines(head, g.stmts(vars...)); i < len(clauses)-1 && g.oneIn(3) {
				clauses[i] += "\nfallthrough"
			}
		}
		return sprintf("switch %s%s %s", init, tag, braces(clauses...))
	})
}

func (g *generator) typeSwitch() string {
	return g.breakable(false, func() string {
		from, cases := anyType, filter(g.pool, (*typ).isPlain)
		if len(g.shapes) > 0 && g.oneIn(2) {
			from, cases = g.shape, slices.Clone(g.shapes)
		}
		g.rand.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
		subject, name := g.expr(from, 1), g.localName("t")
		if g.oneIn(2) && from == anyType {
			subject = from.convert(g.expr(cases[0], 1))
		}
		clause := func(head string, t *typ) string {
			defer g.enter()()
			return lines(head, g.stmts(*g.declare(name, t)))
		}
		clauses := []string{clause(sprintf("case %s:", cases[0]), cases[0]), clause("default:", from)}
		if last := cases[len(cases)-1]; last != cases[0] {
			clauses = append(clauses, clause(sprintf("case %s, %s:", last, g.word("nil fmt.Stringer error")), from))
		}
		g.rand.Shuffle(len(clauses), func(i, j int) { clauses[i], clauses[j] = clauses[j], clauses[i] })
		return sprintf("switch %s := %s.(type) %s", name, subject, braces(clauses...))
	})
}

// gotoStmt jumps forwards out of nested statements, or backwards over a declaration.
func (g *generator) gotoStmt() string {
	defer g.enter()()
	label := g.globalName("G")
	if g.oneIn(2) {
		head := g.word("if for")
		if head == "for" {
			head = "for range " + g.word("2 each(1,2)")
			g.loops = nil
		} else {
			head += " " + g.condition(0)
		}
		jump := sprintf("if %s { goto %s }", g.condition(1), label)
		return braces(head+" "+braces(jump, g.stmts()), braces(g.stmts()), label+":", g.observe())
	}
	i := g.counter(intType).name
	return braces(i+" := 0", label+":", g.define(), braces(g.stmts()), sprintf("if %s++; %[1]s < 2 { goto %s }", i, label))
}
