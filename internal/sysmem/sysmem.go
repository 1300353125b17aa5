// Package sysmem tells how much memory the machine has.
package sysmem

// assumed stands in where the system does not answer.
const assumed = 8 << 30

// Total returns the machine's physical memory in bytes, or the limit of the
// process's control group on Linux if that is lower. It is never zero: where
// the system does not say, it is 8 GiB.
func Total() uint64 {
	if bytes := total(); bytes > 0 {
		return bytes
	}
	return assumed
}
