package generate

// expr returns a primary expression of exactly the type t. It is never a
// constant, so no operation on it can overflow at compile time.
func (g *generator) expr(t *typ, depth int) string {
	if depth > 0 && !g.oneIn(5) {
		if g.oneIn(4) {
			return g.indirect(t, depth-1)
		}
		if x := g.operation(t, depth-1); x != "" {
			return x
		}
	}
	if depth > -2 && !g.oneIn(8) {
		if p, ok := g.find(exactly(t), depth, false); ok {
			return p.text
		}
	}
	return g.literal(t, depth)
}

// operand is like expr, but may be an untyped constant.
func (g *generator) operand(t *typ, depth int) string {
	if t.isBasic() && (g.oneIn(3) || depth < 0 && g.oneIn(2)) {
		return g.constant(t)
	}
	return g.expr(t, depth)
}

// assignable returns anything that can be assigned to a t.
func (g *generator) assignable(t *typ, depth int) string {
	switch {
	case t.isInterface() && g.oneIn(2):
		return g.dynamic(t, depth)
	case t.isNilable() && g.oneIn(12):
		return "nil"
	case t.under != nil && !t.isBasic() && t.kind != structKind && g.oneIn(4):
		return g.expr(t.under, depth)
	}
	return g.operand(t, depth)
}

// operands returns two operands, of which at most one is constant.
func (g *generator) operands(t *typ, depth int) (x, y string) {
	x, y = g.expr(t, depth), g.operand(t, depth)
	if g.oneIn(3) {
		return y, x
	}
	return x, y
}

func (g *generator) infix(t *typ, operators string, depth int) string {
	x, y := g.operands(t, depth)
	return sprintf("(%s %s %s)", x, g.word(operators), y)
}

// indirect returns a t by a way that suits every type.
func (g *generator) indirect(t *typ, depth int) string {
	call := func() string { return g.pureCall(t, depth) }
	return g.first(call, call, call,
		func() string {
			if g.quiet {
				return g.expr(t, depth)
			}
			return sprintf("note(%d, %s)", g.number(), g.expr(t, depth))
		},
		func() string {
			if t.under == nil {
				return ""
			}
			return t.convert(g.expr(t.under, depth))
		},
		func() string {
			return g.first(
				func() string {
					if t.isInterface() { // nil would fail the assertion
						return ""
					}
					return sprintf("any(%s).(%s)", g.expr(t, depth), t)
				},
				func() string { return sprintf("as[%s](%s)", t, g.expr(anyType, depth)) },
				func() string { return sprintf("(func() %s { return %s })()", t, g.assignable(t, depth)) },
				func() string {
					return sprintf("([]%s{%s, %s})[%s]", t, g.assignable(t, depth), g.assignable(t, 0), g.index(2, 0))
				},
				func() string { return sprintf("second(both(%s, %s))", g.expr(g.someType(), 0), g.expr(t, depth)) },
			)
		})
}

// operation returns an operation that suits the kind of t, or "".
func (g *generator) operation(t *typ, depth int) string {
	switch t.kind {
	case signed, unsigned:
		return g.integer(t, depth)
	case float:
		return g.float(t, depth)
	case complexKind:
		return g.complex(t, depth)
	case text:
		return g.text(t, depth)
	case boolean:
		return t.from(g.condition(depth + 1))
	case slice:
		return g.slice(t, depth)
	case array:
		if !t.isBig() && t.length <= 3 && g.oneIn(3) {
			return t.convert(sprintf("wide(%s)", g.expr(g.sliceOf(t.elem), depth)))
		}
	case mapKind:
		if g.oneIn(3) {
			return sprintf(g.word("maps.Clone(%[1]s) made(%[1]s)"), g.expr(t, depth))
		}
	case pointer:
		if p, ok := g.find(exactly(t.elem), depth, false); ok && p.addressable {
			return t.from("(&" + p.text + ")")
		}
	}
	return ""
}

func (g *generator) divisor(t *typ, depth int) string {
	switch {
	case g.oneIn(2):
		return g.nonzero(t)
	case t.isInteger():
		return "(" + g.expr(t, depth) + " | 1)"
	}
	return g.expr(t, depth)
}

func (g *generator) shiftCount(depth int) string {
	t := g.typeThat((*typ).isInteger)
	switch {
	case g.oneIn(3):
		return g.word("0 1 3 7 8 31 32 63 64 200 2.0")
	case t.kind == unsigned && !t.parameter && g.oneIn(2):
		return g.expr(t, depth)
	}
	return sprintf("(%s & %s)", g.expr(t, depth), g.word("3 7 31 127"))
}

func (g *generator) extreme(t *typ, depth int) string {
	x, y := g.operands(t, depth)
	if g.oneIn(3) {
		y += ", " + g.operand(t, 0)
	}
	return sprintf("%s(%s, %s)", g.word("min max"), x, y)
}

func (g *generator) integer(t *typ, depth int) string {
	switch g.rand.IntN(13) {
	case 0:
		return sprintf("(%s %s %s)", g.expr(t, depth), g.word("/ %"), g.divisor(t, depth))
	case 1:
		return sprintf("(%s %s %s)", g.expr(t, depth), g.word("<< >>"), g.shiftCount(depth))
	case 2:
		return sprintf("(%s%s)", g.word("- ^ +"), g.expr(t, depth))
	case 3, 4:
		return t.convert(g.expr(g.typeThat((*typ).isInteger), depth))
	case 5:
		x := sprintf("bounded(float64(%s))", g.expr(g.typeThat(ofKind(float)), depth))
		if t.kind == unsigned || t.parameter {
			x = "math.Abs(" + x + ")"
		}
		return t.convert(x)
	case 6:
		return g.extreme(t, depth)
	case 7:
		return t.convert(g.measure(depth))
	case 8: // the constant takes its type from the other operand
		return sprintf("(%s %s %s<<(%s&15))", g.expr(t, depth), g.word("+ - | ^"), g.word("1 3 127"), g.expr(intType, 0))
	case 9:
		x, y := g.operands(t, depth)
		return sprintf("(%s %s %s %s %s)", x, g.word("* & &^"), y, g.word("+ - * | ^ &"), g.operand(t, depth))
	}
	return g.infix(t, "+ - * + - * & | ^ &^", depth)
}

// measure returns an integer that tells something of a value of another type.
func (g *generator) measure(depth int) string {
	switch g.rand.IntN(4) {
	case 0:
		t := g.typeThat((*typ).isOrdered)
		return sprintf("cmp.Compare(%s, %s)", g.expr(t, depth), g.operand(t, depth))
	case 1:
		return sprintf(`(%s + "end")[%s]`, g.expr(stringType, depth), g.index(3, depth))
	}
	return sprintf("len(%s)", g.expr(g.typeThat(ofKind(text, slice, mapKind)), depth))
}

func (g *generator) float(t *typ, depth int) string {
	switch g.rand.IntN(10) {
	case 0, 1:
		return t.convert(g.infix(t, "*", depth))
	case 2: // a division by a power of two may become a product
		return t.convert(g.expr(t, depth) + " / " + g.divisor(t, depth))
	case 3:
		return sprintf("(-%s)", g.expr(t, depth))
	case 4:
		return t.convert(g.expr(g.typeThat((*typ).isReal), depth))
	case 5:
		return g.extreme(t, depth)
	case 6:
		if parts := filter(g.pool, ofKind(complexKind)); len(parts) > 0 {
			return t.convert(sprintf("%s(%s)", g.word("real imag"), g.expr(pick(g, parts), depth)))
		}
		return t.convert(sprintf("math.%s(float64(%s))", g.word("Abs Floor Sqrt Trunc Round"), g.expr(t, depth)))
	}
	return g.infix(t, "+ -", depth)
}

// complex multiplies only where each partial product is exact, and fusing changes nothing.
func (g *generator) complex(t *typ, depth int) string {
	whole := func() string {
		return t.convert(sprintf("complex(float64(%s), float64(%s))", g.expr(int8Type, depth), g.expr(int8Type, 0)))
	}
	switch g.rand.IntN(7) {
	case 0:
		return sprintf("(%s * %s)", g.expr(t, depth), g.word("1i (-1) (1+1i) (1-1i) 0"))
	case 1:
		return sprintf("(%s * %s)", whole(), whole())
	case 2:
		return t.convert(sprintf("%s / %s", whole(), g.word("2 1i (1+1i) (4-2i)")))
	case 3:
		x, y := g.operands(pick(g, []*typ{float32Type, float64Type}), depth)
		return t.convert(sprintf("complex(%s, %s)", x, y))
	case 4:
		return sprintf("(-%s)", t.convert(g.expr(g.typeThat(ofKind(complexKind)), depth)))
	}
	return g.infix(t, "+ -", depth)
}

func (g *generator) text(t *typ, depth int) string {
	switch g.rand.IntN(8) {
	case 0:
		return sprintf(`(%s + "end")[%s:%s]`, g.expr(t, depth), g.index(2, depth), g.word("1 2 3"))
	case 1:
		return t.convert(sprintf("rune(%s)", g.expr(g.typeThat((*typ).isInteger), depth)))
	case 2:
		return t.convert(sprintf("[]%s(%s)", g.word("byte rune"), g.expr(t, depth)))
	case 3:
		printed := stringType // a global's cell may come before that of a String method
		if !g.quiet {
			printed = g.typeThat((*typ).isPrintable)
		}
		return t.from(sprintf("clip(fmt.Sprint(%s))", g.expr(printed, depth)))
	case 4:
		return g.extreme(t, depth)
	}
	return "clip" + g.infix(t, "+", depth)
}

// condition returns a bool that is not constant.
func (g *generator) condition(depth int) string {
	if depth <= 0 {
		return g.infix(g.typeThat((*typ).isOrdered), "< <= > >= == !=", 0)
	}
	depth--
	switch g.rand.IntN(10) {
	case 0, 1:
		return sprintf("(%s %s %s)", g.condition(depth), g.word("&& ||"), g.condition(depth))
	case 2:
		return "(!" + g.condition(depth) + ")"
	case 3:
		return g.infix(g.typeThat((*typ).isComparable), "== !=", depth)
	case 4:
		return sprintf("(%s %s nil)", g.expr(g.typeThat((*typ).isNilable), depth), g.word("== !="))
	case 5:
		return sprintf("(%s %s %s)", g.expr(anyType, depth), g.word("== !="), g.expr(g.typeThat((*typ).isComparable), depth))
	case 6:
		return g.expr(boolType, depth)
	}
	return g.infix(g.typeThat((*typ).isOrdered), "< <= > >= == !=", depth)
}

func (g *generator) slice(t *typ, depth int) string {
	switch g.rand.IntN(8) {
	case 0:
		return sprintf("append(few(%s), %s)", g.expr(t, depth), list(1+g.rand.IntN(2), func(int) string { return g.assignable(t.elem, depth) }))
	case 1:
		return sprintf("append(few(%s), few(%s)...)", g.expr(t, depth), g.expr(t, depth))
	case 2:
		return sprintf("wide(%s)[%s:%s]", g.expr(t, depth), g.index(2, depth), g.word("1 2 3 2:3"))
	case 3:
		return sprintf("make(%s, %s)", t, g.index(4, depth)+g.word(",4 +1"))
	case 4:
		return sprintf("slices.Clone(%s)", g.expr(t, depth))
	}
	if p, ok := g.find(func(a *typ) bool { return a.kind == array && a.elem == t.elem }, depth, false); ok && p.addressable {
		return t.from(sprintf("%s[%s:%d]", g.implicit(p), g.index(min(2, p.typ.length), depth), min(4, p.typ.length)))
	}
	return ""
}
