package option_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/option"
)

var (
	studyCall     = option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
	studyCompound = option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: studyCall}
	studyMarket   = option.Market{Spot: 83, Rate: 0.05, Vol: 0.3}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// failure returns the text of a call's error.
func failure[T any](_ T, err error) string { return fmt.Sprint(err) }

func matches(t *testing.T, got any, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(fmt.Sprint(got)) {
		t.Errorf("%q does not match %q", got, pattern)
	}
}

func near(t *testing.T, what any, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol) {
		t.Fatalf("%v: got %.16g, want %.16g ± %g", what, got, want, tol)
	}
}

// readRows returns the rows of a file, with call and put as numbers and spaces between fields.
func readRows(name string) []string {
	rows := strings.Fields(string(must(os.ReadFile("testdata/" + name))))[1:]
	for i := range rows {
		rows[i] = strings.NewReplacer("call", "0", "put", "1", ",", " ").Replace(rows[i])
	}
	return rows
}

func randomCase(r *rand.Rand) (option.Compound, option.Market) {
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	c := option.Compound{Kind: option.Kind(r.IntN(2)), Strike: math.Exp(between(-2, 4.8)), Expiry: between(0.05, 2)}
	c.Underlying = option.European{Kind: option.Kind(r.IntN(2)), Strike: between(60, 150), Expiry: c.Expiry + math.Exp(between(-5, 1))}
	return c, option.Market{Spot: 100, Rate: between(-0.02, 0.1), Dividend: between(0, 0.08), Vol: between(0.05, 0.9)}
}
