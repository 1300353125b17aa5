//go:build !purego

package vector

import "golang.org/x/sys/cpu"

// GODEBUG=cpu.avx2=off selects the portable code.
var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func expAVX2(dst, src *Row)

//go:noescape
func normalsAVX2(s *Streams, rows *Row, twos int)

//go:noescape
func growAVX2(p *Pairs, draws *Row, steps int, taylor *float64, twos int)
