package dataset

import (
	"math"
	"testing"
	"time"

	"github.com/quantcell/quantcell/lib/series"
)

func TestSeries(t *testing.T) {
	for _, c := range []struct {
		load        func() series.Series
		n           int
		first, last float64
		from, to    string
	}{
		{DEM2GBP, 1974, 0.12533286, 0.52804687, "", ""},
		{BoESpot2008, 254, 4.72, 0.91, "2008-01-02", "2008-12-31"},
		{USTBill, 203, 2.82, 0.12, "1959-01-01", "2009-07-01"},
		{Nile, 100, 1120, 740, "1871-01-01", "1970-01-01"},
	} {
		c.load().Values[0] = -1 // must not reach the next call
		s := c.load()
		if s.Len() != c.n || s.Values[0] != c.first || s.Values[c.n-1] != c.last {
			t.Errorf("%s: %d values from %g to %g", s.Name, s.Len(), s.Values[0], s.Values[s.Len()-1])
		}
		var from, to string
		if s.Dates != nil {
			from, to = s.Dates[0].Format(time.DateOnly), s.Dates[c.n-1].Format(time.DateOnly)
		}
		if from != c.from || to != c.to {
			t.Errorf("%s: dates from %q to %q", s.Name, from, to)
		}
	}
}

func TestCompoundColumns(t *testing.T) {
	calm, shocked, market := CompoundStudy(), CompoundStudyShocked(), SimulatedMarket()
	for i, c := range []struct {
		values []float64
		blanks int
		last   float64
	}{
		{calm.Stock, 0, 82.36638}, {calm.PublishedQuote, 2, 0.92554},
		{calm.PublishedDailyVol, 2, 0.00709}, {calm.PublishedGARCHPrice, 2, 1.29435},
		{shocked.Stock, 0, 92.146804}, {shocked.PublishedQuote, 2, 12.160129},
		{market.Stock, 0, 82.36638}, {market.Quote, 2, 7.039722}, {market.TrueVariance, 2, 4.50189199696e-05},
	} {
		if len(c.values) != 150 || c.values[149] != c.last {
			t.Fatalf("column %d: %v", i, c.values)
		}
		for day, v := range c.values {
			if math.IsNaN(v) != (day < c.blanks) {
				t.Errorf("column %d: index %d is %g", i, day, v)
			}
		}
	}
}
