package native

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"unsafe"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// A plugin imports only these packages and holds no address, so its source is
// the same in every session and can be cached. All that belongs to the running
// notebook reaches each function through a table of pointers.
const preamble = `package main

import (
	"math"
	"sync/atomic"
	"unsafe"
)

var _, _ = math.Sqrt, atomic.LoadUint32

type P = unsafe.Pointer

// The beginning of rt.Frame.
type Frame struct {
	site    int32
	guarded bool
	signal  *uint32
	top     **Frame
	parent  *Frame
}

type Runtime struct {
	code      P
	halting   *uint32
	enter     func(P) *Frame
	guard     func(*Frame)
	deferring func(*Frame, func())
}
`

// A linker is what a plugin exports for each function.
type linker = func(table unsafe.Pointer) rt.Factory

// source returns the plugin for funcs, and the table of each.
func source(funcs []*flat.Func) (text string, tables [][]unsafe.Pointer) {
	var b strings.Builder
	b.WriteString(preamble)
	for i, f := range funcs {
		u := unit{Func: f, spelled: map[string]string{}, table: []unsafe.Pointer{
			unsafe.Pointer(f.Code), unsafe.Pointer(f.Session.Halting()),
			abi.FuncPointer(rt.Enter), abi.FuncPointer(rt.Guard), abi.FuncPointer(rt.Deferring),
		}}
		function := u.function()
		fmt.Fprintf(&b, "\nfunc Link%d(table P) func([]P) P {\nlink := (*struct {\nRuntime\n%s})(table)\n", i, u.fields.String())
		b.WriteString("return func(env []P) P {\n")
		for i, v := range f.Captured {
			fmt.Fprintf(&b, "%s := (%s)(env[%d])\n_ = %[1]s\n", v.Name, spell(v.Type), i)
		}
		fmt.Fprintf(&b, "f := %s\nreturn *(*P)(P(&f))\n}\n}\n", function)
		tables = append(tables, u.table)
	}
	return b.String(), tables
}

// A unit is one function being written.
type unit struct {
	*flat.Func
	spelled map[string]string // by symbol
	fields  strings.Builder
	table   []unsafe.Pointer
}

var symbolName = regexp.MustCompile(`\bQ\d+\b`)

func (u *unit) function() string {
	var params, results []string
	var boxes, copies, locals strings.Builder
	for _, v := range u.Params {
		params = append(params, v.Name+" "+spell(v.Type))
	}
	for _, v := range u.Results {
		if !u.Defers {
			results = append(results, v.Name+" "+spell(v.Type))
			continue
		}
		results = append(results, "out"+v.Name+" "+spell(v.Type.Elem()))
		fmt.Fprintf(&boxes, "%s := new(%s)\n", v.Name, spell(v.Type.Elem()))
		fmt.Fprintf(&copies, "out%s = *%[1]s\n", v.Name)
	}
	for _, v := range u.Locals {
		fmt.Fprintf(&locals, "var %s %s\n_ = %[1]s\n", v.Name, spell(v.Type))
	}
	head := fmt.Sprintf("func(%s) (%s)", strings.Join(params, ", "), strings.Join(results, ", "))
	body := locals.String() + symbolName.ReplaceAllStringFunc(u.Body(true), u.symbol)
	if !u.Acts && !u.Defers {
		return fmt.Sprintf(`%s {
if atomic.LoadUint32(link.halting) != 0 {
self := link.enter(link.code)
*self.top = self.parent
}
%sreturn
}`, head, body)
	}
	body = fmt.Sprintf("%s, %s, %s := P(self), &self.site, self.signal\n_, _, _ = %[1]s, %[2]s, %[3]s\n%s", flat.Frame, flat.Site, flat.Signal, body)
	if u.Defers {
		body = fmt.Sprintf("%slink.deferring(self, func() {\n%s})\n%s", boxes.String(), body, copies.String())
	}
	return fmt.Sprintf(`%s {
self := link.enter(link.code)
if self.guarded {
defer link.guard(self)
}
%s*self.top = self.parent
return
}`, head, body)
}

func (u *unit) symbol(name string) string {
	if u.spelled[name] == "" {
		i, _ := strconv.Atoi(name[1:])
		u.spelled[name] = u.spellSymbol(name, u.Symbols[i])
	}
	return u.spelled[name]
}

func (u *unit) spellSymbol(name string, s flat.Symbol) string {
	t, v := spell(s.Type), s.Value
	switch kind := s.Type.Kind(); {
	case !v.IsValid():
		return t
	case kind == reflect.Struct || kind == reflect.Array:
		return "(" + t + "{})"
	case kind == reflect.Slice:
		return t + "(nil)"
	case kind == reflect.String:
		return "string(" + strconv.Quote(v.String()) + ")"
	case v.CanFloat():
		return fmt.Sprintf("%s(%x)", t, v.Float())
	case v.CanComplex():
		return fmt.Sprintf("%s(complex(%x, %x))", t, real(v.Complex()), imag(v.Complex()))
	case v.CanInt() || v.CanUint() || kind == reflect.Bool:
		return fmt.Sprintf("%s(%v)", t, v)
	}
	fmt.Fprintf(&u.fields, "%s %s\n", name, t)
	u.table = append(u.table, abi.WordsOf(v.Interface()).F1)
	return "link." + name
}

// spell writes a twin type out in full.
func spell(t reflect.Type) string {
	return strings.ReplaceAll(t.String(), rtypes.Word.String(), flat.Word)
}
