package garch

import (
	"errors"
	"fmt"
	"math"
)

// Coverage tests whether losses exceed their value at risk as often as they
// should, and independently of one another. A small p-value rejects the VaR.
type Coverage struct {
	Level    float64
	N        int     // the periods that have a VaR
	Breaches int     // those whose loss exceeded it
	Expected float64 // N·(1 - Level)

	Unconditional Test // Kupiec: the rate of breaches is 1 - Level
	Independence  Test // Christoffersen: a breach does not make the next more or less likely
	Conditional   Test // both at once
	Warnings      []string
}

// CheckCoverage compares returns with their value at risk, a positive loss at
// the confidence level (0 means 0.99). Period t is a breach if
// returns[t] < -valueAtRisk[t], and is skipped if its VaR is NaN. With x breaches
// in n periods and p = 1 - level, Kupiec's likelihood ratio is
//
//	2·[ x·ln(x/(n·p)) + (n-x)·ln((n-x)/(n·(1-p))) ]
func CheckCoverage(returns, valueAtRisk []float64, level float64) (Coverage, error) {
	level, err := confidence(level)
	if err != nil {
		return Coverage{}, err
	}
	if len(returns) != len(valueAtRisk) {
		return Coverage{}, fmt.Errorf("garch: %d returns but %d values at risk", len(returns), len(valueAtRisk))
	}
	c := Coverage{Level: level}
	var moves [2][2]int // from no breach or a breach, to either
	last, negative := -1, 0
	for t, limit := range valueAtRisk {
		if math.IsNaN(limit) {
			last = -1
			continue
		}
		if !finite(limit) || !finite(returns[t]) {
			return Coverage{}, fmt.Errorf("garch: at index %d the return is %v and the value at risk is %v", t, returns[t], limit)
		}
		breach := 0
		if returns[t] < -limit {
			breach = 1
		}
		if limit < 0 {
			negative++
		}
		if last >= 0 {
			moves[last][breach]++
		}
		c.N, c.Breaches, last = c.N+1, c.Breaches+breach, breach
	}
	if c.N == 0 {
		return Coverage{}, errors.New("garch: no period has a value at risk")
	}
	c.Expected = float64(c.N) * (1 - level)
	rate := deviance([2]int{c.N - c.Breaches, c.Breaches}, 1-level)
	pooled := float64(moves[0][1]+moves[1][1]) / float64(moves[0][0]+moves[0][1]+moves[1][0]+moves[1][1])
	clustering := deviance(moves[0], pooled) + deviance(moves[1], pooled)
	c.Unconditional = chiSquared("Kupiec: rate of breaches", rate, 1)
	c.Independence = chiSquared("Christoffersen: independence", clustering, 1)
	c.Conditional = chiSquared("Conditional coverage: both", rate+clustering, 2)
	if 2*negative > c.N {
		c.Warnings = append(c.Warnings, "most values at risk are negative, but a loss counts as positive here: check their sign")
	}
	if c.Expected < 5 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("only %.3g breaches are expected in %d periods: too few for the p-values to be reliable", c.Expected, c.N))
	}
	return c, nil
}

// deviance returns twice the log-likelihood ratio of the counts of misses and
// hits under their own rate of hits against the rate p.
func deviance(counts [2]int, p float64) float64 {
	n, sum := float64(counts[0]+counts[1]), 0.0
	for i, probability := range [2]float64{1 - p, p} {
		if x := float64(counts[i]); x > 0 {
			sum += 2 * x * math.Log(x/(n*probability))
		}
	}
	return sum
}
