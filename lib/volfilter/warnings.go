package volfilter

import (
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/kalman"
	"github.com/quantcell/quantcell/lib/option"
)

// signs are what the days with a quote say about whether to trust a run.
type signs struct {
	quoted                   int
	flat, floored, unsettled []int // indexes of days
	outside                  int   // quotes beyond the no-arbitrage bounds
	farthest                 stray
	surprise                 float64 // the sum of the squared, standardised innovations
	ofPricing                []string
}

// A stray is a quote outside the no-arbitrage bounds.
type stray struct {
	day             int
	quote, distance float64
	bounds          option.Bounds
}

// flatShare defines an H of about zero: at that slope, doubling the variance
// would move the option's price by less than this share of the stock's.
const flatShare = 1e-7

// inspect notes the signs of a day with a quote. slope is H at the prediction.
func (t *tracker) inspect(step kalman.Step, slope float64) error {
	k, s, quote := t.day, &t.signs, t.result.quotes[t.day]
	bounds, err := t.contract(k).Bounds(t.market(t.stock[k], step.Predicted[0]))
	if err != nil {
		return dayError(k, err)
	}
	s.quoted++
	s.surprise += step.Innovation[0] * step.Innovation[0] / step.InnovationCov[0][0]
	if distance := max(bounds.Lower-quote, quote-bounds.Upper); distance > 1e-12*t.stock[k] {
		s.outside++
		if distance > s.farthest.distance {
			s.farthest = stray{k, quote, distance, bounds}
		}
	}
	if math.Abs(slope)*step.Predicted[0] < flatShare*t.stock[k] {
		s.flat = append(s.flat, k)
	}
	if step.State[0] <= t.floor {
		s.floored = append(s.floored, k)
	}
	if !step.Converged {
		s.unsettled = append(s.unsettled, k)
	}
	return nil
}

func (s signs) warnings(c Config) []string {
	warnings := append([]string(nil), s.ofPricing...)
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	when := func(days []int) string {
		return fmt.Sprintf("on %d of %d quoted days, first at index %d", len(days), s.quoted, days[0])
	}
	if s.quoted == 0 {
		warn("There is no quote from day 3 on, so the filter equals GARCH alone.")
	}
	if c.ProcessVar == 0 {
		warn("ProcessVar is 0, so the filter trusts GARCH fully and ignores every quote.")
	}
	if len(s.flat)*10 > s.quoted { // a few such days are normal just before expiry
		warn("H, the price's derivative by the variance, is about zero %s: there the quotes are ignored and the filter follows GARCH. "+
			"The likely cause is the units: the variance must be daily and in decimals, DaysPerYear (%g) must make it annual, and expiries are in years. "+
			"Otherwise the option is too far in or out of the money to reveal the volatility.", when(s.flat), c.DaysPerYear)
	}
	// Quote noise alone takes the odd quote a little way over a bound.
	if far := s.farthest; far.distance > 3*math.Sqrt(c.QuoteVar) || s.outside*10 > s.quoted {
		warn("%d of %d quotes lie outside the no-arbitrage bounds, so no volatility fits them. The farthest, at index %d, is %.6g; the bounds are %.6g and %.6g.",
			s.outside, s.quoted, far.day, far.quote, far.bounds.Lower, far.bounds.Upper)
	}
	if len(s.floored) > 0 {
		warn("The update would have left the variance negative or about zero %s. It was held at %g of its prediction.", when(s.floored), floorShare)
	}
	if len(s.unsettled) > 0 {
		warn("The iterated update did not settle %s.", when(s.unsettled))
	}
	if count := float64(s.quoted); s.surprise > 4*count+25 {
		warn("The quotes miss the predicted prices by %.3g times what ProcessVar and QuoteVar allow, so StdErr is too small.", math.Sqrt(s.surprise/count))
	}
	return warnings
}

// warnings returns the signs that the GARCH parameters do not belong to the stock.
func (c Config) warnings(stock []float64) []string {
	const (
		fewReturns = 20
		unitsRatio = 50 // under the 252 of an annual variance and the 10,000 of percent
		swapOdds   = 4  // in log-likelihood: odds of 55 to 1
	)
	variance := c.garch(stock)
	var modelled, seen float64
	for k := firstDay; k < len(stock); k++ {
		modelled += variance[k]
		seen += squaredReturn(stock, k)
	}
	count := float64(len(stock) - firstDay)
	if count < fewReturns || seen == 0 {
		return nil
	}
	if modelled > unitsRatio*seen || seen > unitsRatio*modelled {
		return []string{fmt.Sprintf("The GARCH variance averages %.3g, but the squared daily returns average %.3g. Check the units: Omega is for daily returns in decimals, so divide one fitted to percent by 10,000.", modelled/count, seen/count)}
	}
	swapped := c
	swapped.Alpha, swapped.Beta = c.Beta, c.Alpha
	if gain := returnsLogLik(stock, swapped.garch(stock)) - returnsLogLik(stock, variance); gain > swapOdds {
		return []string{fmt.Sprintf("Alpha and Beta may be swapped: the other way round, the returns' log-likelihood is higher by %.1f. Alpha multiplies the squared return, and Beta the variance.", gain)}
	}
	return nil
}

// returnsLogLik returns the normal log-likelihood of the returns, less its constant.
func returnsLogLik(stock, variance []float64) float64 {
	sum := 0.0
	for k := firstDay; k < len(stock); k++ {
		sum -= (math.Log(variance[k]) + squaredReturn(stock, k)/variance[k]) / 2
	}
	return sum
}
