package volfilter_test

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/volfilter"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// within checks a value to an absolute tolerance.
func within(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s = %.12g, want %.12g ± %.2g", what, got, want, tol)
	}
}

// sameDays checks two series to a relative tolerance, and that both are NaN on days 1 and 2.
func sameDays(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) || !math.IsNaN(got[0]) || !math.IsNaN(got[1]) {
		t.Fatalf("%s has %d days and begins %v", what, len(got), got[:2])
	}
	for k := 2; k < len(want) && !t.Failed(); k++ {
		within(t, what+" at index "+strconv.Itoa(k), got[k], want[k], tol*want[k])
	}
}

// warns checks that the warnings hold each part, or that there are none if no part is given.
func warns(t *testing.T, r report.Reporter, parts ...string) {
	t.Helper()
	all := strings.Join(r.Report().Warnings, "\n")
	if len(parts) == 0 && all != "" || slices.ContainsFunc(parts, func(p string) bool { return !strings.Contains(all, p) }) {
		t.Errorf("got warnings %q, want %q", all, parts)
	}
}

func studyConfig() volfilter.Config {
	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
	cc := option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: call}
	return volfilter.Config{Omega: 1.805e-5, Alpha: 0.175, Beta: 0.513, Option: cc, Rate: 0.05, ProcessVar: 1e-10, QuoteVar: 1e-4}
}

// columns reads a file of testdata, with NaN for a blank.
func columns(name string) map[string][]float64 {
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile("testdata/" + name))))).ReadAll())
	table := map[string][]float64{}
	for _, row := range rows[1:] {
		for j, text := range row {
			if text == "" {
				text = "NaN"
			}
			table[rows[0][j]] = append(table[rows[0][j]], must(strconv.ParseFloat(text, 64)))
		}
	}
	return table
}

func TestReferenceFilter(t *testing.T) {
	ref, c := columns("volatility_filter.csv"), studyConfig()
	run := must(volfilter.Run(ref["stock"], ref["quote"], c))
	sameDays(t, "GARCH", run.GARCHVariance, ref["garch_variance"], 1e-10)
	sameDays(t, "EKF", run.Variance, ref["ekf_variance"], 1e-8)
	warns(t, run)
	c.Iterated = true
	run = must(volfilter.Run(ref["stock"], ref["quote"], c))
	sameDays(t, "iterated EKF", run.Variance, ref["iekf_variance"], 1e-8)
	warns(t, run)
	for k := 2; k < len(run.Variance); k++ {
		within(t, "v⁻ + K·innovation", run.Predicted[k]+run.Gain[k]*run.Innovation[k], run.Variance[k], 1e-18)
	}
}

// Each figure is checked to half a unit in its last printed digit.
func TestReferenceComparison(t *testing.T) {
	ref := columns("volatility_filter.csv")
	c := must(volfilter.Compare(ref["stock"], ref["quote"], ref["true_variance"], studyConfig()))
	check := func(name string, s volfilter.Score, rmse, rmseTol, before, after float64) {
		within(t, name+" RMSE", s.VarianceRMSE, rmse, rmseTol)
		within(t, name+" error before", s.ErrorBefore, before, 5e-7)
		within(t, name+" error after", s.ErrorAfter, after, 5e-7)
	}
	check("GARCH", c.GARCH, 1.0139e-5, 5e-10, 0.007738, 0.007738)
	check("EKF", c.Extended, 1.8621e-6, 5e-11, 0.006986, 0.000439)
	check("iterated EKF", c.Iterated, 1.4624e-6, 5e-11, 0.006907, 0.000150)
	warns(t, c)
	if blind := must(volfilter.Compare(ref["stock"], ref["quote"], nil, studyConfig())); !math.IsNaN(blind.GARCH.VarianceRMSE) {
		t.Errorf("an RMSE of %g with no true variance", blind.GARCH.VarianceRMSE)
	}
}

func TestShrinkingEuropeanPutAgainstFilterpy(t *testing.T) {
	ref, c := columns("european_put.csv"), studyConfig()
	c.Option, c.Dividend, c.Shrinking, c.DaysPerYear = option.European{Kind: option.Put, Strike: 101, Expiry: 0.25}, 0.02, true, 250
	run := must(volfilter.Run(ref["stock"], ref["quote"], c))
	sameDays(t, "variance", run.Variance, ref["variance"], 1e-11)
	sameDays(t, "standard error", run.StdErr, ref["std_err"], 1e-11)
	within(t, "log-likelihood", run.LogLik, ref["log_lik"][len(run.Variance)-1], 1e-9)
	warns(t, run)
}

// The study put a daily variance into a formula whose times are in years.
func TestUnitsTrapMakesHVanish(t *testing.T) {
	m, c := dataset.SimulatedMarket(), studyConfig()
	c.DaysPerYear = 1
	run := must(volfilter.Run(m.Stock, m.Quote, c))
	warns(t, run, "is about zero on 148 of 148", "units")
	sameDays(t, "variance", run.Variance, run.GARCHVariance, 1e-12)
}

// H at the study's point follows from its vega of 3.97408163094 at a daily volatility of 0.006.
func TestSlopeIsVegaPerDailyVariance(t *testing.T) {
	c := studyConfig()
	c.Omega, c.Alpha, c.Beta = 0.006*0.006, 0, 0
	run := must(volfilter.Run([]float64{83, 83, 83}, []float64{7.6, 7.6, 7.6}, c))
	within(t, "price", run.PriceBefore[2], 7.5810286705201, 1e-10)
	within(t, "H", run.H[2], 3.97408163094*252/(2*0.006*math.Sqrt(252)), 1e-7)
}

func TestSwappedCoefficientsReproduceThePublishedVolatility(t *testing.T) {
	study, c := dataset.CompoundStudy(), studyConfig()
	c.Omega, c.Alpha, c.Beta = 1.805055e-5, 0.5126, 0.1749
	// The study's v(3) is u(2)², so start a day later from that.
	u := study.Stock[1]/study.Stock[0] - 1
	c.StartVariance = u * u
	run := must(volfilter.Run(study.Stock[1:], study.PublishedQuote[1:], c))
	for k := 3; k < len(study.Stock); k++ {
		within(t, "daily volatility", math.Sqrt(run.GARCHVariance[k-1]), study.PublishedDailyVol[k], 6e-6)
	}
	warns(t, run, "Alpha and Beta may be swapped")
}

func TestPublishedQuotesAreNotPrices(t *testing.T) {
	for _, study := range []dataset.Study{dataset.CompoundStudy(), dataset.CompoundStudyShocked()} {
		c := studyConfig()
		for _, c.Iterated = range []bool{false, true} {
			run := must(volfilter.Run(study.Stock, study.PublishedQuote, c))
			warns(t, run, "148 of 148 quotes lie outside the no-arbitrage bounds")
			if least := slices.Min(run.Variance[2:]); !(least > 0) {
				t.Errorf("the variance fell to %g", least)
			}
			if all := strings.Join(run.Warnings, "\n"); strings.Contains(all, "settle") {
				t.Error(all)
			}
		}
		c.QuoteVar = 1e4 // no amount of noise excuses them all
		warns(t, must(volfilter.Run(study.Stock, study.PublishedQuote, c)), "148 of 148 quotes")
	}
}

// The study divided 148 errors by 150 days, and printed 0.33705 and 0.25348.
func TestPublishedPriceErrors(t *testing.T) {
	for want, study := range map[[2]float64]dataset.Study{{0.34160, 0.33705}: dataset.CompoundStudy(), {0.25691, 0.25348}: dataset.CompoundStudyShocked()} {
		got := must(volfilter.PriceError(study.PublishedGARCHPrice, study.PublishedQuote))
		within(t, "error", got, want[0], 5e-6)
		within(t, "error over 150 days", got*148/150, want[1], 5e-6)
	}
}

// The study took the innovation's absolute value, so a low quote raised its variance.
func TestALowQuoteLowersTheVarianceButNotToZero(t *testing.T) {
	c := studyConfig()
	c.Option = option.European{Kind: option.Call, Strike: 100, Expiry: 0.4}
	stock := []float64{100, 100, 100}
	run := must(volfilter.Run(stock, []float64{0, 0, 3.7}, c))
	if !(run.Innovation[2] < 0 && run.Variance[2] < run.Predicted[2]) {
		t.Errorf("got %+v", run)
	}
	run = must(volfilter.Run(stock, []float64{0, 0, 2}, c))
	within(t, "variance", run.Variance[2], 1e-4*run.Predicted[2], 1e-20)
	warns(t, run, "negative or about zero on 1 of 1")
}

func TestWarnings(t *testing.T) {
	for want, spoil := range map[string]func(c *volfilter.Config, quotes []float64){
		"ProcessVar is 0":        func(c *volfilter.Config, _ []float64) { c.ProcessVar = 0 },
		"percent by 10,000":      func(c *volfilter.Config, _ []float64) { c.Omega *= 1e4 },
		"Rate is 5":              func(c *volfilter.Config, _ []float64) { c.Rate = 5 },
		"StdErr is too small":    func(c *volfilter.Config, _ []float64) { c.ProcessVar, c.QuoteVar = 1e-14, 1e-8 },
		"at index 9, is 90":      func(_ *volfilter.Config, q []float64) { q[9] = 90 },
		"zero or less":           func(_ *volfilter.Config, q []float64) { q[9] = 0 },
		"no quote from day 3 on": func(_ *volfilter.Config, q []float64) { copy(q, slices.Repeat(q[:1], len(q))) },
	} {
		m, c := dataset.SimulatedMarket(), studyConfig()
		spoil(&c, m.Quote)
		warns(t, must(volfilter.Compare(m.Stock, m.Quote, nil, c)), want)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	type input struct {
		dataset.Market
		volfilter.Config
	}
	for want, spoil := range map[string]func(in *input){
		"Option is not set":             func(in *input) { in.Config = volfilter.Config{} },
		"Alpha is NaN":                  func(in *input) { in.Alpha = math.NaN() },
		"ProcessVar is -1":              func(in *input) { in.ProcessVar = -1 },
		"QuoteVar is 0":                 func(in *input) { in.QuoteVar = 0 },
		"Beta is 1":                     func(in *input) { in.Beta = 1 },
		"Omega is 0":                    func(in *input) { in.Omega = 0 },
		"set StartVariance":             func(in *input) { in.Alpha = 0.6 },
		"-76":                           func(in *input) { in.Option = option.European{Strike: -76, Expiry: 1} },
		"expired by index 38":           func(in *input) { in.Shrinking = true },
		"at least 3":                    func(in *input) { in.Stock = in.Stock[:2] },
		"stock price at index 7 is 0":   func(in *input) { in.Stock[7] = 0 },
		"stock price at index 8 is NaN": func(in *input) { in.Stock[8] = math.NaN() },
		"148 quotes for 150":            func(in *input) { in.Quote = in.Quote[2:] },
		"quote at index 5 is +Inf":      func(in *input) { in.Quote[5] = math.Inf(1) },
		"3 true variances":              func(in *input) { in.TrueVariance = in.TrueVariance[:3] },
		"true variance at index 4":      func(in *input) { in.TrueVariance[4] = -1 },
	} {
		in := input{dataset.SimulatedMarket(), studyConfig()}
		spoil(&in)
		_, err := volfilter.Compare(in.Stock, in.Quote, in.TrueVariance, in.Config)
		fails(t, err, want)
	}
	for want, quotes := range map[string][]float64{"2 quotes for 1": {1, 1}, "no relative error": {0}, "no day has both": {math.NaN()}} {
		_, err := volfilter.PriceError([]float64{1}, quotes)
		fails(t, err, want)
	}
}

func fails(t *testing.T, err error, want string) {
	t.Helper()
	if got, ok := strings.CutPrefix(errorText(err), "volfilter: "); !ok || !strings.Contains(got, want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func TestZeroValuesReport(t *testing.T) {
	for _, r := range []report.Reporter{volfilter.Result{}, volfilter.Comparison{}, volfilter.Market{}} {
		warns(t, r)
	}
}

func BenchmarkRun(b *testing.B) {
	m, c := dataset.SimulatedMarket(), studyConfig()
	for b.Loop() {
		must(volfilter.Run(m.Stock, m.Quote, c))
	}
}
