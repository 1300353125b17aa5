package abi

import (
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"unsafe"
)

// One compiled type of each kind whose descriptor has a part of its own.
type (
	probeArray  [2]int
	probeChan   chan int
	probeFunc   func()
	probeMap    map[int]int
	probeSlice  []int
	probeStruct struct{}
)

func (probeArray) Probe()  {}
func (probeChan) Probe()   {}
func (probeFunc) Probe()   {}
func (probeMap) Probe()    {}
func (probeSlice) Probe()  {}
func (probeStruct) Probe() {}

// uncommonOffsets are measured, since the descriptors of maps change between releases.
var uncommonOffsets = sync.OnceValue(func() map[reflect.Kind]uintptr {
	offsets := map[reflect.Kind]uintptr{reflect.Interface: unsafe.Sizeof(interfaceType{})}
	probes := []interface{ Probe() }{probeArray{}, probeChan(nil), probeFunc(nil), probeMap{}, probeSlice{}, probeStruct{}, &probeStruct{}}
	for _, probe := range probes {
		t := reflect.TypeOf(probe)
		offset := unsafe.Sizeof(header{})
		for ; ; offset += 8 {
			u := (*uncommon)(unsafe.Add(TypePointer(t), offset))
			if u.count == 1 && u.exported == 1 && uintptr(u.methodsOffset) == unsafe.Sizeof(uncommon{}) {
				break
			}
			if offset > 256 {
				panic(fmt.Sprintf("the descriptor of a %v has an unknown layout", t.Kind()))
			}
		}
		offsets[t.Kind()] = offset
	}
	return offsets
})

func uncommonOffset(kind reflect.Kind) uintptr {
	return max(uncommonOffsets()[kind], unsafe.Sizeof(header{}))
}

// Verify makes a type and uses it, to find out whether this runtime is laid
// out as the package expects.
var Verify = sync.OnceValue(func() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("this build's runtime (%s) is not one that the engine knows: %v; build with Go 1.26", runtime.Version(), cause)
		}
	}()
	underlying := reflect.TypeFor[struct{ N, M int }]()
	shell := Declare(Declaration{
		String: "main.T", PkgPath: "main", Named: true, Layout: underlying,
		Comparable: true, ValueMethods: 1, PointerMethods: 1,
	})
	shell.Define(underlying)
	forwarder := NewForwarder()
	forwarder.Set(FuncPointer(func(n *int) string { return fmt.Sprint("n=", *n) }))
	stub, err := NewStub(forwarder.Func())
	if err != nil {
		return err
	}
	methods := []Method{{Name: "String", Type: reflect.TypeFor[func() string](), ByWord: stub, ByValue: stub}}
	shell.SetMethods(methods, methods)

	p := reflect.New(shell.Type())
	p.Elem().Field(0).SetInt(7)
	v := p.Elem().Interface()
	got := fmt.Sprintf("%v %v %T %#v %v", v, p.Interface(), p.Interface(), v, v == p.Elem().Interface())
	if want := "n=7 n=7 *main.T main.T{N:7, M:0} true"; got != want {
		panic(fmt.Sprintf("a new type prints as %q", got))
	}
	if used := StackUsed(); used == 0 || used > 1<<30 {
		panic("a goroutine's stack was not found")
	}
	bodyOffset()
	return nil
})
