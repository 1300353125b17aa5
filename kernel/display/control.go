package display

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/kernel/internal/render"
)

const (
	maxOptions = 10_000
	maxWhole   = 1 << 53 // a browser's numbers are float64
)

// A Control sets one argument of an Interact function: a Slider or a Dropdown.
type Control interface {
	// bind returns the control at its initial position, for a parameter of type t.
	bind(t reflect.Type) (*input, error)
}

// An input is a control bound to a parameter. Its position is a number: a
// slider's value, or a drop-down's index.
type input struct {
	label     string
	position  float64
	low, high float64
	whole     bool
	argument  func(position float64) reflect.Value
	describe  func(position float64) string

	widget, style string         // their names in the ipywidgets protocol
	key           string         // of the position in the widget's state
	state         map[string]any // the rest of that state
}

func (in *input) allows(position float64) bool {
	return position >= in.low && position <= in.high && (!in.whole || position == math.Trunc(position))
}

// A Slider sets a parameter of any floating-point or integer type.
type Slider struct {
	Label    string
	Min, Max float64
	Step     float64 // 0 means 1 for an integer, and else 100 to 1000 steps
	Value    float64 // where it starts; 0 means Min if 0 is out of range
}

func (s Slider) bind(t reflect.Type) (*input, error) {
	zero := reflect.Zero(t)
	if !zero.CanFloat() && !zero.CanInt() && !zero.CanUint() {
		return nil, fmt.Errorf("a Slider gives a number, and the parameter is a %v", t)
	}
	span := s.Max - s.Min
	if !(span > 0) || math.IsInf(span, 0) {
		return nil, fmt.Errorf("the range from Min %v to Max %v must be finite and rising", s.Min, s.Max)
	}
	if !(s.Step >= 0 && s.Step <= span*(1+1e-9)) {
		return nil, fmt.Errorf("a Step of %v does not fit between Min %v and Max %v", s.Step, s.Min, s.Max)
	}
	if s.Value == 0 && (s.Min > 0 || s.Max < 0) {
		s.Value = s.Min
	}
	if !(s.Value >= s.Min && s.Value <= s.Max) {
		return nil, fmt.Errorf("the Value %v is not between Min %v and Max %v", s.Value, s.Min, s.Max)
	}
	in := &input{
		label: s.Label, position: s.Value, low: s.Min, high: s.Max, whole: !zero.CanFloat(),
		argument: func(position float64) reflect.Value { return reflect.ValueOf(position).Convert(t) },
		describe: func(position float64) string { return strconv.FormatFloat(position, 'g', 15, 64) },
		widget:   "FloatSlider", style: "SliderStyle", key: "value",
	}
	step := cmp.Or(s.Step, math.Pow10(int(math.Floor(math.Log10(span)+1e-9))-2))
	if in.whole {
		in.widget, step = "IntSlider", cmp.Or(s.Step, 1)
	}
	decimals := 0
	for _, v := range []float64{s.Min, s.Max, s.Value, step} {
		if !holds(zero, v) {
			return nil, fmt.Errorf("the parameter is a %v, which cannot hold %v", t, v)
		}
	}
	for _, v := range []float64{s.Min, s.Value, step} {
		_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
		decimals = max(decimals, len(fraction))
	}
	readout := fmt.Sprintf(".%df", decimals)
	if decimals > 6 {
		readout = ".4~g"
	}
	in.state = map[string]any{"min": s.Min, "max": s.Max, "step": step, "readout_format": readout, "continuous_update": true}
	return in, nil
}

// holds reports whether v is a value of the type of zero.
func holds(zero reflect.Value, v float64) bool {
	switch {
	case zero.CanFloat():
		return !zero.OverflowFloat(v)
	case v != math.Trunc(v) || math.Abs(v) > maxWhole:
		return false
	case zero.CanInt():
		return !zero.OverflowInt(int64(v))
	}
	return v >= 0 && !zero.OverflowUint(uint64(v))
}

// A Dropdown sets a parameter to one of a list of values.
type Dropdown struct {
	Label   string
	Options any      // a slice of the parameter's type, such as []string{"call", "put"}
	Names   []string // what the list shows for each option; nil shows the options themselves
	Index   int      // of the option chosen at the start
}

func (d Dropdown) bind(t reflect.Type) (*input, error) {
	list := reflect.ValueOf(d.Options)
	if list.Kind() != reflect.Slice && list.Kind() != reflect.Array {
		return nil, fmt.Errorf("a Dropdown's Options must be a slice, not %T", d.Options)
	}
	switch n := list.Len(); {
	case n == 0:
		return nil, errors.New("the Dropdown has no Options")
	case n > maxOptions:
		return nil, fmt.Errorf("%d Options are more than the limit of %d", n, maxOptions)
	case d.Names != nil && len(d.Names) != n:
		return nil, fmt.Errorf("there are %d Names for %d Options", len(d.Names), n)
	case d.Index < 0 || d.Index >= n:
		return nil, fmt.Errorf("the Index %d is not that of one of the %d Options", d.Index, n)
	}
	options, names := make([]reflect.Value, list.Len()), make([]string, list.Len())
	for i := range options {
		option := list.Index(i)
		if option.Kind() == reflect.Interface && !option.IsNil() && !option.Type().AssignableTo(t) {
			option = option.Elem()
		}
		if !option.Type().AssignableTo(t) {
			return nil, fmt.Errorf("the option at index %d is a %v, and the parameter is a %v", i, option.Type(), t)
		}
		options[i] = reflect.New(t).Elem()
		options[i].Set(option)
		if d.Names != nil {
			names[i] = d.Names[i]
		} else {
			names[i] = render.Label(option.Interface())
		}
	}
	return &input{
		label: d.Label, position: float64(d.Index), high: float64(len(options) - 1), whole: true,
		argument: func(position float64) reflect.Value { return options[int(position)] },
		describe: func(position float64) string { return names[int(position)] },
		widget:   "Dropdown", style: "DescriptionStyle", key: "index", state: map[string]any{"_options_labels": names},
	}, nil
}
