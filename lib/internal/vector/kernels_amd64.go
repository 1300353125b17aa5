//go:build !purego

package vector

import "golang.org/x/sys/cpu"

var (
	// GODEBUG=cpu.avx2=off selects the portable code.
	accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	// GODEBUG=cpu.avx512f=off selects AVX2.
	wide = accelerated && cpu.X86.HasAVX512F
)

//go:noescape
func expAVX2(dst, src *Row)

//go:noescape
func normalsAVX2(s *Streams, rows *Row, twos int)

//go:noescape
func growAVX2(p *Pairs, draws *Row, steps int, taylor *float64, twos int)

//go:noescape
func normalsAVX512(s *Streams, rows *Row, twos int)

//go:noescape
func growAVX512(p *Pairs, draws *Row, steps int, taylor *float64, twos int)
