package layout

import (
	"slices"
	"strings"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

func (f *finder) dated() bool { return f.DateColumn >= 0 }

func (f *finder) dateCell(r int) string { return f.Grid.Cell(r, f.DateColumn) }

// findNumericColumns marks the columns in which numbers are common.
func (f *finder) findNumericColumns() {
	counts := make([]int, f.sampleWidth())
	texts := make([]int, len(counts))
	most := 0
	for r := f.top; r < f.end; r++ {
		if f.dated() && !f.dateShaped(f.dateCell(r)) {
			continue
		}
		row := false
		for c := range f.Grid.Width(r) {
			if c != f.DateColumn && cell.IsNumber(f.Grid.Cell(r, c)) {
				counts[c]++
				most, row = max(most, counts[c]), true
			}
		}
		for c := 0; row && c < f.Grid.Width(r); c++ {
			if s := f.Grid.Cell(r, c); !f.IsMissing(s) && !cell.IsNumber(s) {
				texts[c]++
			}
		}
	}
	f.numeric = make([]bool, len(counts))
	for c, n := range counts {
		f.numeric[c] = n > 0 && n >= texts[c] && (f.dated() || 10*n > most)
	}
}

// count returns how many cells of row r in the numeric columns are numbers, and
// how many are other text.
func (f *finder) count(r int) (numbers, texts int) {
	for c := range min(f.Grid.Width(r), len(f.numeric)) {
		switch s := f.Grid.Cell(r, c); {
		case !f.numeric[c] || f.IsMissing(s):
		case cell.IsNumber(s):
			numbers++
		default:
			texts++
		}
	}
	return numbers, texts
}

func (f *finder) isData(r int) bool {
	if f.dated() {
		return f.dateShaped(f.dateCell(r))
	}
	if numbers, texts := f.count(r); numbers+texts > 0 {
		return numbers > 0 && numbers >= texts
	}
	for c := range f.Grid.Width(r) { // only marks for missing values, or a label beside blanks
		if s := f.Grid.Cell(r, c); s != "" && f.IsMissing(s) {
			return true
		}
	}
	return false
}

// isHeading reports whether row r, which is not data, names the numeric columns.
func (f *finder) isHeading(r int) bool {
	numbers, texts := f.count(r)
	columns := 0
	for _, numeric := range f.numeric {
		if numeric {
			columns++
		}
	}
	return texts > 0 && texts >= numbers && 2*(texts+numbers) > columns || f.dated() && dateHeading(f.dateCell(r)) == surelyDates
}

// findStart returns the first data row. A few rows that look like data but
// stand above the first header, such as "Downloaded, 2024-01-02", are a title.
func (f *finder) findStart() (int, error) {
	from := f.top
	if f.HeaderRow > 0 {
		from++
	}
	start, run, headed := -1, 0, f.HeaderRow != 0
	for r := from; r < f.end && run <= 5; r++ {
		switch {
		case f.isData(r):
			if run++; start < 0 {
				start = r
			}
		case !f.isHeading(r):
		case start < 0:
			headed = f.dated() && dateHeading(f.dateCell(r)) == surelyDates || headed && f.HeaderRow != 0
		case !headed && f.opensTable(r, start):
			start, run = -1, 0
			headed = f.dated() && dateHeading(f.dateCell(r)) == surelyDates
		}
	}
	if start < 0 || !slices.Contains(f.numeric, true) && !f.dated() {
		return 0, ErrNoData
	}
	if !f.dated() && f.HeaderRow == 0 && start+1 < f.end && f.isNumericHeader(start) {
		start++
	}
	for !f.dated() && start > f.top+1 && f.holdsBrokenNumber(start-1) && f.isHeading(start-2) {
		start--
	}
	return start, nil
}

// holdsBrokenNumber reports whether row r has a cell such as 1.5x where a number belongs.
func (f *finder) holdsBrokenNumber(r int) bool {
	for c := range min(f.Grid.Width(r), len(f.numeric)) {
		s := strings.TrimPrefix(f.Grid.Cell(r, c), "-")
		if f.numeric[c] && startsWithDigit(s) && !cell.IsNumber(s) && strings.ContainsAny(s, ".,") && !strings.Contains(s, " ") {
			return true
		}
	}
	return false
}

// opensTable reports whether heading r is the first header, although the rows
// from start look like data.
func (f *finder) opensTable(r, start int) bool {
	if start > f.top && f.isHeading(start-1) && f.Grid.Width(start-1) == f.Grid.Width(r) && f.numbersIn(start) == f.numbersIn(min(r+1, f.end-1)) {
		return false
	}
	if f.dated() {
		return dateHeading(f.dateCell(r)) != unrelated || f.numbersIn(start) == 0
	}
	return f.Grid.AfterBlank(r) || f.Grid.Width(start) > 1 && !cell.IsNumber(f.Grid.Cell(start, 0)) && f.numeric[0] ||
		f.Grid.Width(start) < f.Grid.Width(r)
}

func (f *finder) numbersIn(r int) int {
	numbers, _ := f.count(r)
	return numbers
}

// isNumericHeader recognises "Maturity,1,2,5" and ",0,1" at the top of a table
// without dates.
func (f *finder) isNumericHeader(r int) bool {
	g := f.Grid
	if r > f.top && f.isHeading(r-1) && g.Width(r-1) >= g.Width(r) {
		return false
	}
	if corner := g.Cell(r, 0); f.numeric[0] {
		return g.Width(r) > 1 && !cell.IsNumber(corner) && (corner == "" && g.Cell(r, 1) == "0" || !f.IsMissing(corner))
	}
	last := g.Width(r) - 1
	return codeOf(g.Cell(r, last)) == cell.Years && codeOf(g.Cell(r, last-1)) == cell.Years && codeOf(g.Cell(r+1, last)) != cell.Years
}
