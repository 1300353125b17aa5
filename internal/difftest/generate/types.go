package generate

import (
	"slices"
	"strings"
)

type kind int

const (
	signed kind = iota
	unsigned
	float
	complexKind
	text
	boolean
	array
	slice
	mapKind
	structKind
	pointer
	funcKind
	emptyInterface // holds only plain values
	ownInterface
)

// A typ is a Go type. Types of one name are one pointer.
type typ struct {
	name      string
	kind      kind
	bits      int
	length    int
	key, elem *typ // of a func, the parameter and the result
	fields    []field
	under     *typ // of a declared type that is not a struct
	declared  bool
	parameter bool // a type parameter
	methods   []*function
	constants []string
}

type field struct {
	name     string
	typ      *typ
	embedded bool
}

var (
	intType     = &typ{name: "int", kind: signed, bits: 64}
	int8Type    = &typ{name: "int8", kind: signed, bits: 8}
	runeType    = &typ{name: "int32", kind: signed, bits: 32}
	byteType    = &typ{name: "uint8", kind: unsigned, bits: 8}
	float32Type = &typ{name: "float32", kind: float, bits: 32}
	float64Type = &typ{name: "float64", kind: float, bits: 64}
	stringType  = &typ{name: "string", kind: text}
	boolType    = &typ{name: "bool", kind: boolean}
	anyType     = &typ{name: "any", kind: emptyInterface}

	numberTypes = []*typ{
		intType, int8Type, runeType, byteType, float32Type, float64Type,
		{name: "int16", kind: signed, bits: 16}, {name: "int64", kind: signed, bits: 64},
		{name: "uint16", kind: unsigned, bits: 16}, {name: "uint32", kind: unsigned, bits: 32},
		{name: "uint64", kind: unsigned, bits: 64}, {name: "uint", kind: unsigned, bits: 64}, {name: "uintptr", kind: unsigned, bits: 64},
		{name: "complex64", kind: complexKind, bits: 64}, {name: "complex128", kind: complexKind, bits: 128},
	}
)

func (t *typ) String() string { return t.name }

func (t *typ) isInteger() bool   { return t.kind <= unsigned }
func (t *typ) isReal() bool      { return t.kind <= float }
func (t *typ) isNumber() bool    { return t.kind <= complexKind }
func (t *typ) isBasic() bool     { return t.kind <= boolean }
func (t *typ) isOrdered() bool   { return t.isReal() || t.kind == text }
func (t *typ) isInterface() bool { return t.kind >= emptyInterface }
func (t *typ) isNilable() bool   { return !t.isBasic() && t.kind != array && t.kind != structKind }
func (t *typ) isBig() bool       { return t.length > 4 }

func ofKind(kinds ...kind) func(*typ) bool {
	return func(t *typ) bool { return slices.Contains(kinds, t.kind) }
}

// holds reports whether t or a part of it passes the test. It does not follow pointers and funcs.
func (t *typ) holds(test func(*typ) bool) bool {
	if test(t) || ofKind(array, slice, mapKind)(t) && t.elem.holds(test) {
		return true
	}
	return slices.ContainsFunc(t.fields, func(f field) bool { return f.typ.holds(test) })
}

// isPrintable reports whether fmt prints a t without an address.
func (t *typ) isPrintable() bool { return !t.holds(ofKind(pointer, funcKind, ownInterface)) }

// isPlain reports whether a t can be put in an any without making a cycle.
func (t *typ) isPlain() bool { return t.isPrintable() && !t.holds((*typ).isInterface) }

// isComparable reports whether == compiles and cannot panic.
func (t *typ) isComparable() bool {
	return !t.holds(ofKind(slice, mapKind, funcKind, emptyInterface, ownInterface))
}

// isKey reports whether fmt prints a map with these keys in a fixed order.
func (t *typ) isKey() bool {
	return t.isComparable() && !t.holds(ofKind(float, complexKind, pointer)) && !t.holds((*typ).isBig)
}

func (t *typ) isSmall() bool { return !t.holds((*typ).isBig) }

func anyOne(*typ) bool { return true }

// convert returns the conversion of x to t.
func (t *typ) convert(x string) string {
	if strings.HasPrefix(t.name, "*") || strings.Contains(t.name, "func") {
		return sprintf("(%s)(%s)", t, x)
	}
	return sprintf("%s(%s)", t, x)
}

// from converts x, which has t's underlying type, if t is declared.
func (t *typ) from(x string) string {
	if t.under == nil {
		return x
	}
	return t.convert(x)
}

func (g *generator) intern(t typ) *typ {
	if g.interned[t.name] == nil {
		g.interned[t.name] = &t
	}
	return g.interned[t.name]
}

func (g *generator) sliceOf(t *typ) *typ {
	return g.intern(typ{name: "[]" + t.name, kind: slice, elem: t})
}

func (g *generator) pointerTo(t *typ) *typ {
	return g.intern(typ{name: "*" + t.name, kind: pointer, elem: t})
}

func (g *generator) arrayOf(n int, t *typ) *typ {
	return g.intern(typ{name: sprintf("[%d]%s", n, t), kind: array, length: n, elem: t})
}

func (g *generator) mapOf(key, elem *typ) *typ {
	return g.intern(typ{name: sprintf("map[%s]%s", key, elem), kind: mapKind, key: key, elem: elem})
}

func (g *generator) pairOf(a, b *typ) *typ {
	return g.intern(typ{name: sprintf("Pair[%s, %s]", a, b), kind: structKind, fields: []field{{name: "Left", typ: a}, {name: "right", typ: b}}})
}

// typeThat picks a type of the pool that passes the test. One must exist.
func (g *generator) typeThat(test func(*typ) bool) *typ { return pick(g, filter(g.pool, test)) }

// someType picks any type, more often one that a variable has.
func (g *generator) someType() *typ {
	if len(g.vars) > 0 && g.oneIn(3) {
		return pick(g, g.vars).typ
	}
	return pick(g, g.pool)
}

func (g *generator) add(t *typ) {
	if !slices.Contains(g.pool, t) {
		g.pool = append(g.pool, t)
	}
}

// declareTypes fills the pool. It is small, so that values of one type meet often.
func (g *generator) declareTypes() {
	g.pool = []*typ{intType, stringType, boolType, anyType}
	g.add(pick(g, []*typ{float64Type, float32Type}))
	for range 3 {
		g.add(pick(g, numberTypes))
	}
	g.declareNamed(g.typeThat((*typ).isBasic))
	if g.oneIn(3) {
		g.declareInterface()
	}
	for range 4 {
		switch g.rand.IntN(7) {
		case 0, 1:
			g.declareStruct()
		case 2:
			g.declareNamed(g.composite())
		default:
			g.add(g.composite())
		}
	}
}

func (g *generator) composite() *typ {
	elem := pick(g, g.pool)
	switch g.rand.IntN(12) {
	case 0, 1:
		return g.arrayOf(1+g.rand.IntN(4), elem)
	case 2: // mostly over 512 bytes, which the engine keeps on the heap
		return g.arrayOf(65+g.rand.IntN(3), g.typeThat(func(t *typ) bool { return t.isSmall() && t.isComparable() }))
	case 3, 4:
		return g.mapOf(g.typeThat((*typ).isKey), elem)
	case 5, 6:
		return g.pointerTo(elem)
	case 7:
		key := pick(g, g.pool)
		return g.intern(typ{name: sprintf("func(%s) %s", key, elem), kind: funcKind, key: key, elem: elem})
	case 8:
		if g.oneIn(2) {
			return g.pairOf(elem, pick(g, g.pool))
		}
		other := pick(g, g.pool)
		return g.intern(typ{name: sprintf("struct{ X %s; y %s }", elem, other), kind: structKind, fields: []field{{name: "X", typ: elem}, {name: "y", typ: other}}})
	}
	return g.sliceOf(elem)
}

func (g *generator) declareNamed(under *typ) {
	t := *under
	t.name, t.under, t.declared, t.methods, t.constants = g.globalName("N"), under, true, nil, nil
	g.decls = append(g.decls, sprintf("type %s %s", &t, under))
	if t.isReal() {
		t.constants = []string{g.globalName("c"), g.globalName("c")}
		g.decls = append(g.decls, sprintf("const (\n%s %s = %s\n_\n%s\n)", t.constants[0], &t, g.word("iota 1<<iota iota*7+1 100-iota"), t.constants[1]))
	}
	g.add(under)
	g.add(&t)
}

func (g *generator) declareStruct() {
	t := &typ{name: g.globalName("S"), kind: structKind, declared: true}
	var body []string
	if g.oneIn(2) {
		inner := g.typeThat(func(t *typ) bool { return t.declared && t.kind != pointer && !t.isInterface() })
		t.fields, body = append(t.fields, field{inner.name, inner, true}), append(body, inner.name)
	}
	for range 1 + g.rand.IntN(3) {
		f := field{name: sprintf("%s%d", g.word("F f"), g.number()), typ: pick(g, g.pool)}
		if len(t.fields) > 0 && g.oneIn(8) {
			f.typ = g.pointerTo(t)
		}
		t.fields, body = append(t.fields, f), append(body, f.name+" "+f.typ.name)
	}
	g.decls = append(g.decls, sprintf("type %s struct %s", t, braces(body...)))
	g.add(t)
	if g.oneIn(3) {
		g.add(g.pointerTo(t))
	}
}

func (g *generator) declareInterface() {
	method := &function{name: g.word("Eval eval"), params: []*typ{pick(g, g.pool)}, results: []*typ{pick(g, g.pool)}, pure: true}
	g.shape = &typ{name: g.globalName("I"), kind: ownInterface, declared: true, methods: []*function{method}}
	g.decls = append(g.decls, sprintf("type %s interface{ %s(%s) %s }", g.shape, method.name, method.params[0], method.results[0]))
	g.add(g.shape)
}
