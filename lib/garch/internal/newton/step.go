package newton

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

// A quadratic is the model g·d - |U·d|²/2 of the gain of a step d. It works in
// y = U·d, where the best step is the feasible point nearest to U⁻ᵀ·g.
type quadratic struct {
	k     int
	root  []float64 // U, upper triangular
	arena []float64 // the vectors of one iteration
}

// A wall is a constraint or a kink in the coordinates y: slack + normal·y ≥ 0,
// or else the price is paid for each unit of depth. A constraint's price is +Inf.
type wall struct {
	normal       []float64
	slack, price float64
	equal        bool
}

func newQuadratic(k int) *quadratic { return &quadratic{k: k, root: make([]float64, k*k)} }

// vector returns a copy of v, padded with zeros to length k, that lasts until
// the next call of bestStep.
func (q *quadratic) vector(v []float64) []float64 {
	if len(q.arena)+q.k > cap(q.arena) {
		q.arena = make([]float64, 0, max(24*q.k, 2*cap(q.arena)))
	}
	end := len(q.arena) + q.k
	out := q.arena[len(q.arena):end:end]
	q.arena = q.arena[:end]
	clear(out[copy(out, v):])
	return out
}

// solve returns U⁻¹·v or U⁻ᵀ·v.
func (q *quadratic) solve(transpose blas.Transpose, v []float64) []float64 {
	out := q.vector(v)
	gonum.Implementation{}.Dtrsv(blas.Upper, transpose, blas.NonUnit, q.k, q.root, q.k, out, 1)
	return out
}

// bestStep returns the step from x that the model likes best, its predicted
// gain, and whether the subproblem was solved to the end.
func (q *quadratic) bestStep(grad, x []float64, constraints []Constraint, kinks []Kink) (step []float64, gain float64, solved bool) {
	q.arena = q.arena[:0]
	target := q.solve(blas.Trans, grad)
	walls := make([]wall, 0, len(constraints)+len(kinks))
	for _, c := range constraints {
		walls = append(walls, wall{q.solve(blas.Trans, c.Normal), max(c.slack(x), 0), math.Inf(1), c.Equal})
	}
	var grooves []wall
	for _, kink := range kinks {
		w := wall{normal: q.solve(blas.Trans, kink.Normal), slack: kink.Slack, price: kink.Price}
		if w.price > 0 {
			walls = append(walls, w)
		} else {
			grooves = append(grooves, w)
		}
	}
	y, solved := q.nearest(target, walls)
	gain = modelGain(y, target, walls, grooves)
	if gain < nearGain {
		// A higher maximum may lie beyond a groove. Look behind each in turn,
		// with the slope that holds there.
		for _, g := range grooves {
			beyond := q.vector(nil)
			floats.AddScaled(beyond, -(g.slack+1e-12)/floats.Dot(g.normal, g.normal), g.normal)
			tilted := q.vector(target)
			for _, crossed := range grooves {
				if crossed.slack+floats.Dot(crossed.normal, beyond) < 0 {
					floats.AddScaled(tilted, crossed.price, crossed.normal)
				}
			}
			other, ok := q.nearest(tilted, walls)
			if otherGain := modelGain(other, target, walls, grooves); ok && otherGain > gain {
				y, gain = other, otherGain
			}
		}
	}
	return q.solve(blas.NoTrans, y), gain, solved
}

func modelGain(y, target []float64, walls, grooves []wall) float64 {
	gain := floats.Dot(target, y) - floats.Dot(y, y)/2
	for _, list := range [][]wall{walls, grooves} {
		for _, w := range list {
			if finite(w.price) {
				gain -= w.price * max(0, -w.slack-floats.Dot(w.normal, y))
			}
		}
	}
	return gain
}

// nearest minimises |y - target|²/2 plus the prices of the walls crossed, by the
// primal active-set method from y = 0.
func (q *quadratic) nearest(target []float64, walls []wall) (y []float64, solved bool) {
	y, target, walls = q.vector(nil), q.vector(target), slices.Clone(walls)
	var held []int
	for i, w := range walls {
		if w.equal {
			held = append(held, i)
		}
	}
	move := q.vector(nil)
	for range 4*len(walls) + 10 {
		// The held normals are basis·R, and triangle holds the columns of R.
		var basis, triangle [][]float64
		for j, i := range held {
			v, column := q.vector(walls[i].normal), q.vector(nil)
			column[j] = orthonormalize(v, basis, column)
			basis, triangle = append(basis, v), append(triangle, column)
		}
		force := q.vector(nil)
		project(floats.SubTo(move, target, y), basis, force)
		if len(held) < q.k {
			length, blocker := firstWall(y, move, walls, held)
			floats.AddScaled(y, length, move)
			if blocker >= 0 {
				held = append(held, blocker)
				continue
			}
		}
		// The multipliers are -R⁻¹·force. Let go of the wall whose multiplier
		// lies furthest outside [0, price].
		worst, excess := -1, 1e-13
		for j, i := range slices.Backward(held) {
			force[j] /= triangle[j][j]
			floats.AddScaled(force[:j], -force[j], triangle[j][:j])
			w := walls[i]
			if e := max(force[j], -force[j]-w.price) * triangle[j][j]; !w.equal && e > excess {
				worst, excess = j, e
			}
		}
		if worst < 0 {
			return y, true
		}
		if w := &walls[held[worst]]; force[worst] < 0 { // cheaper to cross it
			floats.AddScaled(target, w.price, w.normal)
			w.normal, w.slack = floats.ScaleTo(q.vector(nil), -1, w.normal), -w.slack
		}
		held = slices.Delete(held, worst, worst+1)
	}
	return y, false
}

// firstWall returns the share of move that y can make, and the wall that stops
// it there, or -1.
func firstWall(y, move []float64, walls []wall, held []int) (length float64, blocker int) {
	length, blocker = 1, -1
	size := floats.Dot(move, move)
	for i, w := range walls {
		rate := floats.Dot(w.normal, move)
		if rate >= 0 || rate*rate <= 1e-24*size*floats.Dot(w.normal, w.normal) || slices.Contains(held, i) {
			continue
		}
		if l := max(w.slack+floats.Dot(w.normal, y), 0) / -rate; l < length {
			length, blocker = l, i
		}
	}
	return length, blocker
}
