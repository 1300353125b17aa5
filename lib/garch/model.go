package garch

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

// A Model is a mean, a recursion and a distribution with given parameters, per
// period and in the units of the returns. The slices hold lag 1 first.
//
//	model := garch.Model{Omega: 1.8e-5, Alpha: []float64{0.175}, Beta: []float64{0.513}}
//	ewma := garch.Model{Kind: garch.EWMA, Lambda: 0.94}
type Model struct {
	Kind Kind
	Dist Dist

	Mu float64   // the constant of the mean
	AR []float64 // multiplies past returns

	Omega  float64   // the constant of the recursion
	Alpha  []float64 // multiplies past squared residuals; in EGARCH, |z| - √(2/π)
	Gamma  []float64 // multiplies past squared negative residuals in GJR, and z in EGARCH
	Beta   []float64 // multiplies past variances; in EGARCH, their logarithms
	Lambda float64   // the decay of EWMA, which implies Alpha = 1 - Lambda and Beta = Lambda

	Nu   float64 // the degrees of freedom of StudentT and SkewT, above 2
	Skew float64 // of SkewT, between -1 and 1
}

// checked returns a copy of m that shares no memory with it, in which an EWMA
// has its Alpha and Beta.
func (m Model) checked() (Model, error) {
	for _, check := range []func() error{m.checkFields, m.checkSigns, m.checkDist} {
		if err := check(); err != nil {
			return m, err
		}
	}
	m.AR, m.Alpha, m.Gamma, m.Beta = slices.Clone(m.AR), slices.Clone(m.Alpha), slices.Clone(m.Gamma), slices.Clone(m.Beta)
	if m.Kind == EWMA {
		m.Alpha, m.Beta = []float64{1 - m.Lambda}, []float64{m.Lambda}
	}
	return m, nil
}

func (m Model) checkFields() error {
	err := errors.Join(checkNames(m.Kind, m.Dist),
		checkFinite("AR", m.AR), checkFinite("Alpha", m.Alpha), checkFinite("Gamma", m.Gamma), checkFinite("Beta", m.Beta))
	implied := func(given []float64, want float64) bool {
		return len(given) == 0 || floats.EqualApprox(given, []float64{want}, 1e-12)
	}
	switch {
	case err != nil:
		return err
	case !finite(m.Mu) || !finite(m.Omega):
		return fmt.Errorf("garch: Mu and Omega must be finite, got %v and %v", m.Mu, m.Omega)
	case len(m.Gamma) > 0 && !m.Kind.asymmetric():
		return fmt.Errorf("garch: Gamma belongs to GJR and EGARCH, but Kind is %v", m.Kind)
	case m.Kind == ARCH && len(m.Beta) > 0:
		return errors.New("garch: ARCH has no Beta; use GARCH")
	case m.Kind != EWMA && m.Lambda != 0:
		return fmt.Errorf("garch: Lambda belongs to EWMA, but Kind is %v", m.Kind)
	case m.Kind != EWMA:
		return nil
	case !(m.Lambda > 0 && m.Lambda <= 1):
		return fmt.Errorf("garch: EWMA needs a Lambda above 0 and at most 1, got %v", m.Lambda)
	case m.Omega != 0 || !implied(m.Alpha, 1-m.Lambda) || !implied(m.Beta, m.Lambda):
		return errors.New("garch: Lambda alone defines EWMA; leave Omega, Alpha and Beta unset")
	}
	return nil
}

// checkSigns checks that the variance stays positive.
func (m Model) checkSigns() error {
	if m.Kind == EGARCH || m.Kind == EWMA {
		return nil
	}
	if m.Omega <= 0 {
		return fmt.Errorf("garch: Omega must be positive, got %v", m.Omega)
	}
	for i := range m.lags() {
		alpha, gamma, beta := at(m.Alpha, i), at(m.Gamma, i), at(m.Beta, i)
		for _, c := range []named{{"Alpha", alpha}, {"Beta", beta}, {"Alpha + Gamma", alpha + gamma}} {
			if c.value < 0 {
				return fmt.Errorf("garch: %s at index %d is %v, so the variance could turn negative", c.name, i, c.value)
			}
		}
	}
	return nil
}

func (m Model) checkDist() error {
	switch {
	case m.Dist == Normal && m.Nu != 0:
		return errors.New("garch: Nu belongs to StudentT and SkewT, but Dist is Normal")
	case m.Dist != Normal && !(m.Nu > 2 && m.Nu <= 1e6):
		return fmt.Errorf("garch: Nu must be above 2 and at most 1e6, got %v", m.Nu)
	case m.Dist != SkewT && m.Skew != 0:
		return fmt.Errorf("garch: Skew belongs to SkewT, but the errors are %v", m.Dist)
	case !(math.Abs(m.Skew) < 1):
		return fmt.Errorf("garch: Skew must lie between -1 and 1, got %v", m.Skew)
	}
	return nil
}

// at returns the coefficient at index i, or 0 if there is none.
func at(coefficients []float64, i int) float64 {
	if i < len(coefficients) {
		return coefficients[i]
	}
	return 0
}

func (m Model) lags() int { return max(len(m.Alpha), len(m.Gamma), len(m.Beta)) }

func (m Model) law() shock.Law {
	if m.Dist == Normal {
		return shock.Normal{}
	}
	return shock.NewSkewT(m.Nu, m.Skew)
}

// downside returns E[z²·1(z < 0)].
func (m Model) downside() float64 {
	if m.Skew == 0 {
		return 0.5
	}
	return m.law().Below(0)[2]
}

// spec returns the Spec that has the shape of m.
func (m Model) spec() Spec {
	s := Spec{Kind: m.Kind, P: max(len(m.Alpha), len(m.Gamma)), Q: len(m.Beta), Dist: m.Dist, AR: len(m.AR), Lambda: m.Lambda}
	if m.Mu == 0 {
		s.Mean = ZeroMean
	}
	if m.Kind == GARCH && s.Q == 0 {
		s.Kind = ARCH
	}
	return s
}

// Persistence returns the share of a rise in the variance that is expected to
// remain a period later: Σα + κ·Σγ + Σβ, where κ = E[z²·1(z < 0)] is ½ unless the
// errors are skewed. It is Σβ for EGARCH, 1 for EWMA, and NaN for an invalid model.
func (m Model) Persistence() float64 {
	switch _, err := m.checked(); {
	case err != nil:
		return math.NaN()
	case m.Kind == EWMA:
		return 1
	case m.Kind == EGARCH:
		return floats.Sum(m.Beta)
	}
	return floats.Sum(m.Alpha) + m.downside()*floats.Sum(m.Gamma) + floats.Sum(m.Beta)
}

// integrated reports whether a persistence is 1 or more, up to rounding.
func integrated(persistence float64) bool { return math.Abs(persistence) > 1-1e-12 }

// HalfLife returns ln ½ / ln(persistence): the periods in which a rise in the
// variance is expected to halve. It is exact with one lag, and +Inf if the
// persistence is 1 or more.
func (m Model) HalfLife() float64 {
	p := m.Persistence()
	if integrated(p) {
		return math.Inf(1)
	}
	return -math.Ln2 / math.Log(math.Abs(p))
}

// LongRunVol returns √(ω / (1 - persistence)), the unconditional standard
// deviation of the residual per period; multiply a daily one by √252 for a year.
// It is +Inf if the persistence is 1 or more. For EGARCH it is the geometric
// mean exp(E[ln v]/2), which exists under t errors too.
func (m Model) LongRunVol() float64 {
	switch p := m.Persistence(); {
	case math.IsNaN(p):
		return p
	case integrated(p):
		return math.Inf(1)
	case m.Kind == EGARCH:
		meanAbs := -2 * m.law().Below(0)[1]
		return math.Exp((m.Omega + floats.Sum(m.Alpha)*(meanAbs-shock.NormalMeanAbs)) / (1 - p) / 2)
	default:
		return math.Sqrt(m.Omega / (1 - p))
	}
}
