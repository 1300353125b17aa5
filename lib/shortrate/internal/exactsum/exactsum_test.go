package exactsum

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSumIsExactInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	terms, want := make([]float64, 500), new(big.Rat)
	for i := range terms {
		terms[i] = math.Ldexp(random.NormFloat64(), random.IntN(200)-100)
		x := new(big.Rat).SetFloat64(terms[i])
		want.Add(want, x).Add(want, x.Mul(x, x))
	}
	var sums [2]Sum
	for i, size := range []int{1, 16} {
		for group := range slices.Chunk(terms, size) {
			sums[i].Add(group...)
			sums[i].AddSquares(group...)
		}
		slices.Sort(terms)
	}
	if a, b := sums[0].Canonical(), sums[1].Canonical(); a.Rat().Cmp(want) != 0 || !slices.Equal(a, b) {
		t.Errorf("got %v and %v, want %v", a, b, want.FloatString(20))
	}
}
