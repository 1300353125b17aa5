package report_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quantcell/quantcell/lib/report"
)

func ExampleTable() {
	fmt.Println(report.Table{
		Title:   "Estimates",
		Columns: []string{"Name", "Value", "Day"},
		Rows: [][]any{
			{"omega", 0.010761392, time.Date(2008, 1, 2, 0, 0, 0, 0, time.UTC)},
			{"log-likelihood", -1106.607881},
			{"日本", 1974, nil},
		},
		Notes: []string{"Daily data."},
	})
	// Output:
	// Estimates
	// Name                    Value  Day
	// --------------  -------------  ----------
	// omega               0.0107614  2008-01-02
	// log-likelihood  -1106.61
	// 日本             1974
	// Daily data.
}

func ExampleReport() {
	fmt.Println(report.Report{
		Warnings: []string{"few points"},
		Tables:   []report.Table{{Rows: [][]any{{1.5}, {2.25}}}},
		Figures:  []report.Figure{{XLabel: "Day", YLabel: "Rate"}},
	})
	// Output:
	// Warning: few points
	//
	// 1.50
	// 2.25
	//
	// [figure: Rate against Day]
}

func shown(v any, digits int) string {
	return report.Table{Rows: [][]any{{v}}, Digits: digits}.String()
}

func TestCells(t *testing.T) {
	loop := map[int]any{}
	loop[0] = loop
	for _, c := range []struct {
		value  any
		digits int
		want   string
	}{
		{1234567.89, 0, "1234568"},
		{9.9999996, 0, "10"},
		{1.805e-5, 0, "1.805e-05"},
		{2.5e20, 0, "2.5e+20"},
		{math.Pi, 3, "3.14"},
		{math.Pi, -1, "3.141592653589793"},
		{math.NaN(), 0, "NaN"},
		{math.Inf(-1), 0, "-Inf"},
		{uint8(7), 0, "7"},
		{time.Second, 0, "1s"},
		{time.Date(2020, 2, 3, 9, 30, 0, 0, time.UTC), 0, "2020-02-03 09:30"},
		{"a\nb\x1b[0m\xff", 0, `a\nb\x1b[0m` + "\uFFFD"},
		{strings.Repeat("€", 200), 0, strings.Repeat("€", 166) + "…"},
		{[]int{1, 2}, 0, "[1 2]"},
		{struct{ M any }{loop}, 0, "(struct { M interface {} })"},
	} {
		if got := shown(c.value, c.digits); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestNumbersKeepTheirDigits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		x, digits := random.NormFloat64()*math.Pow10(random.IntN(50)-25), 1+random.IntN(14)
		back, err := strconv.ParseFloat(shown(x, digits), 64)
		if err != nil || math.Abs(back/x-1) > 0.51*math.Pow10(1-digits) {
			t.Fatalf("%v to %d digits is %s", x, digits, shown(x, digits))
		}
	}
}

func TestLongTablesShowTheirEnds(t *testing.T) {
	table := report.Table{Rows: make([][]any, 1000)}
	for i := range table.Rows {
		table.Rows[i] = []any{i}
	}
	for _, c := range []struct {
		maxRows, lines int
		end            string
	}{{0, 22, "999\n20 of 1000 rows shown"}, {4, 6, "  1\n  ⋮\n998\n999\n4 of 1000 rows shown"}, {1, 2, "0 of 1000 rows shown"}, {-1, 1000, "998\n999"}} {
		table.MaxRows = c.maxRows
		if text := table.String(); strings.Count(text, "\n")+1 != c.lines || !strings.HasSuffix(text, c.end) {
			t.Errorf("MaxRows %d gives\n%s", c.maxRows, text)
		}
	}
	if text := (report.Table{Rows: [][]any{make([]any, 500)}}).String(); !strings.HasSuffix(text, "20 of 500 columns shown") {
		t.Errorf("a wide table gives\n%s", text)
	}
}

func TestHTMLKeepsTextAsText(t *testing.T) {
	const text = `<script>"&`
	markup := report.Report{
		Warnings: []string{text},
		Tables:   []report.Table{{Title: text, Columns: []string{text}, Rows: [][]any{{text}}, Notes: []string{text}}},
	}.HTML()
	if strings.Contains(markup, "<script") || strings.Count(markup, "&lt;script&gt;&#34;&amp;") != 5 {
		t.Error(markup)
	}
}
