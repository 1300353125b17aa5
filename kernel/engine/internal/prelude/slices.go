package prelude

import (
	"cmp"
	"iter"
	"math"
	"sort"
)

// Iterators.

func SlicesAll[S ~[]E, E any](s S) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := 0; i < len(s) && yield(i, s[i]); {
			i++
		}
	}
}

func SlicesBackward[S ~[]E, E any](s S) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := len(s) - 1; i >= 0 && yield(i, s[i]); {
			i--
		}
	}
}

func SlicesValues[S ~[]E, E any](s S) iter.Seq[E] {
	return func(yield func(E) bool) {
		for i := 0; i < len(s) && yield(s[i]); {
			i++
		}
	}
}

func SlicesChunk[S ~[]E, E any](s S, n int) iter.Seq[S] {
	if n <= 0 {
		panic("cannot be less than 1")
	}
	return func(yield func(S) bool) {
		for rest := s; len(rest) > 0; {
			size := min(n, len(rest))
			if !yield(rest[:size:size]) {
				break
			}
			rest = rest[size:]
		}
	}
}

func SlicesAppendSeq[S ~[]E, E any](s S, seq iter.Seq[E]) S {
	for element := range seq {
		s = append(s, element)
	}
	return s
}

func SlicesCollect[E any](seq iter.Seq[E]) []E { return SlicesAppendSeq[[]E](nil, seq) }

// Order. Package sort has the same algorithms, so equal elements end up in the same places.

func SlicesSort[S ~[]E, E cmp.Ordered](s S) {
	sort.Slice(s, func(i, j int) bool { return cmp.Compare(s[i], s[j]) < 0 })
}

func SlicesSortFunc[S ~[]E, E any](s S, compare func(a, b E) int) {
	sort.Slice(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
}

func SlicesSortStableFunc[S ~[]E, E any](s S, compare func(a, b E) int) {
	sort.SliceStable(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
}

func SlicesSorted[E cmp.Ordered](seq iter.Seq[E]) []E { return SlicesSortedFunc(seq, cmp.Compare[E]) }

func SlicesSortedFunc[E any](seq iter.Seq[E], compare func(E, E) int) (sorted []E) {
	sorted = SlicesCollect(seq)
	SlicesSortFunc(sorted, compare)
	return sorted
}

func SlicesSortedStableFunc[E any](seq iter.Seq[E], compare func(E, E) int) (sorted []E) {
	sorted = SlicesCollect(seq)
	SlicesSortStableFunc(sorted, compare)
	return sorted
}

func SlicesIsSorted[S ~[]E, E cmp.Ordered](s S) bool { return SlicesIsSortedFunc(s, cmp.Compare[E]) }

func SlicesIsSortedFunc[S ~[]E, E any](s S, compare func(a, b E) int) bool {
	return sort.SliceIsSorted(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
}

func SlicesBinarySearch[S ~[]E, E cmp.Ordered](s S, target E) (int, bool) {
	return SlicesBinarySearchFunc(s, target, cmp.Compare[E])
}

func SlicesBinarySearchFunc[S ~[]E, E, T any](s S, target T, compare func(E, T) int) (int, bool) {
	at := sort.Search(len(s), func(i int) bool { return compare(s[i], target) >= 0 })
	return at, at < len(s) && compare(s[at], target) == 0
}

func fold[E any](name string, s []E, pick func(best, next E) E) E {
	if len(s) == 0 {
		panic("slices." + name + ": empty list")
	}
	best := s[0]
	for _, next := range s[1:] {
		best = pick(best, next)
	}
	return best
}

func SlicesMin[S ~[]E, E cmp.Ordered](s S) E {
	return fold("Min", s, func(a, b E) E { return min(a, b) })
}

func SlicesMax[S ~[]E, E cmp.Ordered](s S) E {
	return fold("Max", s, func(a, b E) E { return max(a, b) })
}

func extreme[E any](name string, s []E, sign int, compare func(a, b E) int) E {
	return fold(name, s, func(best, next E) E {
		if cmp.Compare(compare(next, best), 0) == sign {
			return next
		}
		return best
	})
}

func SlicesMinFunc[S ~[]E, E any](s S, compare func(a, b E) int) E {
	return extreme("MinFunc", s, -1, compare)
}

func SlicesMaxFunc[S ~[]E, E any](s S, compare func(a, b E) int) E {
	return extreme("MaxFunc", s, 1, compare)
}

// Searches and comparisons.

func SlicesIndexFunc[S ~[]E, E any](s S, wanted func(E) bool) int {
	for i, element := range s {
		if wanted(element) {
			return i
		}
	}
	return -1
}

func SlicesIndex[S ~[]E, E comparable](s S, wanted E) int {
	return SlicesIndexFunc(s, func(element E) bool { return element == wanted })
}

func SlicesContains[S ~[]E, E comparable](s S, wanted E) bool { return SlicesIndex(s, wanted) != -1 }

func SlicesContainsFunc[S ~[]E, E any](s S, wanted func(E) bool) bool {
	return SlicesIndexFunc(s, wanted) != -1
}

func SlicesEqual[S ~[]E, E comparable](a, b S) bool {
	return SlicesEqualFunc(a, b, func(x, y E) bool { return x == y })
}

func SlicesEqualFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](a S1, b S2, equal func(E1, E2) bool) bool {
	same := len(a) == len(b)
	for i := 0; same && i < len(a); i++ {
		same = equal(a[i], b[i])
	}
	return same
}

func SlicesCompare[S ~[]E, E cmp.Ordered](a, b S) int { return SlicesCompareFunc(a, b, cmp.Compare[E]) }

func SlicesCompareFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](a S1, b S2, compare func(E1, E2) int) int {
	for i := range min(len(a), len(b)) {
		if order := compare(a[i], b[i]); order != 0 {
			return order
		}
	}
	return cmp.Compare(len(a), len(b))
}

// Changes. Those that shorten a slice zero what is left beyond its end.

func SlicesClip[S ~[]E, E any](s S) S { return s[0:len(s):len(s)] }

func SlicesClone[S ~[]E, E any](s S) (clone S) {
	if s != nil {
		clone = append(S{}, s...)
	}
	return clone
}

func SlicesGrow[S ~[]E, E any](s S, n int) S {
	if n < 0 {
		panic("cannot be negative")
	}
	if lacking := len(s) + n - cap(s); lacking > 0 {
		return append(s[:cap(s)], make(S, lacking)...)[:len(s)]
	}
	return s
}

func SlicesConcat[S ~[]E, E any](parts ...S) (whole S) {
	total := 0
	for _, part := range parts {
		total += len(part)
	}
	whole = SlicesGrow(whole, total)
	for _, part := range parts {
		whole = append(whole, part...)
	}
	return whole
}

func SlicesRepeat[S ~[]E, E any](s S, count int) S {
	switch {
	case count < 0:
		panic("cannot be negative")
	case count > 0 && len(s) > math.MaxInt/count:
		panic("the result of (len(x) * count) overflows")
	}
	repeated := make(S, len(s)*count)
	for done := copy(repeated, s); done < len(repeated); done *= 2 {
		copy(repeated[done:], repeated[:done])
	}
	return repeated
}

func SlicesReverse[S ~[]E, E any](s S) {
	for i := range len(s) / 2 {
		mirror := len(s) - 1 - i
		s[i], s[mirror] = s[mirror], s[i]
	}
}

func SlicesReplace[S ~[]E, E any](s S, i, j int, with ...E) S {
	removed, tail := s[i:j], s[j:]
	length := len(s) - len(removed) + len(with)
	if length > cap(s) {
		grown := append(s[:i], make(S, length-i)...)
		copy(grown[i+copy(grown[i:], with):], tail)
		return grown
	}
	with = SlicesClone(with) // it may lie inside s
	result := s[:length]
	copy(result[i+len(with):], tail)
	copy(result[i:], with)
	if length < len(s) {
		clear(s[length:])
	}
	return result
}

func SlicesInsert[S ~[]E, E any](s S, i int, added ...E) S {
	_ = s[i:]
	return SlicesReplace(s, i, i, added...)
}

func SlicesDelete[S ~[]E, E any](s S, i, j int) S {
	_ = s[i:j:len(s)]
	return SlicesReplace(s, i, j)
}

func SlicesDeleteFunc[S ~[]E, E any](s S, unwanted func(E) bool) S {
	kept := 0
	for _, element := range s {
		if !unwanted(element) {
			s[kept] = element
			kept++
		}
	}
	clear(s[kept:])
	return s[:kept]
}

func SlicesCompact[S ~[]E, E comparable](s S) S {
	return SlicesCompactFunc(s, func(a, b E) bool { return a == b })
}

func SlicesCompactFunc[S ~[]E, E any](s S, equal func(E, E) bool) S {
	var previous E
	started := false
	return SlicesDeleteFunc(s, func(element E) bool {
		repeated := started && equal(element, previous)
		previous, started = element, true
		return repeated
	})
}
