package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
)

// tenLines does next to no work, so its time is that of checking and lowering it.
const tenLines = `type Bond struct{ Face, Rate float64 }
func (b Bond) Coupon() float64 { return b.Face * b.Rate }
func discount(r, t float64) float64 { return math.Exp(-r * t) }
bond := Bond{1000, 0.04}
value := bond.Face * discount(0.05, 3)
for year := 1; year <= 3; year++ {
	value += bond.Coupon() * discount(0.05, float64(year))
}
label := fmt.Sprintf("%.2f", value)
label`

// BenchmarkTenLineCell runs it as the 10th and as the 1,000th cell, after cells that each declare new names.
func BenchmarkTenLineCell(b *testing.B) {
	for _, earlier := range []int{9, 999} {
		b.Run(fmt.Sprint("cell=", earlier+1), func(b *testing.B) {
			nb := newNotebook(b, engine.Options{})
			for i := range earlier {
				nb.must(strings.NewReplacer("Bond", fmt.Sprint("Bond", i), "discount", fmt.Sprint("discount", i), "value", fmt.Sprint("value", i)).Replace(tenLines))
			}
			for b.Loop() {
				nb.must(tenLines)
			}
		})
	}
}

func pastedLiteral(count int) string {
	var code strings.Builder
	code.WriteString("xs := []float64{")
	for i := range count {
		fmt.Fprintf(&code, "%.6f, ", float64(i%1999-1000)/7)
	}
	return code.String() + "}\nlen(xs)"
}

func BenchmarkPastedLiteral(b *testing.B) {
	nb, code := newNotebook(b, engine.Options{}), pastedLiteral(100_000)
	for b.Loop() {
		nb.must(code)
	}
}

// BenchmarkCode times one turn or call of a user's code, interpreted and compiled.
func BenchmarkCode(b *testing.B) {
	const setup = `
func roots(n int) float64 {
	s := 0.0
	for i := 0; i < n; i++ {
		s += math.Sqrt(float64(i))
	}
	return s
}
var returns = dataset.DEM2GBP().Values
func likelihood(n int) (sum float64) {
	for ; n > 0; n -= len(returns) {
		v := 0.2
		for _, r := range returns {
			sum -= 0.5 * (math.Log(v) + r*r/v)
			v = 0.01 + 0.15*r*r + 0.8*v
		}
	}
	return sum
}
func wave(x float64) float64 { return math.Exp(-x*x) * math.Sin(x) }
func callback(n int) {
	for ; n > 0; n -= 1025 {
		must(romberg.Table(wave, 0, 1, 11))
	}
}
func square(i int) int { return i * i }
func calls(n int) (sum int) {
	for i := range n {
		sum += square(i)
	}
	return sum
}
func containers(n int) {
	var list []int
	counts := map[int]int{}
	for i := range n {
		list = append(list[:i%100], i)
		counts[list[i%100/2]%64]++
	}
}`
	for _, name := range []string{"interpreted", "compiled"} {
		nb := newNotebook(b, engine.Options{})
		nb.must(map[string]string{"interpreted": "%native off", "compiled": "%%native"}[name] + setup)
		for _, function := range []string{"roots", "likelihood", "callback", "calls", "containers"} {
			b.Run(function+"/"+name, func(b *testing.B) {
				nb.must(fmt.Sprintf("%s(%d)", function, b.N))
			})
		}
	}
}
