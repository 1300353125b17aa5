package vector

import (
	"math"
	"slices"
	"testing"
)

// The values are those of NumPy's SFC64 with its state set to 1, 2, 3, 1.
func TestGeneratorIsSFC64(t *testing.T) {
	var s Streams
	s.a[0], s.b[0], s.c[0] = 1, 2, 3
	want := map[uint64]uint64{1: 4, 10: 13049539967096157124, 1000: 13040020703513267202}
	for n := uint64(1); n <= 1000; n++ {
		if got := s.next(0, n); want[n] != 0 && got != want[n] {
			t.Errorf("output %d is %d, want %d", n, got, want[n])
		}
	}
}

func needAssembly(t *testing.T) {
	if !accelerated {
		t.Skip("no AVX2 and FMA")
	}
}

func compareNormals(t *testing.T, s Streams, n int) []Row {
	t.Helper()
	portable, got, want := s, make([]Row, n), make([]Row, n)
	s.Normals(got)
	portable.normalsPortable(want)
	if s != portable {
		t.Fatal("the generators' states differ")
	}
	for i := range got {
		for lane := range Lanes {
			if !(math.Abs(got[i][lane]-want[i][lane]) < 1e-14) {
				t.Fatalf("row %d, lane %d: assembly %v, portable %v", i, lane, got[i][lane], want[i][lane])
			}
		}
	}
	return got
}

func TestNormalsAgreeOnBothPaths(t *testing.T) {
	needAssembly(t)
	var s Streams
	s.Seed(1, 0)
	compareNormals(t, s, 20_000)
}

// No sample reaches the far tail, so this sets the state to draw u = 2^-k and its neighbour.
func TestRadiusInTheFarTail(t *testing.T) {
	t.Run("chosen", radiusInTheFarTail)
	if wide {
		wide = false
		defer func() { wide = true }()
		t.Run("AVX2", radiusInTheFarTail)
	}
}

func radiusInTheFarTail(t *testing.T) {
	var s Streams
	for k := range 53 {
		s.Seed(uint64(k), 0)
		for lane := range Lanes {
			s.a[lane] = 1<<52 - 1<<(52-k) + uint64(lane%2*min(1, 52-k)) - s.b[lane] - s.counter
		}
		rows := compareNormals(t, s, 2)
		got, want := math.Hypot(rows[0][0], rows[1][0]), math.Sqrt(2*float64(k)*math.Ln2)
		if !(math.Abs(got-want) < 1e-14 && got < MaxNormal) {
			t.Errorf("u = 2^-%d: radius %v, want %v", k, got, want)
		}
	}
}

func TestNormalsFollowTheDistribution(t *testing.T) {
	for name, fill := range map[string]func(*Streams, []Row){"chosen": (*Streams).Normals, "portable": (*Streams).normalsPortable} {
		const blocks, steps, bins = 40_000, 8, 38 // bins of 0.25; the outer ones lie beyond ±4.5
		var counts [bins]float64
		var products [4]float64
		var s Streams
		rows := make([]Row, steps)
		for block := range blocks {
			s.Seed(7, uint64(block*Lanes))
			fill(&s, rows)
			for i := range rows {
				for lane, z := range &rows[i] {
					counts[max(0, min(bins-1, int(math.Floor(4*z))+bins/2))]++
					next, beside := rows[(i+1)%steps][lane], rows[i][(lane+1)%Lanes]
					products[0] += z * next
					products[1] += z * beside
					products[2] += (z*z - 1) * (next*next - 1) / 2
					products[3] += (z*z - 1) * (beside*beside - 1) / 2
				}
			}
		}
		n, below, chiSquare := float64(blocks*steps*Lanes), 0.0, 0.0
		for i, count := range counts {
			cdf := 1.0
			if i < bins-1 {
				cdf = math.Erfc(-float64(i+1-bins/2)/4/math.Sqrt2) / 2
			}
			want := n * (cdf - below)
			deviation := (count - want) / math.Sqrt(want)
			if math.Abs(deviation) > 4 {
				t.Errorf("%s: bin %d holds %v, want %.1f", name, i, count, want)
			}
			below, chiSquare = cdf, chiSquare+deviation*deviation
		}
		if chiSquare > 69.3 { // the 99.9% point for 37 degrees of freedom
			t.Errorf("%s: χ² = %v", name, chiSquare)
		}
		for i, sum := range products {
			if math.Abs(sum) > 4*math.Sqrt(n) {
				t.Errorf("%s: correlation %d is %v", name, i, sum/n)
			}
		}
	}
}

func TestAStreamIsTheSameInAnyLane(t *testing.T) {
	var a, b Streams
	a.Seed(3, 0)
	b.Seed(3, 5)
	rowsA, rowsB := make([]Row, 10), make([]Row, 10)
	a.Normals(rowsA)
	b.Normals(rowsB[:4])
	b.Normals(rowsB[4:])
	for i := range rowsA {
		if !slices.Equal(rowsA[i][5:], rowsB[i][:Lanes-5]) {
			t.Fatalf("row %d differs", i)
		}
	}
}

func TestExpAgreesOnBothPaths(t *testing.T) {
	needAssembly(t)
	inputs := []Row{{0, 1, -1, 1e-300, 709.4, 709.8, 1e300, -708.5, -740, -745.1, -746, -1e300, math.Inf(1), math.Inf(-1), math.NaN()}}
	for x := -700.0; x < 700; x += 0.37 {
		var r Row
		for i := range r {
			r[i] = x / float64(1+i*i)
		}
		inputs = append(inputs, r)
	}
	for _, x := range inputs {
		var got, want Row
		Exp(&got, &x)
		expPortable(&want, &x)
		for i, w := range want {
			same := got[i] == w || math.IsNaN(got[i]) && math.IsNaN(w)
			if !same && (math.IsInf(w, 0) || !(math.Abs(got[i]-w) <= 7e-16*w+5e-324)) {
				t.Errorf("exp(%v) = %v, want %v", x[i], got[i], w)
			}
		}
	}
}

func startedPairs() (p Pairs) {
	for i := range Lanes {
		p.Value[0][i], p.Value[1][i] = 1, 1
	}
	return p
}

func TestGrowthFollowsTheExactSolution(t *testing.T) {
	var s Streams
	s.Seed(2, 0)
	draws := make([]Row, 252)
	s.Normals(draws)
	draws[9][0], draws[9][1] = MaxNormal, -MaxNormal
	const drift = 1e-4
	for _, scale := range []float64{0, 1e-9, 0.0157, 0.07, maxTaylorScale, 0.31, 2} {
		g := NewGrowth(drift, scale)
		ways := map[string]func(*Pairs, []Row){"chosen": g.Apply, "by exp": g.applyByExp}
		if g.taylor != nil {
			ways["portable"] = g.applyPortable
		}
		for name, apply := range ways {
			p := startedPairs()
			apply(&p, draws)
			for walk, sign := range []float64{1, -1} {
				for lane := range Lanes {
					var w, value, sum float64
					for i := range draws {
						w += draws[i][lane]
						value = math.Exp(drift*float64(i+1) + sign*scale*w)
						sum += value
					}
					if !(math.Abs(p.Value[walk][lane]/value-1) < 1e-12 && math.Abs(p.Sum[walk][lane]/sum-1) < 1e-12) {
						t.Fatalf("%s, scale %v: got %v and %v, want %v and %v", name, scale, p.Value[walk][lane], p.Sum[walk][lane], value, sum)
					}
				}
			}
		}
	}
}

// The lengths reach each way into and out of the AVX-512 kernel's loop.
func TestAVX512GivesTheBitsOfAVX2(t *testing.T) {
	if !wide {
		t.Skip("no AVX-512")
	}
	defer func() { wide = true }()
	type outcome struct {
		streams Streams
		pairs   Pairs
	}
	for _, n := range []int{0, 2, 4, 6, 8, 64, 66, 20_000} {
		for _, scale := range []float64{0, 0.0157, maxTaylorScale} {
			var got [2]outcome
			var rows [2][]Row
			for i := range got {
				wide, rows[i], got[i].pairs = i == 0, make([]Row, n+2), startedPairs()
				got[i].streams.Seed(uint64(n), 0)
				got[i].streams.Normals(rows[i][1 : n+1]) // the rows at both ends must stay 0
				NewGrowth(1e-4, scale).Apply(&got[i].pairs, rows[i][1:min(n, 253)+1])
			}
			if got[0] != got[1] || !slices.Equal(rows[0], rows[1]) {
				t.Errorf("%d rows at scale %v differ", n, scale)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	var s Streams
	s.Seed(1, 0)
	rows, growth := make([]Row, 64), NewGrowth(0, 0.0157)
	s.Normals(rows)
	var out Row
	run := func(name string, f func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(rows)*Lanes), "ns/lane")
		})
	}
	run("Normals", func() { s.Normals(rows) })
	run("NormalsPortable", func() { s.normalsPortable(rows) })
	run("Growth", func() { p := startedPairs(); growth.Apply(&p, rows) })
	run("Exp", func() {
		for i := range rows {
			Exp(&out, &rows[i])
		}
	})
}
