package normal_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/normal"
)

// eachRow scans every row of a file into fields and calls check.
func eachRow(t *testing.T, name string, check func(), fields ...any) {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Fields(string(data))[1:] {
		if _, err := fmt.Sscan(strings.ReplaceAll(row, ",", " "), fields...); err != nil {
			t.Fatal(err)
		}
		check()
	}
}

func TestTailsKeepRelativeAccuracy(t *testing.T) {
	var x, pdf, tail, worst float64
	eachRow(t, "tails.csv", func() {
		miss := max(math.Abs(normal.PDF(x)/pdf-1), math.Abs(normal.Survival(x)/tail-1), math.Abs(normal.CDF(-x)/tail-1))
		if x > 0 {
			miss = max(miss, math.Abs(normal.Quantile(tail)+x)/max(x, 1))
		}
		if worst = max(worst, miss); !(miss < 2e-15) {
			t.Errorf("relative error %g at %g", miss, x)
		}
	}, &x, &pdf, &tail)
	t.Logf("largest relative error %.2g", worst)
}

func TestSurvivalMatchesErfcBetweenSeriesPoints(t *testing.T) {
	for x := -7.0; x < 7; x += 1.0 / 64 {
		for _, y := range []float64{x, math.Nextafter(x, 0)} {
			// Plain erfc loses about x²/2 units in the last place to its argument's rounding.
			if got, want := normal.Survival(y), math.Erfc(y/math.Sqrt2)/2; !(math.Abs(got/want-1) < 2e-16*(5+x*x)) {
				t.Errorf("Survival(%v) = %v, want %v", y, got, want)
			}
		}
	}
}

func TestBivariateAgainstQuadrature(t *testing.T) {
	var a, b, rho, want, worst float64
	for _, name := range []string{"bivariate_normal.csv", "bivariate_grid.csv"} {
		eachRow(t, name, func() {
			got := normal.BivariateCDF(a, b, rho)
			if worst = max(worst, math.Abs(got-want)); !(math.Abs(got-want) < 1e-15) {
				t.Errorf("BivariateCDF(%g, %g, %g) = %.17g, want %.17g", a, b, rho, got, want)
			}
		}, &a, &b, &rho, &want)
	}
	t.Logf("largest error %.2g", worst)
}

// The rules on either side of a switch are independent, so a weak one shows as a step.
func TestBivariateIsContinuousWhereRulesChange(t *testing.T) {
	for _, rho := range []float64{0.25, 0.45, 0.65, 0.75, 0.85, 0.925} {
		worst := 0.0
		for a := -8.0; a < 8; a += 0.13 {
			for b := -8.0; b < 8; b += 0.11 {
				worst = max(worst, math.Abs(normal.BivariateCDF(a, b, rho)-normal.BivariateCDF(a, b, math.Nextafter(rho, 1))))
			}
		}
		if !(worst < 1e-15) {
			t.Errorf("a step of %g at rho = %g", worst, rho)
		}
	}
}

func TestBivariateIdentities(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 20_000 {
		size := []float64{1, 3, 20}[i%3]
		a, b, rho := size*random.NormFloat64(), size*random.NormFloat64(), math.Tanh(3*random.NormFloat64())
		p := normal.BivariateCDF(a, b, rho)
		miss := max(
			math.Abs(p-normal.BivariateCDF(b, a, rho)),
			math.Abs(p+normal.BivariateCDF(a, -b, -rho)-normal.CDF(a)),
			math.Abs(normal.BivariateCDF(0, 0, rho)-0.25-math.Atan2(rho, math.Sqrt((1-rho)*(1+rho)))/(2*math.Pi)),
		)
		if !(miss < 1e-15 && p >= 0 && p <= normal.CDF(min(a, b))) {
			t.Fatalf("at (%g, %g, %g): %g, identities off by %g", a, b, rho, p, miss)
		}
	}
}

func TestSpecialCases(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for i, c := range [][2]float64{
		{normal.CDF(inf), 1}, {normal.CDF(-inf), 0}, {normal.CDF(nan), nan}, {normal.PDF(1e200), 0}, {normal.PDF(nan), nan},
		{normal.Quantile(0), -inf}, {normal.Quantile(1), inf}, {normal.Quantile(0.5), 0},
		{normal.Quantile(-0.1), nan}, {normal.Quantile(1.1), nan}, {normal.Quantile(nan), nan},
		{normal.BivariateCDF(inf, 1, -0.99), normal.CDF(1)}, {normal.BivariateCDF(inf, -inf, 0.3), 0},
		{normal.BivariateCDF(inf, inf, -1), 1}, {normal.BivariateCDF(1, 2, 1), normal.CDF(1)},
		{normal.BivariateCDF(1, 2, -1), normal.CDF(1) - normal.CDF(-2)}, {normal.BivariateCDF(1, -2, -1), 0},
		{normal.BivariateCDF(1, 2, 0), normal.CDF(1) * normal.CDF(2)},
		{normal.BivariateCDF(0, 0, 1.01), nan}, {normal.BivariateCDF(nan, 0, 0), nan}, {normal.BivariateCDF(0, 0, nan), nan},
	} {
		if c[0] != c[1] && (!math.IsNaN(c[0]) || !math.IsNaN(c[1])) {
			t.Errorf("case %d: got %g, want %g", i, c[0], c[1])
		}
	}
}

func BenchmarkBivariateCDF(b *testing.B) {
	for _, rho := range []float64{0.2, 0.6, 0.99} {
		b.Run(fmt.Sprint(rho), func(b *testing.B) {
			for b.Loop() {
				normal.BivariateCDF(0.5, -0.2, rho)
			}
		})
	}
}

func ExampleSurvival() {
	fmt.Printf("%.6g %g\n", normal.Survival(9), 1-normal.CDF(9))
	// Output: 1.12859e-19 0
}

func ExampleBivariateCDF() {
	fmt.Printf("%.12f\n", normal.BivariateCDF(0, 0, 0.5))
	// Output: 0.333333333333
}
