// Package grid turns the bytes of a text file, an archive or a workbook into
// rows of cells. It does not know which rows are data.
package grid

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

// The limits on a file.
const (
	MaxBytes   = 512 << 20 // as stored, and again when unpacked
	MaxCells   = 50_000_000
	MaxColumns = 16_384
)

// A Grid holds the rows of a file that are not blank. Cells are trimmed and
// share one string, so memory stays near the file's size.
type Grid struct {
	Separator rune // 0 for a workbook, Whole for one column
	From1904  bool // the workbook counts days from 1904
	Multiline int  // the last line on which a quoted cell runs over several rows' worth of separators, or 0
	text      string
	ends      []uint32 // cell k is text[ends[k]:ends[k+1]]
	stored    []bool   // for a workbook, whether cell k is a number rather than text
	rows      []row
}

type row struct {
	first, count uint32 // its cells, without trailing blanks
	fields       uint32 // as written, with trailing blanks
	line         uint32
}

// Len returns the number of rows.
func (g *Grid) Len() int { return len(g.rows) }

// Line returns the number of row r in the file, counted from 1.
func (g *Grid) Line(r int) int { return int(g.rows[r].line) }

// Width returns the number of cells in row r up to the last that is not blank.
func (g *Grid) Width(r int) int { return int(g.rows[r].count) }

// Fields returns the number of cells in row r as written.
func (g *Grid) Fields(r int) int { return int(g.rows[r].fields) }

// AfterBlank reports whether a blank row precedes row r.
func (g *Grid) AfterBlank(r int) bool { return r > 0 && g.Line(r) > g.Line(r-1)+1 }

// Cell returns the text in row r and column c, or "" outside the row.
func (g *Grid) Cell(r, c int) string {
	if c < 0 || c >= g.Width(r) {
		return ""
	}
	k := int(g.rows[r].first) + c
	return g.text[g.ends[k]:g.ends[k+1]]
}

// Stored reports whether a workbook holds the cell as a number, so that its
// decimal mark is a point.
func (g *Grid) Stored(r, c int) bool {
	return g.stored != nil && c < g.Width(r) && g.stored[int(g.rows[r].first)+c]
}

// Text joins the cells of row r that are not blank.
func (g *Grid) Text(r int) string {
	var cells []string
	for c := range g.Width(r) {
		if s := g.Cell(r, c); s != "" {
			cells = append(cells, s)
		}
	}
	return strings.Join(cells, " | ")
}

// A builder fills a grid, row by row.
type builder struct {
	Grid
	buffer  strings.Builder
	current row
	typed   bool
	err     error
}

// newBuilder reserves room for the expected bytes, rows and cells. The counts
// are capped by the size, so that a file of blank lines reserves little.
func newBuilder(size, rows, cells int, typed bool) *builder {
	b := &builder{typed: typed}
	b.rows, b.ends = make([]row, 0, min(rows, size/8)+1), make([]uint32, 1, min(cells, size/2, MaxCells)+2)
	b.buffer.Grow(size)
	return b
}

// set puts text in column c of the current row. Columns must ascend.
func (b *builder) set(c int, text []byte, stored bool) {
	b.current.fields = uint32(c + 1)
	if text = trim(text); len(text) == 0 || b.err != nil {
		return
	}
	switch {
	case c >= MaxColumns:
		b.err = fmt.Errorf("a row is wider than the limit of %d columns", MaxColumns)
	case len(b.ends) > MaxCells:
		b.err = fmt.Errorf("the table is larger than the limit of %d cells", MaxCells)
	case b.buffer.Len()+len(text) > MaxBytes:
		b.err = ErrTooLarge
	case c < int(b.current.count):
		b.err = fmt.Errorf("the cells of a row are out of order")
	}
	if b.err != nil {
		return
	}
	for ; int(b.current.count) <= c; b.current.count++ {
		last := int(b.current.count) == c
		if last {
			b.buffer.Write(text)
		}
		b.ends = append(b.ends, uint32(b.buffer.Len()))
		if b.typed {
			b.stored = append(b.stored, stored && last)
		}
	}
}

func (b *builder) endRow(line int) {
	if b.current.count > 0 {
		b.current.line = uint32(line)
		b.rows = append(b.rows, b.current)
	}
	b.current = row{first: uint32(len(b.ends) - 1)}
}

func (b *builder) finish() (*Grid, error) {
	g := b.Grid
	g.text = b.buffer.String()
	return &g, b.err
}

func trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 94 && text[n-1]-'!' < 94 {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\x1a' || unicode.Is(unicode.Cf, r) // Cf: byte-order and direction marks
	})
}
