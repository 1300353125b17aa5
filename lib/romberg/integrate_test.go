package romberg_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/romberg"
)

type function = func(float64) float64

var (
	inf     = math.Inf(1)
	root2Pi = math.Sqrt(2 * math.Pi)
)

func bell(centre, width float64) function {
	return func(x float64) float64 { return math.Exp(-(x - centre) * (x - centre) / (2 * width * width)) }
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if message := fmt.Sprint(err); !strings.HasPrefix(message, "romberg: ") || !strings.Contains(message, text) {
		t.Errorf("%q lacks %q", message, text)
	}
}

// check demands a result without complaint, within its own error estimate.
func check(t *testing.T, name string, f function, a, b, want float64, opts romberg.Options) {
	t.Helper()
	area, err := romberg.Integrate(f, a, b, opts)
	if err != nil || area.Warnings != nil || !(math.Abs(area.Value-want) <= area.Error+1e-14*math.Abs(want)) {
		t.Fatalf("%s on [%g, %g]: %+v, %v; want %.15g", name, a, b, area, err, want)
	}
}

func TestKnownIntegrals(t *testing.T) {
	cauchy := func(x float64) float64 { return 1 / (1 + x*x) }
	for name, c := range map[string]struct {
		f          function
		a, b, want float64
	}{
		"sin":                 {math.Sin, 0, 0.499, 1 - math.Cos(0.499)},
		"cancelling":          {math.Sin, -3, 3, 0},
		"empty range":         {math.Log, 0, 0, 0},
		"the study's peak":    {bell(125, 2), 100, 180, 2 * root2Pi},
		"infinite slope":      {math.Sqrt, 0, 1, 2.0 / 3},
		"staircase":           {math.Floor, 0, 10.3, 48},
		"tiny values":         {func(x float64) float64 { return 1e-200 * math.Sqrt(x) }, 0, 1, 2e-200 / 3},
		"huge finite limits":  {bell(125, 2), -1e9, 3e9, 2 * root2Pi},
		"zero at the limit":   {func(x float64) float64 { return x * math.Exp(-x) }, 0, 1e12, 1},
		"whole line":          {cauchy, -inf, inf, math.Pi},
		"left tail":           {math.Exp, -inf, 2, math.Exp(2)},
		"far negative limit":  {bell(3, 1), -1e6, inf, root2Pi},
		"slow decay":          {func(x float64) float64 { return math.Pow(x, -1.1) }, 1, inf, 10},
		"fast decay":          {func(x float64) float64 { return math.Exp(-1e9 * x) }, 0, inf, 1e-9},
		"spike and slow tail": {func(x float64) float64 { return 1e9*math.Exp(-1e9*x) + cauchy(x) }, 0, inf, 1 + math.Pi/2},
		"damped wave":         {func(x float64) float64 { return math.Exp(-x/10) * math.Cos(x) }, 0, inf, 0.1 / 1.01},
		"distant limit":       {func(x float64) float64 { return 1 / (x * x) }, 1e20, inf, 1e-20},
	} {
		for _, tol := range []float64{1e-4, 0, 1e-12} {
			check(t, name, c.f, c.a, c.b, c.want, romberg.Options{Tol: tol})
			check(t, name, c.f, c.b, c.a, -c.want, romberg.Options{Tol: tol})
		}
	}
}

func TestNoPeriodFoolsIt(t *testing.T) {
	frequencies := []float64{192, 256, 384, 512, 640, 768, 1024, 2048, 4096}
	for n := 1.0; n <= 130; n++ {
		frequencies = append(frequencies, n)
	}
	for _, n := range frequencies {
		for _, tol := range []float64{1e-3, 0} {
			name, opts := fmt.Sprint("frequency ", n), romberg.Options{Tol: tol}
			check(t, name, func(x float64) float64 { return (1 + math.Cos(2*n*x)) / 2 }, 0, math.Pi, math.Pi/2, opts)
			check(t, name, func(x float64) float64 { return x * math.Sin(2*n*x) }, 0, math.Pi, -math.Pi/(2*n), opts)
		}
	}
	// Too many periods to resolve is an error, not π.
	for k := 15; k <= 40; k++ {
		f := func(x float64) float64 { return math.Pow(math.Cos(math.Ldexp(x, k)), 2) }
		_, err := romberg.Integrate(f, 0, math.Pi, romberg.Options{MaxEvals: 10_000})
		wantError(t, err, "no convergence")
	}
}

func TestStatedNarrowestFeaturesAreSeenAnywhere(t *testing.T) {
	const width = 1.0 / 1000
	for i := range 2001 {
		centre := float64(i) / 2000
		if i%2 == 1 {
			centre = (float64(i%128) + 0.5) / 128 // as far from the grid as can be
		}
		peak := bell(centre, width)
		area := width * root2Pi / 2 * (math.Erf((1-centre)/width/math.Sqrt2) + math.Erf(centre/width/math.Sqrt2))
		name := fmt.Sprint("feature at ", centre)
		check(t, name, peak, 0, 1, area, romberg.Options{})
		check(t, name, func(x float64) float64 { return math.Cos(x) + peak(x)/100 }, 0, 1, math.Sin(1)+area/100, romberg.Options{})
		if i%10 == 0 {
			from, to := centre*0.99, centre*0.99+1.0/128
			box := func(x float64) float64 { return 1 + math.Copysign(0.5, x-from) + math.Copysign(0.5, to-x) }
			check(t, name, box, 0, 1, 1+1.0/128, romberg.Options{})
		}
	}
}

func TestMoreStepsSeeNarrowerPeaks(t *testing.T) {
	f := func(x float64) float64 { return 1 + bell(0.4321, 1e-5)(x) }
	check(t, "needle", f, 0, 1, 1+1e-5*root2Pi, romberg.Options{Steps: 12_800})
}

func TestPeaksAnywhereOnTheLine(t *testing.T) {
	for centre := 0.1; centre < 1e8; centre *= 1.21 {
		width := math.Hypot(1, centre) / 200
		f := func(x float64) float64 { return bell(0, 1)(x) + bell(-centre, width)(x) }
		check(t, fmt.Sprint("peak at ", -centre), f, -inf, inf, (1+width)*root2Pi, romberg.Options{})
	}
}

func TestErrorEstimateCoversKinksAndJumps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		c, power := random.Float64(), []float64{0, 0.5, 1, 2, 3}[random.IntN(5)]
		f := func(x float64) float64 {
			if x < c {
				return 1
			}
			return 1 + math.Pow(x-c, power)
		}
		opts := romberg.Options{Tol: math.Pow(10, -3-9*random.Float64())}
		check(t, fmt.Sprintf("power %g at %v", power, c), f, 0, 1, 1+math.Pow(1-c, power+1)/(power+1), opts)
	}
}

func TestInterpolatedCurve(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, size := range []float64{1, 1e-2, 1e-4} {
		knots, want := []float64{1}, 0.0
		for i := range 100 {
			knots = append(knots, 1+size*random.Float64())
			want += (knots[i] + knots[i+1]) / 2
		}
		curve := func(x float64) float64 {
			i := min(int(x), 99)
			return knots[i] + (x-float64(i))*(knots[i+1]-knots[i])
		}
		check(t, fmt.Sprint("wiggles of ", size), curve, 0, 100, want, romberg.Options{})
	}
}

func TestNoisyIntegrandWarnsAndStopsEarly(t *testing.T) {
	slope := func(x float64) float64 { return (math.Sin(x+1e-6) - math.Sin(x-1e-6)) / 2e-6 }
	area, err := romberg.Integrate(slope, 0, 3, romberg.Options{})
	if err != nil || len(area.Warnings) != 1 || area.Evals > 50_000 || math.Abs(area.Value-math.Sin(3)) > area.Error {
		t.Error(area, err)
	}
}

func TestPolesAnywhereAreLocated(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 200 {
		c, power := 0.1+0.8*random.Float64(), float64(1+i%2)
		_, err := romberg.Integrate(func(x float64) float64 { return math.Pow(x-c, -power) }, 0, 1, romberg.Options{Tol: []float64{0, 1e-4, 0}[i%3]})
		wantError(t, err, "pole")
		wantError(t, err, fmt.Sprintf("x = %.12f", c)[:11])
	}
}

func TestFailuresSayWhereAndKeepTheBestEstimate(t *testing.T) {
	none := math.NaN()
	for text, c := range map[string]struct {
		f          function
		a, b, best float64
	}{
		"pole at x = 0, where it is +Inf": {func(x float64) float64 { return 1 / math.Sqrt(x) }, 0, 1, 2},
		"NaN at x = 0":                    {func(x float64) float64 { return math.Sin(x) / x }, 0, 1, 0.946083070367183},
		"NaN at x = -1, and not finite":   {math.Sqrt, -1, 1, 2.0 / 3},
		"near x = 1.570796327":            {math.Tan, 0, math.Pi / 2, none},
		"near x = 0":                      {func(x float64) float64 { return 1 / x }, -1, 2, none},
		"toward x = +Inf":                 {func(x float64) float64 { return 1 / x }, 1, inf, none},
		"toward x = -Inf":                 {func(x float64) float64 { return x / (1 + x*x) }, -inf, 0, none},
		"does not decay":                  {math.Sin, 0, inf, none},
		"overflows":                       {math.Abs, 0, 1e300, none},
		"too wide":                        {math.Sin, -1e308, 1e308, none},
		"neither may be NaN":              {math.Sin, 0, none, none},
		"nil":                             {nil, 0, 1, none},
	} {
		area, err := romberg.Integrate(c.f, c.a, c.b, romberg.Options{})
		wantError(t, err, text)
		if !math.IsNaN(c.best) && !(math.Abs(area.Value-c.best) < 1e-9 && strings.Contains(err.Error(), fmt.Sprintf("%.12g", area.Value))) {
			t.Errorf("%v: the best estimate should be %v", err, c.best)
		}
	}
}

func TestOptions(t *testing.T) {
	calls := 0
	wild := func(x float64) float64 { calls++; return math.Sin(1 / (x - 2)) }
	area, err := romberg.Integrate(wild, 2+1e-6, 3, romberg.Options{MaxEvals: 5000})
	if wantError(t, err, "MaxEvals = 5000; the error is largest near x = 2"); calls > 5000 || area.Evals != calls || math.Abs(area.Value-0.504067) > area.Error {
		t.Errorf("%+v after %d calls", area, calls)
	}
	for text, opts := range map[string]romberg.Options{"Tol": {Tol: -1}, "Steps": {Steps: -1}, "MaxEvals": {MaxEvals: -1}} {
		_, err := romberg.Integrate(math.Sin, 0, 1, opts)
		wantError(t, err, text)
	}
}

func TestWarnings(t *testing.T) {
	for text, c := range map[string]struct {
		f            function
		b, tol, want float64
	}{
		"zero at all":       {func(float64) float64 { return 0 }, 1, 0, 0},
		"rounding or noise": {math.Exp, 1, 1e-18, math.E - 1},
		"taken as zero":     {func(x float64) float64 { return math.Exp(x) * math.Exp(-2*x) }, inf, 0, 1},
	} {
		area, err := romberg.Integrate(c.f, 0, c.b, romberg.Options{Tol: c.tol})
		if err != nil || !strings.Contains(fmt.Sprint(area.Report().Warnings), text) || math.Abs(area.Value-c.want) > area.Error {
			t.Errorf("%s: %+v, %v", text, area, err)
		}
	}
}

func BenchmarkIntegrate(b *testing.B) {
	f := func(x float64) float64 { return math.Exp(-x*x) * math.Sin(x) }
	for _, upper := range []float64{1, 2, 3, 5, 10} {
		b.Run(fmt.Sprint("to ", upper), func(b *testing.B) {
			for b.Loop() {
				if _, err := romberg.Integrate(f, 0, upper, romberg.Options{Tol: 1e-12}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func ExampleIntegrate() {
	periodic, _ := romberg.Integrate(func(x float64) float64 { return math.Pow(math.Cos(4*x), 2) }, 0, math.Pi, romberg.Options{})
	peaked, _ := romberg.Integrate(func(x float64) float64 { return math.Exp(-(x - 125) * (x - 125) / 8) }, 100, 180, romberg.Options{})
	fmt.Printf("%.10f %.10f\n", periodic.Value, peaked.Value)
	// Output: 1.5707963268 5.0132565493
}
