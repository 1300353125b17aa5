// Package garch fits, filters, simulates and forecasts models of changing
// volatility. A return is its conditional mean plus a residual
//
//	r(t) = μ + Σ φ(i)·r(t-i) + e(t),   e(t) = √v(t)·z(t)
//
// where z has mean 0 and variance 1, and the variance v follows a recursion.
// Any mean, recursion and distribution go together.
//
// Returns may be decimals or percent. Every result is in the returns' own units
// and per period: nothing is annualised.
package garch

import (
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/garch/internal/likelihood"
)

// A Kind is a recursion for the variance. In all of them α multiplies past
// shocks and β multiplies past variances.
type Kind int

// The recursions.
const (
	// GARCH is v(t) = ω + Σ α(i)·e(t-i)² + Σ β(j)·v(t-j).
	GARCH Kind = iota
	// ARCH is GARCH with no β.
	ARCH
	// GJR is GARCH plus Σ γ(i)·e(t-i)²·1(e(t-i) < 0).
	GJR
	// EGARCH is ln v(t) = ω + Σ α(i)·(|z(t-i)| - √(2/π)) + Σ γ(i)·z(t-i) + Σ β(j)·ln v(t-j).
	EGARCH
	// EWMA is v(t) = (1-λ)·e(t-1)² + λ·v(t-1).
	EWMA
)

// String returns the name of the constant.
func (k Kind) String() string {
	return nameOf("Kind", int(k), "GARCH", "ARCH", "GJR", "EGARCH", "EWMA")
}

func (k Kind) asymmetric() bool { return k == GJR || k == EGARCH }

// A Dist is the distribution of z.
type Dist int

// The distributions, each scaled to variance 1.
const (
	Normal   Dist = iota
	StudentT      // Student's t with ν > 2 degrees of freedom
	SkewT         // Hansen's skewed t; a negative skew lengthens the left tail
)

// String returns the distribution's name in words.
func (d Dist) String() string { return nameOf("Dist", int(d), "normal", "Student t", "skewed t") }

// A Mean says whether the mean has the constant μ.
type Mean int

// The means.
const (
	ConstantMean Mean = iota // μ is estimated
	ZeroMean                 // μ is 0
)

// String returns the mean's name in words.
func (m Mean) String() string { return nameOf("Mean", int(m), "constant mean", "zero mean") }

func nameOf(typeName string, i int, names ...string) string {
	if i < 0 || i >= len(names) {
		return fmt.Sprintf("%s(%d)", typeName, i)
	}
	return names[i]
}

// A Spec says which model to fit. Its zero value is GARCH(1,1) with a constant
// mean and normal errors.
type Spec struct {
	Kind Kind
	P    int // lags of the shock: the number of α, and of γ; 0 means 1
	Q    int // lags of the variance: the number of β; 0 means 1, and none for ARCH
	Dist Dist
	Mean Mean
	AR   int // lags of the return in the mean; the first AR returns serve only as lags

	// Lambda fixes the decay of EWMA, such as 0.94. With 0 it is estimated.
	Lambda float64
	// Presample is the variance and the squared residual before the first
	// return. With 0 it is the mean squared residual, recomputed at each trial mean.
	Presample float64

	Tol     float64 // stop when a Newton step would add less to the log-likelihood; 0 means 1e-10
	MaxIter int     // Newton steps from each starting point; 0 means 200
}

const maxLags = 100

// withDefaults checks s and fills its zero fields.
func (s Spec) withDefaults() (Spec, error) {
	if err := checkNames(s.Kind, s.Dist); err != nil {
		return s, err
	}
	switch {
	case s.Mean != ConstantMean && s.Mean != ZeroMean:
		return s, fmt.Errorf("garch: unknown %v; use ConstantMean or ZeroMean, and AR for lags", s.Mean)
	case min(s.P, s.Q, s.AR) < 0 || max(s.P, s.Q, s.AR) > maxLags:
		return s, fmt.Errorf("garch: P, Q and AR must be from 0 to %d, got %d, %d and %d", maxLags, s.P, s.Q, s.AR)
	case s.Kind == ARCH && s.Q != 0:
		return s, fmt.Errorf("garch: ARCH has no lagged variance, but Q is %d; use GARCH", s.Q)
	case s.Kind == EWMA && max(s.P, s.Q) > 1:
		return s, fmt.Errorf("garch: EWMA has one lag, but P is %d and Q is %d", s.P, s.Q)
	case s.Kind != EWMA && s.Lambda != 0:
		return s, fmt.Errorf("garch: Lambda belongs to EWMA, but Kind is %v", s.Kind)
	case !(s.Lambda >= 0 && s.Lambda < 1):
		return s, fmt.Errorf("garch: Lambda must lie between 0 and 1, got %v", s.Lambda)
	case s.MaxIter < 0:
		return s, fmt.Errorf("garch: MaxIter must not be negative, got %d", s.MaxIter)
	}
	if err := checkNonNegative(named{"Presample", s.Presample}, named{"Tol", s.Tol}); err != nil {
		return s, err
	}
	if s.P = max(s.P, 1); s.Kind != ARCH {
		s.Q = max(s.Q, 1)
	}
	if s.Tol == 0 {
		s.Tol = 1e-10
	}
	if s.MaxIter == 0 {
		s.MaxIter = 200
	}
	return s, nil
}

func (s Spec) layout() likelihood.Layout {
	l := likelihood.Layout{Intercept: s.Mean == ConstantMean, AR: s.AR, P: s.P, Q: s.Q, Log: s.Kind == EGARCH, Shapes: int(s.Dist)}
	if s.Kind.asymmetric() {
		l.O = s.P
	}
	return l
}

// String describes the model, as in "GJR(1,1), constant mean, Student t errors".
func (s Spec) String() string {
	recursion := fmt.Sprintf("%v(%d,%d)", s.Kind, max(s.P, 1), max(s.Q, 1))
	switch {
	case s.Kind == ARCH:
		recursion = fmt.Sprintf("ARCH(%d)", max(s.P, 1))
	case s.Kind == EWMA && s.Lambda != 0:
		recursion = fmt.Sprintf("EWMA(%.6g)", s.Lambda)
	case s.Kind == EWMA:
		recursion = "EWMA"
	}
	mean := s.Mean.String()
	if s.AR > 0 {
		if mean = fmt.Sprintf("AR(%d) mean", s.AR); s.Mean == ZeroMean {
			mean += " with no constant"
		}
	}
	return fmt.Sprintf("%s, %s, %v errors", recursion, mean, s.Dist)
}

func checkNames(kind Kind, dist Dist) error {
	if kind < GARCH || kind > EWMA {
		return fmt.Errorf("garch: unknown %v; use GARCH, ARCH, GJR, EGARCH or EWMA", kind)
	}
	if dist < Normal || dist > SkewT {
		return fmt.Errorf("garch: unknown %v; use Normal, StudentT or SkewT", dist)
	}
	return nil
}

type named struct {
	name  string
	value float64
}

func checkNonNegative(values ...named) error {
	for _, v := range values {
		if !finite(v.value) || v.value < 0 {
			return fmt.Errorf("garch: %s must be finite and not negative, got %v", v.name, v.value)
		}
	}
	return nil
}

func checkFinite(what string, values []float64) error {
	for i, v := range values {
		if !finite(v) {
			return fmt.Errorf("garch: %s at index %d is %v", what, i, v)
		}
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
