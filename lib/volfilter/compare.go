package volfilter

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Comparison scores GARCH alone and the two filters on the same market.
type Comparison struct {
	GARCH, Extended, Iterated Score
	Warnings                  []string

	config Config
	truth  []float64
}

// A Score is how well one method did. VarianceRMSE and ErrorBefore are the fair
// comparisons; ErrorAfter is in-sample, since a filter has seen that quote.
type Score struct {
	VarianceRMSE float64   // against the true daily variance; NaN if that is unknown
	ErrorBefore  float64   // the PriceError of the prices before each day's quote
	ErrorAfter   float64   // the PriceError of those after it
	Variance     []float64 // the method's daily variances
}

// Compare runs GARCH alone, the extended filter and the iterated filter, whatever
// config.Iterated says, and scores each. trueVariance is the daily variance of a
// simulated market, or nil if it is unknown.
//
//	m := dataset.SimulatedMarket()
//	must(volfilter.Compare(m.Stock, m.Quote, m.TrueVariance, config))
func Compare(stock, quotes, trueVariance []float64, config Config) (Comparison, error) {
	var runs [2]Result
	for i := range runs {
		var err error
		config.Iterated = i == 1
		if runs[i], err = Run(stock, quotes, config); err != nil {
			return Comparison{}, err
		}
	}
	if err := checkTruth(trueVariance, len(stock)); err != nil {
		return Comparison{}, err
	}
	score := func(variance, before, after []float64) Score {
		return Score{rootMeanSquareGap(variance, trueVariance), meanRelativeGap(before, quotes), meanRelativeGap(after, quotes), variance}
	}
	extended, iterated := runs[0], runs[1]
	c := Comparison{
		GARCH:    score(extended.GARCHVariance, extended.GARCHPrice, extended.GARCHPrice),
		Extended: score(extended.Variance, extended.PriceBefore, extended.PriceAfter),
		Iterated: score(iterated.Variance, iterated.PriceBefore, iterated.PriceAfter),
		Warnings: extended.Warnings, config: extended.config, truth: slices.Clone(trueVariance),
	}
	for _, warning := range iterated.Warnings {
		if !slices.Contains(extended.Warnings, warning) {
			c.Warnings = append(c.Warnings, "Iterated filter: "+warning)
		}
	}
	if k := slices.IndexFunc(quotes[firstDay:], notPositive); k >= 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("The price errors leave out quotes of zero or less, first at index %d.", k+firstDay))
	}
	return c, nil
}

func checkTruth(truth []float64, days int) error {
	if truth != nil && len(truth) != days {
		return fmt.Errorf("volfilter: got %d true variances for %d stock prices: give one a day, or nil", len(truth), days)
	}
	if k := slices.IndexFunc(truth, func(v float64) bool { return v < 0 || math.IsInf(v, 0) }); k >= 0 {
		return fmt.Errorf("volfilter: the true variance at index %d is %g", k, truth[k])
	}
	return nil
}

// PriceError returns the mean of |price - quote|/quote, as a decimal, over the
// days that have both. NaN marks a day without one.
//
//	study := dataset.CompoundStudy()
//	must(volfilter.PriceError(study.PublishedGARCHPrice, study.PublishedQuote))
func PriceError(prices, quotes []float64) (float64, error) {
	if len(prices) != len(quotes) {
		return 0, fmt.Errorf("volfilter: got %d quotes for %d prices", len(quotes), len(prices))
	}
	for k, quote := range quotes {
		if notPositive(quote) || math.IsInf(quote, 0) || math.IsInf(prices[k], 0) {
			return 0, fmt.Errorf("volfilter: the price %g and the quote %g at index %d have no relative error", prices[k], quote, k)
		}
	}
	mean := meanRelativeGap(prices, quotes)
	if math.IsNaN(mean) {
		return 0, errors.New("volfilter: no day has both a price and a quote")
	}
	return mean, nil
}

func notPositive(quote float64) bool { return quote <= 0 }

func meanRelativeGap(prices, quotes []float64) float64 {
	return meanOverDays(len(quotes), func(k int) float64 {
		if notPositive(quotes[k]) {
			return math.NaN()
		}
		return math.Abs(prices[k]-quotes[k]) / quotes[k]
	})
}

func rootMeanSquareGap(values, truth []float64) float64 {
	return math.Sqrt(meanOverDays(len(truth), func(k int) float64 {
		gap := values[k] - truth[k]
		return gap * gap
	}))
}

// meanOverDays returns the mean of the terms that are not NaN, or NaN if there is none.
func meanOverDays(days int, term func(k int) float64) float64 {
	var sum, count float64
	for k := range days {
		if v := term(k); !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	return sum / count
}
