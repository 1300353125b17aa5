package grid

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// Read returns the cells of a sheet, stopping after limit rows if that is
// positive. Dates become ISO text, and percentages are as the sheet shows them.
func (w *Workbook) Read(sheet Sheet, limit int) (*Grid, error) {
	part := w.part(sheet.part)
	b := newBuilder(0, 0, 0, true)
	if limit <= 0 {
		b = newBuilder(len(part)/4, bytes.Count(part, []byte("</row>")), bytes.Count(part, []byte("</c>")), true)
	}
	b.From1904 = w.from1904
	line, column := 0, -1
	var room []byte
	for s := (scanner{rest: part}); b.err == nil && s.next(); {
		switch {
		case s.opens("c"):
			column = columnOf(s.attribute("r"), column+1)
			text, stored, err := w.cell(&s, room[:0])
			if err != nil {
				return nil, fmt.Errorf("row %d is damaged: %w", line, err)
			}
			b.set(column, text, stored)
			room = text
		case s.opens("row"):
			b.endRow(line)
			line, column = max(line+1, integer(s.attribute("r"))), -1
			if limit > 0 && b.Len() >= limit {
				return b.finish()
			}
		case s.closes("sheetData"):
			b.endRow(line)
			return b.finish()
		}
	}
	if b.err != nil {
		return nil, b.err
	}
	return nil, errors.New("the sheet is damaged or cut short")
}

// integer returns -1 unless digits is a small whole number.
func integer(digits []byte) int {
	if len(digits) == 0 {
		return -1
	}
	n, err := strconv.ParseUint(string(digits), 10, 24)
	if err != nil {
		return -1
	}
	return int(n)
}

// columnOf returns the index of the column in a reference such as AB12.
func columnOf(reference []byte, otherwise int) int {
	n := 0
	for i := 0; i < min(len(reference), 4) && reference[i]-'A' < 26; i++ {
		n = 26*n + int(reference[i]-'A') + 1
	}
	if n == 0 {
		return otherwise
	}
	return n - 1
}

// cell appends the text of the <c> element at s to out.
func (w *Workbook) cell(s *scanner, out []byte) (text []byte, stored bool, err error) {
	kind, style := s.attribute("t"), s.attribute("s")
	var value, formula []byte
	calculated := false
	for !s.closes("c") && s.next() {
		switch {
		case s.opens("v"):
			value, calculated = s.text(), string(kind) == "str"
		case s.opens("is"):
			value = s.richText("is")
		case s.opens("f"):
			formula = append([]byte("="), s.text()...)
		}
	}
	switch {
	case len(value) == 0 && !calculated:
		return append(out, formula...), false, nil // a formula never calculated is not a missing value
	case string(kind) == "s":
		i := integer(bytes.TrimSpace(value))
		if i < 0 || i >= len(w.strings) {
			return nil, false, fmt.Errorf("there is no shared string %q", value)
		}
		return append(out, w.strings[i]...), false, nil
	case string(kind) == "b":
		return strconv.AppendBool(out, string(value) == "1"), false, nil
	case len(kind) > 0 && string(kind) != "n":
		return append(out, value...), false, nil
	}
	f := w.format(max(0, integer(style)))
	if f == asNumber {
		return append(out, value...), true, nil
	}
	v, err := strconv.ParseFloat(string(value), 64)
	switch {
	case err != nil || f != asPercent && !(v >= 0 && v < 3e6):
		return append(out, value...), true, nil
	case f == asPercent: // a spreadsheet shows 15 digits
		return append(strconv.AppendFloat(out, 100*v, 'g', 15, 64), '%'), true, nil
	case f == asClock && v < 1:
		return cell.SerialTime(v, true).AppendFormat(out, "15:04:05.999"), false, nil
	}
	t := cell.SerialTime(v, w.from1904)
	if t.Truncate(24 * time.Hour).Equal(t) {
		return t.AppendFormat(out, time.DateOnly), false, nil
	}
	return t.AppendFormat(out, "2006-01-02 15:04:05.999"), false, nil
}
