package generate

import (
	"math"
	"strings"
)

// constant returns a constant that a basic type can hold. It is often untyped.
func (g *generator) constant(t *typ) string {
	switch {
	case t.parameter:
		return g.word("0 1 2 3 7 100 127")
	case len(t.constants) > 0 && g.oneIn(3):
		return pick(g, t.constants)
	case t.isInteger() && g.oneIn(2):
		return g.word(`0 1 2 3 5 8 17 100 'a' 0x1f 0b101 0o17 2.0 1e2 (7/2) (1<<70>>68) (9%4) (6&^2) min(4,9) max(1,2.0)`)
	case t.kind == signed:
		top := int64(math.MaxInt64) >> (64 - t.bits)
		return sprintf("(%d)", pick(g, []int64{top, -top - 1, -top, top/2 + 1, -1, -2, -7, g.rand.Int64() >> (64 - t.bits), -g.rand.Int64N(top)}))
	case t.kind == unsigned:
		top := uint64(math.MaxUint64) >> (64 - t.bits)
		return sprintf("%d", pick(g, []uint64{top, top - 1, top / 2, top/2 + 1, top/2 + top>>25 + 3, g.rand.Uint64N(top)}))
	case t.kind == float && t.bits == 64 && g.oneIn(6):
		return g.word("math.MaxFloat64 math.SmallestNonzeroFloat64 1e-310 (-1e300) 9007199254740993")
	case t.kind == float:
		return g.word(`0 1 (-1) 2 0.5 0.1 (-2.75) 1e10 1e-7 3.3e38 1e-45 16777217 (1/2) (1/3.0) (-0.0) math.Pi (1<<62) 0x1p-3 'x' (0.1+0.2) 99.99`)
	case t.kind == complexKind:
		return g.word(`0 1 2i (-1.5) (1+2i) (0.1-0.3i) (1i*1i) complex(3,-4) 1e20i`)
	case t.kind == text:
		return g.word(`"" "a" "go" "Zebra" "héé" "世界" "\xff\x00z" "a\tb" ("x"+"y") "%d" "\U0001F600" ` + "`r\\n`")
	}
	return g.word("true false (1<2) (!true)")
}

// nonzero returns a constant by which every number can be divided.
func (g *generator) nonzero(t *typ) string {
	if t.kind != unsigned && !t.parameter && g.oneIn(3) {
		return g.word("(-1) (-2) (-3) (-128)")
	}
	return g.word("1 2 3 4 7 10 64 127")
}

// literal returns a new value of exactly the type t. It is not a constant.
func (g *generator) literal(t *typ, depth int) string {
	switch t.kind {
	case array, slice, mapKind, structKind:
		return "(" + t.name + g.elements(t, depth) + ")"
	case pointer:
		if depth < 0 {
			return t.convert("nil")
		}
		return t.from(g.newPointer(t.elem, depth))
	case funcKind:
		if depth < 0 {
			return t.convert("nil")
		}
		return t.from(g.funcLiteral(t))
	case emptyInterface, ownInterface:
		return t.convert(g.dynamic(t, depth))
	case float:
		if g.oneIn(4) {
			return t.convert(g.word("math.NaN() math.Inf(1) math.Inf(-1) math.Copysign(0,-1) math.Copysign(0,-1)"))
		}
	}
	if t.under != nil {
		return t.convert(sprintf("id[%s](%s)", t.under, g.constant(t.under)))
	}
	return sprintf("id[%s](%s)", t, g.constant(t))
}

func (g *generator) newPointer(elem *typ, depth int) string {
	switch {
	case g.oneIn(5):
		return sprintf("new(%s)", elem)
	case ofKind(array, slice, mapKind, structKind)(elem):
		return "(&" + elem.name + g.elements(elem, depth) + ")"
	}
	return sprintf("new(%s)", g.expr(elem, depth-1))
}

// dynamic returns something to put in an interface.
func (g *generator) dynamic(t *typ, depth int) string {
	switch {
	case g.oneIn(10) || t.kind == ownInterface && (len(g.shapes) == 0 || depth < 0):
		return "nil"
	case t.kind == ownInterface:
		return g.implementer(depth - 1)
	case g.oneIn(5):
		return g.word(`1 2.5 'r' "s" true 2i (1<<3) (3/2.0)`)
	}
	return g.expr(g.typeThat((*typ).isPlain), depth-1)
}

// implementer returns a value whose methods of the program's interface can be called.
func (g *generator) implementer(depth int) string {
	t := pick(g, g.shapes)
	if t.kind == pointer {
		return sprintf("sure(%s)", g.expr(t, depth))
	}
	return g.expr(t, depth)
}

// elements returns the braces of a composite literal.
func (g *generator) elements(t *typ, depth int) string {
	if depth < 0 {
		return "{}"
	}
	element := func(int) string {
		if ofKind(array, slice, mapKind, structKind)(t.elem) && g.oneIn(2) {
			return g.elements(t.elem, depth-1)
		}
		return g.assignable(t.elem, depth-1)
	}
	var items string
	switch n := g.rand.IntN(4); {
	case t.kind == structKind && g.oneIn(2):
		items = list(len(t.fields), func(i int) string { return g.assignable(t.fields[i].typ, depth-1) })
	case t.kind == structKind:
		order := g.rand.Perm(len(t.fields))
		items = list(min(n+1, len(order)), func(i int) string {
			f := t.fields[order[i]]
			return f.name + ": " + g.assignable(f.typ, depth-1)
		})
	case t.kind == mapKind && t.key.isInteger():
		items = list(n, func(i int) string { return sprintf("%d: %s", i, element(i)) })
	case t.kind == mapKind && t.key.kind == text:
		items = list(n, func(i int) string { return sprintf("%q: %s", strings.Repeat("a", i), element(i)) })
	case t.kind == mapKind: // of two equal keys, either might win
		items = g.assignable(t.key, depth-1) + ": " + element(0)
	case t.kind == slice && g.oneIn(5):
		items = sprintf("3: %s, 1: %s, %s", element(0), element(0), element(0))
	case t.kind == slice:
		items = list(n+1, element)
	case t.isBig():
		items = sprintf("%s, %d: %s", element(0), t.length-1, element(0))
	default:
		items = list(min(n+1, t.length), element)
	}
	return "{" + items + "}"
}
