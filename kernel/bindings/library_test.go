package bindings_test

import (
	"testing"

	"github.com/traefik/yaegi/interp"

	"github.com/quantcell/quantcell/kernel/bindings"
)

func TestLibraryLetsInterpretedTypesImplementInterfaces(t *testing.T) {
	i := interp.New(interp.Options{})
	if err := i.Use(bindings.Library()); err != nil {
		t.Fatal(err)
	}
	_, err := i.Eval(`
import "gonum.org/v1/gonum/mat"

type table struct{ n int }

func (t table) Dims() (int, int)    { return t.n, t.n }
func (t table) At(i, j int) float64 { return float64((i + 1) * (j + 1)) }
func (t table) T() mat.Matrix       { return nil }
`)
	if err != nil {
		t.Fatal(err)
	}
	// The untyped constant is 1e16, and the table sums to (1+2+3)².
	got, err := i.Eval(`mat.Sum(table{3}) * mat.ConditionTolerance`)
	if err != nil || got.Float() != 36e16 {
		t.Errorf("got %v, %v", got, err)
	}
}
