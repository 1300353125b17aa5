// Package romberg integrates a function of one variable by Romberg's method:
// the trapezoid rule on ever finer grids, extrapolated to a step of zero.
//
// Table gives the textbook tableau. Integrate gives a value to a tolerance,
// and guards against the integrands that fool a tableau.
package romberg

import (
	"errors"
	"fmt"
	"math"
)

// A Tableau is the triangle of Romberg estimates.
type Tableau struct {
	Rows  [][]float64 // Rows[k-1][j-1] is R(k,j), for j ≤ k
	Value float64     // the last entry, R(n,n)
	Error float64     // |R(n,n) - R(n-1,n-1)|; +Inf for a single row
	Evals int         // calls of the integrand: 2^(n-1) + 1
}

// maxRows keeps a tableau to half a million evaluations; rounding error
// outweighs what further rows add.
const maxRows = 20

var errNoFunction = errors.New("romberg: the integrand is nil")

// Table returns the first rows (1 to 20) of the Romberg tableau of f from a to
// b. R(k,1) is the trapezoid rule on 2^(k-1) panels, and
//
//	R(k,j) = R(k,j-1) + (R(k,j-1) - R(k-1,j-1)) / (4^(j-1) - 1)
//
// It is the plain method, which sees f only on its grid: to be sure of a value,
// use Integrate. If f is NaN or infinite at a point, the error names the point
// and the tableau holds the rows before it.
//
//	must(romberg.Table(math.Sin, 0, 0.499, 6))
func Table(f func(float64) float64, a, b float64, rows int) (Tableau, error) {
	var t Tableau
	switch {
	case f == nil:
		return t, errNoFunction
	case !finite(b - a):
		return t, fmt.Errorf("romberg: a tableau needs finite limits, not %g and %g; Integrate takes infinite ones", a, b)
	case rows < 1 || rows > maxRows:
		return t, fmt.Errorf("romberg: %d rows asked for; a tableau has 1 to %d", rows, maxRows)
	}
	var ends [2]float64
	for i, x := range [2]float64{a, b} {
		t.Evals++
		if ends[i] = f(x); !finite(ends[i]) {
			return t, notFinite(x, ends[i])
		}
	}
	samples := sum{high: ends[0] / 2}.plus(ends[1] / 2)
	t.Rows = make([][]float64, 0, rows)
	entries := make([]float64, rows*(rows+1)/2)
	var previous []float64
	for k := range rows {
		panels := 1 << k
		h := (b - a) / float64(panels)
		evals, err := samples.addOddNodes(f, a, h, panels)
		if t.Evals += evals; err != nil {
			return t, err
		}
		row := append(entries[:0:k+1], previous...)
		entries = entries[k+1:]
		row = extrapolate(row, h*samples.value())
		if !finite(row[k]) {
			return t, errOverflow
		}
		t.Rows, t.Value, t.Error = append(t.Rows, row), row[k], math.Inf(1)
		if k > 0 {
			t.Error = math.Abs(row[k] - previous[k-1])
		}
		previous = row
	}
	return t, nil
}

func notFinite(x, y float64) error {
	return fmt.Errorf("romberg: the integrand is %g at x = %g", y, x)
}

// addOddNodes adds f(a + i·h) for each odd i below panels. It samples in runs
// and adds afterwards, which lets the processor overlap the calls.
func (s *sum) addOddNodes(f func(float64) float64, a, h float64, panels int) (evals int, err error) {
	var buffer [64]float64
	for evals < panels/2 {
		run, i := buffer[:min(len(buffer), panels/2-evals)], float64(2*evals+1)
		for j := range run {
			run[j] = f(a + (i+float64(2*j))*h)
		}
		total := *s
		evals += len(run)
		for j, y := range run {
			if !finite(y) {
				return evals, notFinite(a+(i+float64(2*j))*h, y)
			}
			total = total.plus(y)
		}
		*s = total
	}
	return evals, nil
}

// extrapolate turns a row of the tableau, in place, into the next row, which
// starts with the given trapezoid sum.
func extrapolate(row []float64, trapezoid float64) []float64 {
	entry, power := trapezoid, 1.0
	for j, above := range row {
		power *= 4
		row[j], entry = entry, entry+(entry-above)*(1/(power-1))
	}
	return append(row, entry)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// A sum adds many terms without gathering their rounding errors (Knuth's two-sum).
type sum struct{ high, low float64 }

func (s sum) plus(x float64) sum {
	total := s.high + x
	part := total - s.high
	return sum{total, s.low + ((s.high - (total - part)) + (x - part))}
}

func (s *sum) value() float64 { return s.high + s.low }
