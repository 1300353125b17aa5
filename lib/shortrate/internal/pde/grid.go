// Package pde solves the Feynman-Kac equation in one state variable x,
//
//	V_t + drift·V_x + ½·vol²·V_xx - rate·V = 0,
//
// backward in time on a sequence of grids, for Richardson extrapolation.
package pde

import "math"

// A Domain is the interval of x to solve on. Nodes are densest within Width of
// Centre, and spread out exponentially beyond.
type Domain struct{ Low, High, Centre, Width float64 }

// A Function is values on a grid: node i lies at Centre + Width·sinh(first + i·spacing).
type Function struct {
	domain         Domain
	first, spacing float64
	Values         []float64
}

// Constant returns a constant function on a level's grid. Level 0 has 64
// intervals, and each level has twice those of the last.
func Constant(d Domain, level int, value float64) Function {
	intervals := 64 << level
	first, last := math.Asinh((d.Low-d.Centre)/d.Width), math.Asinh((d.High-d.Centre)/d.Width)
	f := Function{d, first, (last - first) / float64(intervals), make([]float64, intervals+1)}
	for i := range f.Values {
		f.Values[i] = value
	}
	return f
}

// X returns the state at a node's index, which may be fractional.
func (f Function) X(index float64) float64 {
	return max(f.domain.Low, f.domain.Centre+f.domain.Width*math.Sinh(f.first+index*f.spacing))
}

// At interpolates through the six nodes nearest to x, which is first clamped to the domain.
func (f Function) At(x float64) float64 {
	const nodes = 6
	last := len(f.Values) - 1
	index := (math.Asinh((x-f.domain.Centre)/f.domain.Width) - f.first) / f.spacing
	index = max(0, min(float64(last), index))
	start := max(0, min(last+1-nodes, int(index)-2))
	p := [nodes]float64(f.Values[start:])
	for span := 1; span < nodes; span++ { // Neville's scheme
		for i := range nodes - span {
			p[i] += (p[i+1] - p[i]) * (index - float64(start+i)) / float64(span)
		}
	}
	return p[0]
}
