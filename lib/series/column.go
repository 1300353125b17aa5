package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
	"github.com/quantcell/quantcell/lib/series/internal/grid"
	"github.com/quantcell/quantcell/lib/series/internal/layout"
)

// A survey is what a column's cells say of its format. Positions are rows of
// the table, or -1.
type survey struct {
	numbers, suffixed int
	points, commas    int // cells that only fit this decimal mark
	doubtful, bad     int // the first cell like 1,234, and the first that is no number
	unit              string
	unitAt, otherUnit int
}

func (t Table) survey(c layout.Column) survey {
	s := survey{doubtful: -1, bad: -1, unitAt: -1, otherUnit: -1}
	for i, r := range t.layout.Rows {
		text := t.cell(i, c)
		if t.isMissing(text) {
			continue
		}
		n, ok := cell.ParseNumber(text)
		if !ok {
			if s.bad < 0 {
				s.bad = i
			}
			continue
		}
		s.numbers++
		if n.Suffix {
			s.suffixed++
		}
		switch {
		case t.layout.Grid.Stored(r, c.Index):
		case n.Mark() == '.':
			s.points++
		case n.Mark() == ',':
			s.commas++
		case s.doubtful < 0 && n.Doubt() != 0:
			s.doubtful = i
		}
		s.addUnit(i, n)
	}
	return s
}

// addUnit records a second unit. A bare amount may stand among amounts with a
// currency, but 0.05 among percentages could mean either.
func (s *survey) addUnit(i int, n cell.Number) {
	switch {
	case s.unitAt >= 0 && n.Unit == s.unit, s.otherUnit >= 0:
	case n.Unit == "" && n.IsZero():
	case s.unitAt < 0, s.unit == "" && n.Unit != "%":
		s.unit, s.unitAt = n.Unit, i
	case n.Unit != "" || s.unit == "%":
		s.otherUnit = i
	}
}

// isMissing counts a workbook's error values as missing; readColumn warns of them.
func (t Table) isMissing(text string) bool {
	return t.layout.IsMissing(text) || t.layout.Grid.Separator == 0 && cell.IsError(text)
}

// agreedMark returns the decimal mark of all columns of numbers that show one, or 0.
func (t Table) agreedMark() byte {
	points, commas := false, false
	for _, c := range t.layout.Columns {
		if c.Index == t.layout.DateColumn {
			continue
		}
		if s := t.survey(c); s.bad < 0 {
			points, commas = points || s.points > 0, commas || s.commas > 0
		}
	}
	switch {
	case points == commas:
		return 0
	case points:
		return '.'
	}
	return ','
}

// decimalMark decides from the column, then from the other columns, then from
// the separator. The warning is empty unless it had to assume.
func (t Table) decimalMark(c layout.Column, s survey) (mark byte, warning string, err error) {
	switch {
	case t.decimal != 0:
		return t.decimal, "", nil
	case s.commas > s.points:
		return ',', "", nil
	case s.points > 0, s.doubtful < 0:
		return '.', "", nil
	case t.fileMark() != 0:
		return t.fileMark(), "", nil
	}
	text := t.cell(s.doubtful, c)
	n, _ := cell.ParseNumber(text)
	separator := t.layout.Grid.Separator
	switch {
	case s.unit == "$" || s.unit == "£":
		return '.', "", nil
	case s.unit == "Rp":
		return ',', "", nil
	case n.Doubt() == '.' && separator == ',' && !t.layout.Local:
		return '.', "", nil
	case n.Doubt() == '.' && (separator == ',' || separator == ' ' || separator == grid.Whole):
		return '.', fmt.Sprintf("The point in %q (row %d) was read as a decimal point; if it separates thousands, set Options.Decimal to ','.", text, t.line(s.doubtful)), nil
	}
	return 0, "", fmt.Errorf("row %d: %q is ambiguous, because no cell shows whether %q marks decimals or thousands; set Options.Decimal to '.' or ','",
		t.line(s.doubtful), text, n.Doubt())
}

// refuse returns the reason why a column is not one of numbers, if there is one.
func (t Table) refuse(c layout.Column, s survey) error {
	key := layout.Key(c.Name)
	if s.bad < 0 && s.suffixed > 0 && 2*s.suffixed <= s.numbers && !strings.Contains(key, "vol") && !strings.Contains(key, "cap") {
		for s.bad = 0; ; s.bad++ { // a stray 4.5M among prices is a slip, not millions
			if n, ok := cell.ParseNumber(t.cell(s.bad, c)); ok && n.Suffix {
				break
			}
		}
	}
	switch {
	case s.bad >= 0 && c.Index == t.layout.DateColumn:
		return errors.New("it holds the dates, which are in the Dates of every other column")
	case c.Fault != nil:
		return c.Fault
	case s.bad >= 0:
		return fmt.Errorf("row %d: %s is not a number; if it marks a missing value, list it in Options.Missing", t.line(s.bad), layout.Quote(t.cell(s.bad, c)))
	case s.otherUnit >= 0:
		return fmt.Errorf("row %d: %s is not in the unit of %s in row %d",
			t.line(s.otherUnit), layout.Quote(t.cell(s.otherUnit, c)), layout.Quote(t.cell(s.unitAt, c)), t.line(s.unitAt))
	}
	return nil
}

// readColumn converts a column, and describes its format.
func (t Table) readColumn(c layout.Column) (out Series, format string, err error) {
	s := t.survey(c)
	if err := t.refuse(c, s); err != nil {
		return Series{}, "", err
	}
	mark, warning, err := t.decimalMark(c, s)
	if err != nil {
		return Series{}, "", err
	}
	out = Series{Name: c.Name, Values: make([]float64, 0, s.numbers), Missing: t.Len() - s.numbers}
	if t.layout.Dates != nil {
		out.Dates = make([]time.Time, 0, s.numbers)
	}
	var doubts doubts
	for i, r := range t.layout.Rows {
		text := t.cell(i, c)
		if t.isMissing(text) {
			doubts.missing(i, text)
			continue
		}
		n, _ := cell.ParseNumber(text)
		cellMark := mark
		if t.layout.Grid.Stored(r, c.Index) {
			cellMark = '.'
		}
		v, ok := n.Value(cellMark)
		if !ok {
			return Series{}, "", fmt.Errorf("row %d: %s is not a finite number with the decimal mark %q of its column", t.line(i), layout.Quote(text), mark)
		}
		doubts.value(i, v, n.Doubt() != 0 && n.Doubt() != cellMark)
		if out.Values = append(out.Values, v); out.Dates != nil {
			out.Dates = append(out.Dates, t.layout.Dates[i])
		}
	}
	if out.Warnings = doubts.warnings(t, c); warning != "" {
		out.Warnings = append(out.Warnings, warning)
	}
	if s.unit == "%" && !strings.Contains(out.Name, "%") {
		out.Name += " (%)"
	}
	return out, s.format(mark), nil
}

func (s survey) format(mark byte) string {
	parts := []string{"numbers"}
	if mark == ',' {
		parts = append(parts, "decimal comma")
	}
	if s.unit != "" {
		parts = append(parts, "in "+s.unit)
	}
	if s.suffixed > 0 {
		parts = append(parts, "K, M and B multiplied out")
	}
	return strings.Join(parts, ", ")
}

// doubts collects the rows that read but deserve a second look.
type doubts struct {
	errorValues, codes, grouped []int
	leastGrouped, largestOther  float64
}

func (d *doubts) missing(i int, text string) {
	if cell.IsError(text) {
		d.errorValues = append(d.errorValues, i)
	}
}

func (d *doubts) value(i int, v float64, grouped bool) {
	if v <= -99 && slices.Contains([]float64{-99.99, -999, -999.99, -9999, -99999}, v) {
		d.codes = append(d.codes, i)
	}
	switch size := math.Abs(v); {
	case !grouped:
		d.largestOther = max(d.largestOther, size)
	case d.grouped == nil || size < d.leastGrouped:
		d.grouped, d.leastGrouped = []int{i}, size
	}
}

func (d *doubts) warnings(t Table, c layout.Column) (out []string) {
	add := func(rows []int, what string) {
		if len(rows) == 0 {
			return
		}
		more := ""
		if len(rows) > 1 {
			more = fmt.Sprintf(" and %d more", len(rows)-1)
		}
		out = append(out, fmt.Sprintf("In %q, row %d (%s)%s: %s.", c.Name, t.line(rows[0]), layout.Quote(t.cell(rows[0], c)), more, what))
	}
	add(d.errorValues, "an error value was left out as missing")
	add(d.codes, "kept as a number; if it is a code for no value, list it in Options.Missing")
	if d.largestOther > 0 && d.leastGrouped > 100*d.largestOther {
		add(d.grouped, "read as thousands, which puts it far above the other values")
	}
	return out
}
