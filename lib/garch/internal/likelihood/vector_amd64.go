//go:build !purego

package likelihood

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// addProductHead does addProduct for the first whole groups of four, and returns
// how many values that is. The slices have one length.
func addProductHead(dst []float64, c float64, a, b []float64) int {
	n := len(dst) &^ 3
	if !hasAVX2 || n == 0 {
		return 0
	}
	addProductAVX2(&dst[0], &a[0], &b[0], c, n)
	return n
}

// weightedSumsHead is the like for weightedSums.
func weightedSumsHead(a, b []float64, columns *[4][]float64) (sums [4]float64, n int) {
	if n = len(a) &^ 3; !hasAVX2 || n == 0 {
		return sums, 0
	}
	weightedSumsAVX2(&sums, &a[0], &b[0], columns, n)
	return sums, n
}

func (s *sweep) run() (out sweepSums) {
	if !hasAVX2 || len(s.returns) == 0 {
		return s.runPortable()
	}
	sweepAVX2(s, &out, &[2][4]float64{{s.news}, {1: 1}})
	return out
}

//go:noescape
func addProductAVX2(dst, a, b *float64, c float64, n int)

//go:noescape
func weightedSumsAVX2(sums *[4]float64, a, b *float64, columns *[4][]float64, n int)

// constants holds (news, 0, 0, 0) and (0, 1, 0, 0).
//
//go:noescape
func sweepAVX2(s *sweep, out *sweepSums, constants *[2][4]float64)
