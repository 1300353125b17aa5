package rtypes

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
)

// Migrate gives the newest generation of its type to every value that is held
// in an interface and can be reached from the variables. Nothing else may run meanwhile.
func (u *Universe) Migrate(variables []reflect.Value) {
	m := migration{Universe: u, seen: map[region]bool{}, holds: map[reflect.Type]bool{}}
	for m.queue = variables; len(m.queue) > 0; {
		v := m.queue[len(m.queue)-1]
		m.queue = m.queue[:len(m.queue)-1]
		m.visit(v)
	}
}

type migration struct {
	*Universe
	queue []reflect.Value // addressable
	seen  map[region]bool
	holds map[reflect.Type]bool
}

type region struct {
	start  unsafe.Pointer
	length int
	typ    reflect.Type
}

// The compiled packages whose types hold a user's values and are safe to change.
var containers = []string{"", "main", "container/list", "container/ring", "errors", "fmt"}

func (m *migration) mayHoldInterface(t reflect.Type) bool {
	holds, known := m.holds[t]
	if known {
		return holds
	}
	m.holds[t] = true // for a cycle
	switch t.Kind() {
	case reflect.Interface:
		holds = true
	case reflect.Map:
		holds = m.mayHoldInterface(t.Key()) || m.mayHoldInterface(t.Elem())
	case reflect.Array, reflect.Slice, reflect.Pointer:
		holds = m.mayHoldInterface(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			holds = holds || slices.Contains(containers, t.PkgPath()) && m.mayHoldInterface(f.Type)
		}
	}
	m.holds[t] = holds
	return holds
}

// first reports whether the memory that v refers to is met for the first time.
func (m *migration) first(v reflect.Value, length int) bool {
	r := region{v.UnsafePointer(), length, v.Type()}
	met := m.seen[r]
	m.seen[r] = true
	return !met && r.start != nil
}

func (m *migration) visit(v reflect.Value) {
	if !m.mayHoldInterface(v.Type()) {
		return
	}
	switch v = abi.Writable(v); v.Kind() {
	case reflect.Interface:
		if v.IsNil() {
			return
		}
		t, words := m.Latest(v.Elem().Type()), (*abi.Words)(v.Addr().UnsafePointer())
		if word := abi.TypeWord(v.Type(), t); word != nil && t != v.Elem().Type() {
			words.F0 = word
		}
		if abi.Direct(t) {
			m.visit(reflect.NewAt(t, unsafe.Pointer(&words.F1)).Elem())
		} else if data := reflect.NewAt(t, words.F1); m.first(data, 0) {
			m.visit(data.Elem())
		}
	case reflect.Pointer:
		if m.first(v, 0) {
			m.queue = append(m.queue, v.Elem())
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Array || m.first(v, v.Len()) {
			for i := range v.Len() {
				m.visit(v.Index(i))
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			m.visit(v.Field(i))
		}
	case reflect.Map:
		if m.first(v, 0) {
			m.visitMap(v)
		}
	}
}

func (m *migration) visitMap(v reflect.Value) {
	var entries [][2]reflect.Value
	for it := v.MapRange(); it.Next(); {
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		key.SetIterKey(it)
		value.SetIterValue(it)
		entries = append(entries, [2]reflect.Value{key, value})
	}
	v.Clear()
	for _, entry := range entries {
		m.visit(entry[0])
		m.visit(entry[1])
		v.SetMapIndex(entry[0], entry[1])
	}
}
