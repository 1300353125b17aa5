package shortrate

import (
	"errors"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/report"
)

// A VasicekFit is a maximum-likelihood estimate.
type VasicekFit struct {
	Model    Vasicek // R0 is the first rate
	StdErr   Vasicek // of Speed, Mean and Sigma
	LogLik   float64 // of the levels, given the first
	N        int     // the number of changes
	Warnings []string
}

// FitVasicek estimates κ, θ and σ from rates observed dt years apart, oldest
// first; θ and σ come in the units of the rates. Exact maximum likelihood is the
// regression r(k+1) = θ + b·(r(k) - θ) + noise, with b = e^(-κ·dt) and a noise
// variance of σ²·(1 - b²)/(2κ). In a short sample κ is biased upward, by about
// 4/years.
//
//	must(shortrate.FitVasicek(dataset.USTBill().Scale(0.01).Values, 0.25))
func FitVasicek(rates []float64, dt float64) (VasicekFit, error) {
	if err := checkSample(rates, dt, 4, false); err != nil {
		return VasicekFit{}, err
	}
	line, err := regressChanges(rates, func(float64) float64 { return 1 })
	if err != nil {
		return VasicekFit{}, err
	}
	if line.slope == 0 {
		return VasicekFit{}, errors.New("shortrate: the changes do not depend on the rate at all, so Speed is 0 and Mean has no estimate")
	}
	speed := -math.Log1p(line.slope) / dt
	m := Vasicek{R0: rates[0], Speed: speed, Mean: line.centre - line.level/line.slope, Sigma: math.Sqrt(line.variance / decayed(2*speed, dt))}

	// The delta method: the line's level, its slope and the variance are uncorrelated.
	n := len(rates) - 1
	speedErr := line.slopeErr / ((1 + line.slope) * dt)
	sigmaBySpeed := dt / 2 // ∂ln σ/∂κ, at its limit for κ = 0
	if x := 2 * speed * dt; math.Abs(x) > 1e-6 {
		sigmaBySpeed = dt * (1/x - 1/math.Expm1(x))
	}
	stdErr := Vasicek{
		Speed: speedErr,
		Mean:  math.Hypot(line.levelErr, line.level/line.slope*line.slopeErr) / math.Abs(line.slope),
		Sigma: m.Sigma * math.Hypot(math.Sqrt(0.5/float64(n)), sigmaBySpeed*speedErr),
	}
	warnings := append(sampleWarnings(rates, dt), reversionWarnings(speed, speedErr)...)
	return VasicekFit{Model: m, StdErr: stdErr, LogLik: logLik(m, rates, dt), N: n, Warnings: warnings}, checkModel(m)
}

// Report shows the estimates with their standard errors.
func (f VasicekFit) Report() report.Report {
	return fitReport(f.Model, f.StdErr, "dr = Speed·(Mean - r)·dt + Sigma·dW", f.LogLik, f.N, f.Warnings)
}

// A regression is change = level + slope·(rate - centre) + noise, where the noise
// has variance/weight(rate) as its variance.
type regression struct {
	centre, level, slope, variance float64
	levelErr, slopeErr             float64
}

func regressChanges(rates []float64, weight func(r float64) float64) (regression, error) {
	var line regression
	sum := func(f func(r, change float64) float64) (total float64) {
		for i, r := range rates[:len(rates)-1] {
			total += weight(r) * f(r, rates[i+1]-r)
		}
		return total
	}
	weights, size := sum(func(_, _ float64) float64 { return 1 }), sum(func(r, _ float64) float64 { return r * r })
	line.centre = sum(func(r, _ float64) float64 { return r }) / weights
	line.level = sum(func(_, change float64) float64 { return change }) / weights
	spread := sum(func(r, _ float64) float64 { return squared(r - line.centre) })
	line.slope = sum(func(r, change float64) float64 { return (r - line.centre) * (change - line.level) }) / spread
	squares := sum(func(r, change float64) float64 { return squared(change - line.level - line.slope*(r-line.centre)) })
	switch {
	case !(spread > 1e-24*size && squares > 1e-28*size):
		return line, errNoNoise
	case line.slope <= -1:
		return line, fmt.Errorf("shortrate: successive rates are not positively related (slope %.3g), so Speed has no finite estimate; pass levels, not changes", 1+line.slope)
	}
	line.variance = squares / float64(len(rates)-1)
	line.levelErr, line.slopeErr = math.Sqrt(line.variance/weights), math.Sqrt(line.variance/spread)
	return line, nil
}
