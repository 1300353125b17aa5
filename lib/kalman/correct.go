package kalman

import (
	"errors"
	"math"
)

// A corrector does the linear algebra of an update. It leaves out the missing
// measurements, makes the others independent, and takes them one at a time.
type corrector struct {
	observed []int     // the measurements that are present
	noise    factor    // of those
	slope    []float64 // their rows of H, made independent
	residual []float64 // their innovations, made independent
	gain     []float64

	kernels   kernels
	noiseRoom []float64
	subset    gram

	// The log-likelihood's terms: the determinant of the innovations' covariance
	// is determinant·exp(logScale), and surprise is yᵀ·S⁻¹·y.
	determinant, logScale, surprise float64
}

func newCorrector(n, m int) *corrector {
	return &corrector{
		observed: make([]int, 0, m), slope: make([]float64, m*n), residual: make([]float64, m),
		gain: make([]float64, n), noiseRoom: make([]float64, packedLen(m)), subset: newGram(m, m),
		kernels: kernelsFor(n),
	}
}

// observe notes which elements of z are present, and the covariance of their
// noise, which must not change while the corrector uses it.
func (c *corrector) observe(z []float64, noise factor) {
	observed := c.observed[:0]
	for i, v := range z {
		if !math.IsNaN(v) {
			observed = append(observed, i)
		}
	}
	count := len(observed)
	c.observed = c.observed[:count]
	if count == noise.n {
		c.noise = noise
		return
	}
	c.noise = factor{count, c.noiseRoom[:packedLen(count)]}
	c.subset.reset(noise.n, noise.n)
	c.subset.putFactor(0, 0, noise)
	for to, from := range observed {
		copy(c.subset.row(to), c.subset.row(from))
	}
	c.subset.reduce(c.noise, 0)
}

var errNoVariance = errors.New("a measurement has no variance, from the state or from R, so it cannot be weighed: make R positive")

// correct updates p in place and sets shift to K·innovation.
func (c *corrector) correct(shift []float64, p factor, slope, innovation []float64) error {
	n, count := p.n, len(c.observed)
	if count < len(innovation) || !c.noise.diagonal() {
		for to, from := range c.observed {
			copy(c.slope[to*n:(to+1)*n], slope[from*n:])
			c.residual[to] = innovation[from]
		}
		slope, innovation = c.slope, c.residual
		c.noise.solve(slope, n)
		c.noise.solve(innovation, 1)
	}
	clear(shift)
	c.determinant, c.logScale, c.surprise = 1, 0, 0
	for i, at := 0, 0; i < count; i, at = i+1, at+count-i {
		h, r := slope[i*n:(i+1)*n], c.noise.data[at]
		var variance float64
		if c.kernels.measure != nil && r >= smallestVariance {
			variance = c.kernels.measure(p.data, c.gain, h, r)
		} else if variance = p.measure(c.gain, h, r); variance < smallestVariance {
			return errNoVariance
		}
		residual := innovation[i] - dot(h, shift)
		weight := residual / variance
		addScaled(shift, weight, c.gain)
		c.surprise += residual * weight
		if product := c.determinant * variance; product > 1e-150 && product < 1e150 {
			c.determinant = product // one logarithm a step, not one a measurement
		} else {
			c.logScale += math.Log(variance)
		}
	}
	return nil
}

// logLik returns the log density of the innovations of the last correction.
func (c *corrector) logLik() float64 {
	const log2Pi = 1.8378770664093454835606594728112
	return 0 - (float64(len(c.observed))*log2Pi+math.Log(c.determinant)+c.logScale+c.surprise)/2
}

// measure is Bierman's update of the factor for one measurement h·x with noise
// variance r. It sets cross to P·hᵀ and returns h·P·hᵀ + r, both for the P before
// the update. Each D is only multiplied by a ratio of sums of squares.
func (f factor) measure(cross, h []float64, r float64) float64 {
	variance, inverse := r, 0.0
	if r >= smallestVariance {
		inverse = 1 / r
	}
	data := f.data
	for j := f.n - 1; j >= 0; j-- {
		start := len(data) - (f.n - j)
		below, d := data[start+1:], data[start]
		along := h[j] + dot(below, h[j+1:])
		if r == 0 && along*along < negligibleVariance*squaredTerms(h[j], below, h[j+1:]) {
			along = 0 // rounding noise, which an exact measurement would take for information
		}
		v, pull := d*along, along*inverse
		later := cross[j+1:][:len(below)]
		for i, l := range below {
			below[i] = l - pull*later[i]
			later[i] += v * l
		}
		cross[j] = v
		before := variance
		if variance += v * along; variance > before && variance >= smallestVariance {
			inverse = 1 / variance
			data[start] = d * (before * inverse)
		}
		data = data[:start]
	}
	return variance
}

// squaredTerms returns the sum of the squared terms of first + a·b.
func squaredTerms(first float64, a, b []float64) float64 {
	sum := first * first
	for i, v := range a {
		sum += v * b[i] * v * b[i]
	}
	return sum
}
