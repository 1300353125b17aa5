package likelihood

import (
	"math"
	"sync"
)

// An arena hands out the vectors of one function from memory that the next
// function uses again: fresh pages cost as much as several passes.
type arena struct {
	spare, lent [][]float64
}

var arenas = sync.Pool{New: func() any { return new(arena) }}

// vector returns n copies of value.
func (a *arena) vector(n int, value float64) []float64 {
	var v []float64
	if last := len(a.spare) - 1; last >= 0 {
		v, a.spare = a.spare[last], a.spare[:last]
	}
	if cap(v) < n {
		v = make([]float64, n, n+n/8)
	}
	v = v[:n]
	a.lent = append(a.lent, v)
	if clear(v); value != 0 {
		for t := range v {
			v[t] = value
		}
	}
	return v
}

func (a *arena) vectors(count, n int) [][]float64 {
	list := make([][]float64, count)
	for i := range list {
		list[i] = a.vector(n, 0)
	}
	return list
}

// Release implements Function.
func (a *arena) Release() {
	a.spare, a.lent = append(a.spare, a.lent...), a.lent[:0]
	arenas.Put(a)
}

// sumLog returns Σ ln x(t) with one logarithm for many values: it multiplies
// them, and moves the product's exponent aside before that can overflow.
func sumLog(x []float64) float64 {
	const block, safe = 32, 1e70
	sum, product, exponent := 0.0, 1.0, 0
	for ; len(x) >= block; x = x[block:] {
		b := (*[block]float64)(x)
		p0, p1, p2, p3 := b[0], b[1], b[2], b[3]
		for t := 4; t < block-3; t += 4 {
			p0, p1, p2, p3 = p0*b[t], p1*b[t+1], p2*b[t+2], p3*b[t+3]
		}
		if p0+p1+p2+p3 < safe && p0 > 1/safe && p1 > 1/safe && p2 > 1/safe && p3 > 1/safe {
			fraction, e := math.Frexp(product * ((p0 * p1) * (p2 * p3)))
			product, exponent = fraction, exponent+e
			continue
		}
		for _, v := range b {
			sum += math.Log(v)
		}
	}
	for _, v := range x {
		sum += math.Log(v)
	}
	return sum + math.Log(product) + float64(exponent)*math.Ln2
}

// addProduct adds c·a(t)·b(t) to dst(t), as far as the shortest of them reaches.
func addProduct(dst []float64, c float64, a, b []float64) {
	n := min(len(dst), len(a), len(b))
	dst, a, b = dst[:n], a[:n], b[:n]
	for t := addProductHead(dst, c, a, b); t < n; t++ {
		dst[t] += c * a[t] * b[t]
	}
}

// weightedSums sets sums(j) to Σ a(t)·b(t)·columns(j, t) over the length of a,
// four columns at a time, and returns the part of sums that it set.
func weightedSums(sums, a, b []float64, columns [][]float64) []float64 {
	n, last := len(a), len(columns)-1
	b = b[:n]
	for j := 0; j <= last; j += 4 {
		c0, c1, c2, c3 := columns[j][:n], columns[min(j+1, last)][:n], columns[min(j+2, last)][:n], columns[min(j+3, last)][:n]
		head, t := weightedSumsHead(a, b, &[4][]float64{c0, c1, c2, c3})
		s0, s1, s2, s3 := head[0], head[1], head[2], head[3]
		for ; t < n; t++ {
			w := a[t] * b[t]
			s0, s1, s2, s3 = s0+w*c0[t], s1+w*c1[t], s2+w*c2[t], s3+w*c3[t]
		}
		copy(sums[j:last+1], []float64{s0, s1, s2, s3})
	}
	return sums[:last+1]
}

// A sweep runs the tangent d of GARCH(1,1), by μ, ω, α and β:
//
//	d(t+1) = (news·e, 1, e², v) + β·d(t),  e = return - μ
//
// No slice is shorter than returns.
type sweep struct {
	returns, v, curve, cross, later []float64
	mu, news, beta                  float64
	tangent                         [4]float64 // d(0)
}

// sweepSums are the weighted sums of a sweep's tangents.
type sweepSums struct {
	curve        [4][4]float64 // [i^j][i] is Σ curve·d[i]·d[j]
	cross, later [4]float64    // Σ cross·d and Σ later·d
}

func (s *sweep) runPortable() (out sweepSums) {
	n := len(s.returns)
	v, curve, cross, later := s.v[:n], s.curve[:n], s.cross[:n], s.later[:n]
	d0, d1, d2, d3 := s.tangent[0], s.tangent[1], s.tangent[2], s.tangent[3]
	var h00, h01, h02, h03, h11, h12, h13, h22, h23, h33, c0, c1, c2, c3, l0, l1, l2, l3 float64
	for t, r := range s.returns {
		e, c, l := r-s.mu, cross[t], later[t]
		w0, w1, w2, w3 := curve[t]*d0, curve[t]*d1, curve[t]*d2, curve[t]*d3
		h00, h01, h02, h03, h11 = h00+w0*d0, h01+w0*d1, h02+w0*d2, h03+w0*d3, h11+w1*d1
		h12, h13, h22, h23, h33 = h12+w1*d2, h13+w1*d3, h22+w2*d2, h23+w2*d3, h33+w3*d3
		c0, c1, c2, c3, l0, l1, l2, l3 = c0+c*d0, c1+c*d1, c2+c*d2, c3+c*d3, l0+l*d0, l1+l*d1, l2+l*d2, l3+l*d3
		d0, d1, d2, d3 = s.news*e+s.beta*d0, 1+s.beta*d1, e*e+s.beta*d2, v[t]+s.beta*d3
	}
	return sweepSums{
		[4][4]float64{{h00, h11, h22, h33}, {h01, h01, h23, h23}, {h02, h13, h02, h13}, {h03, h12, h12, h03}},
		[4]float64{c0, c1, c2, c3}, [4]float64{l0, l1, l2, l3},
	}
}

// feedForward sets each dst(t) = src(t) + Σ carry(l, t-l-1)·dst(t-l-1). The two
// may be the same vectors.
func feedForward(dst, src, carry [][]float64) {
	if len(carry) != 1 {
		for j, d := range dst {
			for t := range d {
				sum := src[j][t]
				for l, c := range carry[:min(len(carry), t)] {
					sum += c[t-l-1] * d[t-l-1]
				}
				d[t] = sum
			}
		}
		return
	}
	// One chain would wait on itself, so three run side by side.
	c, last := carry[0], len(dst)-1
	n := len(c)
	for j := 0; j <= last; j += 3 {
		j1, j2 := min(j+1, last), min(j+2, last)
		d0, d1, d2, s0, s1, s2 := dst[j][:n], dst[j1][:n], dst[j2][:n], src[j][:n], src[j1][:n], src[j2][:n]
		var x0, x1, x2 float64
		for t, next := range c {
			x0, x1, x2 = x0+s0[t], x1+s1[t], x2+s2[t]
			d0[t], d1[t], d2[t] = x0, x1, x2
			x0, x1, x2 = x0*next, x1*next, x2*next
		}
	}
}

// feedBack sets dst(t) = src(t) + Σ carry(l, t)·dst(t+l+1), the transpose of
// feedForward. dst ends in len(carry) zeros beyond the length of src.
func feedBack(dst, src []float64, carry [][]float64) {
	if len(carry) == 1 {
		c, x := carry[0][:len(src)], 0.0
		for t := len(src) - 1; t >= 0; t-- {
			x = src[t] + c[t]*x
			dst[t] = x
		}
		return
	}
	for t := len(src) - 1; t >= 0; t-- {
		sum := src[t]
		for l, c := range carry {
			sum += c[t] * dst[t+l+1]
		}
		dst[t] = sum
	}
}
