package display

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
)

// Interact shows one control for each parameter of the function f, and under
// them what f returns, which is redrawn as they move. The function returns one
// or more values, and then perhaps an error.
//
// If f fails at the controls' initial values, Interact returns the error. A
// later failure is shown in place of the picture. Where there are no widgets,
// as in a script, only the result at the initial values is shown.
//
//	display.Interact(func(k float64) (report.Figure, error) {
//		return chart.Function(func(x float64) float64 { return math.Sin(k * x) }, 0, 7, chart.Options{})
//	}, display.Slider{Label: "k", Min: 1, Max: 5})
func Interact(f any, controls ...Control) error {
	p, err := newPanel(f, controls)
	if err != nil {
		return fmt.Errorf("display: %w", err)
	}
	arguments, caption := p.settings()
	parts, err := p.call(arguments)
	if err != nil {
		return fmt.Errorf("display: at %s: %w", caption, err)
	}
	out := screenOr(stdout{})
	if comms, ok := out.(frontend.CommOpener); ok {
		out.Display("", p.open(comms))
	}
	p.show(out, caption, parts)
	return nil
}

// A panel is a function, its controls and the display of its results.
type panel struct {
	f      reflect.Value
	output Output

	mu     sync.Mutex // guards the inputs' positions
	inputs []*input
}

func newPanel(f any, controls []Control) (*panel, error) {
	p := &panel{f: reflect.ValueOf(f)}
	if p.f.Kind() != reflect.Func {
		return nil, fmt.Errorf("the first argument of Interact must be a function, not %T", f)
	}
	switch t := p.f.Type(); {
	case p.f.IsNil():
		return nil, errors.New("the function is nil")
	case t.IsVariadic():
		return nil, errors.New("the function must have a fixed number of parameters")
	case t.NumIn() != len(controls) || len(controls) == 0:
		return nil, fmt.Errorf("the function needs one control for each parameter, and at least one: parameters %d, controls %d", t.NumIn(), len(controls))
	case t.NumOut() == 0 || t.NumOut() == 1 && endsWithError(t):
		return nil, errors.New("the function must return the value to show, such as a chart or a table")
	}
	for i, control := range controls {
		if v := reflect.ValueOf(control); control == nil || v.Kind() == reflect.Pointer && v.IsNil() {
			return nil, fmt.Errorf("the control at index %d is nil", i)
		}
		in, err := control.bind(p.f.Type().In(i))
		if err != nil {
			return nil, fmt.Errorf("the control at index %d: %w", i, err)
		}
		in.label = cmp.Or(in.label, fmt.Sprintf("Argument %d", i+1))
		p.inputs = append(p.inputs, in)
	}
	return p, nil
}

func endsWithError(function reflect.Type) bool {
	return function.Out(function.NumOut()-1) == reflect.TypeFor[error]()
}

// settings returns the controls' values, as arguments and in words.
func (p *panel) settings() (arguments []reflect.Value, caption string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var words []string
	for _, in := range p.inputs {
		arguments = append(arguments, in.argument(in.position))
		words = append(words, in.label+" = "+in.describe(in.position))
	}
	return arguments, strings.Join(words, ", ")
}

func (p *panel) call(arguments []reflect.Value) ([]frontend.Bundle, error) {
	var values []any
	for _, result := range p.f.Call(arguments) {
		values = append(values, result.Interface())
	}
	if last := len(values) - 1; endsWithError(p.f.Type()) {
		if err, failed := values[last].(error); failed {
			return nil, err
		}
		values = values[:last]
	}
	return render.Parts(values...), nil
}

// redraw shows the result at the controls' present values. However the
// function ends, the picture for other values does not stay.
func (p *panel) redraw(out screen) {
	arguments, caption := p.settings()
	parts := []frontend.Bundle{render.Text("Error: the function was stopped before it returned")}
	defer func() {
		cause := recover()
		if cause != nil {
			parts = []frontend.Bundle{render.Text(fmt.Sprint("Error: ", cause))}
		}
		if p.show(out, caption, parts); cause != nil {
			panic(cause) // the kernel reports it with its line
		}
	}()
	result, err := p.call(arguments)
	if parts = result; err != nil {
		parts = []frontend.Bundle{render.Text(fmt.Sprint("Error: ", err))}
	}
}

// show puts a caption above the parts: a saved notebook keeps the picture and
// not the controls.
func (p *panel) show(out screen, caption string, parts []frontend.Bundle) {
	p.output.show(out, append([]frontend.Bundle{render.Text(caption)}, fitted(parts, max(len(parts), 1))...))
}
