package prelude

import "iter"

func MapsAll[M ~map[K]V, K comparable, V any](m M) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for key, value := range m {
			if more := yield(key, value); !more {
				break
			}
		}
	}
}

func MapsKeys[M ~map[K]V, K comparable, V any](m M) iter.Seq[K] {
	return func(yield func(K) bool) { MapsAll(m)(func(key K, _ V) bool { return yield(key) }) }
}

func MapsValues[M ~map[K]V, K comparable, V any](m M) iter.Seq[V] {
	return func(yield func(V) bool) { MapsAll(m)(func(_ K, value V) bool { return yield(value) }) }
}

func MapsInsert[M ~map[K]V, K comparable, V any](m M, seq iter.Seq2[K, V]) {
	for key, value := range seq {
		m[key] = value
	}
}

func MapsCollect[K comparable, V any](seq iter.Seq2[K, V]) map[K]V {
	collected := map[K]V{}
	MapsInsert(collected, seq)
	return collected
}

func MapsCopy[M1 ~map[K]V, M2 ~map[K]V, K comparable, V any](to M1, from M2) {
	MapsInsert(to, MapsAll(from))
}

func MapsClone[M ~map[K]V, K comparable, V any](m M) (clone M) {
	if m != nil {
		clone = MapsCollect(MapsAll(m))
	}
	return clone
}

func MapsDeleteFunc[M ~map[K]V, K comparable, V any](m M, unwanted func(K, V) bool) {
	for key, value := range m {
		if unwanted(key, value) {
			delete(m, key)
		}
	}
}

func MapsEqual[M1, M2 ~map[K]V, K, V comparable](a M1, b M2) bool {
	return MapsEqualFunc(a, b, func(x, y V) bool { return x == y })
}

func MapsEqualFunc[M1 ~map[K]V1, M2 ~map[K]V2, K comparable, V1, V2 any](a M1, b M2, equal func(V1, V2) bool) bool {
	same := len(a) == len(b)
	for key, x := range a {
		y, present := b[key]
		if same = same && present && equal(x, y); !same {
			break
		}
	}
	return same
}
