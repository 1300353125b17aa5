// Package chisq is the noncentral chi-square distribution, which is the law of
// the Cox-Ingersoll-Ross rate.
package chisq

import (
	"math"

	"github.com/quantcell/quantcell/lib/normal"
	"github.com/quantcell/quantcell/lib/solve"
)

// Noncentral has DF ≥ 0 degrees of freedom and noncentrality Lambda ≥ 0. With
// DF = 0 it has an atom at zero.
type Noncentral struct{ DF, Lambda float64 }

// span returns an interval that holds all of the mass that a float64 can show.
func (d Noncentral) span() (low, high float64) {
	mean, reach := d.DF+d.Lambda, 40*math.Sqrt(2*d.DF+4*d.Lambda)
	return max(0, mean-reach), mean + reach + 200
}

// CDF returns P(X ≤ x), to about 1e-11 absolute.
func (d Noncentral) CDF(x float64) float64 {
	switch low, high := d.span(); {
	case x < low:
		return 0
	case x >= high:
		return 1
	case d.DF+d.Lambda > 1e7:
		return d.edgeworth(x)
	}
	// The sum over k of poisson(DF/2+k; x/2)·P(N ≤ k), where N is Poisson with mean λ/2.
	a, y, mean := d.DF/2, x/2, d.Lambda/2
	k := math.Floor(max(0, mean-10*math.Sqrt(mean)-40))
	first := max(k, math.Floor(y-a-10*math.Sqrt(y)-40))
	last := max(first, y-a) + 10*math.Sqrt(y) + 40
	weight, term := math.Exp(logPoisson(k, mean)), math.Exp(logPoisson(a+first, y))
	var cumulative, sum float64
	for ; k <= last; k++ {
		cumulative += weight
		weight *= mean / (k + 1)
		if k >= first {
			sum += term * cumulative
			term *= y / (a + k + 1)
		}
	}
	return min(sum, 1)
}

// edgeworth corrects the normal limit for skewness and kurtosis.
func (d Noncentral) edgeworth(x float64) float64 {
	variance := 2*d.DF + 4*d.Lambda
	z := (x - d.DF - d.Lambda) / math.Sqrt(variance)
	skew := 8 * (d.DF + 3*d.Lambda) / variance / math.Sqrt(variance)
	kurtosis := 48 * (d.DF + 4*d.Lambda) / variance / variance
	w := z * z
	correction := skew/6*(w-1) + kurtosis/24*z*(w-3) + skew*skew/72*z*(w*w-10*w+15)
	return max(0, min(1, normal.CDF(z)-normal.PDF(z)*correction))
}

// Quantile returns the least x with CDF(x) ≥ p, for p in (0, 1).
func (d Noncentral) Quantile(p float64) (float64, error) {
	low, high := d.span()
	if d.DF+d.Lambda > 1e15 { // the skew moves the result by less than its rounding
		return d.DF + d.Lambda + normal.Quantile(p)*math.Sqrt(2*d.DF+4*d.Lambda), nil
	}
	if low = max(low, 1e-300); d.CDF(low) >= p {
		return 0, nil
	}
	// The unknown is ln(x/high): with few degrees of freedom x spans many decades.
	excess := func(u float64) float64 { return d.CDF(high*math.Exp(u)) - p }
	root, err := solve.Brent(excess, math.Log(low/high), 0, solve.Options{})
	return high * math.Exp(root.X), err
}

// LogPDF returns the log of the density at x > 0, for Lambda > 0:
// ½·e^(-(x+λ)/2)·(x/λ)^(ν/2)·I_ν(√(λx)), with ν = DF/2 - 1.
func (d Noncentral) LogPDF(x float64) float64 {
	nu, gap := d.DF/2-1, math.Sqrt(x)-math.Sqrt(d.Lambda)
	return -math.Ln2 - gap*gap/2 + nu/2*math.Log(x/d.Lambda) + logScaledBessel(nu, math.Sqrt(x)*math.Sqrt(d.Lambda))
}

// logScaledBessel returns ln(e^-z·I_ν(z)) for ν ≥ -1 and z > 0.
func logScaledBessel(nu, z float64) float64 {
	if nu == -1 {
		nu = 1
	}
	s := math.Hypot(nu, z)
	if s < 200 { // the power series
		sum, term := 1.0, 1.0
		for k := 1.0; term > 1e-17*sum; k++ {
			term *= z * z / (4 * k * (nu + k))
			sum += term
		}
		logGamma, _ := math.Lgamma(nu + 1)
		return nu*math.Log(z/2) - logGamma - z + math.Log(sum)
	}
	// Debye's uniform expansion (DLMF 10.41), whose next term is under 1e-12.
	q := nu * nu / (s * s)
	u1 := (3 - 5*q) / 24
	u2 := (81 + q*(-462+q*385)) / 1152
	u3 := (30375 + q*(-369603+q*(765765-q*425425))) / 414720
	u4 := (4465125 + q*(-94121676+q*(349922430+q*(-446185740+q*185910725)))) / 39813120
	return nu*nu/(s+z) - nu*math.Asinh(nu/z) - math.Log(2*math.Pi*s)/2 + math.Log1p((u1+(u2+(u3+u4/s)/s)/s)/s)
}

// logPoisson returns ln(e^-mean·mean^k/Γ(k+1)) for real k ≥ 0. For large k it
// uses Stirling's series, in a form whose large terms cancel by algebra.
func logPoisson(k, mean float64) float64 {
	switch {
	case k == 0:
		return -mean
	case k < 100 || mean == 0:
		logGamma, _ := math.Lgamma(k + 1)
		return k*math.Log(mean) - mean - logGamma
	}
	stirling := (1.0/12 - (1.0/360-1/(1260*k*k))/(k*k)) / k
	return k - mean - k*math.Log1p((k-mean)/mean) - math.Log(2*math.Pi*k)/2 - stirling
}
