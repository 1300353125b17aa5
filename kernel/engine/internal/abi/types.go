// Package abi holds all that the engine knows of the Go runtime's private
// layouts. It does three things that package reflect cannot: it makes named
// types with methods, func values whose target can be swapped, and a pointer
// that is local to a goroutine. Verify checks each against the running runtime.
package abi

import (
	"cmp"
	"encoding/binary"
	"go/token"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// header is internal/abi.Type.
type header struct {
	size, ptrBytes           uintptr
	hash                     uint32
	flags                    uint8
	align, fieldAlign, kind  uint8
	equal                    func(p, q unsafe.Pointer) bool
	gcData                   *byte
	nameOffset, pointerToOff int32
}

// Bits of header.flags.
const (
	flagUncommon = 1 << iota
	flagExtraStar
	flagNamed
	flagRegularMemory
)

// uncommon is internal/abi.UncommonType, which follows the part of a
// descriptor that depends on its kind.
type uncommon struct {
	pkgPath          int32
	count, exported  uint16
	methodsOffset, _ uint32
}

type methodEntry struct{ name, typ, wordCode, valueCode int32 }

type interfaceMethod struct{ name, typ int32 }

type interfaceType struct {
	header
	pkgPath *byte
	methods []interfaceMethod
}

type structField struct {
	name *byte
	_    *header // its type
	_    uintptr // its offset
}

type structType struct {
	header
	pkgPath *byte
	fields  []structField
}

//go:linkname addReflectOff reflect.addReflectOff
func addReflectOff(p unsafe.Pointer) int32

//go:linkname resolveNameOff reflect.resolveNameOff
func resolveNameOff(base unsafe.Pointer, offset int32) unsafe.Pointer

//go:linkname resolveTextOff reflect.resolveTextOff
func resolveTextOff(base unsafe.Pointer, offset int32) unsafe.Pointer

// The runtime's itabs point at descriptors without keeping them alive, and a
// descriptor's memory is not scanned, so both it and what it points at stay here.
var immortal struct {
	sync.Mutex
	values []any
	serial uint32
}

// keep pins values for the life of the process and returns a fresh type hash.
func keep(values ...any) uint32 {
	immortal.Lock()
	defer immortal.Unlock()
	immortal.values = append(immortal.values, values...)
	immortal.serial++
	return immortal.serial * 2654435761
}

// A Shell is a type that can be mentioned before it is defined, as recursive
// types need.
type Shell struct {
	typ, pointer *header
	underlying   *header
}

// A Declaration is what must be known of a type before its definition.
type Declaration struct {
	String     string // as %T prints it
	PkgPath    string
	Named      bool
	Layout     reflect.Type // any type with the same kind, size and pointers
	Comparable bool
	Params     int // parameters plus results, for a func type
	// The sizes of the method sets of T and *T.
	ValueMethods, PointerMethods int
}

// Declare makes a new type, distinct from all others, and the pointer to it.
func Declare(d Declaration) *Shell {
	s := &Shell{
		typ:     allocate(d.Layout.Kind(), d.PkgPath, d.Params, d.ValueMethods),
		pointer: allocate(reflect.Pointer, d.PkgPath, 0, d.PointerMethods),
	}
	*s.typ = *descriptor(d.Layout)
	s.copyStructure(d.Layout) // reflect.StructOf walks a field's structure to find its pointers
	s.typ.flags = s.typ.flags&^(flagExtraStar|flagNamed|flagRegularMemory) | flagUncommon
	if d.Named {
		s.typ.flags |= flagNamed
	}
	var equal func(p, q unsafe.Pointer) bool
	if d.Comparable {
		equal = func(p, q unsafe.Pointer) bool { return s.underlying.equal(p, q) }
	}
	s.typ.equal = equal
	s.typ.hash = keep(equal, d.Layout)
	s.typ.nameOffset = nameOffset(d.String, "")
	s.typ.pointerToOff = addReflectOff(unsafe.Pointer(s.pointer))

	*s.pointer = *descriptor(reflect.TypeFor[*unsafe.Pointer]())
	s.pointer.flags = s.pointer.flags&^flagExtraStar | flagUncommon
	s.pointer.hash = keep()
	s.pointer.nameOffset = nameOffset("*"+d.String, "")
	s.pointer.pointerToOff = 0
	*(**header)(unsafe.Add(unsafe.Pointer(s.pointer), unsafe.Sizeof(header{}))) = s.typ
	return s
}

const kindMask = 1<<5 - 1

func allocate(kind reflect.Kind, pkgPath string, params, methods int) *header {
	offset := uncommonOffset(kind)
	methodsOffset := unsafe.Sizeof(uncommon{}) + uintptr(params)*8
	words := make([]uint64, (offset+methodsOffset)/8+2*uintptr(methods+1)) // one spare, so that an empty table lies inside
	keep(words)
	base := unsafe.Pointer(&words[0])
	*(*uncommon)(unsafe.Add(base, offset)) = uncommon{pkgPath: nameOffset(pkgPath, ""), methodsOffset: uint32(methodsOffset)}
	return (*header)(base)
}

// Type returns the type. Until it is defined it can only be built into others.
func (s *Shell) Type() reflect.Type { return TypeAt(unsafe.Pointer(s.typ)) }

// Define gives the shell the structure of underlying, which is no interface.
func (s *Shell) Define(underlying reflect.Type) {
	keep(underlying)
	s.underlying = descriptor(underlying)
	s.typ.flags |= s.underlying.flags & flagRegularMemory
	s.copyStructure(underlying)
	if underlying.Kind() == reflect.Func {
		params := slices.AppendSeq(slices.Collect(underlying.Ins()), underlying.Outs())
		list := unsafe.Slice((**header)(unsafe.Add(unsafe.Pointer(s.typ), uncommonOffset(reflect.Func)+unsafe.Sizeof(uncommon{}))), len(params))
		for i, t := range params {
			list[i] = descriptor(t)
		}
	}
}

// copyStructure copies the part of t's descriptor that depends on its kind.
func (s *Shell) copyStructure(t reflect.Type) {
	from, to := unsafe.Sizeof(header{}), uncommonOffset(t.Kind())
	copy(unsafe.Slice((*byte)(unsafe.Pointer(s.typ)), to)[from:], unsafe.Slice((*byte)(TypePointer(t)), to)[from:])
}

// Embed marks the fields with these indices of a defined struct as embedded.
func (s *Shell) Embed(indices []int) {
	st := (*structType)(unsafe.Pointer(s.typ))
	fields := slices.Clone(st.fields)
	for _, i := range indices {
		f := s.Type().Field(i)
		fields[i].name = encodeName(f.Name, string(f.Tag), "", true)
	}
	keep(fields)
	st.fields = fields
}

// A Method is one entry of a method set.
type Method struct {
	Name    string
	PkgPath string       // of an unexported name
	Type    reflect.Type // without the receiver
	// ByWord takes the receiver as an interface's data word, ByValue as itself.
	ByWord, ByValue Stub
}

// CompareMethods orders methods as the runtime's tables do: exported ones
// first, then by name and package.
func CompareMethods(a, b Method) int {
	if ea, eb := token.IsExported(a.Name), token.IsExported(b.Name); ea != eb {
		if ea {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.PkgPath, b.PkgPath))
}

// DefineInterface makes the shell an interface of these methods.
func (s *Shell) DefineInterface(methods []Method) {
	s.underlying = descriptor(reflect.TypeFor[any]())
	if len(methods) > 0 {
		s.underlying = descriptor(reflect.TypeFor[error]())
	}
	var table []interfaceMethod
	for _, m := range slices.SortedFunc(slices.Values(methods), CompareMethods) {
		table = append(table, interfaceMethod{nameOffset(m.Name, m.PkgPath), addReflectOff(TypePointer(m.Type))})
	}
	keep(table)
	(*interfaceType)(unsafe.Pointer(s.typ)).methods = table
}

// SetMethods fills in the method sets of T and *T, whose sizes were declared.
func (s *Shell) SetMethods(ofValue, ofPointer []Method) {
	setMethods(s.typ, ofValue)
	setMethods(s.pointer, ofPointer)
}

func (t *header) uncommon() *uncommon {
	return (*uncommon)(unsafe.Add(unsafe.Pointer(t), uncommonOffset(reflect.Kind(t.kind&kindMask))))
}

func setMethods(t *header, methods []Method) {
	u := t.uncommon()
	table := unsafe.Slice((*methodEntry)(unsafe.Add(unsafe.Pointer(u), u.methodsOffset)), len(methods))
	for i, m := range slices.SortedFunc(slices.Values(methods), CompareMethods) {
		table[i] = methodEntry{
			nameOffset(m.Name, m.PkgPath), addReflectOff(TypePointer(m.Type)),
			addReflectOff(m.ByWord.code()), addReflectOff(m.ByValue.code()),
		}
		if token.IsExported(m.Name) {
			u.exported++
		}
	}
	u.count = uint16(len(methods))
}

// PrivateMethod returns the func value of an unexported method of a compiled
// type, which package reflect hides. It takes the receiver first.
func PrivateMethod(t reflect.Type, name string) unsafe.Pointer {
	u := descriptor(t).uncommon()
	for _, m := range unsafe.Slice((*methodEntry)(unsafe.Add(unsafe.Pointer(u), u.methodsOffset)), u.count) {
		encoded := resolveNameOff(TypePointer(t), m.name) // flags, a short length, the text
		if unsafe.String((*byte)(unsafe.Add(encoded, 2)), *(*byte)(unsafe.Add(encoded, 1))&0x7f) == name {
			code := resolveTextOff(TypePointer(t), m.valueCode)
			return unsafe.Pointer(&code)
		}
	}
	return nil
}

var nameOffsets sync.Map // [2]string{name, pkgPath} → int32

func nameOffset(name, pkgPath string) int32 {
	key := [2]string{name, pkgPath}
	offset, ok := nameOffsets.Load(key)
	if !ok {
		offset, _ = nameOffsets.LoadOrStore(key, addReflectOff(unsafe.Pointer(encodeName(name, "", pkgPath, false))))
	}
	return offset.(int32)
}

// encodeName writes an internal/abi.Name: flags, the name, then the tag and
// the package path if the flags announce them.
func encodeName(name, tag, pkgPath string, embedded bool) *byte {
	b := append(binary.AppendUvarint([]byte{0}, uint64(len(name))), name...)
	if token.IsExported(name) {
		b[0] |= 1
	}
	if tag != "" {
		b[0] |= 2
		b = append(binary.AppendUvarint(b, uint64(len(tag))), tag...)
	}
	if pkgPath != "" {
		b[0] |= 4
		b = binary.NativeEndian.AppendUint32(b, uint32(nameOffset(pkgPath, "")))
	}
	if embedded {
		b[0] |= 8
	}
	return &append(b, 0)[0] // the runtime points just past an empty name
}

func descriptor(t reflect.Type) *header { return (*header)(TypePointer(t)) }
