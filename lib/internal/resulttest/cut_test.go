package resulttest

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/shortrate"
)

// A user may cut a result's slices, to drop a burn-in for example, and then
// show it or call its methods.
func TestResultsWithACutSliceDoNotPanic(t *testing.T) {
	for _, results := range []func(context.Context) []report.Reporter{garchResults, filterResults, optionResults, rateResults, otherResults} {
		for _, result := range results(t.Context()) {
			if whole := result.Report(); len(whole.Tables)+len(whole.Figures) == 0 {
				t.Errorf("a whole %T shows only %q", result, whole.Warnings)
			}
			value := reflect.New(reflect.TypeOf(result)).Elem()
			callMethods(t, value, "zero "+value.Type().String())
			value.Set(reflect.ValueOf(result))
			cutEachSlice(value, value.Type().String(), func(cut string) { callMethods(t, value, cut) })
		}
	}
}

func TestRefusalNamesTheSliceThatWasCut(t *testing.T) {
	model := shortrate.Vasicek{R0: 0.05, Speed: 0.5, Mean: 0.04, Sigma: 0.01}
	curve := must(shortrate.YieldCurve(t.Context(), model, []float64{1, 2, 3}))
	curve.Yields = curve.Yields[1:]
	if shown := curve.Report(); len(shown.Tables) > 0 || !strings.Contains(shown.String(), "Yields has length 2, but the rest of the result needs 3") {
		t.Errorf("the curve shows %s", shown)
	}
}

// cutEachSlice shortens one exported slice within v at a time, and calls try
// before it restores it. In a slice, it looks into the first and last elements.
func cutEachSlice(v reflect.Value, path string, try func(cut string)) {
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				cutEachSlice(value, path+"."+field.Name, try)
			}
		}
	case reflect.Slice:
		n := v.Len()
		if n == 0 {
			return
		}
		for _, length := range []int{0, n / 2, n - 1} {
			v.SetLen(length)
			// Without spare capacity, slicing past the end panics too.
			whole := v.Slice(0, n)
			v.SetCap(length)
			try(fmt.Sprintf("%s[:%d]", path, length))
			v.Set(whole)
		}
		for _, i := range []int{0, n - 1} {
			cutEachSlice(v.Index(i), fmt.Sprintf("%s[%d]", path, i), try)
		}
	}
}

// callMethods calls each method of v, with 1 for an int and zero for any other
// argument but a context, and renders the reports.
func callMethods(t *testing.T, v reflect.Value, name string) {
	for method, call := range v.Methods() {
		var args []reflect.Value
		for in := range call.Type().Ins() {
			switch in {
			case reflect.TypeFor[context.Context]():
				args = append(args, reflect.ValueOf(t.Context()))
			case reflect.TypeFor[int]():
				args = append(args, reflect.ValueOf(1))
			default:
				args = append(args, reflect.Zero(in))
			}
		}
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("%s: %s panics: %v", name, method.Name, cause)
				}
			}()
			if shown, ok := call.Call(args)[0].Interface().(report.Report); ok {
				_, _ = shown.String(), shown.HTML()
			}
		}()
	}
}
