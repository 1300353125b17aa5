package normal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/quantcell/quantcell/lib/internal/vector"
)

// BivariateCDF returns P(X ≤ a, Y ≤ b) for standard normal X and Y with
// correlation rho, to an absolute error under 1e-14. The limits may be
// infinite and rho may be ±1; it returns NaN if |rho| > 1.
//
// It integrates Plackett's identity, by which the derivative in rho is the
// joint density at (a, b), from the nearest correlation of -1, 0 and 1.
//
//	normal.BivariateCDF(0.5, -0.2, 0.6)
func BivariateCDF(a, b, rho float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) || !(math.Abs(rho) <= 1) {
		return math.NaN()
	}
	pa, pb := CDF(a), CDF(b)
	upper := min(pa, pb) // the value at rho = 1
	switch {
	case math.Abs(a) > underflow || math.Abs(b) > underflow:
		return upper
	case rho > strongCorrelation:
		return max(0, upper-towardOne(a, b, rho))
	case rho < -strongCorrelation:
		atMinusOne := max(0, upper-Survival(max(a, b)))
		return min(upper, atMinusOne+towardOne(a, -b, -rho))
	}
	return max(0, min(upper, pa*pb+fromZero(a, b, rho)))
}

// strongCorrelation is where the integral from ±1 takes over from that from 0.
const strongCorrelation = 0.925

// A node is a point of a Gauss-Legendre rule on [0, 1].
type node struct{ x, weight float64 }

// rules holds the fewest points that reach rounding error up to each |rho|.
var rules = [...]struct {
	maxRho float64
	nodes  []node
}{
	{0.25, legendre(6)},
	{0.45, legendre(8)},
	{0.65, legendre(10)},
	{0.75, legendre(12)},
	{0.85, legendre(15)},
	{1, legendre(20)},
}

func legendre(n int) []node {
	nodes := make([]node, n)
	for i := range nodes {
		nodes[i].x, nodes[i].weight = quad.Legendre{}.FixedLocationSingle(n, i, 0, 1)
	}
	return nodes
}

func nodesFor(rho float64) []node {
	i := 0
	for math.Abs(rho) > rules[i].maxRho {
		i++
	}
	return rules[i].nodes
}

// fromZero integrates the joint density at (a, b) over correlations r from 0
// to rho. The substitution r = 2t/(1+t²) removes the density's square root
// and, unlike the usual r = sin θ, costs no sine at each node.
func fromZero(a, b, rho float64) float64 {
	end := rho / (1 + math.Sqrt(1-rho*rho))
	product, meanSquare := 2*a*b, (a*a+b*b)/2
	sum := 0.0
	for nodes := range slices.Chunk(nodesFor(rho), vector.Lanes) {
		// The exponentials are most of the cost, so they are taken together.
		var weights, exponents, powers vector.Row
		for i, n := range nodes {
			t := end * n.x
			plus, minus := 1+t*t, 1-t*t
			inverse := 1 / (plus * minus * minus) // one division serves both
			weights[i] = n.weight * minus * minus * inverse
			exponents[i] = (product*t - meanSquare*plus) * plus * plus * inverse
		}
		vector.Exp(&powers, &exponents)
		for i := range nodes {
			sum += weights[i] * powers[i]
		}
	}
	return sum * end / math.Pi
}

// towardOne integrates the joint density at (a, b) over correlations r from
// rho to 1. With x = √(1-r²) the integrand is exp(-(a-b)²/2x²)·g(x), where
// g(x) = exp(-ab/(1+r))/r. The first factor is too sharp for quadrature, so, as
// Drezner, Wesolowsky and Genz do, it is integrated exactly against the series
// g ≈ exp(-ab/2)·(1 + c1·x² + c2·x⁴), and only the remainder numerically.
func towardOne(a, b, rho float64) float64 {
	endSq := (1 - rho) * (1 + rho)
	ab, gap := a*b, math.Abs(a-b)
	gapSq := gap * gap
	exponent := -(gapSq/endSq + ab) / 2
	if endSq == 0 || exponent < -700 || ab < -200 {
		return 0
	}
	end := math.Sqrt(endSq)
	c1 := (4 - ab) / 8
	c2 := c1 * (12 - ab) / 16

	// mk is ∫ x^k·exp(-gap²/2x² - ab/2) dx over [0, end], by parts.
	edge := end * math.Exp(exponent)
	m0 := edge - gap*math.Exp(-ab/2)*Survival(gap/end)/invSqrt2Pi
	m2 := (edge*endSq - gapSq*m0) / 3
	m4 := (edge*endSq*endSq - gapSq*m2) / 5

	remainder := 0.0
	for _, n := range nodesFor(rho) {
		xSq := endSq * n.x * n.x
		r := math.Sqrt(1 - xSq)
		exact := math.Exp(-ab*xSq/(2*(1+r)*(1+r))) / r
		remainder += n.weight * math.Exp(-(gapSq/xSq+ab)/2) * (exact - 1 - xSq*(c1+c2*xSq))
	}
	return max(0, m0+c1*m2+c2*m4+end*remainder) / (2 * math.Pi)
}
