package shortrate

import (
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/report"
)

// A TermStructure is the same rates in three forms, compounded once a period.
// Rates are decimals a period, and element i belongs to period i+1:
//
//	(1 + s(n))^n = (1 + r(1))···(1 + r(n)) = 1/discount(n)
type TermStructure struct {
	Spot     []float64 // s, from today to the period's end
	Short    []float64 // r, over the period alone: the one-period forward rate
	Discount []float64 // today's price of 1 at the period's end
	Warnings []string
}

// FromSpot returns the term structure of the spot rates for 1, 2, ... periods.
//
//	must(shortrate.FromSpot([]float64{0.04, 0.05, 0.055})).Short
func FromSpot(spot []float64) (TermStructure, error) {
	s, err := compound("spot rate", spot, func(periods, growth, _ float64) float64 { return periods * growth })
	copy(s.Spot, spot)
	return s, err
}

// FromShort returns the term structure of the short rates, or one-period
// forward rates, of successive periods.
//
//	must(shortrate.FromShort([]float64{0.04, 0.06, 0.065})).Spot
func FromShort(short []float64) (TermStructure, error) {
	s, err := compound("short rate", short, func(_, growth, before float64) float64 { return before + growth })
	copy(s.Short, short)
	return s, err
}

// compound builds a term structure. total gives -ln(discount) from the number of
// periods, ln(1 + rate) and the total of the period before.
func compound(name string, rates []float64, total func(periods, growth, before float64) float64) (TermStructure, error) {
	if err := checkRates(name, rates, 1, false); err != nil {
		return TermStructure{}, err
	}
	var s TermStructure
	before := 0.0
	for i, r := range rates {
		if r <= -1 {
			return TermStructure{}, fmt.Errorf("shortrate: the %s at index %d is %v; it must be a decimal above -1", name, i, r)
		}
		now := total(float64(i+1), math.Log1p(r), before)
		s.Spot = append(s.Spot, math.Expm1(now/float64(i+1)))
		s.Short = append(s.Short, math.Expm1(now-before))
		s.Discount = append(s.Discount, math.Exp(-now))
		before = now
	}
	if i := slices.IndexFunc(rates, func(r float64) bool { return math.Abs(r) > percentRate }); i >= 0 {
		s.Warnings = percentWarnings(parameter{fmt.Sprintf("the %s at index %d", name, i), rates[i], percentRate})
	}
	return s, nil
}

// Forward returns the rate f a period, agreed today, from the end of period from
// to the end of period to; period 0 ends today.
//
//	(1 + f)^(to - from) = (1 + s(to))^to / (1 + s(from))^from
func (s TermStructure) Forward(from, to int) (float64, error) {
	if from < 0 || to <= from || to > len(s.Short) {
		return 0, fmt.Errorf("shortrate: no forward rate from period %d to %d; it needs 0 ≤ from < to ≤ %d", from, to, len(s.Short))
	}
	growth := 0.0
	for _, r := range s.Short[from:to] {
		growth += math.Log1p(r)
	}
	return math.Expm1(growth / float64(to-from)), nil
}

// Report shows the rates period by period.
func (s TermStructure) Report() report.Report {
	table := report.Table{Title: "Term structure", Columns: []string{"Period", "Spot rate", "Short rate", "Discount factor"}}
	for i := range min(len(s.Spot), len(s.Short), len(s.Discount)) {
		table.Rows = append(table.Rows, []any{i + 1, s.Spot[i], s.Short[i], s.Discount[i]})
	}
	return report.Report{Warnings: s.Warnings, Tables: []report.Table{table}}
}
