//go:build !amd64 || purego

package vector

var accelerated, wide = false, false

func expAVX2(_, _ *Row)                           { panic("unreachable") }
func normalsAVX2(*Streams, *Row, int)             { panic("unreachable") }
func growAVX2(*Pairs, *Row, int, *float64, int)   { panic("unreachable") }
func normalsAVX512(*Streams, *Row, int)           { panic("unreachable") }
func growAVX512(*Pairs, *Row, int, *float64, int) { panic("unreachable") }
