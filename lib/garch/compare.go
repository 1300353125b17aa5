package garch

import (
	"errors"
	"fmt"
	"slices"
)

// A Comparison ranks fits of one series. Its slices follow the order of Fits.
type Comparison struct {
	Fits             []Result
	N                int       // the returns that all the fits explain
	LogLik, AIC, BIC []float64 // over those returns
	BestAIC, BestBIC int       // the index of the lowest
	Warnings         []string
}

// Compare sets fits of the same returns side by side. If their means have
// different numbers of lags, it scores all on the returns that they share.
//
//	fx := dataset.DEM2GBP().Values
//	must(garch.Compare(must(garch.Fit(fx, garch.Spec{})), must(garch.Fit(fx, garch.Spec{Dist: garch.StudentT}))))
func Compare(fits ...Result) (Comparison, error) {
	if len(fits) == 0 {
		return Comparison{}, errors.New("garch: no fits to compare")
	}
	first := 0
	for i, r := range fits {
		if _, err := r.end(); err != nil {
			return Comparison{}, fmt.Errorf("%w (the fit at index %d)", err, i)
		}
		if !slices.Equal(r.Returns, fits[0].Returns) {
			return Comparison{}, fmt.Errorf("garch: the fits at index 0 and index %d are of different returns, so their likelihoods do not compare", i)
		}
		first = max(first, len(r.AR))
	}
	c := Comparison{Fits: slices.Clone(fits), N: len(fits[0].Returns) - first}
	for i, r := range fits {
		logLik := r.LogLik
		if len(r.AR) < first {
			logLik = r.logLikFrom(first)
		}
		aic, bic := criteria(logLik, len(r.Params), c.N)
		c.LogLik, c.AIC, c.BIC = append(c.LogLik, logLik), append(c.AIC, aic), append(c.BIC, bic)
		if aic < c.AIC[c.BestAIC] {
			c.BestAIC = i
		}
		if bic < c.BIC[c.BestBIC] {
			c.BestBIC = i
		}
		for _, w := range r.Warnings {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%v: %s", r.Spec, w))
		}
	}
	return c, nil
}
