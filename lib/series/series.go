// Package series holds time series and reads them from CSV and Excel files.
//
//	table := must(series.ReadFile("prices.csv", series.Options{}))
//	prices := must(table.Column("Close"))
//	returns := must(prices.LogReturns())
//
// No method changes its receiver, and no result shares memory with it.
package series

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// A Series is a named sequence of numbers, oldest first.
type Series struct {
	Name     string
	Dates    []time.Time // one for each value, or nil if the series has no dates
	Values   []float64
	Missing  int      // how many missing values Table.Column left out
	Warnings []string // what Table.Column found doubtful, such as a repeated date
}

// Len returns the number of values.
func (s Series) Len() int { return len(s.Values) }

// Returns gives the simple returns u(k) = S(k)/S(k-1) - 1, as decimals per
// period, each dated at its period's end. There is one fewer than values. A
// value that is not positive is an error.
//
//	must(prices.Returns())
func (s Series) Returns() (Series, error) {
	return s.returns("returns", func(from, to float64) float64 { return (to - from) / from })
}

// LogReturns gives the log returns ln(S(k)/S(k-1)), as decimals per period,
// each dated at its period's end. There is one fewer than values. A value that
// is not positive is an error.
//
//	must(prices.LogReturns())
func (s Series) LogReturns() (Series, error) {
	return s.returns("log returns", func(from, to float64) float64 {
		if to > from/2 && to < 2*from {
			return math.Log1p((to - from) / from) // the difference is exact here
		}
		return math.Log(to) - math.Log(from)
	})
}

func (s Series) returns(label string, change func(from, to float64) float64) (Series, error) {
	if err := s.check(2); err != nil {
		return Series{}, err
	}
	for i, v := range s.Values {
		if !(v > 0) || math.IsInf(v, 0) {
			return Series{}, fmt.Errorf("series: %s need positive, finite values, but %s is %g", label, s.place(i), v)
		}
	}
	s.Name = strings.TrimSuffix(s.Name, " (%)") // returns are decimals
	return s.changes(label, change), nil
}

// changes applies change to each pair of neighbours.
func (s Series) changes(label string, change func(from, to float64) float64) Series {
	out := s.derive(label, 1, s.Len())
	for i := range out.Values {
		out.Values[i] = change(s.Values[i], s.Values[i+1])
	}
	return out
}

// derive copies positions from to to-1 and appends label to the name.
func (s Series) derive(label string, from, to int) Series {
	out := Series{Name: s.Name, Values: slices.Clone(s.Values[from:to]), Warnings: slices.Clone(s.Warnings)}
	if s.dated() {
		out.Dates = slices.Clone(s.Dates[from:to])
	}
	if s.Name != "" && label != "" {
		out.Name += ", "
	}
	out.Name += label
	return out
}

func (s Series) dated() bool { return len(s.Dates) > 0 }

// check refuses a series that is shorter than least, or whose dates do not
// match its values or run backwards.
func (s Series) check(least int) error {
	if s.dated() && len(s.Dates) != s.Len() {
		return fmt.Errorf("series: %q has %d dates for %d values", s.Name, len(s.Dates), s.Len())
	}
	if s.Len() < least {
		return fmt.Errorf("series: %q has %d values and needs at least %d", s.Name, s.Len(), least)
	}
	for i := 1; i < len(s.Dates); i++ {
		if s.Dates[i].Before(s.Dates[i-1]) {
			return fmt.Errorf("series: %q is not oldest first: %s follows %s", s.Name, s.place(i), formatDate(s.Dates[i-1]))
		}
	}
	return nil
}

// place names position i in a message.
func (s Series) place(i int) string {
	if s.dated() {
		return fmt.Sprintf("index %d (%s)", i, formatDate(s.Dates[i]))
	}
	return fmt.Sprintf("index %d", i)
}

// formatDate writes an ISO date, with the time of day unless that is midnight.
func formatDate(t time.Time) string {
	if h, m, s := t.Clock(); h+m+s+t.Nanosecond() == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999999999")
}
