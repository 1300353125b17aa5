package series

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// WriteFile writes series to a CSV file as WriteCSV does, replacing the file.
// Series that cannot be written leave the file as it was.
//
//	series.WriteFile("out.csv", prices, returns)
func WriteFile(path string, columns ...Series) error {
	if ext := strings.ToLower(filepath.Ext(path)); ext == ".xlsx" || ext == ".xls" {
		return fmt.Errorf("series: WriteFile writes CSV, so %q should end in .csv", path)
	}
	var text bytes.Buffer
	if err := WriteCSV(&text, columns...); err != nil {
		return err
	}
	if err := os.WriteFile(path, text.Bytes(), 0o666); err != nil {
		return fmt.Errorf("series: %w", err)
	}
	return nil
}

// WriteCSV writes series side by side in UTF-8, with a row for each date that
// any of them has. Series without dates must be equally long, and get an Index
// column. Numbers keep every digit, and an absent value or NaN is a blank. A
// name that a spreadsheet would run as a formula gets a leading apostrophe.
//
//	series.WriteCSV(os.Stdout, prices)
func WriteCSV(w io.Writer, columns ...Series) error {
	out := csv.NewWriter(w) // it keeps its first error for Error
	record := []string{"Date"}
	for k, s := range columns {
		if i := slices.IndexFunc(s.Values, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
			return fmt.Errorf("series: %q cannot be written, because index %d is %g", s.Name, i, s.Values[i])
		}
		record = append(record, heading(s.Name, k))
	}
	started := false
	write := func(key string, at []int) {
		if !started {
			started, _ = true, out.Write(record)
		}
		record[0] = key
		for k, i := range at {
			if record[k+1] = ""; i >= 0 && !math.IsNaN(columns[k].Values[i]) {
				record[k+1] = formatValue(columns[k].Values[i])
			}
		}
		_ = out.Write(record)
	}
	var err error
	if len(columns) > 0 && !slices.ContainsFunc(columns, Series.dated) {
		record[0] = "Index"
		err = byIndex(columns, write)
	} else {
		err = merge(columns, func(date time.Time, at []int) { write(formatInstant(date), at) })
	}
	if err != nil {
		return err
	}
	if out.Flush(); out.Error() != nil {
		return fmt.Errorf("series: %w", out.Error())
	}
	return nil
}

func byIndex(columns []Series, write func(key string, at []int)) error {
	first := columns[0]
	for _, s := range columns {
		if s.Len() != first.Len() {
			return fmt.Errorf("series: without dates, %q (%d values) cannot be paired with %q (%d)", s.Name, s.Len(), first.Name, first.Len())
		}
	}
	for i := range first.Len() {
		write(strconv.Itoa(i), slices.Repeat([]int{i}, len(columns)))
	}
	return first.check(1)
}

// heading keeps a name from being run by a spreadsheet. One whose separator is
// a semicolon or a tab starts a new cell there, so those places are guarded too.
func heading(name string, k int) string {
	if strings.TrimSpace(name) == "" {
		return fmt.Sprintf("Series %d", k+1)
	}
	var out strings.Builder
	atStart := true
	for _, r := range name {
		if atStart && strings.ContainsRune("=+-@＝＋－＠", r) {
			out.WriteByte('\'')
		}
		out.WriteRune(r)
		atStart = strings.ContainsRune(";\t\r\n", r) || atStart && (unicode.IsSpace(r) || r == '"')
	}
	return out.String()
}

func formatInstant(t time.Time) string {
	if _, offset := t.Zone(); offset != 0 {
		return t.Format(time.RFC3339Nano)
	}
	return formatDate(t)
}

func formatValue(v float64) string {
	if size := math.Abs(v); size >= 1e-5 && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
