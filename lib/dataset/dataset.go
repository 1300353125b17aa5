// Package dataset holds the data of the lessons, embedded in the program. Each
// call returns fresh slices, in the units in which the data were published.
package dataset

import (
	_ "embed"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/quantcell/quantcell/lib/series"
)

var (
	//go:embed data/dem2gbp.csv
	dem2gbp string
	//go:embed data/boe_spot_2008.csv
	boeSpot2008 string
	//go:embed data/us_tbill_quarterly.csv
	usTBill string
	//go:embed data/nile.csv
	nile string
)

// DEM2GBP returns 1,974 daily returns of the Deutsche Mark against sterling,
// 1984-91, in percent and without dates: the usual benchmark for GARCH
// software. Source: Bollerslev and Ghysels (1996).
//
//	must(garch.Fit(dataset.DEM2GBP().Values, garch.Spec{}))
func DEM2GBP() series.Series {
	return series.Series{Name: "DEM/GBP daily return (%)", Values: numbers(dem2gbp, 0)}
}

// BoESpot2008 returns the 254 daily UK spot rates of 2008, in percent a year
// (4.72 is 4.72%); Scale(0.01) gives decimals. Source: Bank of England, as
// tabulated by Mulyani (2010).
//
//	must(shortrate.FitRendlemanBartter(dataset.BoESpot2008().Values, 1.0/254))
func BoESpot2008() series.Series {
	return dated("UK spot rate (%)", boeSpot2008, time.DateOnly)
}

// USTBill returns the three-month US Treasury bill rate for the 203 quarters
// from 1959 Q1 to 2009 Q3, in percent a year, each dated at its quarter's first
// day. Source: Federal Reserve (public domain).
//
//	dataset.USTBill().Scale(0.01)
func USTBill() series.Series {
	return dated("US 3-month Treasury bill rate (%)", usTBill, time.DateOnly)
}

// Nile returns the annual flow of the Nile at Aswan, 1871-1970, in 10⁸ m³, each
// dated 1 January. Source: Cobb (1978) (public domain).
//
//	dataset.Nile()
func Nile() series.Series {
	return dated("Nile flow (10⁸ m³)", nile, "2006")
}

func dated(name, csv, layout string) series.Series {
	return series.Series{Name: name, Values: numbers(csv, 1), Dates: column(csv, 0, func(cell string) (time.Time, error) {
		return time.Parse(layout, cell)
	})}
}

// numbers returns a column, with NaN for a blank cell.
func numbers(csv string, index int) []float64 {
	return column(csv, index, func(cell string) (float64, error) {
		if cell == "" {
			return math.NaN(), nil
		}
		return strconv.ParseFloat(cell, 64)
	})
}

// column parses one column of an embedded file. The files are part of the
// program, so a fault in one is a bug and panics.
func column[T any](csv string, index int, parse func(string) (T, error)) []T {
	lines := strings.Fields(csv)[1:]
	out := make([]T, len(lines))
	for i, line := range lines {
		var err error
		if out[i], err = parse(strings.Split(line, ",")[index]); err != nil {
			panic("dataset: " + err.Error())
		}
	}
	return out
}
