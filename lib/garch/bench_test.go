package garch

import "testing"

func benchmarkFit(b *testing.B, returns []float64, spec Spec) {
	b.ReportAllocs()
	var fit Result
	for b.Loop() {
		fit = must(Fit(returns, spec))
	}
	if !fit.Converged {
		b.Fatal(fit.Warnings)
	}
	b.ReportMetric(float64(fit.Iterations), "iterations")
}

// long returns 5,000 returns with t errors, which testdata/oracle.py can draw too.
func long(kind Kind, alpha, beta float64) []float64 {
	return seeded{"seed": 1, "kind": float64(kind), "n": 5000, "mu": 0.03, "alpha": alpha, "gamma": 0.08, "beta": beta, "nu": 7}.draw()
}

func BenchmarkFitDEM2GBP(b *testing.B) { benchmarkFit(b, fx(), Spec{}) }

func BenchmarkFitGJRStudentT(b *testing.B) {
	benchmarkFit(b, long(GJR, 0.04, 0.89), Spec{Kind: GJR, Dist: StudentT})
}

func BenchmarkFitEGARCHStudentT(b *testing.B) {
	benchmarkFit(b, long(EGARCH, 0.15, 0.97), Spec{Kind: EGARCH, Dist: StudentT})
}
