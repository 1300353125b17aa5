package shortrate

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/report"
)

// LogLik returns the exact log-likelihood of rates observed dt years apart, given
// the first of them, under a RendlemanBartter, Vasicek or CIR model. It is that
// of the levels, so the three compare; the model's R0 plays no part.
//
//	must(shortrate.LogLik(shortrate.RendlemanBartter{Alpha: 0.03, Sigma: 0.25}, rates.Values, 1.0/254))
func LogLik(model Model, rates []float64, dt float64) (float64, error) {
	m, err := startedOn(model, rates, dt)
	if err != nil {
		return 0, err
	}
	if m.vol(0, rates[0]) == 0 {
		return 0, errors.New("shortrate: a likelihood needs a positive Sigma")
	}
	value := logLik(m, rates, dt)
	if math.IsNaN(value) {
		return 0, fmt.Errorf("shortrate: the likelihood is out of range for %s", describe(m))
	}
	return value, nil
}

func logLik(m fittable, rates []float64, dt float64) (sum float64) {
	for i, r := range rates[1:] {
		sum += m.from(rates[i]).logDensity(dt, r)
	}
	return sum
}

// startedOn checks a model against data, and starts it from the first rate.
func startedOn(model Model, rates []float64, dt float64) (fittable, error) {
	m, ok := model.(fittable)
	if !ok || isNil(model) {
		return nil, errors.New("shortrate: the model must be a RendlemanBartter, a Vasicek or a CIR")
	}
	if err := checkSample(rates, dt, 2, m.positive()); err != nil {
		return nil, err
	}
	m = m.from(rates[0])
	return m, checkModel(m)
}

func checkSample(rates []float64, dt float64, least int, positive bool) error {
	if dt == 0 {
		return errors.New("shortrate: dt is 0; it must be positive (in Go 1/254 is 0: write 1.0/254)")
	}
	return cmp.Or(checkRates("rate", rates, least, positive), checkPositive("dt", dt))
}

var errNoNoise = errors.New("shortrate: the rates are constant or follow the drift exactly, so the likelihood has no maximum")

// sampleWarnings lists what in the data makes a fit doubtful.
func sampleWarnings(rates []float64, dt float64) (warnings []string) {
	const listed = 5
	spikes := findSpikes(rates)
	for _, i := range spikes[:min(listed, len(spikes))] {
		warnings = append(warnings, fmt.Sprintf("the rate at index %d is an isolated spike (%v in %v); if it is an error, it inflates Sigma",
			i, rates[i], rates[max(0, i-1):min(len(rates), i+2)]))
	}
	if len(spikes) > listed {
		warnings = append(warnings, fmt.Sprintf("there are %d spikes in all; shortrate.Spikes lists them", len(spikes)))
	}
	unchanged := 0
	for i, r := range rates[1:] {
		if r == rates[i] {
			unchanged++
		}
	}
	if 2*unchanged > len(rates) {
		warnings = append(warnings, fmt.Sprintf("%d of the %d changes are zero, which a diffusion does not describe", unchanged, len(rates)-1))
	}
	if len(rates) < 30 {
		warnings = append(warnings, fmt.Sprintf("%d rates are too few for sound standard errors", len(rates)))
	}
	if dt > 1 {
		warnings = append(warnings, fmt.Sprintf("dt is %v years between observations; daily data has a dt near 1.0/252", dt))
	}
	return warnings
}

func reversionWarnings(speed, stdErr float64) []string {
	switch {
	case speed <= 0:
		return []string{fmt.Sprintf("Speed is %.4g: the data show no mean reversion, and the fitted rate moves away from Mean", speed)}
	case speed < 2*stdErr:
		return []string{fmt.Sprintf("Speed is %.4g with a standard error of %.2g: mean reversion is not established, and Mean says little", speed, stdErr)}
	}
	return nil
}

// fitReport lays out a fit. stdErr is a model whose fields hold the standard errors.
func fitReport(model, stdErr Model, equation string, logLik float64, n int, warnings []string) report.Report {
	estimates, stdErrs := model.parameters()[1:], stdErr.parameters()[1:]
	table := report.Table{
		Title: model.name() + " by maximum likelihood", Columns: []string{"Parameter", "Estimate", "Standard error", "95% from", "95% to"},
		Notes: []string{equation, fmt.Sprintf("%d changes; log-likelihood %.6f; AIC %.4f", n, logLik, 2*(float64(len(estimates))-logLik))},
	}
	for i, p := range estimates {
		se := stdErrs[i].value
		row := []any{p.name, p.value, se, p.value - z95*se, p.value + z95*se}
		if math.IsNaN(se) {
			row = []any{p.name, p.value, nil, nil, nil}
		}
		table.Rows = append(table.Rows, row)
	}
	start := fmt.Sprintf("R0 is the first rate, %.6g.", startRate(model))
	if math.Abs(startRate(model)) > percentRate {
		start += " The data look like percent, and pricing needs decimals."
	}
	table.Notes = append(table.Notes, start)
	return report.Report{Warnings: warnings, Tables: []report.Table{table}}
}

// z95 is the normal distribution's 97.5% point.
const z95 = 1.959963984540054
