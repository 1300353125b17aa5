//go:build !amd64 || purego

package likelihood

func addProductHead([]float64, float64, []float64, []float64) int { return 0 }

func weightedSumsHead(_, _ []float64, _ *[4][]float64) (sums [4]float64, n int) { return sums, 0 }

func (s *sweep) run() sweepSums { return s.runPortable() }
