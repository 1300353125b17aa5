package likelihood

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

const logTwoPi = 1.8378770664093454835606594728112

// A density scores the standardised residuals z = e/√v.
type density interface {
	// value returns Σ ln f(z).
	value() float64
	// constant returns Σ ln f(e).
	constant() float64
	// differentiate fills the weights, and the shape parameters' part of the
	// gradient and their block of the Hessian.
	differentiate(grad []float64, h square)
	// shapeScores returns each observation's derivative by each shape parameter.
	shapeScores() [][]float64
}

// weights are the derivatives of each observation's ln f(z) - ln(v)/2 by its
// state x, its residual e and the shape parameters.
type weights struct {
	x, e, xx, xe, ee []float64
	xShape, eShape   [][]float64
	// With h = ln v, unit is dh/dx and -bend·unit² is d²h/dx².
	unit []float64
	bend float64
}

func newWeights(f *general) weights {
	v := f.vectors(5, f.n)
	w := weights{v[0], v[1], v[2], v[3], v[4], f.vectors(f.Shapes, f.n), f.vectors(f.Shapes, f.n), f.precision, 1}
	if f.Log {
		w.unit, w.bend = f.ones, 0
	}
	return w
}

type gaussian struct{ *general }

func (f gaussian) value() float64 {
	return -(float64(f.n)*logTwoPi + weightedSums(f.sums, f.e, f.e, [][]float64{f.precision})[0]) / 2
}

func (f gaussian) constant() float64 { return -(float64(f.n)*logTwoPi + floats.Dot(f.e, f.e)) / 2 }

func (f gaussian) differentiate([]float64, square) {
	w, n := &f.weights, f.n
	wx, we, wxx, wxe, wee, unit, precision := w.x[:n], w.e[:n], w.xx[:n], w.xe[:n], w.ee[:n], w.unit[:n], f.precision[:n]
	bend := w.bend
	for t, e := range f.e[:n] {
		u, pull := unit[t], e*precision[t]
		half := 0.5 * e * pull // z²/2
		wx[t], wxx[t] = (half-0.5)*u, -(half+bend*(half-0.5))*u*u
		we[t], wxe[t], wee[t] = -pull, pull*u, -precision[t]
	}
}

func (gaussian) shapeScores() [][]float64 { return nil }

// student is the skewed t density in the form of shock.Shape. Without a skew
// parameter it is Student's t.
type student struct {
	*general
	shape       shock.Shape
	slope       [2]float64
	shift       float64 // w = (z + shift)·slope[side]
	invSigma, z []float64
	l1, l2      []float64 // the derivatives of L = ln(1 + w²) by w
	w           []float64
	base        []float64 // 1 + w²
	sumLog      float64   // Σ ln(1 + w²)
}

func newStudent(f *general) *student {
	v := f.vectors(6, f.n)
	return &student{general: f, invSigma: v[0], z: v[1], w: v[2], base: v[3], l1: v[4], l2: v[5]}
}

// side returns 0 for a negative w and 1 for a positive one, without a branch.
func side(w float64) uint64 { return ^math.Float64bits(w) >> 63 }

func (f *student) value() float64 {
	var at [2]float64
	copy(at[:], f.theta[f.Shape():])
	if !(at[0] > 0 && at[0] < 0.5 && math.Abs(at[1]) < 1) {
		return math.Inf(-1)
	}
	f.shape = shock.NewShape(at[0], at[1])
	f.slope = [2]float64{f.shape.Slope[0].Value, f.shape.Slope[1].Value}
	f.shift = f.shape.Offset[0].Value / f.slope[0]
	n := f.n
	invSigma, ws, base, precision := f.invSigma[:n], f.w[:n], f.base[:n], f.precision[:n]
	for t, e := range f.e[:n] {
		r := math.Sqrt(precision[t])
		w := f.stretch(e * r)
		invSigma[t], ws[t], base[t] = r, w, 1+w*w
	}
	f.sumLog = sumLog(base)
	return f.total(f.sumLog)
}

// stretch returns the w of z.
func (f *student) stretch(z float64) float64 { return (z + f.shift) * f.slope[side(z+f.shift)] }

func (f *student) total(sumLog float64) float64 {
	return float64(f.n)*f.shape.Constant.Value - f.shape.Power.Value*sumLog
}

func (f *student) constant() float64 {
	for t, e := range f.e {
		w := f.stretch(e)
		f.l1[t] = 1 + w*w
	}
	return f.total(sumLog(f.l1))
}

// differentiate works in short loops, whose values fit the registers.
func (f *student) differentiate(grad []float64, h square) {
	f.addShapeBlock(grad, h, f.moments())
	f.fillWeights()
	for p := range f.Shapes {
		f.fillShapeWeights(p)
	}
}

// moments fills z, l1 and l2, and returns each side's sums of l1, l1·z, l2, l2·z and l2·z².
func (f *student) moments() (sums [2][5]float64) {
	n := f.n
	e, invSigma, base, zs, l1s, l2s := f.e[:n], f.invSigma[:n], f.base[:n], f.z[:n], f.l1[:n], f.l2[:n]
	for t, w := range f.w[:n] {
		z, twice := e[t]*invSigma[t], 2/base[t]
		l1 := w * twice
		l2 := twice - l1*l1
		zs[t], l1s[t], l2s[t] = z, l1, l2
		m := &sums[side(w)]
		m[0], m[1], m[2], m[3], m[4] = m[0]+l1, m[1]+l1*z, m[2]+l2, m[3]+l2*z, m[4]+l2*z*z
	}
	return sums
}

func (f *student) fillWeights() {
	w, n, power, bend := &f.weights, f.n, -f.shape.Power.Value, f.weights.bend
	wx, we, wxx, wxe, wee, unit := w.x[:n], w.e[:n], w.xx[:n], w.xe[:n], w.ee[:n], w.unit[:n]
	invSigma, zs, l2, slopes := f.invSigma[:n], f.z[:n], f.l2[:n], f.slope
	for t, l1 := range f.l1[:n] {
		r, u, z, slope := invSigma[t], unit[t], zs[t], slopes[side(l1)]
		byZ, byZZ := power*slope*l1, power*slope*slope*l2[t]
		byH, mixed := -0.5-0.5*byZ*z, -0.5*(byZZ*z+byZ)
		wx[t], wxx[t] = byH*u, (-0.5*mixed*z-bend*byH)*u*u
		we[t], wxe[t], wee[t] = byZ*r, mixed*r*u, byZZ*r*r
	}
}

// fillShapeWeights uses that the derivative of ln f by z and the shape
// parameter p is c[0]·l1 + (c[1]·z + c[2])·l2 on each side.
func (f *student) fillShapeWeights(p int) {
	var coefficients [2][3]float64
	power, n := f.shape.Power, f.n
	for i, slope := range f.shape.Slope {
		coefficients[i] = [3]float64{
			-power.First[p]*slope.Value - power.Value*slope.First[p],
			-power.Value * slope.Value * slope.First[p], -power.Value * slope.Value * f.shape.Offset[i].First[p],
		}
	}
	byX, byE, unit := f.weights.xShape[p][:n], f.weights.eShape[p][:n], f.weights.unit[:n]
	invSigma, z, l2 := f.invSigma[:n], f.z[:n], f.l2[:n]
	for t, l1 := range f.l1[:n] {
		c := &coefficients[side(l1)]
		cross := c[0]*l1 + (c[1]*z[t]+c[2])*l2[t]
		byX[t], byE[t] = -0.5*cross*z[t]*unit[t], cross*invSigma[t]
	}
}

func (f *student) addShapeBlock(grad []float64, h square, moments [2][5]float64) {
	s, n := &f.shape, float64(f.n)
	// first and second are the derivatives of Σ L by the shape parameters.
	var first [2]float64
	var second [2][2]float64
	for i, m := range moments {
		a, b := s.Slope[i], s.Offset[i]
		for p := range 2 {
			first[p] += a.First[p]*m[1] + b.First[p]*m[0]
			for q := range 2 {
				second[p][q] += a.Second[p][q]*m[1] + b.Second[p][q]*m[0] + a.First[p]*a.First[q]*m[4] +
					(a.First[p]*b.First[q]+a.First[q]*b.First[p])*m[3] + b.First[p]*b.First[q]*m[2]
			}
		}
	}
	power := s.Power
	for p := range grad {
		grad[p] = n*s.Constant.First[p] - power.First[p]*f.sumLog - power.Value*first[p]
		for q := p; q < len(grad); q++ {
			h.add(f.Shape()+p, f.Shape()+q, n*s.Constant.Second[p][q]-power.Second[p][q]*f.sumLog-
				power.First[p]*first[q]-power.First[q]*first[p]-power.Value*second[p][q])
		}
	}
}

func (f *student) shapeScores() [][]float64 {
	s, scores := &f.shape, f.weights.xShape
	for t, w := range f.w {
		i, z, l, l1 := side(w), f.e[t]*f.invSigma[t], math.Log(f.base[t]), 2*w/f.base[t]
		for p, score := range scores {
			score[t] = s.Constant.First[p] - s.Power.First[p]*l - s.Power.Value*l1*(s.Slope[i].First[p]*z+s.Offset[i].First[p])
		}
	}
	return scores
}
