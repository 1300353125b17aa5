package lower

import (
	"go/ast"
	"go/constant"
	"go/types"
	"reflect"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// dataLiteralBytes is the length of source from which a literal of constants
// is built by compiled code instead of statement by statement.
const dataLiteralBytes = 100

func (b *builder) composite(e *ast.CompositeLit) value {
	t := b.typeOf(e)
	if isPointer(t) { // an element written without &T
		return b.address(b.compositeOnHeap(e, rtypes.Deref(t))).as(t)
	}
	if v, ok := b.dataLiteral(e, t); ok {
		return v
	}
	switch t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return b.container(e, t)
	}
	if len(e.Elts) == 0 {
		return b.zero(t)
	}
	if isBig(b.twin(t)) {
		return b.compositeOnHeap(e, t)
	}
	v := b.copy(b.zero(t))
	b.fill(v, e)
	return v
}

// compositeOnHeap returns a literal as a new variable.
func (b *builder) compositeOnHeap(e *ast.CompositeLit, t types.Type) value {
	if v, ok := b.dataLiteral(e, t); ok {
		return v
	}
	v := b.allocate(t)
	switch t.Underlying().(type) {
	case *types.Slice, *types.Map:
		b.store(v, b.container(e, t))
	default:
		b.fill(v, e)
	}
	return v
}

func (b *builder) container(e *ast.CompositeLit, t types.Type) value {
	if _, isSlice := t.Underlying().(*types.Slice); isSlice {
		_, length := b.positions(e)
		s := b.newSlice(t, length)
		b.fill(s, e)
		return s
	}
	m := b.make(t, []value{b.integer(len(e.Elts))})
	for _, element := range e.Elts {
		release := b.scope()
		pair := element.(*ast.KeyValueExpr)
		b.storeKey(m, b.operand(b.expr(pair.Key)), b.expr(pair.Value))
		release()
	}
	return m
}

// fill stores a literal's elements in a zero struct, array or slice.
func (b *builder) fill(v value, e *ast.CompositeLit) {
	if fields, ok := v.typ.Underlying().(*types.Struct); ok {
		for i, element := range e.Elts {
			release := b.scope()
			field, x := fieldAndValue(fields, i, element)
			if stored := b.convert(b.expr(x), field.Type()); field.Name() != "_" {
				b.store(b.field(v, field), stored)
			}
			release()
		}
		return
	}
	positions, _ := b.positions(e)
	for i, element := range e.Elts {
		release := b.scope()
		stored := b.expr(valueOf(element))
		to := b.element(v, b.integer(positions[i]))
		b.store(to, b.convert(stored, to.typ))
		release()
	}
}

func valueOf(element ast.Expr) ast.Expr {
	if pair, ok := element.(*ast.KeyValueExpr); ok {
		return pair.Value
	}
	return element
}

func fieldAndValue(fields *types.Struct, i int, element ast.Expr) (*types.Var, ast.Expr) {
	if pair, ok := element.(*ast.KeyValueExpr); ok {
		for field := range fields.Fields() {
			if field.Name() == pair.Key.(*ast.Ident).Name {
				return field, pair.Value
			}
		}
	}
	return fields.Field(i), element
}

// positions returns the index of each element of an array or slice literal, and its length.
func (b *builder) positions(e *ast.CompositeLit) (positions []int, length int) {
	next := 0
	for _, element := range e.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			key, _ := constant.Int64Val(constant.ToInt(b.info.Types[pair.Key].Value))
			next = int(key)
		}
		positions = append(positions, next)
		next++
		length = max(length, next)
	}
	return positions, length
}

func (b *builder) newSlice(t types.Type, length int) value {
	twin := b.elements(t)
	if length > 1<<10 || isBig(twin.Elem()) {
		return b.make(t, []value{b.integer(length)})
	}
	s := b.temp(t, twin)
	b.emit("%s = make(%s, %d)", s, b.out.TypeName(twin), length)
	return b.reinterpret(s, b.twin(t))
}

func (b *builder) sliceOf(t types.Type, values []value) value {
	s := b.newSlice(t, len(values))
	for i, v := range values {
		release := b.scope()
		to := b.element(s, b.integer(i))
		b.store(to, b.convert(v, to.typ))
		release()
	}
	return s
}

func (b *builder) sliceOrNil(t types.Type, values []value) value {
	if len(values) == 0 {
		return b.zero(t)
	}
	return b.sliceOf(t, values)
}

// dataLiteral lowers a long literal that holds only constants.
func (b *builder) dataLiteral(e *ast.CompositeLit, t types.Type) (value, bool) {
	if e.End()-e.Pos() < dataLiteralBytes {
		return value{}, false
	}
	write := b.literalWriter(e, t)
	if write == nil {
		return value{}, false
	}
	typ := b.universe.Of(t)
	return b.through(b.call(static(func() unsafe.Pointer {
		p := reflect.New(typ)
		write(p.Elem())
		return p.UnsafePointer()
	}).quiet(), wordType), t), true
}

// A writer sets a zero variable to a literal's value.
type writer func(reflect.Value)

// constantWriter returns the writer of e as a t, or nil if e is not made of constants.
func (b *builder) constantWriter(e ast.Expr, t types.Type) writer {
	if types.IsInterface(t) {
		return nil
	}
	if c := b.info.Types[e].Value; c != nil {
		return func(v reflect.Value) { setConstant(v, c) }
	}
	if literal, ok := e.(*ast.CompositeLit); ok && !isPointer(t) {
		return b.literalWriter(literal, t)
	}
	return nil
}

func (b *builder) literalWriter(e *ast.CompositeLit, t types.Type) writer {
	var writers []writer
	complete := true
	add := func(x ast.Expr, t types.Type) {
		if complete {
			writers = append(writers, b.constantWriter(x, t))
			complete = writers[len(writers)-1] != nil
		}
	}
	var write writer
	switch u := t.Underlying().(type) {
	case *types.Struct:
		var indices []int
		for i, element := range e.Elts {
			field, x := fieldAndValue(u, i, element)
			if add(x, field.Type()); field.Name() == "_" {
				return nil
			}
			indices = append(indices, rtypes.FieldOf(b.universe.Of(t), field.Name()).Index[0])
		}
		write = func(v reflect.Value) {
			for i, w := range writers {
				w(abi.Writable(v.Field(indices[i])))
			}
		}
	case *types.Map:
		for _, element := range e.Elts {
			add(element.(*ast.KeyValueExpr).Key, u.Key())
			add(valueOf(element), u.Elem())
		}
		write = func(v reflect.Value) {
			v.Set(reflect.MakeMapWithSize(v.Type(), len(writers)/2))
			for i := 0; i < len(writers); i += 2 {
				key, elem := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
				writers[i](key)
				writers[i+1](elem)
				v.SetMapIndex(key, elem)
			}
		}
	case interface{ Elem() types.Type }:
		positions, length := b.positions(e)
		for _, element := range e.Elts {
			add(valueOf(element), u.Elem())
		}
		complete = complete && length <= 16*len(positions) // a sparse one goes by way of make, which minds the memory
		write = func(v reflect.Value) {
			if v.Kind() == reflect.Slice {
				v.Set(reflect.MakeSlice(v.Type(), length, length))
			}
			for i, w := range writers {
				w(v.Index(positions[i]))
			}
		}
	}
	if !complete {
		return nil
	}
	return write
}
