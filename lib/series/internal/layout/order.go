package layout

import (
	"fmt"
	"slices"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// An Order is the order of the numbers in a date such as 01/02/03.
type Order int

// The orders, numbered as series.DateOrder.
const (
	Unknown Order = iota
	DayFirst
	MonthFirst
	YearFirst
)

func (o Order) String() string {
	return [...]string{"", "day first", "month first", "year first"}[o]
}

func (o Order) apply(d cell.Date) cell.Date {
	switch {
	case !d.Loose:
	case o == MonthFirst:
		d.Day, d.Month = d.Month, d.Day
	case o == YearFirst && d.ShortYear:
		d.Day, d.Year = d.Year, d.Day
	case o == YearFirst:
		d.Day = 0 // 01/02/2020 cannot be
	}
	return d
}

// firstMisfit returns the index of the first date that o cannot read, or -1.
func (o Order) firstMisfit(dates []cell.Date) int {
	return slices.IndexFunc(dates, func(d cell.Date) bool { return d.Loose && !o.apply(d).Valid() })
}

// settleOrder finds the one order that fits the whole column, and applies it.
func (f *finder) settleOrder(dates []cell.Date) (Order, error) {
	order := f.Order
	if order == Unknown {
		var err error
		if order, err = f.inferOrder(dates); err != nil {
			return order, err
		}
	}
	for i, d := range dates {
		dates[i] = order.apply(d)
	}
	f.Local = order == DayFirst
	return order, nil
}

func (f *finder) inferOrder(dates []cell.Date) (Order, error) {
	at := func(i int) string {
		return fmt.Sprintf("%s in row %d", Quote(f.dateCell(f.Rows[i])), f.Grid.Line(f.Rows[i]))
	}
	example := slices.IndexFunc(dates, func(d cell.Date) bool { return d.Loose })
	notDay, notMonth, byYear := DayFirst.firstMisfit(dates), MonthFirst.firstMisfit(dates), YearFirst.firstMisfit(dates) < 0
	order := DayFirst
	switch {
	case notDay >= 0 && notMonth >= 0 && byYear:
		return YearFirst, nil
	case notDay >= 0 && notDay == notMonth:
		return Unknown, fmt.Errorf("%s is not a day of the calendar", at(notDay))
	case notDay >= 0 && notMonth >= 0:
		return Unknown, fmt.Errorf("the dates fit no one order: %s is not day first, and %s is not month first", at(notDay), at(notMonth))
	case notDay >= 0:
		order = MonthFirst
	case notMonth >= 0:
	case !slices.ContainsFunc(dates, func(d cell.Date) bool { return d.Loose && d.Day != d.Month }):
		order = MonthFirst // both read the same
	case monthly(dates, DayFirst) != monthly(dates, MonthFirst):
		if monthly(dates, MonthFirst) {
			order = MonthFirst
		}
		f.warn("Dates such as %s were read %s, because they then step evenly by months over the years; Options.DateOrder overrules that.", at(example), order)
	default:
		return Unknown, fmt.Errorf("the dates are ambiguous: %s and all others can be day first or month first; set Options.DateOrder to series.DayFirst or series.MonthFirst", at(example))
	}
	if byYear && travel(dates, YearFirst) < travel(dates, order) {
		return Unknown, fmt.Errorf("the dates are ambiguous: %s and all others can be %s or year first; set Options.DateOrder to series.DayFirst, series.MonthFirst or series.YearFirst", at(example), order)
	}
	return order, nil
}

// monthly reports whether the dates step by one month or one quarter for more
// than a year. The other order would make them the first days of each January.
func monthly(dates []cell.Date, o Order) bool {
	if len(dates) < 2 {
		return false
	}
	months := func(i int) int32 {
		a, b := o.apply(dates[i-1]), o.apply(dates[i])
		years := b.Year - a.Year
		if a.ShortYear {
			years = (years+150)%100 - 50
		}
		if a.Day != b.Day {
			return 0
		}
		return 12*years + b.Month - a.Month
	}
	step := months(1)
	for i := 2; i < len(dates); i++ {
		if months(i) != step {
			return false
		}
	}
	size := int(max(step, -step))
	return (size == 1 || size == 3) && size*len(dates) > 12
}

// travel adds up the days between neighbouring rows.
func travel(dates []cell.Date, o Order) (days float64) {
	var previous time.Time
	for i, d := range dates {
		d = o.apply(d)
		d.Year = pivot(d.Year % 100)
		if i > 0 {
			days += d.Time().Sub(previous).Abs().Hours() / 24
		}
		previous = d.Time()
	}
	return days
}

// pivot puts a two-digit year between 1950 and 2049.
func pivot(year int32) int32 { return 1950 + (year+50)%100 }

// settleCentury expands two-digit years. Where the years run steadily one way,
// the newest falls between 1950 and 2049 and the rest follow it, so that a
// history from 1926 stays whole. Otherwise each is placed by itself.
func (f *finder) settleCentury(dates []cell.Date) {
	var short []*cell.Date
	for i := range dates {
		if dates[i].ShortYear {
			short = append(short, &dates[i])
		}
	}
	if len(short) == 0 {
		return
	}
	step := func(from, to int32) int32 { return (to%100-from%100+150)%100 - 50 }
	var least, most int32
	mayBeDays, sameMonth := true, false
	for i := 1; i < len(short); i++ {
		s := step(short[i-1].Year, short[i].Year)
		least, most = min(least, s), max(most, s)
		mayBeDays = mayBeDays && short[i].NoDay && short[i].Year <= 31
		sameMonth = sameMonth || short[i].Month == short[i-1].Month && s != 0
	}
	if mayBeDays && sameMonth {
		f.warn("In dates such as %s the number was read as a year; if it is a day, the dates are wrong and so may be their order.", Quote(f.dateCell(f.Rows[0])))
	}
	steady := least*most == 0 && most-least <= 10
	if most > 0 {
		slices.Reverse(short)
	}
	oldest, newest := int32(2049), int32(0)
	for i, d := range short {
		if d.Year = pivot(d.Year); steady && i > 0 && short[i-1].Year > 1000 {
			d.Year = short[i-1].Year + step(short[i-1].Year, d.Year)
		}
		oldest, newest = min(oldest, d.Year), max(newest, d.Year)
	}
	say := f.note
	if year := newest % 100; year >= 30 && year < 69 { // where spreadsheets and POSIX disagree
		say = f.warn
	}
	if oldest == newest {
		say("The two-digit year was read as %d.", newest)
	} else {
		say("Two-digit years were read as %d to %d.", oldest, newest)
	}
}
