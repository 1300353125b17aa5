//go:build !purego

package likelihood

import "testing"

func TestDerivativesWithoutAVX2(t *testing.T) {
	defer func(had bool) { hasAVX2 = had }(hasAVX2)
	hasAVX2 = false
	TestDerivativesMatchFiniteDifferences(t)
}
