package layout

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// How strongly a heading promises dates.
const (
	unrelated = iota
	maybeDates
	surelyDates
)

func dateHeading(s string) int {
	if len(s) > 40 {
		return unrelated
	}
	switch key := Key(s); key {
	case "date", "dates", "tanggal", "tgl", "tarikh", "datum", "fecha", "datetime", "timestamp", "timeperiod",
		"observationdate", "tradedate", "sasdate", "caldt", "yyyymmdd", "yyyymm", "дата", "日付", "日期":
		return surelyDates
	case "time", "period", "periode", "day", "month", "quarter", "data", "tag", "zeit", "waktu", "bulan",
		"year", "tahun", "jahr", "année", "año", "unix", "opentime":
		return maybeDates
	default:
		if words := strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return r < 'a' || r > 'z' }); slices.Contains(words, "date") {
			return maybeDates
		}
	}
	return unrelated
}

func (f *finder) sampleWidth() (width int) {
	for r := f.top; r < f.end; r++ {
		width = max(width, f.Grid.Width(r))
	}
	return width
}

// dateShaped reports whether s could be a date in the date column.
func (f *finder) dateShaped(s string) bool {
	if f.DateLayout != "" {
		_, err := time.Parse(f.DateLayout, s)
		return err == nil
	}
	if _, ok := cell.ParseDate(s); ok {
		return true
	}
	_, code := cell.NumericDate(s, false)
	return code != cell.NoCode && (f.code != cell.NoCode || code == cell.Serials)
}

// findDateColumn picks the column with the best claim to date the rows.
func (f *finder) findDateColumn() error {
	if f.NoDates {
		return nil
	}
	g, width := f.Grid, f.sampleWidth()
	if f.DateName != "" {
		return f.findNamedDateColumn()
	}
	dataRows, first := 0, width
	for r := f.top; r < f.end; r++ {
		for c := range g.Width(r) {
			if s := g.Cell(r, c); cell.IsNumber(s) || cell.IsDate(s) {
				dataRows, first = dataRows+1, min(first, c)
				break
			}
		}
	}
	best := 0
	for c := range width {
		if score, code := f.claim(c, dataRows, c == first); score > best {
			best, f.DateColumn, f.code = score, c, code
		}
	}
	return nil
}

// claim scores column c as the date column; 0 means that it is not one.
func (f *finder) claim(c, dataRows int, leftmost bool) (int, cell.Code) {
	heading, headed := unrelated, false
	var texts, coded []int
	distinct := map[string]bool{}
	for r := f.top; r < f.end; r++ {
		switch s := f.Grid.Cell(r, c); {
		case s == "":
		case f.DateLayout != "" && f.dateShaped(s), f.DateLayout == "" && cell.IsDate(s):
			texts, distinct[s] = append(texts, r), true
		case f.DateLayout == "" && codeOf(s) != cell.NoCode:
			coded = append(coded, r)
		case len(texts)+len(coded) <= 2:
			heading = max(heading, dateHeading(s))
			headed = r+1 < f.end && codeOf(f.Grid.Cell(r+1, c)) != cell.NoCode && (f.Grid.Width(r) > c+1 || c > 0)
		}
	}
	enough := func(n int) bool { return n > 0 && (2*n >= dataRows || heading == surelyDates || leftmost && n > 2) }
	if len(texts) >= len(coded) && enough(len(texts)) {
		// Dates that vary beat a constant expiry, and a heading beats position.
		return 4 + 4*min(len(distinct)-1, 1) + heading/surelyDates, cell.NoCode
	}
	if !enough(len(coded)) {
		return 0, cell.NoCode
	}
	code := codeOf(f.Grid.Cell(coded[0], c))
	switch {
	case heading == surelyDates:
		return 6, code
	case heading == maybeDates && f.plausible(c, coded, code, true):
		return 2, code
	case leftmost && f.sampleWidth() > c+1 && (!headed || code != cell.Serials && code < cell.UnixSeconds) && f.plausible(c, coded, code, false):
		return 1, code
	}
	return 0, cell.NoCode
}

func codeOf(s string) cell.Code {
	_, code := cell.NumericDate(s, false)
	return code
}

// plausible reports whether the numbers that open a column step through a calendar.
func (f *finder) plausible(c int, rows []int, code cell.Code, named bool) bool {
	var previous time.Time
	rising, falling, n := false, false, 0
	for _, r := range rows {
		s := f.Grid.Cell(r, c)
		d, k := cell.NumericDate(s, false)
		if k != code && n > 0 && (f.Grid.AfterBlank(r) || !cell.IsNumber(f.Grid.Cell(r-1, c))) || n > 2 && f.Grid.AfterBlank(r) {
			break // another table
		}
		if k != code || !d.Valid() || code == cell.Serials && (d.Year < 1925 || !named && d.Clock != 0) {
			return false
		}
		if days := d.Time().Sub(previous).Hours() / 24; n > 0 {
			rising, falling = rising || days > 0, falling || days < 0
			if !named && (days == 0 || days > 366 || days < -366) {
				return false
			}
		}
		previous, n = d.Time(), n+1
	}
	if named && code != cell.Serials {
		return true
	}
	return rising != falling && (n > 2 || code == cell.YearMonthDays || code == cell.YearMonths)
}

func (f *finder) findNamedDateColumn() error {
	want := Key(f.DateName)
	for r := f.top; r < f.end; r++ {
		for c := range f.Grid.Width(r) {
			if s := f.Grid.Cell(r, c); len(s) < 200 && Key(s) == want {
				f.DateColumn = c
				for ; r < f.end && f.code == cell.NoCode; r++ {
					f.code = codeOf(f.Grid.Cell(r, c))
				}
				return nil
			}
		}
	}
	plain, err := Find(f.Grid, Hints{NoDates: true, HeaderRow: f.HeaderRow})
	if err == nil {
		_, err = plain.Lookup(f.DateName)
	}
	if err != nil {
		return fmt.Errorf("in Options.DateColumn: %w", err)
	}
	column, _ := plain.Lookup(f.DateName)
	f.DateColumn, f.code = column.Index, codeOf(f.Grid.Cell(plain.Rows[0], column.Index))
	return nil
}
