package series

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"
)

// Diff gives the differences S(k) - S(k-1), in the series' units, each dated at
// its period's end. There is one fewer than values.
//
//	must(rates.Diff())
func (s Series) Diff() (Series, error) {
	if err := s.check(2); err != nil {
		return Series{}, err
	}
	return s.changes("differences", func(from, to float64) float64 { return to - from }), nil
}

// Scale multiplies every value by factor.
//
//	rates.Scale(0.01) // from percent to decimals
func (s Series) Scale(factor float64) Series {
	out := Series{
		Name: fmt.Sprintf("%s × %.6g", s.Name, factor), Missing: s.Missing,
		Dates: slices.Clone(s.Dates), Values: slices.Clone(s.Values), Warnings: slices.Clone(s.Warnings),
	}
	for i := range out.Values {
		out.Values[i] *= factor
	}
	return out
}

// Between returns the values from the start of one period to the end of
// another. Each is a year, a month or a day, as in "2008", "2008-09" or
// "2008-09-15", or "" for no bound. Finding no value is an error.
//
//	must(rates.Between("2008-09-15", "2008-12"))
func (s Series) Between(from, to string) (Series, error) {
	if err := s.checkDated(); err != nil {
		return Series{}, err
	}
	start, _, err := parsePeriod(from)
	if err != nil {
		return Series{}, err
	}
	_, end, err := parsePeriod(to)
	if err != nil {
		return Series{}, err
	}
	index := func(bound time.Time) int {
		return sort.Search(s.Len(), func(i int) bool { return !Daily.start(s.Dates[i]).Before(bound) })
	}
	i, j := 0, s.Len()
	if from != "" {
		i = index(start)
	}
	if to != "" {
		j = index(end)
	}
	if i >= j {
		return Series{}, fmt.Errorf("series: %q has no values from %q to %q: it runs from %s to %s",
			s.Name, from, to, formatDate(s.Dates[0]), formatDate(s.Dates[s.Len()-1]))
	}
	return s.derive("", i, j), nil
}

// parsePeriod returns the first day of a period, and the day after its last.
func parsePeriod(text string) (start, end time.Time, err error) {
	if text == "" {
		return start, end, nil
	}
	for i, layout := range [...]string{"2006", "2006-01", time.DateOnly} {
		if start, err = time.Parse(layout, text); err == nil {
			var length [3]int
			length[i] = 1
			return start, start.AddDate(length[0], length[1], length[2]), nil
		}
	}
	return start, end, fmt.Errorf("series: %q is not a year, month or day like 2008, 2008-09 or 2008-09-15", text)
}

func (s Series) checkDated() error {
	if err := s.check(1); err != nil {
		return err
	}
	if !s.dated() {
		return fmt.Errorf("series: %q has no dates", s.Name)
	}
	return nil
}

// Align returns each series cut to the dates that all of them have, in the
// order given. Align prices before taking returns, so that the returns cover
// the same periods. A repeated date, or no common date, is an error.
//
//	both := must(series.Align(stock, index)) // both[0].Values and both[1].Values pair up
func Align(all ...Series) ([]Series, error) {
	out := make([]Series, len(all))
	for k, s := range all {
		out[k] = Series{Name: s.Name, Warnings: slices.Clone(s.Warnings)}
	}
	err := merge(all, func(date time.Time, at []int) {
		if slices.Contains(at, -1) {
			return
		}
		for k, i := range at {
			out[k].Dates, out[k].Values = append(out[k].Dates, date), append(out[k].Values, all[k].Values[i])
		}
	})
	if err != nil {
		return nil, err
	}
	if out[0].Len() == 0 {
		return nil, errors.New("series: the series have no date in common; if their times of day differ, Resample them first")
	}
	return out, nil
}

// merge visits each date of any of the series in order, with its index in each
// series, or -1.
func merge(all []Series, visit func(date time.Time, at []int)) error {
	if len(all) == 0 {
		return errors.New("series: no series was given")
	}
	for _, s := range all {
		if err := s.checkDated(); err != nil {
			return err
		}
		for i := 1; i < s.Len() && len(all) > 1; i++ {
			if s.Dates[i].Equal(s.Dates[i-1]) {
				return fmt.Errorf("series: %q repeats a date at %s, so it cannot be paired with another", s.Name, s.place(i))
			}
		}
	}
	next, at := make([]int, len(all)), make([]int, len(all))
	for {
		var date time.Time
		found := false
		for k, s := range all {
			if next[k] < s.Len() && (!found || s.Dates[next[k]].Before(date)) {
				date, found = s.Dates[next[k]], true
			}
		}
		if !found {
			return nil
		}
		for k, s := range all {
			if at[k] = -1; next[k] < s.Len() && s.Dates[next[k]].Equal(date) {
				at[k] = next[k]
				next[k]++
			}
		}
		visit(date, at)
	}
}
