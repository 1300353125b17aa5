package paint

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/quantcell/quantcell/lib/report"
)

const (
	xTicks  = 9 // the most intervals between ticks
	yTicks  = 8
	padding = 0.04 // of the data's range, left free at each end
)

// An axis places values between 0 and 1.
type axis struct {
	low, high float64 // decimal logarithms, if log
	log       bool
	ticks     []plot.Tick // at their places
}

// place returns NaN for a value that the axis cannot show.
func (a axis) place(v float64) float64 {
	if a.log {
		v = math.Log10(v)
	}
	if math.IsInf(v, 0) {
		return math.NaN()
	}
	return (v/2 - a.low/2) / (a.high/2 - a.low/2) // halves cannot overflow
}

// newAxis covers low to high with a share of that range free at each end. A
// range too narrow to divide is widened.
func newAxis(low, high, below, above float64) axis {
	size := max(math.Abs(low), math.Abs(high))
	free := 2 * (high/2*padding - low/2*padding)
	if high-low <= max(size*1e-13, 1e-300) {
		free, below, above = size/10, 1, 1
		if size < 1e-299 {
			free = 1
		}
	}
	return axis{low: max(low-below*free, -math.MaxFloat64), high: min(high+above*free, math.MaxFloat64)}
}

func (e extent) xAxis(f report.Figure) axis {
	low, high, free := e.x.low, e.x.high, 0.5
	for _, l := range f.Layers {
		if l.Mark == report.Bars {
			half := e.x.barSpacing(l.X) / 2
			low, high = min(low, e.x.low-half), max(high, e.x.high+half)
		}
		if len(l.Labels) > 0 {
			free = 1.5
		}
	}
	if f.Dates && high-low < 1 {
		low, high = low-day, high+day
	}
	a := newAxis(max(low, -math.MaxFloat64), min(high, math.MaxFloat64), free, free)
	if f.Dates {
		a.setTicks(dateTicks(a.low, a.high))
		return a
	}
	// Long labels need more room.
	for most := xTicks; ; most-- {
		ticks := linearTicks(a.low, a.high, most, !e.x.fractions)
		letters := 0
		for _, t := range ticks {
			letters += len(t.Label) + 2
		}
		if letters <= 75 || most == 3 {
			a.setTicks(ticks)
			return a
		}
	}
}

func (e extent) yAxis(f report.Figure) axis {
	low, high, below, above := e.y.low, e.y.high, 1.0, 1.0
	if slices.ContainsFunc(f.Layers, func(l report.Layer) bool { return len(l.Labels) > 0 }) {
		above = 2.5
	}
	if f.LogY {
		a := newAxis(math.Log10(low), math.Log10(high), below, above)
		a.log = true
		a.setTicks(logTicks(a.low, a.high))
		return a
	}
	if slices.ContainsFunc(f.Layers, func(l report.Layer) bool { return l.Mark == report.Bars }) {
		if low, high = min(low, 0), max(high, 0); low == 0 {
			below = 0
		}
	}
	a := newAxis(low, high, below, above)
	a.setTicks(linearTicks(a.low, a.high, yTicks, !e.y.fractions))
	return a
}

func (a *axis) setTicks(ticks []plot.Tick) {
	for _, t := range ticks {
		if t.Value = a.place(t.Value); t.Value >= 0 && t.Value <= 1 {
			a.ticks = append(a.ticks, t)
		}
	}
}

// linearTicks marks the multiples of 1, 2 or 5 times a power of ten. Whole
// keeps them to whole numbers, if there are two in the range.
func linearTicks(low, high float64, most int, whole bool) []plot.Tick {
	rough := high/float64(most) - low/float64(most)
	if whole && math.Floor(high) > math.Ceil(low) {
		rough = max(rough, 1)
	}
	power := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(power)
	switch ratio := rough / step; {
	case ratio > 5:
		step, power = 10*step, power+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	size := max(math.Abs(low), math.Abs(high))
	var ticks []plot.Tick
	for i, first := 0, math.Ceil(low/step); i <= most && (first+float64(i))*step <= high; i++ {
		v := (first + float64(i)) * step
		label := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
		switch {
		case v == 0:
			label = "0"
		case size >= 1e7 || size < 1e-3:
			label = scientific(v, int(math.Floor(math.Log10(size)))-power+1)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: strings.ReplaceAll(label, "-", "−")})
	}
	return ticks
}

// scientific writes v as in 2.5e-7, to at most the given significant digits.
func scientific(v float64, digits int) string {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', max(digits, 2)-1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(exponent)
}

// logTicks marks the range from 10^low to 10^high.
func logTicks(low, high float64) []plot.Tick {
	if high-low < 1 && low > -300 && high < 300 {
		return linearTicks(math.Pow(10, low), math.Pow(10, high), yTicks, false)
	}
	multiples := []float64{1}
	if high-low < 2.7 {
		multiples = []float64{1, 2, 5}
	}
	stride := max(int(math.Ceil((high-low)/yTicks)), 1)
	var ticks []plot.Tick
	for power := int(math.Floor(low)); float64(power) <= high; power++ {
		if power%stride != 0 || power < -323 || power > 307 {
			continue
		}
		for _, m := range multiples {
			v := m * math.Pow10(power)
			label := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
			if power != 0 && (low < -4 || high > 6) {
				label = strings.ReplaceAll(scientific(v, 1), "-", "−")
			}
			ticks = append(ticks, plot.Tick{Value: v, Label: label})
		}
	}
	return ticks
}

// barSpacing returns the least distance between neighbouring bars. It is 1
// if the span holds only one of them.
func (s span) barSpacing(xs []float64) float64 {
	if !slices.IsSorted(xs) {
		xs = slices.Sorted(slices.Values(xs))
	}
	least := math.Inf(1)
	for i := 1; i < len(xs); i++ {
		if gap := xs[i] - xs[i-1]; gap > 0 && gap < least {
			least = gap
		}
	}
	if math.IsInf(least, 1) || least > s.high-s.low {
		return 1
	}
	return least
}
