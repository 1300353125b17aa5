package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// readDates dates the rows and puts them oldest first.
func (f *finder) readDates() error {
	if !f.dated() {
		return f.explainNoDates()
	}
	dates := make([]cell.Date, len(f.Rows))
	loose := 0
	for i, r := range f.Rows {
		var ok bool
		if dates[i], ok = f.parseDate(f.dateCell(r)); !ok {
			return f.badDate(r)
		}
		if dates[i].Loose {
			loose++
		}
	}
	column := f.Columns[slices.IndexFunc(f.Columns, func(c Column) bool { return c.Index == f.DateColumn })]
	form := "like " + Quote(f.dateCell(f.Rows[0]))
	if f.code != cell.NoCode && f.DateLayout == "" {
		form = "as " + f.code.String()
		named := f.DateName != "" || f.Section > 1 || slices.ContainsFunc(column.parts, func(s string) bool { return dateHeading(s) != unrelated })
		if !named && f.code != cell.YearMonths && f.code != cell.YearMonthDays {
			f.warn("The numbers in %q were taken for dates, %s; Options.NoDates keeps them as numbers.", column.Name, form)
		}
	}
	if loose > 0 {
		order, err := f.settleOrder(dates)
		if err != nil {
			return err
		}
		form += ", " + order.String()
	}
	f.note("Dates from %q, %s.", column.Name, form)
	f.Local = f.Local || slices.Contains([]string{"tanggal", "tgl", "datum", "fecha", "data"}, Key(column.Name))
	f.markNeighbours()
	f.settleCentury(dates)
	if err := f.addParts(dates); err != nil {
		return err
	}
	for i, d := range dates {
		if !d.Valid() {
			return fmt.Errorf("row %d: %s is not a day of the calendar (dates are %s)", f.Grid.Line(f.Rows[i]), Quote(f.dateCell(f.Rows[i])), form)
		}
	}
	return f.sortRows(dates, loose > 0 && loose < len(dates))
}

// markNeighbours finds tables that stand side by side, each with dates under the
// same heading, so that no column is given another table's dates.
func (f *finder) markNeighbours() {
	if f.header < 0 || f.dateCell(f.header) == "" {
		return
	}
	var other error
	for i, c := range f.Columns {
		hasDate := func(r int) bool { return f.dateShaped(f.Grid.Cell(r, c.Index)) }
		differs := func(r int) bool { return f.Grid.Cell(r, c.Index) != f.dateCell(r) && hasDate(r) }
		if f.Grid.Cell(f.header, c.Index) == f.dateCell(f.header) && slices.ContainsFunc(f.Rows[:min(len(f.Rows), 10)], hasDate) {
			if other = nil; slices.ContainsFunc(f.Rows, differs) {
				other = fmt.Errorf("its dates are in %q, and differ from the table's; set Options.DateColumn to that", c.Name)
			}
		}
		f.Columns[i].Fault = other
	}
}

func (f *finder) parseDate(s string) (cell.Date, bool) {
	if f.DateLayout != "" {
		t, err := time.ParseInLocation(f.DateLayout, s, time.UTC)
		return cell.DateOf(t), err == nil
	}
	if d, ok := cell.ParseDate(s); ok {
		return d, true
	}
	d, code := cell.NumericDate(s, f.Grid.From1904)
	if f.code != cell.NoCode && f.Section > 1 && s == f.dateCell(f.Rows[0]) {
		f.code = code // a later table may be annual
	}
	return d, code != cell.NoCode && (code == f.code || code == cell.Serials && f.code == cell.NoCode && d.Year >= 1925)
}

// explainNoDates refuses to pass over a column that promises dates: without
// them, a file that is newest first would be read backwards.
func (f *finder) explainNoDates() error {
	for _, c := range f.Columns {
		if f.NoDates || dateHeading(c.Name) != surelyDates && f.DateLayout == "" {
			continue
		}
		if s := f.Grid.Cell(f.Rows[0], c.Index); !cell.IsNumber(s) || f.DateLayout != "" {
			f.DateColumn = c.Index
			return f.badDate(f.Rows[0])
		}
		f.warn("%q holds numbers that are not known as dates, so the rows keep the file's order; see Options.DateLayout.", c.Name)
	}
	if s := f.Grid.Cell(f.Rows[0], f.Columns[0].Index); !f.NoDates && !cell.IsNumber(s) && strings.ContainsAny(s, "0123456789") && strings.ContainsAny(s, "-/. ") {
		f.warn("%s is not known as a date, so the rows keep the file's order; see Options.DateLayout.", Quote(s))
	}
	f.note("No dates: the rows keep the file's order.")
	return nil
}

// addParts completes years from columns of months, quarters and days, and days
// from a column of times.
func (f *finder) addParts(dates []cell.Date) error {
	for _, c := range f.Columns {
		var add func(d *cell.Date, s string) bool
		switch key, first := Key(c.Name), f.Grid.Cell(f.Rows[0], c.Index); {
		case c.Index == f.DateColumn:
		case f.code == cell.Years && slices.Contains([]string{"month", "bulan", "monat", "mon"}, key):
			add = func(d *cell.Date, s string) bool {
				d.Month = max(cell.Month(s), ordinal(s))
				return d.Month >= 1 && d.Month <= 12
			}
		case f.code == cell.Years && slices.Contains([]string{"quarter", "qtr", "kuartal", "triwulan", "suku"}, key):
			add = func(d *cell.Date, s string) bool {
				d.Month = max(d.Month, 3*ordinal(strings.TrimPrefix(s, "Q"))-2)
				return ordinal(strings.TrimPrefix(s, "Q")) >= 1 && d.Month <= 12
			}
		case f.code == cell.Years && slices.Contains([]string{"day", "hari", "tanggal", "tag"}, key) && ordinal(first) > 0:
			add = func(d *cell.Date, s string) bool {
				d.Day = ordinal(s)
				return d.Day > 0
			}
		case c.Index == f.DateColumn+1 && (key == "time" || strings.Contains(first, ":")) && new(cell.Date).SetClock(first):
			add = func(d *cell.Date, s string) bool { return s == "" || d.SetClock(s) }
		}
		if add == nil {
			continue
		}
		for i, r := range f.Rows {
			if s := f.Grid.Cell(r, c.Index); !add(&dates[i], s) {
				return fmt.Errorf("row %d: %s in %q does not complete a date", f.Grid.Line(r), Quote(s), c.Name)
			}
		}
		f.note("%q is part of the dates.", c.Name)
	}
	return nil
}

// ordinal reads a month's or day's number, or returns 0.
func ordinal(s string) int32 {
	n, err := strconv.ParseUint(strings.TrimSuffix(s, ".0"), 10, 5)
	if err != nil {
		return 0
	}
	return int32(n)
}

// sortRows puts the rows oldest first. mixed says that only some dates were
// written as 01/02/2020.
func (f *finder) sortRows(dates []cell.Date, mixed bool) error {
	f.Dates = f.times(dates)
	rise, fall := 0, 0
	for i := 1; i < len(f.Dates); i++ {
		if order := f.Dates[i].Compare(f.Dates[i-1]); order > 0 && rise == 0 {
			rise = i
		} else if order < 0 && fall == 0 {
			fall = i
		}
	}
	switch turn := f.Rows[max(rise, fall)]; {
	case fall == 0:
	case rise == 0:
		slices.Reverse(f.Rows)
		slices.Reverse(f.Dates)
		f.note("The file is newest first; the rows were reversed.")
	case mixed:
		return fmt.Errorf("row %d: the dates are in mixed forms and out of order at %s; a spreadsheet may have swapped day and month in some of them",
			f.Grid.Line(turn), Quote(f.dateCell(turn)))
	default:
		f.warn("The dates are out of order, first at row %d (%s); the rows were sorted.", f.Grid.Line(turn), Quote(f.dateCell(turn)))
		order := make([]int, len(f.Rows))
		for i := range order {
			order[i] = i
		}
		rows, times := slices.Clone(f.Rows), slices.Clone(f.Dates)
		slices.SortFunc(order, func(a, b int) int {
			if c := times[a].Compare(times[b]); c != 0 {
				return c
			}
			return a - b
		})
		for i, from := range order {
			f.Rows[i], f.Dates[i] = rows[from], times[from]
		}
	}
	return nil
}

// times gives the clock as written, in UTC, so that daily data from different
// zones align. It keeps the offsets only where the clock alone would misorder
// the rows, as in the hour that repeats when summer time ends.
func (f *finder) times(dates []cell.Date) []time.Time {
	times := make([]time.Time, len(dates))
	keep := false
	for i, d := range dates {
		if times[i] = d.Time(); i > 0 && d.Offset != dates[i-1].Offset && (d.Clock != 0 || dates[i-1].Clock != 0) {
			step := times[i].Sub(times[i-1])
			elapsed := step - time.Duration(d.Offset-dates[i-1].Offset)*time.Second
			keep = keep || step > 0 != (elapsed > 0) || step == 0
		}
	}
	if !keep {
		return times
	}
	f.note("The times keep their offsets from UTC, which decide their order.")
	zones := map[int32]*time.Location{}
	for i, d := range dates {
		if zones[d.Offset] == nil {
			zones[d.Offset] = time.FixedZone("", int(d.Offset))
		}
		times[i] = times[i].Add(-time.Duration(d.Offset) * time.Second).In(zones[d.Offset])
	}
	return times
}
