package grid

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// FromText cuts UTF-8 text into cells. It finds the separator if that is 0;
// decimal is the decimal mark, or 0 if unknown.
func FromText(text []byte, separator, decimal byte) (*Grid, error) {
	if head := text[:min(len(text), 5)]; len(head) == 5 && bytes.EqualFold(head[:4], []byte("sep=")) && head[4] < 0x80 {
		if separator == 0 {
			separator = head[4] // Excel's declaration
		}
		text = text[5:]
	}
	if separator != 0 {
		return split(text, separator)
	}
	separator, err := findSeparator(text, decimal)
	if err != nil {
		return nil, err
	}
	return split(text, separator)
}

// findSeparator picks the separator under which most of the file's start reads
// as numbers and dates.
func findSeparator(text []byte, decimal byte) (byte, error) {
	const sampleBytes = 64 << 10
	if len(text) > sampleBytes {
		if i := bytes.IndexAny(text[sampleBytes:], "\r\n"); i >= 0 {
			text = text[:sampleBytes+i]
		}
		text = text[:min(len(text), 16*sampleBytes)]
	}
	var best *Grid
	bestScore := -1
	for _, separator := range []byte{Whole, '\t', ';', '|', ',', ' '} {
		g, err := split(text, separator)
		if err != nil {
			return 0, err
		}
		score := g.readableBytes()
		if separator == ' ' {
			score /= 2 // spaces also stand inside dates and titles
		}
		if score > bestScore || score == bestScore && best.Separator == Whole && g.alwaysSplit() {
			best, bestScore = g, score
		}
	}
	if best.Separator == Whole {
		return oneColumnOrTwo(best, decimal)
	}
	return byte(best.Separator), nil
}

func (g *Grid) readableBytes() (n int) {
	for r := range g.Len() {
		for c := range g.Width(r) {
			if s := g.Cell(r, c); cell.IsNumber(s) || g.Fields(r) > 1 && cell.IsDate(s) {
				n += len(s)
			}
		}
	}
	return n
}

// alwaysSplit reports whether every row has several fields.
func (g *Grid) alwaysSplit() bool {
	for r := range g.Len() {
		if g.Fields(r) < 2 {
			return false
		}
	}
	return g.Len() > 0 && g.Separator != ' '
}

// oneColumnOrTwo settles lines such as 4,72 and 1 234, which read both as one
// number and as two. The line above them decides where it can.
func oneColumnOrTwo(g *Grid, decimal byte) (byte, error) {
	first := 0
	for first < g.Len() && !cell.IsNumber(g.Cell(first, 0)) && !cell.IsDate(g.Cell(first, 0)) {
		first++
	}
	heading := ""
	if first > 0 {
		heading = g.Cell(first-1, 0)
	}
	for _, mark := range []string{",", " "} {
		example, always, dated := -1, true, true
		for r, previous := first, 0; r < g.Len(); r++ {
			left, right, cut := strings.Cut(g.Cell(r, 0), mark)
			if !cell.IsNumber(g.Cell(r, 0)) {
				continue
			}
			key, err := strconv.Atoi(left)
			if cut = cut && err == nil && cell.IsNumber(right); cut && example < 0 {
				example = r
			}
			_, code := cell.NumericDate(left, false)
			dated = dated && code != cell.NoCode && (previous == 0 || key == previous+1 || code > cell.Serials)
			always, previous = always && cut, key
		}
		switch comma := mark == ","; {
		case example < 0:
			continue
		case comma && strings.Contains(heading, ",") && !strings.Contains(heading, ", "):
			return ',', nil
		case decimal != 0, !always && !strings.Contains(heading, ","):
			return Whole, nil
		case comma && dated && g.Len()-first > 2:
			return ',', nil
		case heading != "" && !strings.Contains(heading, mark):
			return Whole, nil
		}
		return 0, fmt.Errorf("row %d, %q, is ambiguous: set Options.Separator to '%s' if it is two columns, or Options.Decimal to ',' or '.' if it is one number",
			g.Line(example), g.Cell(example, 0), mark)
	}
	return Whole, nil
}

// Unwrap splits the cells of a grid that has whole CSV lines in its one column,
// as a spreadsheet saves a file that it opened with the wrong separator. Any
// other grid is returned as it is.
func Unwrap(g *Grid, decimal byte) (*Grid, error) {
	readable := 0
	for r := range g.Len() {
		if g.Width(r) > 1 || readable > g.Len()/2 {
			return g, nil
		}
		if s := g.Cell(r, 0); cell.IsNumber(s) || !strings.ContainsAny(s, ",;\t") {
			readable++
		}
	}
	if readable > g.Len()/2 || g.Len() == 0 {
		return g, nil
	}
	var text []byte
	for r, line := 0, 1; r < g.Len(); r++ {
		for ; line < g.Line(r); line++ {
			text = append(text, '\n')
		}
		text = append(text, g.Cell(r, 0)...)
	}
	return FromText(text, 0, decimal)
}
