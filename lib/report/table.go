package report

// A Table is rows of cells under named columns. A cell is a string, a bool,
// an integer, a float64, a time.Time, or nil for a blank.
type Table struct {
	Title   string
	Columns []string
	Rows    [][]any
	Notes   []string // shown under the table
	Digits  int      // significant digits of a float64; 0 means 6, and -1 all of them
	MaxRows int      // a longer table shows only its two ends; 0 means 60, and -1 no limit
}

// Report returns a report of this table alone.
func (t Table) Report() Report { return Report{Tables: []Table{t}} }
