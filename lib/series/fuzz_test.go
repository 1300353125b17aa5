package series

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// checkAnyInput requires an error or a consistent table, and never a panic.
func checkAnyInput(t *testing.T, text string, options Options) {
	table, err := Read(strings.NewReader(text), options)
	if err != nil {
		return
	}
	table.Report()
	for _, name := range table.Columns[:min(len(table.Columns), 20)] {
		s, err := table.Column(name)
		if err != nil {
			continue
		}
		if err := s.check(0); err != nil || s.Len()+s.Missing != table.Len() {
			t.Fatalf("%q: %d values and %d missing in %d rows; %v", name, s.Len(), s.Missing, table.Len(), err)
		}
		for _, v := range s.Values {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				t.Fatalf("%q holds %g", name, v)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for i, c := range allCases() {
		f.Add(c.text, uint8(0))
		f.Add(c.text, uint8(i))
	}
	f.Add(yieldCurves(), uint8(0))
	choices := []Options{
		{}, {HeaderRow: 1}, {HeaderRow: 2}, {HeaderRow: -1}, {Section: 2}, {NoDates: true}, {DateOrder: YearFirst},
		{DateColumn: "Rate"}, {DateColumn: "Column 2"}, {DateLayout: "02012006"}, {Separator: ' '}, {Decimal: ','},
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		checkAnyInput(t, text, choices[int(choice)%len(choices)])
	})
}

func FuzzSheet(f *testing.F) {
	f.Add(inlineSheet)
	f.Fuzz(func(t *testing.T, xml string) { checkAnyInput(t, withSheet(xml), Options{}) })
}

// TestResavings writes random series in random combinations of forms. Each must
// read back exactly.
func TestResavings(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	for range 1000 {
		separator, end, marks := pick(",", ";", "\t"), pick("\n", "\r\n", "\r"), pick(".", ",", ".,", ",.", ", ")
		layout := pick(time.DateOnly, "02/01/2006", "1/2/2006", "02.01.2006", "2-Jan-06", "Jan 2, 2006", "20060102", time.RFC3339, "1/2/2006 3:04:05 PM")
		tail, quoteAll, newestFirst := pick("", separator), r.IntN(3) == 0, r.IntN(2) == 0
		line := func(cells ...string) string {
			for i, c := range cells {
				if quoteAll || strings.Contains(c, separator) {
					cells[i] = `"` + c + `"`
				}
			}
			return strings.Join(cells, separator) + tail + end
		}
		var want Series
		rows, scale := "", []int{1e3, 1e6, 1e8}[r.IntN(3)]
		for day, i := time.Date(1990+r.IntN(30), 1, 1+r.IntN(365), 0, 0, 0, 0, time.UTC), 0; i < 20; day, i = day.AddDate(0, 0, 1), i+1 {
			cents := r.IntN(scale)
			number := fmt.Sprintf("%d%s%02d", cents/100, marks[:1], cents%100)
			if k := len(number) - 6; k > 0 {
				number = number[:k] + marks[1:] + number[k:]
			}
			if r.IntN(10) == 0 {
				number = pick("", ".", "null", "N/A", "NA", "#N/A")
				want.Missing++
			} else {
				want.Dates, want.Values = append(want.Dates, day), append(want.Values, float64(cents)/100)
			}
			row := line(day.Format(layout), number, "7") + pick("", "", "", "", end, separator+separator+end)
			if newestFirst {
				rows = row + rows
			} else {
				rows += row
			}
		}
		text := pick("", "Report 2020"+end, line("Source", "a bank")+end, line("Rows", "20")) + line(pick("Date", "When", ""), "Close", "n") +
			rows + pick("", end+"Note: 1,5 is provisional."+end, line("Total", "9", "9"))
		s, err := column(text, "close", Options{})
		if err != nil || show(s) != show(want) {
			t.Fatalf("%q\n got %s, %v\nwant %s", text, show(s), err, show(want))
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name, header, row, layout string
		rows                      int
	}{
		{"csv/100k", "Date,Close\n", "%s,%d.%02d\n", time.DateTime, 100_000},
		{"csv/1M", "Date,Close\n", "%s,%d.%02d\n", time.DateTime, 1_000_000},
		{"csv-7-columns/1M", "Date,Open,High,Low,Close,Adj Close,Volume\n", "%s,101.25,102.5,99.125,%d.%02d,100.75,1234567\n", time.DateTime, 1_000_000},
		{"csv-local/1M", "Tanggal;Close\n", "%s;%d,%02d\n", "02/01/2006 15:04", 1_000_000},
		{"xlsx/1M", `<sheetData><row><c t="str"><v>Date</v></c><c t="str"><v>Close</v></c></row>`, `<row><c t="d"><v>%s</v></c><c><v>%d.%02d</v></c></row>`, time.DateTime, 1_000_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			file := bytes.NewBufferString(c.header)
			for i := range c.rows {
				fmt.Fprintf(file, c.row, january(1).Add(time.Duration(i)*time.Minute).Format(c.layout), 100+i%900, i%100)
			}
			text := file.String()
			if text[0] == '<' {
				text = withSheet(text + "</sheetData>")
			}
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if s := ok(column(text, "Close", Options{})); s.Len() != c.rows {
					b.Fatalf("read %d rows", s.Len())
				}
			}
		})
	}
}
