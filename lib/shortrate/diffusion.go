package shortrate

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/internal/vector"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/shortrate/internal/pde"
)

// A Diffusion is a short rate of your own:
//
//	dr = Drift(t, r)·dt + Vol(t, r)·dW
//
// with t in years. It is priced by the PDE or by simulation. Both may call the
// functions from several goroutines at once. A simulation has a bias in proportion
// to its step.
//
//	cev := shortrate.Diffusion{
//		R0: 0.05, Scheme: shortrate.Milstein, NonNegative: true,
//		Drift: func(t, r float64) float64 { return 0.3 * (0.04 - r) },
//		Vol:   func(t, r float64) float64 { return 0.2 * math.Pow(r, 0.75) },
//	}
type Diffusion struct {
	R0     float64 // the rate now, a decimal a year
	Drift  func(t, r float64) float64
	Vol    func(t, r float64) float64
	Scheme Scheme
	// NonNegative says that the rate cannot fall below zero, as when Vol holds √r.
	// A step that overshoots then counts as a rate of zero (full truncation), and
	// the functions see only positive rates.
	NonNegative bool
}

// A Scheme is a way to step a Diffusion by dt, with ΔW normal of variance dt.
type Scheme int

// The schemes. A path's error falls as √dt under Euler, and as dt under Milstein.
const (
	Euler    Scheme = iota // r += Drift·dt + Vol·ΔW
	Milstein               // adds ½·Vol·(∂Vol/∂r)·(ΔW² - dt), by a numerical derivative
)

// String returns "Euler" or "Milstein".
func (s Scheme) String() string { return enumName("Scheme", int(s), "Euler", "Milstein") }

func (m Diffusion) check() error {
	switch {
	case m.Drift == nil || m.Vol == nil:
		return errors.New("shortrate: a Diffusion needs both Drift and Vol")
	case m.Scheme != Euler && m.Scheme != Milstein:
		return fmt.Errorf("shortrate: %v is neither Euler nor Milstein", m.Scheme)
	case m.NonNegative:
		return checkNonNegative("R0", m.R0)
	}
	return nil
}

func (m Diffusion) name() string             { return fmt.Sprintf("Diffusion (%v)", m.Scheme) }
func (m Diffusion) parameters() []parameter  { return []parameter{{"R0", m.R0, percentRate}} }
func (m Diffusion) vol(t, r float64) float64 { return m.Vol(t, m.admissible(r)) }

// diffusion finds the Diffusion in a Model, whether that holds it or points to it.
func (m Diffusion) diffusion() Diffusion { return m }

type stepped interface{ diffusion() Diffusion }

// admissible keeps r just above zero if it must be, where r·ln r still has a value.
func (m Diffusion) admissible(r float64) float64 {
	if m.NonNegative {
		return max(r, 1e-300)
	}
	return r
}

func (m Diffusion) coefficients(t, r float64) (drift, vol float64, err error) {
	r = m.admissible(r)
	if drift, vol = m.Drift(t, r), m.Vol(t, r); finite(drift) && finite(vol) {
		return drift, vol, nil
	}
	advice := ""
	if r <= 0 {
		advice = "; set NonNegative if the rate must stay above zero"
	}
	return 0, 0, fmt.Errorf("shortrate: at t = %.6g and r = %.6g, Drift is %v and Vol is %v%s", t, r, drift, vol, advice)
}

// varianceSlope returns ∂Vol²/∂r, which stays finite where Vol is a square root.
func (m Diffusion) varianceSlope(t, r float64) float64 {
	h := 1e-5 * max(math.Abs(r), 1e-8)
	low, high := m.admissible(r-h), r+h
	below, above := m.Vol(t, low), m.Vol(t, high)
	return (above - below) * (above + below) / (high - low)
}

func (m Diffusion) walker(dt float64, b batch) walker {
	state, rootDt := filled(m.R0), math.Sqrt(dt)
	return func(t float64, draws, rates *vector.Row) error {
		for i, r := range state[:b.size] {
			drift, vol, err := m.coefficients(t, r)
			if err != nil {
				return err
			}
			z := draws[i]
			state[i] += drift*dt + vol*rootDt*z
			if m.Scheme == Milstein && m.admissible(r) == r {
				state[i] += m.varianceSlope(t, r) / 4 * dt * (z*z - 1)
			}
			if rates[i] = state[i]; m.NonNegative {
				rates[i] = max(state[i], 0)
			}
		}
		return nil
	}
}

// frame takes the rate as the state, and finds its range from a small simulation.
func (m Diffusion) frame(ctx context.Context, horizon float64) (frame, error) {
	m.Scheme = Euler
	pilot, err := Simulate(report.WithProgress(ctx, nil), m, Simulation{Horizon: horizon, Steps: 256, Paths: 128})
	if err != nil {
		return frame{}, err
	}
	domain := func(t, reach float64) pde.Domain {
		steps := min(256, int(math.Ceil(t/horizon*256)))
		fall, rise := 1e-6, 1e-6
		for _, path := range pilot.Rates {
			fall, rise = max(fall, m.R0-floats.Min(path[:steps+1])), max(rise, floats.Max(path[:steps+1])-m.R0)
		}
		low := m.R0 - (1+reach)*fall - rise/10
		if m.NonNegative {
			low = max(low, 0)
		}
		return pde.Domain{Low: low, High: m.R0 + 4*reach*reach*rise + fall/10, Centre: m.R0, Width: (fall + rise) / 8}
	}
	f := frame{
		start:    m.R0,
		domain:   func(t float64) pde.Domain { return domain(t, 2) },
		narrower: func(t float64) pde.Domain { return domain(t, 1.5) },
		failure:  new(error),
	}
	f.coefficients = func(t float64) func(float64) (drift, vol, rate float64) {
		return func(r float64) (drift, vol, rate float64) {
			if *f.failure == nil {
				drift, vol, *f.failure = m.coefficients(t, r)
			}
			return drift, vol, r
		}
	}
	return f, nil
}
