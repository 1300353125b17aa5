package render

import (
	"fmt"
	"reflect"
	"strconv"
	"time"

	"github.com/quantcell/quantcell/lib/report"
)

const (
	maxRows    = 60
	maxColumns = 20
	endColumns = 5
	allDigits  = -1
)

// matrix is the part of gonum's mat.Matrix that a display needs.
type matrix interface {
	Dims() (rows, columns int)
	At(i, j int) float64
}

func matrixTable(m matrix) report.Table {
	rows, columns := m.Dims()
	t := grid(rows, columns, strconv.Itoa, func(i, j int) any { return m.At(i, j) })
	t.Title = fmt.Sprintf("%d × %d matrix", rows, columns)
	return t
}

// grid returns a table with numbered rows. It reads only the cells it shows.
func grid(rows, columns int, name func(j int) string, at func(i, j int) any) report.Table {
	t := report.Table{Columns: []string{""}}
	shown := ends(columns, maxColumns, endColumns)
	for _, j := range shown {
		if j == skipped {
			t.Columns = append(t.Columns, "…")
		} else {
			t.Columns = append(t.Columns, name(j))
		}
	}
	for _, i := range ends(rows, maxRows, endElements) {
		row := []any{i}
		if i == skipped {
			row[0] = "⋮"
		}
		for _, j := range shown {
			switch {
			case j == skipped:
				row = append(row, "…")
			case i == skipped:
				row = append(row, "⋮")
			default:
				row = append(row, at(i, j))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	if rows > maxRows || columns > maxColumns {
		t.Notes = []string{fmt.Sprintf("%d rows, %d columns", rows, columns)}
	}
	return t
}

// tabulate returns v as a table, if it has that shape. A struct becomes one
// only if it is not short.
func tabulate(v reflect.Value, short bool) (t report.Table, ok bool) {
	if v.Kind() == reflect.Pointer && !describesItself(v) {
		v = v.Elem()
	}
	if describesItself(v) {
		return t, false
	}
	switch v.Kind() {
	case reflect.Struct:
		if !short {
			return structTable(v), true
		}
	case reflect.Map:
		if v.Len() > 0 {
			return mapTable(v), true
		}
	case reflect.Slice, reflect.Array:
		if v.Len() > 0 && !describesItself(reflect.Zero(v.Type().Elem())) {
			return listTable(v)
		}
	}
	return t, false
}

// structTable holds text alone, as a column of mixed values reads best from the left.
func structTable(v reflect.Value) report.Table {
	t := report.Table{Columns: []string{"Field", "Value"}}
	for i := range v.NumField() {
		t.Rows = append(t.Rows, []any{v.Type().Field(i).Name, format(v.Field(i), cellBudget)})
	}
	return t
}

func mapTable(v reflect.Value) report.Table {
	t := report.Table{Columns: []string{"Key", "Value"}, Digits: allDigits}
	entries := sortedEntries(v, maxSorted)
	for _, i := range ends(len(entries), maxRows, endElements) {
		if i == skipped {
			t.Rows = append(t.Rows, []any{"⋮", "⋮"})
		} else {
			t.Rows = append(t.Rows, []any{tableCell(entries[i].key), tableCell(entries[i].value)})
		}
	}
	if v.Len() > maxRows {
		t.Notes = []string{fmt.Sprintf("%d of %d entries shown", 2*endElements, v.Len())}
	}
	return t
}

// listTable tabulates a list of structs, of pointers to them, or of lists.
func listTable(v reflect.Value) (t report.Table, ok bool) {
	element := v.Type().Elem()
	switch {
	case element.Kind() == reflect.Pointer && element.Elem().Kind() == reflect.Struct:
		element = element.Elem()
		fallthrough
	case element.Kind() == reflect.Struct:
		name := func(j int) string { return element.Field(j).Name }
		return grid(v.Len(), element.NumField(), name, func(i, j int) any {
			record := reflect.Indirect(v.Index(i))
			if !record.IsValid() {
				return "<nil>"
			}
			return tableCell(record.Field(j))
		}), element.NumField() > 0
	case element.Kind() == reflect.Slice || element.Kind() == reflect.Array:
		columns := 0
		for _, i := range ends(v.Len(), maxRows, endElements) {
			if i != skipped {
				columns = max(columns, v.Index(i).Len())
			}
		}
		return grid(v.Len(), columns, strconv.Itoa, func(i, j int) any {
			if j >= v.Index(i).Len() {
				return nil
			}
			return tableCell(v.Index(i).Index(j))
		}), columns > 0
	}
	return t, false
}

// tableCell returns v as one of the types that a report.Table takes.
func tableCell(v reflect.Value) any {
	switch v = concrete(v); {
	case !v.IsValid():
	case v.Type() == reflect.TypeFor[time.Time]():
		return v.Interface()
	case describesItself(v):
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Float64:
		return v.Float()
	case isScalar(v.Kind()):
		return v.Interface()
	}
	return format(v, cellBudget)
}
