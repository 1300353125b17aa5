// Package vector does the arithmetic of simulation across many paths at once:
// random numbers, the normal transform and exp. It runs generated assembly for
// AVX-512 or for AVX2 with FMA, which give the same bits, and portable Go
// elsewhere or under the build tag purego. All draw the same random bits, and the
// portable results differ by rounding alone. No lane's result depends on another.
package vector

import "math"

//go:generate go run -C gen . -out ../kernels_amd64.s -pkg vector

// Lanes is the number of paths that advance together.
const Lanes = 16

// A Row holds one number for each lane.
type Row [Lanes]float64

// Exp sets dst to e^src, lane by lane.
func Exp(dst, src *Row) {
	if accelerated {
		expAVX2(dst, src)
		return
	}
	expPortable(dst, src)
}

func expPortable(dst, src *Row) {
	for i, x := range src {
		dst[i] = math.Exp(x)
	}
}
