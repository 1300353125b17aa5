package prelude

import "cmp"

func CmpLess[T cmp.Ordered](x, y T) bool { return CmpCompare(x, y) < 0 }

// CmpCompare puts NaN before every number. Only NaN differs from its copy.
func CmpCompare[T cmp.Ordered](x, y T) int {
	switch sameX, sameY := x, y; {
	case x < y || x != sameX && y == sameY:
		return -1
	case x > y || x == sameX && y != sameY:
		return 1
	}
	return 0
}

func CmpOr[T comparable](values ...T) (first T) {
	for i := range values {
		if values[i] != first {
			return values[i]
		}
	}
	return first
}
