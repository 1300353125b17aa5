package solve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A System is n equations F(x) = 0 in n variables.
type System struct {
	// F returns the n residuals. NaN marks a point outside its domain.
	F func(x []float64) []float64
	// Jacobian returns ∂F[i]/∂x[j] in row i, column j. If it is nil, central
	// differences estimate it.
	Jacobian func(x []float64) [][]float64
}

// A Solution is a root of a System.
type Solution struct {
	X          []float64
	Residual   []float64 // F(X)
	Iterations int
	History    []Iterate // the start, then one entry an iteration
	Warnings   []string
}

func (s *Solution) visit(x, residual []float64, step string) {
	s.X, s.Residual, s.Iterations = x, residual, len(s.History)
	s.History = append(s.History, Iterate{X: slices.Clone(x), Value: floats.Norm(residual, 2), Step: step})
}

// NewtonSystem solves F(x) = 0 by Newton-Raphson from x0: x ← x - J⁻¹·F(x).
// A step is halved until the residuals fall, and where the Jacobian J is
// singular a least-squares step replaces it.
//
//	circleAndLine := solve.System{F: func(x []float64) []float64 {
//		return []float64{x[0]*x[0] + x[1]*x[1] - 1, x[0] - x[1]}
//	}}
//	must(solve.NewtonSystem(circleAndLine, []float64{1, 0}, solve.Options{}))
func NewtonSystem(sys System, x0 []float64, opts Options) (Solution, error) {
	var sol Solution
	opts, err := prepare(sys.F != nil, x0, opts)
	if err != nil {
		return sol, err
	}
	residual := slices.Clone(sys.F(slices.Clone(x0)))
	if err := checkVector("F", residual, x0); err != nil {
		return sol, err
	}
	scale := scaleOf(sys.F, x0, residual)
	if sys.Jacobian == nil {
		sys.Jacobian = scale.rootJacobian(sys.F)
	}
	sol.visit(slices.Clone(x0), residual, stepStart)

	for floats.Norm(sol.Residual, 1) != 0 {
		if sol.Iterations == opts.MaxIter {
			return sol, opts.exhausted(sol.X)
		}
		jacobian, err := squareMatrix("the Jacobian", sys.Jacobian(slices.Clone(sol.X)), sol.X)
		if err != nil {
			return sol, err
		}
		weights := equilibrate(jacobian, sol.X, scale)
		step, kind := systemStep(jacobian, weights, sol, scale)
		merit := weightedNorm(weights, sol.Residual)
		next, share := backtrack(sol.X, step, func(y []float64, share float64) bool {
			residual = slices.Clone(sys.F(y))
			return len(residual) == len(y) && weightedNorm(weights, residual) < merit*(1-armijo*share)
		})
		if next == nil {
			if sys.nearZero(sol, scale, stallStep) {
				return sol, nil
			}
			return sol, fmt.Errorf("solve: no step from x = %g brings F = %g nearer zero: there is no root nearby, or the Jacobian is wrong", sol.X, sol.Residual)
		}
		if share < 1 && kind == stepNewton {
			kind = stepDamped
		}
		sol.visit(next, residual, kind)
		if opts.negligible(step, next) && sys.nearZero(sol, scale, max(opts.Tol, stallStep)) {
			return sol, nil
		}
	}
	if flat := scale.jacobian(sys.F, sol.X, len(x0), coarseStep); slices.ContainsFunc(flat, isLost) {
		sol.Warnings = append(sol.Warnings, flatWarning(sol.X))
	}
	return sol, nil
}

// nearZero reports whether each residual is smaller than its own change when
// the variables move by a few times reach. It does not trust the Jacobian.
func (sys System) nearZero(sol Solution, s scale, reach float64) bool {
	change := make([]float64, len(sol.X))
	for j := range sol.X {
		for _, side := range []float64{-4, 4} {
			y := slices.Clone(sol.X)
			y[j] += side * reach * s.at(j, y[j])
			if moved := sys.F(y); checkVector("F", moved, y) == nil {
				for i, r := range moved {
					change[i] = max(change[i], math.Abs(r-sol.Residual[i]))
				}
			}
		}
	}
	return slices.EqualFunc(sol.Residual, change, func(r, c float64) bool { return math.Abs(r) <= c })
}

// equilibrate rescales the Jacobian in place, so that the units of neither the
// variables nor the equations matter, and returns the weight of each equation.
func equilibrate(jacobian *mat.Dense, x []float64, s scale) []float64 {
	weights := make([]float64, len(x))
	for i := range weights {
		row := jacobian.RawRowView(i)
		for j := range row {
			row[j] *= s.at(j, x[j])
		}
		weights[i] = 1
		if w := 1 / floats.Norm(row, math.Inf(1)); finite(w) && w > 0 {
			weights[i] = w
		}
		floats.Scale(weights[i], row)
	}
	return weights
}

func weightedNorm(weights, residual []float64) float64 {
	return floats.Norm(floats.MulTo(make([]float64, len(weights)), weights, residual), 2)
}

// systemStep solves J·step = -F for the equilibrated J, in the least-squares
// sense if J is singular. The step is zero if J gives no direction at all.
func systemStep(jacobian *mat.Dense, weights []float64, sol Solution, s scale) ([]float64, string) {
	n := len(sol.X)
	step := make([]float64, n)
	var svd mat.SVD
	if !finite(mat.Norm(jacobian, 1)) || !svd.Factorize(jacobian, mat.SVDThin) || svd.Rank(1e-14) == 0 {
		return step, stepDescent
	}
	rank := svd.Rank(1e-14)
	weighted := floats.MulTo(make([]float64, n), weights, sol.Residual)
	svd.SolveVecTo(mat.NewVecDense(n, step), mat.NewVecDense(n, weighted), rank)
	for j := range step {
		step[j] *= -s.at(j, sol.X[j])
	}
	if rank < n {
		return step, stepDescent
	}
	return step, stepNewton
}
