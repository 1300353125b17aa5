package prelude

import "iter"

func pull(seq func(func(any, any) bool)) (func() (any, any, bool), func()) { return iter.Pull2(seq) }

func IterPull[V any](seq iter.Seq[V]) (func() (V, bool), func()) {
	next, stop := IterPull2(func(yield func(bool, V) bool) {
		seq(func(v V) bool { return yield(true, v) })
	})
	return func() (V, bool) {
		_, v, ok := next()
		return v, ok
	}, stop
}

// IterPull2 passes pointers, since a K or V may be a nil interface.
func IterPull2[K, V any](seq iter.Seq2[K, V]) (func() (K, V, bool), func()) {
	next, stop := pull(func(yield func(any, any) bool) {
		seq(func(k K, v V) bool { return yield(&k, &v) })
	})
	return func() (k K, v V, ok bool) {
		if keyPointer, valuePointer, more := next(); more {
			return *keyPointer.(*K), *valuePointer.(*V), true
		}
		return k, v, false
	}, stop
}
