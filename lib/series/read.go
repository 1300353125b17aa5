package series

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/quantcell/quantcell/lib/series/internal/grid"
	"github.com/quantcell/quantcell/lib/series/internal/layout"
)

// Options overrule what ReadFile detects. The zero value detects everything,
// and the error for an ambiguous file names the field to set.
type Options struct {
	Sheet      string    // the workbook's sheet; by default the first with data
	Section    int       // which of several tables in a file or sheet, from 1
	HeaderRow  int       // the row of column names, from 1, or -1 if there is none
	DateColumn string    // the column that dates the rows
	DateOrder  DateOrder // how to read 01/02/2020
	DateLayout string    // a layout of package time, for dates in any other form
	NoDates    bool      // look for no dates, and keep the file's order
	Separator  rune      // between cells, such as ';'; ' ' is any run of blanks
	Decimal    rune      // the decimal mark, '.' or ','
	Encoding   string    // for a file without a byte-order mark, such as "windows-1251"
	Missing    []string  // further marks for a missing value, such as "-999"
}

// A DateOrder is the order of the numbers in a date. The zero value finds it
// from the whole column.
type DateOrder int

// The orders.
const (
	DayFirst   DateOrder = iota + 1 // 01/02/03 is 1 February 2003
	MonthFirst                      // 01/02/03 is 2 January 2003
	YearFirst                       // 01/02/03 is 3 February 2001
)

func (o Options) check() error {
	switch {
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("series: Options.Decimal is %q, not '.' or ','", o.Decimal)
	case o.Separator < 0 || o.Separator > '~' || strings.ContainsRune("\"\r\n", o.Separator):
		return fmt.Errorf("series: Options.Separator cannot be %q", o.Separator)
	case o.DateOrder < 0 || o.DateOrder > YearFirst:
		return fmt.Errorf("series: Options.DateOrder is %d, not DayFirst, MonthFirst or YearFirst", o.DateOrder)
	case o.Section < 0 || o.HeaderRow < -1:
		return errors.New("series: Options.Section and Options.HeaderRow count from 1")
	case o.NoDates && (o.DateColumn != "" || o.DateLayout != ""):
		return errors.New("series: Options.NoDates excludes DateColumn and DateLayout")
	}
	return nil
}

// ReadFile reads a CSV, TSV or xlsx file as it was downloaded or saved, also
// from a zip or gzip archive. It detects the encoding, the separator, the
// header and the dates, and puts the rows oldest first. What it cannot tell is
// an error that names the option to set. Rows in messages count from 1, as an
// editor shows them. The limits are 512 MiB, stored or unpacked, 16,384 columns
// and 50 million cells.
//
//	table := must(series.ReadFile("prices.csv", series.Options{}))
//	must(table.Column("Close"))
func ReadFile(path string, opts Options) (Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return Table{}, fmt.Errorf("series: %w", err)
	}
	defer file.Close()
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	return read(file, size, filepath.Base(path), opts)
}

// Read is ReadFile for data that is not in a file.
//
//	must(series.Read(strings.NewReader("Date,Rate\n2008-01-02,4.72"), series.Options{}))
func Read(r io.Reader, opts Options) (Table, error) {
	if r == nil {
		return Table{}, errors.New("series: the reader is nil")
	}
	size := 0
	if sized, ok := r.(interface{ Len() int }); ok {
		size = max(0, sized.Len())
	}
	return read(r, int64(size), "", opts)
}

func read(r io.Reader, size int64, name string, opts Options) (Table, error) {
	if err := opts.check(); err != nil {
		return Table{}, err
	}
	t := Table{name: name, decimal: byte(opts.Decimal)}
	g, err := t.load(r, size, opts)
	if err != nil {
		return Table{}, t.fail(err)
	}
	t.layout, err = layout.Find(g, layout.Hints{
		HeaderRow: opts.HeaderRow, Section: opts.Section, Missing: opts.Missing, NoDates: opts.NoDates,
		DateName: opts.DateColumn, DateLayout: opts.DateLayout, Order: layout.Order(opts.DateOrder),
	})
	if err != nil {
		return Table{}, t.fail(err)
	}
	t.finish()
	return t, nil
}

// load turns the file into cells, and notes its format.
func (t *Table) load(r io.Reader, size int64, opts Options) (*grid.Grid, error) {
	data, err := grid.ReadAll(r, size)
	if err != nil {
		return nil, err
	}
	data, note, err := grid.Unpack(data)
	if err != nil {
		return nil, err
	}
	if note != "" {
		t.notes = append(t.notes, note)
	}
	var g *grid.Grid
	if grid.IsZip(data) {
		g, err = t.loadSheet(data, opts.Sheet)
	} else {
		g, err = t.loadText(data, opts)
	}
	if err != nil || opts.Separator != 0 {
		return g, err
	}
	inner, err := grid.Unwrap(g, t.decimal)
	if err == nil && inner != g {
		t.notes = append(t.notes, "Each row was one cell of text, which was split again.")
	}
	return inner, err
}

func (t *Table) loadText(data []byte, opts Options) (*grid.Grid, error) {
	text, encoding, err := grid.Decode(data, opts.Encoding)
	if err != nil {
		return nil, err
	}
	g, err := grid.FromText(text, byte(opts.Separator), t.decimal)
	if err != nil {
		return nil, err
	}
	separator, known := map[rune]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces", grid.Whole: "line ends alone"}[g.Separator]
	if !known {
		separator = fmt.Sprintf("%q", g.Separator)
	}
	t.notes = append(t.notes, fmt.Sprintf("%s, separated by %s.", encoding, separator))
	return g, nil
}

func (t *Table) loadSheet(data []byte, name string) (*grid.Grid, error) {
	book, err := grid.OpenWorkbook(data)
	if err != nil {
		return nil, err
	}
	var sheet grid.Sheet
	if name != "" {
		sheet, err = namedSheet(book, name)
	} else {
		sheet, err = t.dataSheet(book)
	}
	if err != nil {
		return nil, err
	}
	t.name = strings.TrimPrefix(fmt.Sprintf("%s, sheet %q", t.name, sheet.Name), ", ")
	t.notes = append(t.notes, fmt.Sprintf("Excel workbook with the sheets %s.", sheetNames(book.Sheets)))
	return book.Read(sheet, 0)
}

func namedSheet(book *grid.Workbook, name string) (grid.Sheet, error) {
	for _, key := range []func(string) string{strings.Clone, layout.Key} {
		for _, sheet := range book.Sheets {
			if key(sheet.Name) == key(name) {
				return sheet, nil
			}
		}
	}
	return grid.Sheet{}, fmt.Errorf("there is no sheet %q; the sheets are %s", name, sheetNames(book.Sheets))
}

// dataSheet returns the first visible sheet with dated rows, or else the one
// with most rows of numbers, and warns if others have data too.
func (t *Table) dataSheet(book *grid.Workbook) (grid.Sheet, error) {
	const enough = 100 // rows to judge a sheet by
	best, bestScore := book.Sheets[0], 0
	var withData []grid.Sheet
	for _, sheet := range book.Sheets {
		if sheet.Hidden || len(book.Sheets) == 1 {
			continue
		}
		g, err := book.Read(sheet, enough)
		if err != nil {
			return sheet, fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		score, dated := layout.Weigh(g)
		if score > 1 || score > 0 && dated {
			withData = append(withData, sheet)
		}
		if dated && score > 0 {
			score = enough + min(score, 2)
		}
		if score > bestScore {
			best, bestScore = sheet, score
		}
	}
	if len(withData) > 1 {
		t.warnings = append(t.warnings, fmt.Sprintf("Only the sheet %q was read. The sheets with data are %s; Options.Sheet picks one.", best.Name, sheetNames(withData)))
	}
	return best, nil
}

func sheetNames(sheets []grid.Sheet) string {
	names := make([]string, len(sheets))
	for i, sheet := range sheets {
		names[i] = fmt.Sprintf("%q", sheet.Name)
	}
	return strings.Join(names, ", ")
}
