package layout

import (
	"fmt"
	"strings"

	"github.com/quantcell/quantcell/lib/series/internal/grid"
)

// A section is one table of the file: rows from to start-1 lie above its data,
// and its notes end before row end.
type section struct {
	from, start, end int
	data             []int
}

// findSection cuts the grid where a new header starts another table, and
// returns the chosen one.
func (f *finder) findSection(start int) (section, error) {
	g := f.Grid
	above := map[string]bool{} // a page break repeats these
	for r := f.top; r < start; r++ {
		above[g.Text(r)] = true
	}
	sections := []section{{from: f.top, start: start, data: make([]int, 0, g.Len()-start)}}
	for r, previous := start, start; r < g.Len(); r++ {
		if r > start && !f.isData(r) {
			continue
		}
		if r > previous+1 && f.startsSection(previous+1, r, above) {
			sections[len(sections)-1].end = previous + 1
			sections = append(sections, section{from: previous + 1, start: r})
		}
		s := &sections[len(sections)-1]
		s.data, previous = append(s.data, r), r
	}
	sections[len(sections)-1].end = g.Len()
	chosen := max(f.Section, 1)
	if chosen > len(sections) {
		return section{}, fmt.Errorf("there is no Options.Section %d: the file has %d", chosen, len(sections))
	}
	if len(sections) > 1 && f.Section == 0 {
		f.warn("The file holds %d tables, and only the first was read; the second starts at %s. Options.Section picks another.",
			len(sections), f.describe([]int{sections[1].from}))
	} else if len(sections) > 1 {
		f.note("Table %d of %d.", chosen, len(sections))
	}
	return sections[chosen-1], nil
}

// startsSection reports whether rows from to to-1, which interrupt the data,
// hold a header that is not a mere repetition.
func (f *finder) startsSection(from, to int, above map[string]bool) bool {
	fresh, heading := false, false
	for r := from; r < to; r++ {
		repeated := above[f.Grid.Text(r)]
		fresh = fresh || !repeated && !strings.HasPrefix(strings.ToLower(f.Grid.Text(r)), "page ")
		setOff := repeated || f.Grid.AfterBlank(r) || r > from && f.dated() || dateHeading(f.dateCell(r)) == surelyDates
		heading = heading || setOff && f.isHeading(r)
	}
	return fresh && heading
}

// isSummary reports whether row r starts with a word such as Total.
func (f *finder) isSummary(r int) bool {
	c := 0
	for f.Grid.Cell(r, c) == "" {
		c++
	}
	switch strings.TrimRight(strings.ToLower(f.Grid.Cell(r, c)), ": ") {
	case "total", "totals", "grand total", "subtotal", "sum", "average", "mean", "median", "min", "max", "minimum", "maximum",
		"count", "jumlah", "rata-rata", "purata", "summe", "gesamt":
		return true
	}
	return false
}

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

// readSection settles the header and the data rows of s. A row that may hold
// data is never dropped without a warning.
func (f *finder) readSection(s section) error {
	g := f.Grid
	if err := f.readHeader(s); err != nil {
		return err
	}
	f.Rows = s.data
	if !f.dated() {
		f.Rows = make([]int, 0, len(s.data))
	}
	var quiet, doubtful []int
	blanks, next := 0, 0
	for r := s.start; r < s.end; r++ {
		inside := next < len(s.data)
		if inside && r > s.start {
			blanks += g.Line(r) - g.Line(r-1) - 1
		}
		if inside && s.data[next] == r {
			if next++; f.dated() {
				continue
			}
			if !f.isSummary(r) {
				f.Rows = append(f.Rows, r)
				continue
			}
		}
		numbers, texts := f.count(r)
		switch text := g.Text(r); {
		case f.isSummary(r) && inside && numbers > 0 && !f.dated() && r != s.data[len(s.data)-1]: // perhaps Max is a name
			doubtful = append(doubtful, r)
		case f.isSummary(r), f.repeatsHeader(r, s), strings.HasPrefix(text, "# "):
			quiet = append(quiet, r)
		case f.dated() && (inside && numbers+texts > 0 || numbers > 0 && startsWithDigit(f.dateCell(r))):
			return f.badDate(r)
		case !f.dated() && (inside || !g.AfterBlank(r) && r-1 == f.lastRow() && texts > 0 && !strings.ContainsAny(g.Cell(r, 0), " :")):
			f.Rows = append(f.Rows, r) // Column will name the cell that is no number
		case inside, numbers > 0, !f.dated() && !g.AfterBlank(r), startsWithDigit(f.dateCell(r)) && len(text) <= 10:
			doubtful = append(doubtful, r)
		default:
			quiet = append(quiet, r)
		}
	}
	if len(f.Rows) == 0 {
		return ErrNoData
	}
	if blanks > 0 {
		f.note("Skipped blank rows among the data: %d.", blanks)
	}
	if len(quiet) > 0 {
		f.note("Skipped as notes, totals or repeated headers: %s.", f.describe(quiet))
	}
	if len(doubtful) > 0 {
		f.warn("Skipped as not data: %s.", f.describe(doubtful))
	}
	if g.Multiline >= g.Line(s.start) {
		f.warn("A quoted cell in row %d runs over several lines; if its quote is a stray one, it hides rows.", g.Multiline)
	}
	return f.checkWidths()
}

func (f *finder) lastRow() int {
	if len(f.Rows) == 0 {
		return -1
	}
	return f.Rows[len(f.Rows)-1]
}

func (f *finder) repeatsHeader(r int, s section) bool {
	for above := max(s.from, s.start-headerRows); above < s.start; above++ {
		if f.Grid.Width(above) == f.Grid.Width(r) && f.Grid.Text(above) == f.Grid.Text(r) {
			return true
		}
	}
	return false
}

func (f *finder) badDate(r int) error {
	if f.dateCell(r) == "" {
		return fmt.Errorf("%s has values but no date", f.describe([]int{r}))
	}
	return fmt.Errorf("row %d: %s is not a date; Options.DateLayout reads other forms, and Options.NoDates ignores dates",
		f.Grid.Line(r), Quote(f.dateCell(r)))
}

// checkWidths catches cells that have slid into another column, as when
// 1,234.5 is written without quotes.
func (f *finder) checkWidths() error {
	g := f.Grid
	if g.Separator == 0 {
		return nil
	}
	tally, usual := map[int]int{}, 0
	for _, r := range f.Rows[:min(len(f.Rows), SampleRows)] {
		if tally[g.Fields(r)]++; tally[g.Fields(r)] > tally[usual] {
			usual = g.Fields(r)
		}
	}
	room, named := usual, 0
	if f.header >= 0 {
		room, named = g.Fields(f.header), g.Width(f.header)
	}
	for _, c := range f.Columns {
		if len(c.parts) > 0 {
			room, named = max(room, c.Index+1), max(named, c.Index+1)
		}
	}
	var uneven, spilled []int
	for _, r := range f.Rows {
		if s := g.Cell(r, named); named > 0 && g.Separator == ',' && startsWithDigit(s) {
			spilled = append(spilled, r)
		}
		if g.Width(r) > named && g.Fields(r) > room && (f.header >= 0 || g.Width(r) > room) || g.Separator == ' ' && g.Fields(r) != room {
			return fmt.Errorf("%s has %d cells where %d are expected: a cell that holds the separator needs quotes; see also Options.Separator and Options.HeaderRow",
				f.describe([]int{r}), g.Fields(r), room)
		}
		if g.Fields(r) != usual && g.Fields(r) != named && g.Width(r) != named && g.Separator != grid.Whole {
			uneven = append(uneven, r)
		}
	}
	if len(spilled) > 0 {
		f.warn("A column with no name holds digits in %s: a number may have been split at its comma.", f.describe(spilled))
	}
	if len(uneven) > 0 {
		f.warn("Most rows have %d cells, but not %s: cells may be lost or in the wrong column.", usual, f.describe(uneven))
	}
	return nil
}
