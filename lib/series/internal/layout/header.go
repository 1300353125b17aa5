package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// headerRows is how many rows above the data may belong to the header.
const headerRows = 30

// readHeader names the columns of s from the rows above its data.
func (f *finder) readHeader(s section) error {
	g := f.Grid
	var used []bool
	for _, r := range s.data {
		for c := range g.Width(r) {
			if c == len(used) {
				used = append(used, false)
			}
			used[c] = used[c] || g.Cell(r, c) != ""
		}
	}
	var rows []int // those that label a column of values
	best := 0
	f.header = -1
	for r := max(s.from, s.start-headerRows); r < s.start && f.HeaderRow >= 0; r++ {
		if score := f.headerScore(r, s.start, used); score > 0 {
			if rows = append(rows, r); score > best || score == best && (f.dateCell(r) != "" || !f.dated()) {
				f.header, best = r, score
			}
		}
	}
	if f.HeaderRow > 0 && s.from == f.top {
		f.header, rows = f.top, []int{f.top}
	}
	if err := f.accountForRowsAbove(s, rows); err != nil {
		return err
	}
	width := len(used)
	if f.header >= 0 {
		width = max(width, g.Width(f.header))
	}
	for c := range width {
		column := Column{Index: c}
		for _, r := range rows {
			if label := f.label(r, c); label != "" {
				column.parts = append(column.parts, label)
			}
		}
		if f.header >= 0 {
			column.Name = f.label(f.header, c)
		}
		for r := max(s.from, s.start-headerRows); r < s.start && c == f.DateColumn && f.HeaderRow == 0; r++ {
			if dateHeading(column.Name) == unrelated && dateHeading(g.Cell(r, c)) == surelyDates {
				column.Name, column.parts = g.Cell(r, c), append(column.parts, g.Cell(r, c)) // yfinance puts it in a row of its own
			}
		}
		if column.Name != "" || c < len(used) && used[c] {
			f.Columns = append(f.Columns, column)
		}
	}
	f.completeNames(rows)
	return nil
}

// headerScore ranks row r as the row of names; 0 means that it names nothing.
func (f *finder) headerScore(r, start int, used []bool) int {
	g := f.Grid
	labels, units, columns := 0, 0, 0
	distinct := map[string]bool{}
	for c, isUsed := range used {
		if !isUsed || c == f.DateColumn {
			continue
		}
		columns++
		if s := g.Cell(r, c); s != "" {
			distinct[s] = true
			if labels++; strings.ContainsAny(s[:1], "([%") {
				units++
			}
		}
	}
	switch {
	case labels == 0 && (columns > 0 || g.Width(r) < 2):
		return 0
	case g.Width(r) == 1 && columns > 1: // a title
		return 0
	}
	numbers, texts := f.count(r)
	rank := 2
	switch {
	case f.dated() && dateHeading(f.dateCell(r)) != unrelated && !f.datesIn(r):
		rank = 4 + dateHeading(f.dateCell(r))
	case 2*units >= labels, f.datesIn(r), labels > 1 && len(distinct) == 1, f.dateCell(r) == "Ticker", r > 0 && r > start-headerRows && !g.AfterBlank(r) && numbers > texts && f.isHeading(r-1) && g.Width(r-1) >= g.Width(r):
		rank = 1
	case f.dated() && f.dateCell(r) == "" && g.Line(start)-g.Line(r) <= start-r+1 && (r+1 == start || !g.AfterBlank(r+1)):
		rank = 3 // an empty corner, with details of each series below
	}
	if rank > 4 && 2*labels > columns {
		labels = columns // a few unnamed columns do not disqualify it
	}
	return 8*labels + rank
}

// datesIn reports whether row r is a line such as "Date, 2024-01-02".
func (f *finder) datesIn(r int) bool {
	return f.Grid.Width(r) == 2 && cell.IsDate(f.Grid.Cell(r, 1))
}

func (f *finder) label(r, c int) string {
	s := f.Grid.Cell(r, c)
	if f.Grid.Stored(r, c) && strings.ContainsAny(s, ".eE") {
		if v, err := strconv.ParseFloat(s, 64); err == nil {
			return numberName(v)
		}
	}
	return strings.Join(strings.Fields(s), " ")
}

// accountForRowsAbove says what became of each row above the data, and refuses
// one that is data with a bad date.
func (f *finder) accountForRowsAbove(s section, headers []int) error {
	var skipped, doubtful []int
	from := s.from
	if from == f.top {
		from = 0
	}
	for r := from; r < s.start; r++ {
		numbers, texts := f.count(r)
		corner := f.dateCell(r)
		switch below := r >= f.header && r >= f.top && numbers > 0 && texts == 0; {
		case below && f.dated() && startsWithDigit(corner) && (r != f.header || f.HeaderRow == 0):
			return f.badDate(r)
		case r == f.header:
		case below && f.header >= 0 && !strings.HasSuffix(corner, ":") && (f.dateCell(f.header) != "" || r == s.start-1):
			doubtful = append(doubtful, r)
		default:
			skipped = append(skipped, r)
		}
	}
	switch {
	case f.header < 0:
		f.note("No header: the columns are named by position.")
	case !f.dated() && f.HeaderRow == 0 && len(headers) > 1 && f.Grid.Width(f.header) == 1 && !f.Grid.AfterBlank(f.header):
		f.notByAlias = fmt.Errorf("row %d: %s is not a number; if it belongs to the header, set Options.HeaderRow", f.Grid.Line(f.header), Quote(f.Grid.Text(f.header)))
		f.warn("Took %s for the header and the row above it for a title; Options.HeaderRow says otherwise.", f.describe([]int{f.header}))
	case f.HeaderRow == 0 && f.numbersIn(f.header) > 0 && f.Grid.Width(f.header) <= 2 && dateHeading(f.dateCell(f.header)) == unrelated:
		f.warn("Took %s for the header, although it holds a number; Options.HeaderRow says otherwise.", f.describe([]int{f.header}))
	default:
		f.note("Header in row %d.", f.Grid.Line(f.header))
	}
	if len(skipped) > 0 {
		f.note("Skipped as titles or further header rows: %s.", f.describe(skipped))
	}
	if len(doubtful) > 0 {
		f.warn("Skipped for want of a date: %s.", f.describe(doubtful))
	}
	return nil
}

// completeNames gives each column a name of its own: by the other header rows
// where they tell columns apart, and else by position.
func (f *finder) completeNames(rows []int) {
	clashes := func() (n int) {
		seen := map[string]bool{}
		for _, c := range f.Columns {
			if c.Index != f.DateColumn && (seen[c.Name] || c.Name == "") {
				n++
			}
			seen[c.Name] = true
		}
		return n
	}
	// The nearest rows first, so that a title is the last resort.
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b int) int { return max(a-f.header, f.header-a) - max(b-f.header, f.header-b) })
	for _, r := range rows {
		before, was := clashes(), slices.Clone(f.Columns)
		if r == f.header || before == 0 {
			continue
		}
		group := "" // a merged cell above the names spans the blanks to its right
		for i := range f.Columns {
			c := &f.Columns[i]
			switch label := f.label(r, c.Index); {
			case c.Index == f.DateColumn:
			case r > f.header:
				c.Name = strings.TrimSpace(c.Name + " " + label)
			default:
				if label != "" {
					group = label
				} else if group != "" {
					c.parts = append(slices.Clone(c.parts), group)
				}
				c.Name = strings.TrimSpace(group + " " + c.Name)
			}
		}
		if clashes() >= before {
			f.Columns = was
		}
	}
	count := map[string]int{}
	for _, c := range f.Columns {
		count[c.Name]++
	}
	for i := range f.Columns {
		switch c := &f.Columns[i]; {
		case c.Name == "" && c.Index == f.DateColumn && count["Date"] == 0:
			c.Name = "Date"
		case c.Name == "":
			c.Name = fmt.Sprintf("Column %d", c.Index+1)
		case count[c.Name] > 1:
			c.parts = append(c.parts, c.Name)
			c.Name = fmt.Sprintf("%s (column %d)", c.Name, c.Index+1)
		}
	}
}
