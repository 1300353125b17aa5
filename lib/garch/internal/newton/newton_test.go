package newton

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// surface is a·x² + b·y² + gx·x + gy·y + kink·|x|.
type surface struct{ a, b, gx, gy, kink, x, y float64 }

func (s *surface) Value(at []float64) float64 {
	s.x, s.y = at[0], at[1]
	return s.a*s.x*s.x + s.b*s.y*s.y + s.gx*s.x + s.gy*s.y + s.kink*math.Abs(s.x)
}

func (s *surface) Derivatives(grad, hess []float64) []Kink {
	side := math.Copysign(1, s.x)
	copy(grad, []float64{2*s.a*s.x + s.gx + s.kink*side, 2*s.b*s.y + s.gy})
	copy(hess, []float64{2 * s.a, 0, 0, 2 * s.b})
	return []Kink{{Normal: []float64{side, 0}, Slack: math.Abs(s.x), Price: -2 * s.kink}}
}

func TestMaximize(t *testing.T) {
	sumAtMostOne := Constraint{Normal: []float64{-1, -1}, Bound: -1}
	yAtMostOne := Constraint{Normal: []float64{0, -1}, Bound: -1}
	for name, c := range map[string]struct {
		surface     surface
		constraints []Constraint
		start, want []float64
		converged   bool
	}{
		"free":               {surface{a: -1, b: -2, gx: 2, gy: 8}, nil, []float64{5, 5}, []float64{1, 2}, true},
		"on a constraint":    {surface{a: -1, b: -1, gx: 4, gy: 2}, []Constraint{sumAtMostOne}, []float64{-1, -1}, []float64{1, 0}, true},
		"off a constraint":   {surface{a: -1, b: -1}, []Constraint{sumAtMostOne}, []float64{0.5, 0.5}, []float64{0, 0}, true},
		"on an equality":     {surface{a: -1, b: -1}, []Constraint{{[]float64{1, 1}, 1, true}}, []float64{1, 0}, []float64{0.5, 0.5}, true},
		"convex but bounded": {surface{a: -1, b: 1, gx: 2}, []Constraint{yAtMostOne}, []float64{3, 0.2}, []float64{1, 1}, true},
		"on a ridge":         {surface{a: -1, b: -1, gx: 1, gy: 2, kink: -3}, nil, []float64{-2, 0}, []float64{0, 1}, true},
		"over a ridge":       {surface{a: -1, b: -1, gx: 5, kink: -3}, nil, []float64{-2, 0}, []float64{1, 0}, true},
		"beyond a groove":    {surface{a: -1, b: -1, gx: 1, kink: 3}, nil, []float64{-1, 0}, []float64{2, 0}, true},
		"a saddle":           {surface{a: -1, b: 1}, nil, []float64{1, 0}, []float64{0, 0}, false},
	} {
		r := Problem{Objective: &c.surface, Constraints: c.constraints, Tol: 1e-10, MaxIter: 50}.Maximize(c.start)
		if !floats.EqualApprox(r.X, c.want, 1e-12) || r.Converged != c.converged {
			t.Errorf("%s: got %v, converged %v; want %v, %v", name, r.X, r.Converged, c.want, c.converged)
		}
	}
}

func TestNoMaximumIsNotConvergence(t *testing.T) {
	p := Problem{Objective: &surface{a: -1, gy: 1}, Tol: 1e-10, MaxIter: 20}
	if r := p.Maximize([]float64{1, 1}); r.Converged || r.Iterations != 20 {
		t.Errorf("got %+v", r)
	}
}

func TestInverseHoldsActiveConstraints(t *testing.T) {
	p, hess := Problem{Constraints: []Constraint{{Normal: []float64{1, 1}}, {Normal: []float64{0, 1}}}}, []float64{-2, -1, -1, -4}
	for _, c := range []struct {
		active []int
		want   []float64
	}{
		{nil, []float64{4.0 / 7, -1.0 / 7, -1.0 / 7, 2.0 / 7}},
		{[]int{0}, []float64{0.25, -0.25, -0.25, 0.25}},
		{[]int{1}, []float64{0.5, 0, 0, 0}},
	} {
		if got := p.Inverse(hess, c.active).RawMatrix().Data; !floats.EqualApprox(got, c.want, 1e-14) {
			t.Errorf("active %v: got %v, want %v", c.active, got, c.want)
		}
	}
	if got := p.Inverse([]float64{-1, -1, -1, -1 - 1e-13}, nil); got != nil {
		t.Errorf("a singular matrix has the inverse %v", got)
	}
}
