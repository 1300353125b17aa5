package ops

import (
	"reflect"
	"slices"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// postpone returns func(frame, f, args...), which hands the call of f to start.
// The signature of f is in twins.
func postpone(signature reflect.Type, start func(frame *rt.Frame, call func())) any {
	in := slices.AppendSeq(list(rtypes.Word, rtypes.Word), signature.Ins())
	return function(in, nil, func(args values) values {
		f, saved := args[1].UnsafePointer(), slices.Clone(args[2:])
		start((*rt.Frame)(args[0].UnsafePointer()), func() { abi.ValueAt(signature, rtypes.NotNil(f)).Call(saved) })
		return nil
	})
}

// Defer returns the defer statement for a function of this signature.
func Defer(signature reflect.Type, compiled bool) any {
	return postpone(signature, func(frame *rt.Frame, call func()) { frame.Defer(call, compiled) })
}

// Go returns the go statement for a function of this signature.
func Go(signature reflect.Type) any {
	return postpone(signature, func(_ *rt.Frame, call func()) { rt.Current().Go(call) })
}

// Bind returns func(method, receiver), which makes a method value. The
// method's signature is in twins and begins with the receiver.
func Bind(method reflect.Type) any {
	bound := reflect.FuncOf(slices.Collect(method.Ins())[1:], slices.Collect(method.Outs()), false)
	return function(list(rtypes.Word, method.In(0)), list(rtypes.Word), func(args values) values {
		code, receiver := abi.ValueAt(method, args[0].UnsafePointer()), args[1]
		value := reflect.MakeFunc(bound, func(args values) values { return code.Call(append(values{receiver}, args...)) })
		return values{reflect.ValueOf(abi.FuncPointer(value.Interface()))}
	})
}
