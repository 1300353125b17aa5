package series

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// A Statistic reduces a window or a period to one number. NaN among its values
// makes it NaN, except that First and Last look at one value only.
type Statistic int

// The statistics. Variance and StdDev divide by n - 1.
const (
	Last Statistic = iota + 1
	First
	Mean
	Sum
	Min
	Max
	Variance
	StdDev
)

// String names the statistic.
func (s Statistic) String() string {
	if s < Last || s > StdDev {
		return fmt.Sprintf("Statistic(%d)", int(s))
	}
	return [...]string{"last", "first", "mean", "sum", "minimum", "maximum", "variance", "standard deviation"}[s-Last]
}

// check refuses a statistic that is unknown, or undefined for n values.
func (s Statistic) check(n int) error {
	switch {
	case s < Last || s > StdDev:
		return fmt.Errorf("series: %v is none of Last, First, Mean, Sum, Min, Max, Variance and StdDev", s)
	case n < 1, n < 2 && s >= Variance:
		return fmt.Errorf("series: %d values are too few for a %v", n, s)
	}
	return nil
}

// A run summarises consecutive values. Runs are only ever joined, never
// subtracted, so a huge value leaves no rounding behind once it has passed.
type run struct {
	n, first, last, min, max, sum float64
	offset                        float64 // the mean less first, which keeps the digits of a small spread
	squares                       float64 // Σ(x - mean)²
}

func single(x float64) run {
	return run{n: 1, first: x, last: x, min: x, max: x, sum: x, squares: 0 * x} // 0·x carries NaN
}

// join appends b to a, by the update of Chan, Golub and LeVeque.
func (a run) join(b run) run {
	if a.n == 0 {
		return b
	}
	if b.n == 0 {
		return a
	}
	n, gap := a.n+b.n, (b.first-a.first)+(b.offset-a.offset)
	return run{
		n: n, first: a.first, last: b.last, min: min(a.min, b.min), max: max(a.max, b.max), sum: a.sum + b.sum,
		offset: a.offset + gap*b.n/n, squares: a.squares + b.squares + gap*gap*a.n*b.n/n,
	}
}

func summarise(values []float64) (r run) {
	for _, x := range values {
		r = r.join(single(x))
	}
	return r
}

func (a run) value(s Statistic) float64 {
	if s == StdDev {
		return math.Sqrt(a.value(Variance))
	}
	return [...]float64{a.last, a.first, a.sum / a.n, a.sum, a.min, a.max, a.squares / (a.n - 1)}[s-Last]
}

// Rolling gives the statistic of each window of consecutive values, dated at
// the window's end, so there are window - 1 fewer than values. The time taken
// does not grow with the window.
//
//	must(returns.Rolling(21, series.StdDev)).Scale(math.Sqrt(252)) // annual volatility
func (s Series) Rolling(window int, statistic Statistic) (Series, error) {
	if err := statistic.check(window); err != nil {
		return Series{}, err
	}
	if err := s.check(window); err != nil {
		return Series{}, err
	}
	out := s.derive(fmt.Sprintf("rolling %v of %d", statistic, window), window-1, s.Len())
	// A window is the tail of one block of that length and the head of the next.
	tails := make([]run, window+1)
	for block := 0; block < out.Len(); block += window {
		for i := window - 1; i >= 0; i-- {
			tails[i] = single(s.Values[block+i]).join(tails[i+1])
		}
		var head run
		for i := 0; i < window && block+i < out.Len(); i++ {
			if i > 0 {
				head = head.join(single(s.Values[block+window+i-1]))
			}
			out.Values[block+i] = tails[i].join(head).value(statistic)
		}
	}
	return out, nil
}

// A Period is a span of the calendar.
type Period int

// The periods. A week runs from Monday to Sunday.
const (
	Daily Period = iota + 1
	Weekly
	Monthly
	Quarterly
	Yearly
)

// String names the period.
func (p Period) String() string {
	if p < Daily || p > Yearly {
		return fmt.Sprintf("Period(%d)", int(p))
	}
	return [...]string{"daily", "weekly", "monthly", "quarterly", "yearly"}[p-Daily]
}

// start returns the first day of the period that holds t, in UTC.
func (p Period) start(t time.Time) time.Time {
	year, month, day := t.Date()
	switch p {
	case Weekly:
		day -= (int(t.Weekday()) + 6) % 7
	case Monthly:
		day = 1
	case Quarterly:
		month, day = month-(month-1)%3, 1
	case Yearly:
		month, day = 1, 1
	}
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// Resample gives the statistic of each period that has values. Each is dated at
// its period's first day, as monthly and quarterly files are, so that they
// align. A period with one value has a Variance and StdDev of NaN.
//
//	must(prices.Resample(series.Monthly, series.Last))
func (s Series) Resample(period Period, statistic Statistic) (Series, error) {
	if period < Daily || period > Yearly {
		return Series{}, fmt.Errorf("series: %v is none of Daily, Weekly, Monthly, Quarterly and Yearly", period)
	}
	if err := statistic.check(2); err != nil {
		return Series{}, err
	}
	if err := s.checkDated(); err != nil {
		return Series{}, err
	}
	out := s.derive(fmt.Sprintf("%v %v", period, statistic), 0, 0)
	for from := 0; from < s.Len(); {
		start := period.start(s.Dates[from])
		n := slices.IndexFunc(s.Dates[from:], func(t time.Time) bool { return period.start(t).After(start) })
		if n < 0 {
			n = s.Len() - from
		}
		out.Dates = append(out.Dates, start)
		out.Values = append(out.Values, summarise(s.Values[from:from+n]).value(statistic))
		from += n
	}
	return out, nil
}
