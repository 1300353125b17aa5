package dataset

import _ "embed"

var (
	//go:embed data/compound_study.csv
	compoundStudy string
	//go:embed data/compound_study_shocked.csv
	compoundStudyShocked string
	//go:embed data/simulated_market.csv
	simulatedMarket string
)

// A Study is the input and the printed output of Maulidiyyatul (2007), who
// priced a call (strike 1, 0.15 years) on a call (strike 76, 0.4 years) at a
// rate of 5%. Each slice has 150 days, and the published ones are NaN on days 1
// and 2. They keep the study's faults: every quote lies below the no-arbitrage
// bound, and the volatilities come from a recursion with α and β swapped.
type Study struct {
	Stock               []float64 // simulated daily prices
	PublishedQuote      []float64 // the compound option's quotes
	PublishedDailyVol   []float64 // GARCH volatility, as a decimal per day
	PublishedGARCHPrice []float64 // the study's price at that volatility
}

// CompoundStudy returns the study's calm market. Source: Maulidiyyatul (2007).
//
//	stock := dataset.CompoundStudy().Stock
func CompoundStudy() Study { return study(compoundStudy) }

// CompoundStudyShocked returns the study's second market, in which the stock
// rises from day 101. Source: Maulidiyyatul (2007).
func CompoundStudyShocked() Study { return study(compoundStudyShocked) }

func study(csv string) Study {
	return Study{
		Stock:               numbers(csv, 1),
		PublishedQuote:      numbers(csv, 2),
		PublishedDailyVol:   numbers(csv, 3),
		PublishedGARCHPrice: numbers(csv, 4),
	}
}

// A Market is a stock, quotes of an option on it and the variance behind them.
// Each slice has 150 days; Quote and TrueVariance are NaN on days 1 and 2.
type Market struct {
	Stock        []float64 // daily prices
	Quote        []float64 // the compound option's price, with noise
	TrueVariance []float64 // of a day's return, as a decimal per day
}

// SimulatedMarket returns the stock of CompoundStudy with simulated quotes that
// are real prices of its option, so that a filter can be judged against a known
// variance. The model has ω 1.805e-5, α 0.175 and β 0.513, a process variance
// of 1e-10 and a quote variance of 1e-4.
//
//	m := dataset.SimulatedMarket() // m.Stock and m.Quote go to volfilter.Run
func SimulatedMarket() Market {
	return Market{
		Stock:        numbers(simulatedMarket, 1),
		Quote:        numbers(simulatedMarket, 2),
		TrueVariance: numbers(simulatedMarket, 3),
	}
}
