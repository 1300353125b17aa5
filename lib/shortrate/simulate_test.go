package shortrate_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/shortrate"
)

func TestDistributionsAgainstSciPy(t *testing.T) {
	for _, c := range oracle(t, "distributions") {
		m := must(shortrate.MomentsAt(c.model(), c.T))
		near(t, "mean", m.Mean, c.Mean, 1e-15)
		near(t, "variance", m.Variance, c.Variance, 1e-11*c.Variance)
		for i, p := range []float64{0.001, 0.5, 0.999} {
			near(t, fmt.Sprint(c.model(), c.T, p), must(shortrate.Quantile(c.model(), c.T, p)), c.Quantiles[i], 1e-9*math.Abs(c.Quantiles[i]))
		}
	}
}

func TestSimulationIsExactWithLongSteps(t *testing.T) {
	const n = 100_000
	for _, m := range everyExact {
		paths := must(shortrate.Simulate(t.Context(), m, shortrate.Simulation{Horizon: 3, Steps: 3, Paths: n, Seed: 1}))
		last, want := paths.At(3), must(shortrate.MomentsAt(m, 3))
		mean, variance := stat.MeanVariance(last, nil)
		near(t, fmt.Sprint(m, " mean"), mean, want.Mean, 4*want.StdDev/math.Sqrt(n))
		near(t, fmt.Sprint(m, " variance"), variance, want.Variance, 4*want.Variance*math.Sqrt((stat.ExKurtosis(last, nil)+2)/n))
		for _, p := range []float64{0.001, 0.05, 0.5, 0.95, 0.999} {
			q := must(shortrate.Quantile(m, 3, p))
			below := floats.Count(func(r float64) bool { return r <= q }, last)
			near(t, fmt.Sprint(m, " share under a quantile"), float64(below)/n, p, 4*math.Sqrt(p*(1-p)/n))
		}
		sampled, exact := paths.Fan(), must(shortrate.Bands(m, 3, 3))
		for i := range exact.Levels {
			near(t, fmt.Sprint(m, " fan"), sampled.Quantiles[i][2], exact.Quantiles[i][2], 0.07*want.StdDev)
		}
	}
}

func TestSchemesConvergeAtTheirOrders(t *testing.T) {
	pathError := func(scheme shortrate.Scheme, steps int) float64 {
		own, sim := ownLognormal, shortrate.Simulation{Horizon: 1, Steps: steps, Paths: 1000}
		own.Scheme = scheme
		exact := must(shortrate.Simulate(t.Context(), lognormal, sim)) // the same seed gives the same W
		return floats.Distance(must(shortrate.Simulate(t.Context(), own, sim)).At(steps), exact.At(steps), 1)
	}
	for scheme, order := range map[shortrate.Scheme]float64{shortrate.Euler: 0.5, shortrate.Milstein: 1} {
		near(t, scheme.String(), math.Log2(pathError(scheme, 16)/pathError(scheme, 256))/4, order, 0.07)
	}
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	run := func(cores int) (results []any) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		sim := shortrate.Simulation{Horizon: 1, Steps: 9, Paths: 5001, Seed: 5}
		for _, m := range append(everyExact, ownCIR) {
			results = append(results, must(shortrate.Simulate(t.Context(), m, sim)), must(shortrate.SimulateBond(t.Context(), m, sim)))
		}
		return results
	}
	if !reflect.DeepEqual(run(1), run(7)) {
		t.Error("one core and seven differ")
	}
}

func TestAnyRangeOfPathsRunsAlone(t *testing.T) {
	cuts := []int{0, 1, 2, 5, 6, 333, 334, 700, 1001}
	for _, m := range append(everyExact, ownCIR) {
		whole := shortrate.Simulation{Horizon: 1, Steps: 71, Paths: 1001, Seed: math.MaxUint64}
		var parts []shortrate.Estimate
		var paths [][]float64
		for i := range len(cuts) - 1 {
			sim := whole
			sim.FirstPath, sim.Paths = cuts[i], cuts[i+1]-cuts[i]
			var part shortrate.Estimate
			if err := json.Unmarshal(must(json.Marshal(must(shortrate.SimulateBond(t.Context(), m, sim)))), &part); err != nil {
				t.Fatal(err)
			}
			parts, paths = append(parts, part), append(paths, must(shortrate.Simulate(t.Context(), m, sim)).Rates...)
		}
		slices.Reverse(parts)
		merged := must(shortrate.Merge(must(shortrate.Merge(parts[3:]...)), must(shortrate.Merge(parts[:3]...))))
		if want := must(shortrate.SimulateBond(t.Context(), m, whole)); !reflect.DeepEqual(merged, want) {
			t.Errorf("merged %+v, whole %+v", merged, want)
		}
		if !reflect.DeepEqual(paths, must(shortrate.Simulate(t.Context(), m, whole)).Rates) {
			t.Errorf("%+v: the paths differ", m)
		}
	}
}

type rangeResult struct {
	Estimate shortrate.Estimate
	Paths    [][]float64
}

func runRange(first, paths int) rangeResult {
	sim := shortrate.Simulation{Horizon: 1, FirstPath: first, Paths: paths, Seed: 9}
	r := rangeResult{Estimate: must(shortrate.SimulateBond(context.Background(), lognormal, sim))}
	sim.Paths = 20
	for _, m := range everyExact {
		r.Paths = append(r.Paths, must(shortrate.Simulate(context.Background(), m, sim)).Rates...)
	}
	return r
}

const childVariable = "SHORTRATE_TEST_FIRST_PATH"

func TestMain(m *testing.M) {
	if first, err := strconv.Atoi(os.Getenv(childVariable)); err == nil {
		must(os.Stdout.Write(must(json.Marshal(runRange(first, 1001)))))
		return
	}
	m.Run()
}

func TestProcessesMergeOnEitherVectorPath(t *testing.T) {
	whole := runRange(0, 2002)
	for godebug, tol := range map[string]float64{os.Getenv("GODEBUG"): 0, "cpu.all=off": 1e-12} {
		var parts [2]rangeResult
		for i := range parts {
			child := exec.Command(must(os.Executable()))
			child.Env = append(os.Environ(), fmt.Sprint(childVariable, "=", 1001*i), "GODEBUG="+godebug)
			if err := json.Unmarshal(must(child.Output()), &parts[i]); err != nil {
				t.Fatal(err)
			}
		}
		merged := must(shortrate.Merge(parts[0].Estimate, parts[1].Estimate))
		near(t, godebug+" value", merged.Value, whole.Estimate.Value, tol)
		near(t, godebug+" standard error", merged.StdErr, whole.Estimate.StdErr, tol*1e-3)
		for i, path := range whole.Paths {
			near(t, godebug+" path", floats.Distance(parts[0].Paths[i], path, math.Inf(1)), 0, tol*floats.Max(path))
		}
	}
}

func TestEstimateIsTheMeanOverItsPaths(t *testing.T) {
	sim := shortrate.Simulation{Horizon: 2, Steps: 130, Paths: 50, Seed: 4}
	var pairs []float64
	for _, path := range must(shortrate.Simulate(t.Context(), lognormal, sim)).Rates {
		mirror, discount := make([]float64, len(path)), 0.0
		for k, r := range path {
			median := must(shortrate.Quantile(lognormal, float64(k)/65, 0.5))
			mirror[k] = median * median / r
		}
		for _, p := range [][]float64{path, mirror} {
			discount += math.Exp(-(floats.Sum(p)-(p[0]+p[130])/2)/65) / 2
		}
		pairs = append(pairs, discount)
	}
	sim.Paths = 100
	e := must(shortrate.SimulateBond(t.Context(), lognormal, sim))
	near(t, "value", e.Value, stat.Mean(pairs, nil), 1e-14)
	near(t, "standard error", e.StdErr, stat.StdDev(pairs, nil)/math.Sqrt(50), 1e-14)
}

func TestStandardErrorMatchesTheScatterOverSeeds(t *testing.T) {
	for _, m := range everyExact {
		want, squares, variances := must(shortrate.BondPrice(m, 2)), 0.0, 0.0
		for seed := range 400 {
			e := must(shortrate.SimulateBond(t.Context(), m, shortrate.Simulation{Horizon: 2, Steps: 30, Paths: 128, Seed: uint64(seed)}))
			squares, variances = squares+(e.Value-want)*(e.Value-want), variances+e.StdErr*e.StdErr
		}
		near(t, fmt.Sprint(m), math.Sqrt(squares/variances), 1, 0.15)
	}
}

func TestSimulationWarnings(t *testing.T) {
	for _, m := range []shortrate.Model{vasicek, ownCIR} {
		warns(t, must(shortrate.SimulateBond(t.Context(), m, shortrate.Simulation{Horizon: 5, Steps: 5})).Warnings, "take more steps")
	}
	warns(t, must(shortrate.SimulateBond(t.Context(), lognormal, shortrate.Simulation{})).Warnings, "one year")
	hopeless := shortrate.BondOption{Strike: 1.2, Expiry: 0.1, Maturity: 2}
	warns(t, must(shortrate.SimulatePrice(t.Context(), vasicek, hopeless, shortrate.Simulation{})).Warnings, "no path paid")
}

func TestAHugePriceRunsInLittleMemoryUntilCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	ctx = report.WithProgress(ctx, func(_ string, done, _ int) {
		if done == 50 {
			cancel()
		}
	})
	_, err := shortrate.SimulateBond(ctx, lognormal, shortrate.Simulation{Horizon: 1, Paths: 1e12})
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, context.Canceled) || allocated > 4<<20 {
		t.Errorf("error %v after allocating %d bytes", err, allocated)
	}
}

func TestLongCallsStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	bond := shortrate.Bond{Maturity: 1}
	for i, err := range []error{
		errorOf(shortrate.Simulate(ctx, cir, shortrate.Simulation{})),
		errorOf(shortrate.Price(ctx, lognormal, bond, shortrate.Options{})),
		errorOf(shortrate.Price(ctx, lognormal, bond, shortrate.Options{Method: shortrate.Binomial})),
		errorOf(shortrate.Price(ctx, shortrate.Deterministic{Rate: math.Sin}, bond, shortrate.Options{})),
		errorOf(shortrate.YieldCurve(ctx, cir, []float64{1})),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}
