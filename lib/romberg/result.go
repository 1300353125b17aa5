package romberg

import (
	"fmt"
	"math"
)

// roundingLimit is the largest relative error that is a warning rather than a
// failure when rounding keeps an integral from its tolerance.
const roundingLimit = 1e-6

// result sums the panels and says what, if anything, went wrong.
func (job *integration) result() (Integral, error) {
	t := totalsOf(job.panels)
	area := Integral{Value: job.sign * t.value, Error: t.err, Evals: job.evals, Warnings: job.warnings}
	for _, tail := range job.tails {
		area.Error += tail.rest
	}
	failure := func(format string, args ...any) (Integral, error) {
		return area, fmt.Errorf("romberg: %s; the best estimate is %.12g ± %.2g", fmt.Sprintf(format, args...), area.Value, area.Error)
	}
	switch bad := job.bad; {
	case bad.count > 0 && bad.lowest < bad.highest:
		return failure("the integrand is %g at x = %g, and not finite at other points from %.10g to %.10g, which were left out", bad.value, bad.first, bad.lowest, bad.highest)
	case bad.count > 0 && math.IsNaN(bad.value):
		return failure("the integrand is NaN at x = %g (if it has a limit there, return that)", bad.first)
	case bad.count > 0:
		return failure("the integrand has a pole at x = %g, where it is %g", bad.first, bad.value)
	case job.divergesAt != 0:
		return failure("no convergence: |f| does not decay fast enough toward x = %g", job.divergesAt)
	case !finite(t.value) || !finite(t.err):
		return area, errOverflow
	case area.Error == 0 && t.mass == 0:
		area.Value = 0
		area.Warnings = append(area.Warnings, fmt.Sprintf("the integrand was zero at all %d points tried; if it has a narrow peak, move the limits closer to it", area.Evals))
		return area, nil
	case area.Error <= job.Tol*t.mass:
		return area, nil
	}

	worst := &job.panels[0]
	for i := range job.panels {
		if p := &job.panels[i]; p.err > worst.err {
			worst = p
		}
	}
	x, height := worst.peak()
	if math.Abs(x) < epsilon*epsilon*t.span {
		x = 0
	}
	switch {
	case worst.depth >= 20 && height > 1e4*t.mass/t.span:
		return failure("the integrand has a pole, or a peak too sharp to resolve, near x = %.10g", x)
	case job.exhausted:
		return failure("no convergence within MaxEvals = %d; the error is largest near x = %.6g", job.MaxEvals, x)
	case area.Error > roundingLimit*t.mass || t.reducible > job.Tol*t.mass:
		return failure("no convergence: float64 cannot resolve the integrand near x = %.15g", x)
	}
	area.Warnings = append(area.Warnings, fmt.Sprintf("rounding or noise in the integrand limits the relative error to about %.1g, above Tol = %g", area.Error/t.mass, job.Tol))
	return area, nil
}
