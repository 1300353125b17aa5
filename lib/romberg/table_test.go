package romberg_test

import (
	_ "embed"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/romberg"
)

//go:embed testdata/romberg_sin.csv
var publishedTableaux string

func TestPublishedTableaux(t *testing.T) {
	for _, row := range strings.Fields(publishedTableaux)[1:] {
		var upper, want float64
		var k, j int
		if _, err := fmt.Sscanf(row, "%g,%d,%d,%g", &upper, &k, &j, &want); err != nil {
			t.Fatal(err)
		}
		table, err := romberg.Table(math.Sin, 0, upper, 6)
		if err != nil || !(math.Abs(table.Rows[k-1][j-1]-want) <= 5e-9) {
			t.Errorf("%s: %v, %v", row, table.Rows, err)
		}
	}
}

func TestBondStudy(t *testing.T) {
	long, _ := romberg.Table(math.Sin, 0, 0.499, 6)
	short, _ := romberg.Table(math.Sin, 0, 0.417, 6)
	between, _ := romberg.Table(math.Sin, 0.417, 0.499, 6)
	bond, discount := math.Exp(-long.Value), math.Exp(-short.Value)
	got := fmt.Sprintf("%.8f %.8f %.8f %.8f %.8f %.1f%%", long.Value, bond, short.Value, discount*bond, discount*math.Exp(-between.Value), 100*long.Value/0.499)
	if want := "0.12193845 0.88520285 0.08569189 0.81250733 0.88520285 24.4%"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEachRowGainsTwoDegrees(t *testing.T) {
	for rows := 1; rows <= 8; rows++ {
		calls, degree := 0, float64(2*rows-1)
		table, err := romberg.Table(func(x float64) float64 { calls++; return math.Pow(x, degree) }, 1, 0, rows)
		if err != nil || math.Abs(table.Value+1/(degree+1)) > 1e-15 || calls != 1<<(rows-1)+1 || table.Evals != calls {
			t.Errorf("%d rows: %v after %d calls, %v", rows, table.Value, calls, err)
		}
		if shown := table.Report().Tables[0]; len(shown.Rows) != rows || shown.Rows[rows-1][rows+1] != table.Value {
			t.Errorf("%d rows are shown as %v", rows, shown)
		}
	}
}

func TestTableErrors(t *testing.T) {
	table, err := romberg.Table(func(x float64) float64 { return 1 / (x - 0.25) }, 0, 1, 6)
	if wantError(t, err, "+Inf at x = 0.25"); len(table.Rows) != 2 {
		t.Errorf("kept %d rows, want the 2 before the pole", len(table.Rows))
	}
	for text, c := range map[string]struct {
		f    function
		b    float64
		rows int
	}{
		"nil": {nil, 1, 3}, "0 rows": {math.Sin, 1, 0}, "64 rows": {math.Sin, 1, 64},
		"Integrate takes infinite": {math.Sin, inf, 3}, "NaN": {math.Sin, math.NaN(), 3}, "overflows": {math.Abs, 1e300, 3},
	} {
		_, err := romberg.Table(c.f, 0, c.b, c.rows)
		wantError(t, err, text)
	}
}

func ExampleTable() {
	t, _ := romberg.Table(math.Sin, 0, 0.499, 3)
	for _, row := range t.Rows {
		fmt.Printf("%.8f\n", row)
	}
	// Output:
	// [0.11939766]
	// [0.12130524 0.12194110]
	// [0.12178027 0.12193862 0.12193845]
}
