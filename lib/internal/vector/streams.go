package vector

import (
	"math"
	"math/bits"
	"slices"
)

// MaxNormal bounds the size of a normal draw: √(-2·ln 2⁻⁵²) is 8.49. The
// normal distribution has 2e-17 of its mass beyond.
const MaxNormal = 8.5

// Streams is one SFC64 generator for each lane. The assembly knows this layout.
type Streams struct {
	a, b, c [Lanes]uint64
	counter uint64
}

// Seed starts lane i on the stream numbered first+i of the seed.
func (s *Streams) Seed(seed, first uint64) {
	for i := range Lanes {
		s.a[i], s.b[i] = Key(seed, first+uint64(i))
		s.c[i] = splitMix(s.a[i] + s.b[i])
	}
	s.counter = 1
}

// Key hashes a seed and a stream's number to 128 bits. No two pairs share a key.
func Key(seed, stream uint64) (uint64, uint64) {
	a := splitMix(splitMix(seed) + stream*goldenGamma)
	return a, splitMix(a + seed)
}

const goldenGamma = 0x9e3779b97f4a7c15

// splitMix is SplitMix64's output function, a bijection.
func splitMix(x uint64) uint64 {
	x += goldenGamma
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Normals fills rows with each lane's next standard normal draws, by the
// Box-Muller transform. The draws come in twos, so len(rows) must be even.
func (s *Streams) Normals(rows []Row) {
	if len(rows)%2 != 0 {
		panic("vector: odd number of rows")
	}
	if !accelerated {
		s.normalsPortable(rows)
		return
	}
	for chunk := range slices.Chunk(rows, maxKernelRows) {
		if wide {
			normalsAVX512(s, &chunk[0], len(chunk)/2)
		} else {
			normalsAVX2(s, &chunk[0], len(chunk)/2)
		}
	}
}

// maxKernelRows is what the AVX2 kernel's scratch space on the stack has room for.
const maxKernelRows = 64

func (s *Streams) normalsPortable(rows []Row) {
	for ; len(rows) > 0; rows = rows[2:] {
		for i := range Lanes {
			radiusBits, angleBits := s.next(i, s.counter), s.next(i, s.counter+1)
			radius := math.Sqrt(-2 * math.Log(2-oneToTwo(radiusBits)))
			// The angle covers half of the circle, and its top bit picks the half.
			radius = math.Float64frombits(math.Float64bits(radius) ^ angleBits&(1<<63))
			// Half of the angle's size lies in one octant, where Sincos has no branch to guess.
			half := math.Pi / 2 * (oneToTwo(angleBits) - 1.5)
			sin, cos := math.Sincos(math.Abs(half))
			rows[0][i], rows[1][i] = radius*math.Copysign(2*sin*cos, half), radius*(1-2*sin*sin)
		}
		s.counter += 2
	}
}

func (s *Streams) next(lane int, counter uint64) uint64 {
	a, b, c := s.a[lane], s.b[lane], s.c[lane]
	out := a + b + counter
	s.a[lane], s.b[lane], s.c[lane] = b^b>>11, c+c<<3, bits.RotateLeft64(c, 24)+out
	return out
}

// oneToTwo maps the low 52 bits of x to [1, 2).
func oneToTwo(x uint64) float64 { return math.Float64frombits(x&(1<<52-1) | 1023<<52) }
