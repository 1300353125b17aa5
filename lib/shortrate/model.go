// Package shortrate models the short rate of interest. It simulates the
// Rendleman-Bartter, Vasicek and Cox-Ingersoll-Ross models or one of your own,
// fits them by maximum likelihood, and prices bonds and claims on bonds by the
// Feynman-Kac formula
//
//	price = E[ exp(-∫ r(t) dt) · payoff ]
//
// Times are in years. Rates are decimals a year (0.05 is 5%), continuously
// compounded, and a bond pays 1 at maturity. Pricing takes a model's drift to be
// the risk-neutral one.
package shortrate

import (
	"errors"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/internal/vector"
)

// A Model is the law of a short rate: a RendlemanBartter, a Vasicek or a CIR,
// or your own Diffusion or Deterministic rate.
type Model interface {
	check() error
	name() string
	// parameters lists the numbers that define the model; the first is the rate at time 0.
	parameters() []parameter
	// vol is the coefficient of dW.
	vol(t, r float64) float64
	walker(dt float64, b batch) walker
}

// A walker moves a batch's rates through the step that starts at time t, given
// a standard normal draw for each.
type walker func(t float64, draws, rates *vector.Row) error

// A distributed model knows the distribution of its rate at any time.
type distributed interface {
	Model
	moments(t float64) (mean, variance float64)
	quantile(t, p float64) (float64, error)
}

// A fittable model has a transition density that does not change with time.
type fittable interface {
	distributed
	from(r0 float64) fittable
	cdf(t, r float64) float64
	logDensity(t, r float64) float64
	positive() bool // whether that density needs positive rates
}

type parameter struct {
	name  string
	value float64
	// percent is the size beyond which the value was probably meant as percent; 0 if none.
	percent float64
}

// A rate beyond 50% a year is more often a slip of units than a fact.
const percentRate = 0.5

func checkModel(m Model) error {
	if isNil(m) {
		return errors.New("shortrate: the model is nil")
	}
	if err := m.check(); err != nil {
		return err
	}
	for _, p := range m.parameters() {
		if !finite(p.value) {
			return fmt.Errorf("shortrate: %s is %v; it must be finite", p.name, p.value)
		}
	}
	return nil
}

func startRate(m Model) float64 { return m.parameters()[0].value }

func describe(m Model) string {
	text := m.name()
	for _, p := range m.parameters() {
		text += fmt.Sprintf(", %s %.6g", p.name, p.value)
	}
	return text
}

func percentWarnings(parameters ...parameter) (warnings []string) {
	for _, p := range parameters {
		if p.percent > 0 && math.Abs(p.value) > p.percent {
			warnings = append(warnings, fmt.Sprintf("%s is %.6g, which means %.6g%% and looks like percent; as a decimal, %.6g%% is %.6g",
				p.name, p.value, 100*p.value, p.value, p.value/100))
		}
	}
	return warnings
}

func squared(x float64) float64 { return x * x }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func checkNonNegative(name string, x float64) error {
	if !finite(x) || x < 0 {
		return fmt.Errorf("shortrate: %s is %v; it must be finite and not negative", name, x)
	}
	return nil
}

func checkPositive(name string, x float64) error {
	if !finite(x) || x <= 0 {
		return fmt.Errorf("shortrate: %s is %v; it must be finite and positive", name, x)
	}
	return nil
}

// checkRates refuses too few rates, one that is not finite and, if they must be
// positive, one that is not.
func checkRates(name string, rates []float64, least int, positive bool) error {
	if len(rates) < least {
		return fmt.Errorf("shortrate: too few %ss: %d, where at least %d are needed", name, len(rates), least)
	}
	for i, r := range rates {
		switch {
		case !finite(r):
			return fmt.Errorf("shortrate: the %s at index %d is %v", name, i, r)
		case positive && r <= 0:
			return fmt.Errorf("shortrate: the %s at index %d is %v, but this model needs positive rates; leave out a blank day, or use Vasicek if the value is real", name, i, r)
		}
	}
	return nil
}

// decayed returns ∫ e^(-speed·s) ds over [0, t], which is t at speed 0.
func decayed(speed, t float64) float64 {
	if x := speed * t; x != 0 {
		return -math.Expm1(-x) / x * t
	}
	return t
}

// revertingMean returns the expected rate under the drift speed·(mean - r).
func revertingMean(r0, speed, mean, t float64) float64 {
	return r0 + (mean-r0)*speed*decayed(speed, t)
}

func normalLogDensity(x, mean, variance float64) float64 {
	return -(math.Log(2*math.Pi*variance) + (x-mean)*(x-mean)/variance) / 2
}

func enumName(kind string, value int, names ...string) string {
	if value < 0 || value >= len(names) {
		return fmt.Sprintf("%s(%d)", kind, value)
	}
	return names[value]
}
