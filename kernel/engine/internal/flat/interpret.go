package flat

import (
	"embed"
	"fmt"
	"io"
	"reflect"
	"strings"
	"unsafe"

	"github.com/traefik/yaegi/interp"

	"github.com/quantcell/quantcell/kernel/engine/internal/abi"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// Load has yaegi compile f. Each function gets an interpreter of its own that
// knows only f's symbols, so no state is shared between cells or goroutines,
// and all of it is collected with the function.
func (f *Func) Load() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	body := f.Body(false)
	in := inputs{frame: strings.Contains(body, Frame), site: strings.Contains(body, Site), signal: strings.Contains(body, Signal)}
	source := f.source(body, in)

	symbols := map[string]reflect.Value{Word: reflect.ValueOf((*unsafe.Pointer)(nil))}
	for i, s := range f.Symbols {
		if !s.Value.IsValid() {
			s.Value = reflect.Zero(reflect.PointerTo(s.Type))
		}
		symbols[fmt.Sprint("Q", i)] = s.Value
	}
	yaegi := interp.New(interp.Options{Stdout: io.Discard, Stderr: io.Discard, Args: []string{}, SourcecodeFilesystem: embed.FS{}})
	if err := yaegi.Use(interp.Exports{"q/q": symbols, "github.com/traefik/yaegi/yaegi": {"convert": reflect.ValueOf(conversion)}}); err != nil {
		return err
	}
	if _, err := yaegi.Eval(source); err != nil {
		return err
	}
	f.Interpret = f.caller(abi.BodyOf(yaegi.Symbols("main")["main"]["F"]), in)
	return nil
}

// inputs says which parts of the frame a function uses. Each costs an allocation per call.
type inputs struct{ frame, site, signal bool }

func (f *Func) source(body string, in inputs) string {
	var params, results, locals []string
	declare := func(list *[]string, vars ...Var) {
		for _, v := range vars {
			*list = append(*list, v.Name+" "+f.TypeName(v.Type))
		}
	}
	if in.frame {
		declare(&params, Var{Frame, rtypes.Word})
	}
	if in.site {
		declare(&params, Var{Site, reflect.TypeFor[*int32]()})
	}
	if in.signal {
		declare(&params, Var{Signal, reflect.TypeFor[*bool]()})
	}
	declare(&params, f.Captured...)
	if f.Defers {
		declare(&params, f.Results...)
	} else {
		declare(&results, f.Results...)
	}
	declare(&params, f.Params...)

	// A parameter that is given no argument is a variable that yaegi allocates once instead of twice.
	declare(&locals, f.Locals...)
	if strings.Contains(body, idle) {
		locals = append(locals, "idle bool")
	}
	spare := max(0, min(len(locals), rtypes.MaxParams-len(params)-len(results)))
	params, locals = append(params, locals[:spare]...), locals[spare:]
	return fmt.Sprintf("package main\nimport . \"q\"\nfunc F(%s) (%s) {\n%s%sreturn\n}\n",
		strings.Join(params, ", "), strings.Join(results, ", "), joinVars(locals), body)
}

func joinVars(vars []string) string {
	if len(vars) == 0 {
		return ""
	}
	return "var " + strings.Join(vars, "\nvar ") + "\n"
}

func (f *Func) caller(body abi.Body, in inputs) func(*rt.Frame, []unsafe.Pointer, []reflect.Value) []reflect.Value {
	count := 3 + len(f.Captured) + len(f.Results) + len(f.Params)
	return func(frame *rt.Frame, env []unsafe.Pointer, args []reflect.Value) []reflect.Value {
		all := make([]reflect.Value, 0, count)
		if in.frame {
			all = append(all, reflect.ValueOf(unsafe.Pointer(frame)))
		}
		if in.site {
			all = append(all, reflect.ValueOf(&frame.Site))
		}
		if in.signal {
			all = append(all, reflect.ValueOf((*bool)(unsafe.Pointer(frame.Signal))))
		}
		for i, p := range env {
			all = append(all, abi.ValueAt(f.Captured[i].Type, p))
		}
		if !f.Defers {
			return body(append(all, args...))
		}
		results := make([]reflect.Value, len(f.Results))
		for i, r := range f.Results {
			box := reflect.New(r.Type.Elem())
			all, results[i] = append(all, box), box.Elem()
		}
		all = append(all, args...)
		rt.Deferring(frame, func() { body(all) })
		return results
	}
}
