package series

import (
	"fmt"
	"strings"
	"testing"
)

// show writes a series as "date=value ...", with "+n" for n missing values.
func show(s Series) string {
	var parts []string
	for i, v := range s.Values {
		if parts = append(parts, formatValue(v)); s.dated() {
			parts[i] = formatDate(s.Dates[i]) + "=" + parts[i]
		}
	}
	if s.Missing > 0 {
		parts = append(parts, fmt.Sprintf("+%d", s.Missing))
	}
	return strings.Join(parts, " ")
}

func column(text, name string, options Options) (Series, error) {
	table, err := Read(strings.NewReader(text), options)
	if err != nil {
		return Series{}, err
	}
	return table.Column(name)
}

type readCase struct {
	name, text, column string
	options            Options
	want               string // the series, or after "error: " a part of the message
	warning            string // a part of a warning; none is allowed if empty
}

func (c readCase) run(t *testing.T) {
	t.Helper()
	s, err := column(c.text, c.column, c.options)
	if part, ok := strings.CutPrefix(c.want, "error: "); ok {
		if err == nil || !strings.Contains(err.Error(), part) || !strings.HasPrefix(err.Error(), "series: ") {
			t.Errorf("%s: got %s, %v; want an error with %q", c.name, show(s), err, part)
		}
		return
	}
	if err != nil || show(s) != c.want {
		t.Errorf("%s:\n got %s, %v\nwant %s", c.name, show(s), err, c.want)
	}
	if all := strings.Join(s.Warnings, "\n"); !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
		t.Errorf("%s: warnings %q, want %q", c.name, all, c.warning)
	}
}

const two = "2020-01-13=1.5 2020-01-14=2.5"

// The layouts are the providers'; the numbers are made up.
var providerCases = []readCase{
	{name: "FRED", text: "DATE,DGS10\n2020-01-10,.\n2020-01-13,1.5\n2020-01-14,2.5\n2020-01-15,\n", column: "dgs10", want: two + " +2"},
	{name: "FRED text", text: "Title:   Ten year rate\nDate Range:  2020-01-13 to 2020-01-14\nLast Updated: 2020-01-15 3:16 PM CST\n\nDATE         VALUE\n2020-01-13    1.50\n2020-01-14    2.50\n", column: "value", want: two},
	{name: "FRED-MD", text: "sasdate,RPI,M1\nTransform:,5,6\n1/13/2020,1.5,7\n1/14/2020,2.5,8\n,,\n", column: "RPI", want: two},
	{name: "Yahoo", text: "Date,Close,Adj Close\r\n2020-01-10,null,null\r\n2020-01-13,9,1.5\r\n2020-01-14,9,2.5", column: "adj_close", want: two + " +1"},
	{name: "Yahoo page", text: "Date\tOpen\tClose*\nJan 14, 2020\t1,009.00\t2.50\nJan 13, 2020\t999.00\t1.50\n*Close price adjusted for splits.\n", column: "Close", want: two},
	{name: "yfinance", text: "Price,Close,Open\nTicker,X,X\nDate,,\n2020-01-13,1.5,7\n2020-01-14,2.5,8\n", column: "Close", want: two},
	{name: "yfinance, one column", text: "Price,Close\nTicker,X\nDate,\n2020-01-13,1.5\n2020-01-14,2.5\n", column: "Close", want: two},
	{name: "yfinance, two tickers", text: "Price,Close,Close,Open,Open\nTicker,X,Y,X,Y\nDate,,,,\n2020-01-13,7,1.5,7,7\n2020-01-14,8,2.5,8,8\n", column: "y close", want: two},
	{name: "yfinance, which ticker", text: "Price,Close,Close,Open,Open\nTicker,X,Y,X,Y\nDate,,,,\n2020-01-13,7,1.5,7,7\n", column: "Close", want: `error: "Close X", "Close Y"`},
	{name: "yfinance history", text: "Date,Close\n2020-01-13 00:00:00-05:00,1.5\n2020-01-14 00:00:00+07:00,2.5\n", column: "Close", want: two},
	{name: "ECB", text: "Date,USD,CYP,\n2020-01-14,2.5,N/A,\n2020-01-13,1.5,N/A,\n", column: "USD", want: two},
	{name: "ECB, one day", text: "Date, USD, JPY, \n13 January 2020, 1.5, 120.1, \n", column: "USD", want: "2020-01-13=1.5"},
	{name: "ECB portal", text: "\"DATE\",\"TIME PERIOD\",\"US dollar/Euro (EXR.D.USD)\"\n\"2020-01-13\",\"13 Jan 2020\",\"1.5\"\n\"2020-01-14\",\"14 Jan 2020\",\"2.5\"", column: "US dollar/Euro", want: two},
	{name: "ECB warehouse", text: "Data Source in SDW: null\n,EXR.M.USD\n,\"Reference rate, dollar\"\nCollection:,Average\nPeriod\\Unit:,[US dollar]\n2020Feb,2.5\n2020Jan,1.5\n2019Dec,-\n", column: "EXR.M.USD", want: "2020-01-01=1.5 2020-02-01=2.5 +1"},
	{name: "SDMX", text: "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS\nEXR.Q,Q,2020-Q1,1.5,4\nEXR.Q,Q,2020-Q2,2.5,4\n", column: "obs value", want: "2020-01-01=1.5 2020-04-01=2.5"},
	{name: "SDMX, annual", text: "KEY,FREQ,TIME_PERIOD,OBS_VALUE\nEXR.A,A,2020,1.5\nEXR.A,A,2021,2.5\n", column: "OBS_VALUE", want: "2020-01-01=1.5 2021-01-01=2.5"},
	{name: "Stooq", text: "<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>\nX.US,5,20200113,153500,1.5\nX.US,5,20200113,154000,2.5\n", column: "close", want: "2020-01-13 15:35:00=1.5 2020-01-13 15:40:00=2.5"},
	{name: "Stooq in Polish", text: "Data,Zamkniecie,Wolumen\n2020-01-13,1.5,1.2e+06\n2020-01-14,2.5\n", column: "Zamknięcie", want: two, warning: "row 3"},
	{name: "Investing", text: "\"Date\",\"Price\",\"Vol.\"\n\"Jan 14, 2020\",\"1,002.5\",\"1.07M\"\n\"Jan 13, 2020\",\"999.5\",\"8.2K\"\n\"\",\"\",\"\"\n\"\",\"Highest:1,002.5\",\"Lowest:999.5\"", column: "vol", want: "2020-01-13=8200 2020-01-14=1070000"},
	{name: "Investing in Indonesian", text: "\ufeff\"Tanggal\",\"Terakhir\",\"Perubahan%\"\n\"14/01/2020\",\"13.675\",\"0,09%\"\n\"13/01/2020\",\"13.665\",\"-0,07%\"", column: "Terakhir", want: "2020-01-13=13665 2020-01-14=13675"},
	{name: "Nasdaq", text: "Date,Close/Last,Volume\n01/14/2020, $2.50,100\n01/13/2020, $1.50,N/A\n", column: "Close", want: two},
	{name: "Fama-French", text: famaFrench, column: "Mkt-RF", want: "1926-07-01=2.5 1926-09-01=-1.5 +1", warning: "Options.Section"},
	{name: "Fama-French, annual", text: famaFrench, column: "RF", options: Options{Section: 2}, want: "1927-01-01=3.1 1928-01-01=3.5"},
	{name: "Fama-French, daily", text: "Made from a database of 202401.\n\n,Mkt-RF,RF\n20200113,    1.50,   0.006\n20200114,    2.50,   0.006\n\nCopyright 2024 Someone\n", column: "Mkt-RF", want: two},
	{name: "Bundesbank", text: "\"\",BBK01.X,BBK01.X_FLAGS\n\"\",\"Yield, ten years\",\"\"\nDecimals,2,\nunit,% p.a.,\nlast update,2020-01-15 12:00:00,\n2020-01-12,.,No value available\n2020-01-13,1.5,\n2020-01-14,2.5,\n\"\",General: a remark.\n", column: "BBK01.X", want: two + " +1"},
	{name: "Bundesbank in German", text: ";BBK01.X;BBK01.X_FLAGS\n;Rendite;\nDezimalstellen;2;\nEinheit;Prozent;\nStand vom;15.01.2021 12:00:00 Uhr;\n2018;1,5;\n2019;2,5;\n2020;3,5;\n;Bemerkung: keine\n", column: "BBK01.X", want: "2018-01-01=1.5 2019-01-01=2.5 2020-01-01=3.5", warning: "taken for dates"},
	{name: "Federal Reserve", text: "\"Series Description\",\"Ten years\"\n\"Unit:\",\"Percent\"\n\"Multiplier:\",\"1\"\n\"Time Period\",\"RIF_N.B\"\n2020-01-10,ND\n2020-01-13,1.5\n2020-01-14,2.5\n", column: "RIF_N.B", want: two + " +1"},
	{name: "US Treasury", text: "Date,\"1 Mo\",\"1.5 Mo\",\"15 Mo\"\n01/14/20,7,2.5,9\n01/13/20,7,1.5,9\n", column: "1.5mo", want: two},
	{name: "Bank of Canada", text: "\"TERMS\"\n\"see the site\"\n\n\"SERIES\"\n\"id\",\"label\",\"description\"\n\"FX\",\"USD/CAD\",\"daily\"\n\n\"OBSERVATIONS\"\n\"date\",\"FX\"\n\"2020-01-13\",\"1.5\"\n\"2020-01-14\",\"2.5\"\n", column: "FX", want: two},
	{name: "Bank Negara", text: "Kadar Pertukaran\n,USD,JPY100\n31 Ogos 2020,1.5,3.9\n1 Dis 2020,2.5,3.8\n2 Mac 2020,0.5,3.7\n", column: "USD", want: "2020-03-02=0.5 2020-08-31=1.5 2020-12-01=2.5", warning: "out of order"},
	{name: "Bank of England as CSV", text: ",UK curve,,\n,,,\nMaturity,,,\nyears:,0.5,1.0,1.5\n#VALUE!,,,\n10 Jan 20,,,\n13 Jan 20,,1.5,9\n14 Jan 20,7,2.5,9\n", column: "1", want: two + " +1"},
	{name: "MetaTrader", text: "2020.01.13,09:00,1.5,7\n2020.01.13,10:00,2.5,7\n", column: "Column 3", want: "2020-01-13 09:00:00=1.5 2020-01-13 10:00:00=2.5"},
	{name: "pandas", text: ",Date,Close\n0,2020-01-13,1.5\n1,2020-01-14,2.5\n", column: "Close", want: two},
	{name: "pandas, unnamed", text: ",0\n0,1.5\n1,2.5\n", column: "0", want: "1.5 2.5", warning: "HeaderRow"},
}

const famaFrench = `Made from a database of 202401, with bills.
Missing data are indicated by -99.99 or -999.

,Mkt-RF,RF
192607,    2.50,    0.22
192608,  -99.99,    0.25
192609,   -1.50,    0.23

 Annual Factors: January-December
,Mkt-RF,RF
  1927,   29.00,    3.10
  1928,   35.00,    3.50

Copyright 2024 Someone
`

var layoutCases = []readCase{
	{name: "title and notes", text: "Rates, daily\nSource: \"a bank\n\nDate;Rate;\n\n2020-01-13;1,5;\n;;\n2020-01-14;2,5;\n\n1) Provisional; see page 2\n", column: "Rate", want: two},
	{name: "dated metadata", text: "Downloaded,2021-05-06\nRows,2\n\nDate,Rate\n2020-01-13,1.5\n2020-01-14,2.5\n", column: "Rate", want: two},
	{name: "a date as title", text: "2021-05-06\nDate,Rate\n2020-01-13,1.5\n2020-01-14,2.5\n", column: "Rate", want: two},
	{name: "units row", text: "When,Rate\n,(percent)\n2020-01-13,1.5\n2020-01-14,2.5\n", column: "Rate", want: two},
	{name: "merged header", text: "Date,X,,Y,\n,Bid,Ask,Bid,Ask\n2020-01-13,7,7,7,1.5\n2020-01-14,8,8,8,2.5\n", column: "Y Ask", want: two},
	{name: "repeated header", text: "Date,Rate\n2020-01-13,1.5\nDate,Rate\n2020-01-14,2.5\nTotal,4\n", column: "Rate", want: two},
	{name: "sum without label", text: "Date,Rate\n2020-01-13,1.5\n2020-01-14,2.5\n,4\n", column: "Rate", want: two, warning: "row 4"},
	{name: "total without dates", text: "Name,Rate\na,1.5\nb,2.5\nTotal,4\n", column: "Rate", want: "1.5 2.5"},
	{name: "metadata without dates", text: "Rows,2\nx,y\n1,1.5\n2,2.5\n", column: "y", want: "1.5 2.5"},
	{name: "sep line", text: "sep=|\nDate|Rate\n2020-01-13|1.5\r2020-01-14|2.5\r\r\n", column: "Rate", want: two},
	{name: "wrapped lines", text: "\"Date,\"\"Rate\"\"\"\n\"2020-01-13,\"\"1.5\"\"\"\n\"2020-01-14,\"\"2.5\"\"\"\n", column: "Rate", want: two},
	{name: "no header", text: "2020-01-14,2.5\n2020-01-13,1.5\n", column: "column 2", want: two},
	{name: "bare values", text: "NA\n1.5\n2.5\n", column: "Column 1", want: "1.5 2.5 +1"},
	{name: "one column, decimal commas", text: "Rate\n1,5\n2,5\n3\n", column: "Rate", want: "1.5 2.5 3"},
	{name: "two whole columns", text: "a,b\n1,5\n2,6\n", column: "b", want: "5 6"},
	{name: "years without header", text: "1871,1120\n1872,1160\n1873,963\n", column: "Column 2", want: "1871-01-01=1120 1872-01-01=1160 1873-01-01=963", warning: "NoDates"},
	{name: "one column or two", text: "4,72\n4,67\n", column: "Column 1", want: "error: Options.Separator"},
	{name: "one column, settled", text: "4,72\n4,67\n", column: "Column 1", options: Options{Decimal: ','}, want: "4.72 4.67"},
	{name: "prices like serials", text: "Open,Close\n43000,1.5\n43010,2.5\n43020,3.5\n", column: "Close", want: "1.5 2.5 3.5"},
	{name: "numeric header", text: "Strike,1,2\n90,1.5,7\n100,2.5,8\n", column: "1", want: "1.5 2.5"},
	{name: "year and month", text: "Year,Month,Rate\n2020,Jan,1.5\n2020,2,2.5\n", column: "Rate", want: "2020-01-01=1.5 2020-02-01=2.5"},
	{name: "constant expiry", text: "Expiry,Day,Rate\n2021-01-01,2020-01-13,1.5\n2021-01-01,2020-01-14,2.5\n", column: "Rate", want: two},
	{name: "chosen dates", text: "A,B,Rate\n2021-01-01,2020-01-13,1.5\n2021-01-02,2020-01-14,2.5\n", column: "Rate", options: Options{DateColumn: "b"}, want: two},
	{name: "chosen header", text: "Date,A\nDate,B\n2020-01-13,1.5\n2020-01-14,2.5\n", column: "A", options: Options{HeaderRow: 1}, want: two},
	{name: "own layout", text: "Date,Rate\n14012020,2.5\n13012020,1.5\n", column: "Rate", options: Options{DateLayout: "02012006"}, want: two},
	{name: "dates ignored", text: "Date,Rate\n2020-01-14,2.5\n2020-01-13,1.5\n", column: "Rate", options: Options{NoDates: true}, want: "2.5 1.5"},
	{name: "duplicates", text: "Date,Rate\n2020-01-13,1.5\n2020-01-13,2.5\n", column: "Rate", want: "2020-01-13=1.5 2020-01-13=2.5", warning: "2020-01-13 is in rows 2 and 3"},
	{name: "code for no value", text: "Rate\n1.5\n-999\n", column: "Rate", want: "1.5 -999", warning: "Options.Missing"},
	{name: "code declared", text: "Rate\n1.5\n-999.0\n", column: "Rate", options: Options{Missing: []string{"-999"}}, want: "1.5 +1"},
}

var faultCases = []readCase{
	{name: "wrong name", text: "Date,Adj Close\n2020-01-13,1\n", column: "Close", want: `error: the columns are "Date", "Adj Close"`},
	{name: "same name twice", text: "Date,A,A\n2020-01-13,1,2\n", column: "A", want: "error: ambiguous"},
	{name: "bad cell", text: "Title\n\nDate,Rate\n2020-01-13,1.5\n2020-01-14,2.5x\n", column: "Rate", want: `error: row 5: "2.5x"`},
	{name: "bad first cell", text: "Date,Rate\n2020-01-13,oops\n2020-01-14,2.5\n", column: "Rate", want: `error: row 2: "oops"`},
	{name: "bad cell, no dates", text: "Rate\n1.5\noops\n2.5\n", column: "Rate", want: `error: row 3: "oops"`},
	{name: "bad last cell, no dates", text: "Rate\n1.5\n2.5\noops\n", column: "Rate", want: `error: row 4: "oops"`},
	{name: "bad first cell, no dates", text: "Rate\n1.5x\n2.5\n3.5\n", column: "Rate", want: `error: row 2: "1.5x"`},
	{name: "bad first row, no dates", text: "a,b\n1.5x,2\n2.5,3\n3.5,4\n", column: "a", want: `error: row 2: "1.5x"`},
	{name: "a word as first cell, no dates", text: "Rate\noops\n2.5\n", column: "Rate", want: `error: row 2: "oops"`},
	{name: "side by side", text: "Date,A,,Date,B\n2020-01-10,7,,2020-01-13,1.5\n2020-01-13,8,,2020-01-14,2.5\n", column: "B", want: `error: "Date (column 4)"`},
	{name: "side by side, settled", text: "Date,A,,Date,B\n2020-01-10,7,,2020-01-13,1.5\n2020-01-13,8,,2020-01-14,2.5\n", column: "B", options: Options{DateColumn: "Date (column 4)"}, want: two},
	{name: "points under a local heading", text: "Tanggal,Kurs\n13 Mei 2020,13.665\n", column: "Kurs", want: "2020-05-13=13.665", warning: "Options.Decimal"},
	{name: "error value", text: "Date,Rate\n2020-01-13,1.5\n2020-01-14,#DIV/0!\n", column: "Rate", want: "error: #DIV/0!"},
	{name: "infinity", text: "Date,Rate\n2020-01-13,1e999\n", column: "Rate", want: "error: row 2"},
	{name: "stray suffix", text: "Date,Rate\n2020-01-13,1.5\n2020-01-14,2.5M\n", column: "Rate", want: `error: "2.5M"`},
	{name: "mixed marks", text: "Date;Rate\n2020-01-13;1,5\n2020-01-14;2.5\n2020-01-15;3,5\n", column: "Rate", want: `error: row 3: "2.5"`},
	{name: "mixed units", text: "Date,Rate\n2020-01-13,1.5%\n2020-01-14,0.025\n", column: "Rate", want: "error: not in the unit"},
	{name: "thousands or decimals", text: "Date,Rate\n2020-01-13,\"1,234\"\n", column: "Rate", want: "error: Options.Decimal"},
	{name: "thousands or decimals, one column", text: "Rate\n1,234\n", column: "Rate", want: "error: Options.Decimal"},
	{name: "points among semicolons", text: "Date;Rate\n2020-01-13;1.234\n", column: "Rate", want: "error: Options.Decimal"},
	{name: "points after day-first dates", text: "Tanggal,Kurs\n13/01/2020,13.665\n", column: "Kurs", want: "2020-01-13=13.665", warning: "Options.Decimal"},
	{name: "settled by the column", text: "Date;Rate\n2020-01-13;1,234\n2020-01-14;2,5\n", column: "Rate", want: "2020-01-13=1.234 2020-01-14=2.5"},
	{name: "a slip that reads as thousands", text: "Date;Rate\n2020-01-13;1,234\n2020-01-14;2.5\n", column: "Rate", want: "2020-01-13=1234 2020-01-14=2.5", warning: "thousands"},
	{name: "unquoted thousands", text: "Date,Rate\n2020-01-13,999.5\n2020-01-14,1,002.5\n", column: "Rate", want: "error: row 3"},
	{name: "unquoted decimal commas", text: "Date,Rate\n2020-01-13,1,5\n2020-01-14,2,5\n", column: "Rate", want: "error: row 2"},
	{name: "unquoted, trailing separators", text: "Date,Rate,\n2020-01-13,9,\n2020-01-14,2,5\n2020-01-15,9,\n", column: "Rate", want: "2020-01-13=9 2020-01-14=2 2020-01-15=9", warning: "no name"},
	{name: "bad date", text: "Date,Rate\n2020-01-13,1\n2020-02-30,2\n", column: "Rate", want: `error: row 3: "2020-02-30"`},
	{name: "bad first date", text: "Date,Rate\n2020-0x-12,1\n2020-01-13,1\n2020-01-14,2\n", column: "Rate", want: "error: row 2"},
	{name: "bad middle date", text: "Date,Rate\n2020-01-13,1\nsoon,1\n2020-01-14,2\n", column: "Rate", want: `error: row 3: "soon"`},
	{name: "bad last date", text: "Date,Rate\n2020-01-13,1\n2020-01-1x,2\n", column: "Rate", want: "error: row 3"},
	{name: "no date", text: "Date,Rate\n2020-01-13,1\n,1\n2020-01-14,2\n", column: "Rate", want: "error: no date"},
	{name: "unknown dates", text: "Date,Rate\n14-Jan,1\n13-Jan,2\n", column: "Rate", want: "error: Options.DateLayout"},
	{name: "day or year", text: "Date,Rate\nAug 17,1\nAug 18,2\n", column: "Rate", want: "2017-08-01=1 2018-08-01=2", warning: "if it is a day"},
	{name: "day or month", text: "Date,Rate\n01/02/2020,1\n01/03/2020,2\n", column: "Rate", want: "error: Options.DateOrder"},
	{name: "day or month, settled", text: "Date,Rate\n01/02/2020,1\n", column: "Rate", options: Options{DateOrder: DayFirst}, want: "2020-02-01=1"},
	{name: "wrong order given", text: "Date,Rate\n13/01/2020,1\n", column: "Rate", options: Options{DateOrder: MonthFirst}, want: "error: row 2"},
	{name: "both orders", text: "Date,Rate\n13/01/2020,1\n01/14/2020,2\n", column: "Rate", want: "error: no one order"},
	{name: "year first or last", text: "Date,Rate\n20/01/13,1\n20/01/14,2\n", column: "Rate", want: "error: series.YearFirst"},
	{name: "half converted", text: "Date,Rate\n2020-12-01,1\n13/01/2020,2\n14/01/2020,2\n", column: "Rate", want: "error: swapped"},
	{name: "empty", text: " \n", want: "error: empty"},
	{name: "header alone", text: "Date,Rate\n", want: "error: no rows"},
	{name: "web page", text: "<!DOCTYPE html><p>Sign in", want: "error: web page"},
	{name: "old workbook", text: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", want: "error: .xls"},
	{name: "bad option", text: "1", options: Options{Decimal: ';'}, want: "error: Options.Decimal"},
}

func allCases() (all []readCase) {
	return append(append(append(all, providerCases...), layoutCases...), faultCases...)
}

func TestRead(t *testing.T) {
	for _, c := range allCases() {
		c.run(t)
	}
}

func TestDateForms(t *testing.T) {
	for want, forms := range map[string][]string{
		"2020-08-17": {
			"2020/8/17", "17.08.2020", "8/17/20", "17-Aug-20", "17AUG2020", "Monday, August 17th, 2020", "17 Agustus 2020", "17 Agt 20",
			"17 Ogos 2020", "17. Aug. 2020", "17 août 2020", "17 de agosto de 2020", "2020年8月17日", "20200817", "44060", "1597622400",
			"1597622400000", "8/17/2020 12:00:00 AM", "2020-08-17T00:00:00.000Z", "２０２０-０８-１７",
		},
		"2020-08-17 23:30:00": {"2020-08-17T23:30:00-0800", "2020-08-17 23:30 WIB", "8/17/2020 11:30 PM", "17/08/2020 23.30", "20200817 233000", "44060.9791666667"},
		"2020-07-01":          {"2020-07", "Jul-20", "Juli 2020", "2020M07", "2020Q3", "Q3 2020", "2020-H2", "07/2020", "202007"},
		"2019-12-30":          {"2020-W01"},
	} {
		for _, form := range forms {
			readCase{name: form, text: "Date;Rate\n" + form + ";1\n", column: "Rate", want: want + "=1"}.run(t)
		}
	}
}

func TestNumberForms(t *testing.T) {
	for _, form := range []string{
		"-1234.5", "-1,234.50", "-1.234,5", "-1 234,5", "-1\u00a0234,5", "-1'234.5", "−1234.5", "(1,234.5)", "1234.5-", "-1.2345E+03",
		"-1,2345e3", "-$1,234.5", "($1,234.50)", "-1.234,50 €", "Rp -1.234,5", "-1234.5 %", `="-1234.5"`, "－１２３４.５",
	} {
		readCase{name: form, text: "Date;Rate\n2020-01-13;" + form + "\n", column: "Rate", want: "2020-01-13=-1234.5"}.run(t)
	}
	for _, form := range []string{"1,23,4", "1.2.3", "12 34", "--1", "0x10", "1_000", "inf", "1e", "e5", "1-2", "%", "<0.1", "1,234.5.6", "TRUE", "12:30x"} {
		readCase{name: form, text: "Date;Rate\n2020-01-13;" + form + "\n", column: "Rate", want: "error: row 2"}.run(t)
	}
}

func TestLongHistories(t *testing.T) {
	var monthly, century strings.Builder
	for m := range 14 {
		fmt.Fprintf(&monthly, "%d/1/%d,1\n", m%12+1, 1999+m/12)
	}
	for year := 2024; year >= 1920; year-- {
		fmt.Fprintf(&century, "12/31/%02d,1\n", year%100)
	}
	for text, want := range map[string][2]string{monthly.String(): {"1999-01-01", "2000-02-01"}, century.String(): {"1920-12-31", "2024-12-31"}} {
		s, err := column("Date,Rate\n"+text, "Rate", Options{})
		if err != nil || formatDate(s.Dates[0]) != want[0] || formatDate(s.Dates[s.Len()-1]) != want[1] {
			t.Errorf("got %s, %v; want %v", show(s), err, want)
		}
	}
}

func TestEndOfSummerTime(t *testing.T) {
	readCase{
		text: "Time,P\n2020-11-01T01:30-04:00,1\n2020-11-01T01:00-05:00,2\n2020-11-01T01:30-05:00,3\n", column: "P",
		want: "2020-11-01 01:30:00=1 2020-11-01 01:00:00=2 2020-11-01 01:30:00=3",
	}.run(t)
}
