package abi

import (
	"encoding/json"
	"fmt"
	"reflect"
	"runtime"
	"testing"
	"unsafe"
)

func TestVerify(t *testing.T) {
	if err := Verify(); err != nil {
		t.Fatal(err)
	}
}

func TestEveryStubReachesItsOwnTarget(t *testing.T) {
	for _, s := range []Stub{1, 2, 4095, stubCount - 1} {
		stubTargets[s] = FuncPointer(func(a int, x float64) (int, float64) { return a + int(s), 2 * x })
		code := s.code()
		call := ValueAt(reflect.TypeFor[func(int, float64) (int, float64)](), unsafe.Pointer(&code))
		if n, x := call.Interface().(func(int, float64) (int, float64))(10, 1.5); n != 10+int(s) || x != 3 {
			t.Errorf("stub %d returned %d, %v", s, n, x)
		}
	}
}

func TestRecursiveTypeWithEmbeddedField(t *testing.T) {
	type Base struct{ ID int }
	shell := Declare(Declaration{
		String: "main.Node", PkgPath: "main", Named: true,
		Layout: reflect.TypeFor[struct {
			Base
			Next *int
		}](),
	})
	shell.Define(reflect.StructOf([]reflect.StructField{
		{Name: "Base", Type: reflect.TypeFor[Base]()},
		{Name: "Next", Type: reflect.PointerTo(shell.Type()), Tag: `json:"next"`},
	}))
	shell.Embed([]int{0})
	node := reflect.New(shell.Type()).Interface()
	const text = `{"ID":1,"next":{"ID":2,"next":null}}`
	if err := json.Unmarshal([]byte(text), node); err != nil {
		t.Fatal(err)
	}
	runtime.GC()
	if got, err := json.Marshal(node); err != nil || string(got) != text {
		t.Errorf("got %s, %v", got, err)
	}
	if got := fmt.Sprintf("%T", node); got != "*main.Node" {
		t.Errorf("the type prints as %s", got)
	}
}

func TestLocalIsInherited(t *testing.T) {
	inherited := make(chan unsafe.Pointer)
	local := new(Local)
	go func() {
		SetLocal(local)
		go func() { inherited <- GetLocal() }()
	}()
	if <-inherited != unsafe.Pointer(local) || GetLocal() != nil {
		t.Error("the pointer must reach a goroutine's children and no others")
	}
}
