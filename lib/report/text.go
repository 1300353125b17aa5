package report

import (
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"
)

// String returns the table as plain text, with numbers lined up on their
// decimal points.
func (t Table) String() string {
	l := t.layout()
	grid := make([]string, 2+l.rows)
	for _, c := range l.columns {
		for i, text := range c.lines() {
			grid[i] += text + "  "
		}
	}
	if !l.headed {
		grid = grid[2:]
	}
	var lines []string
	if t.Title != "" {
		lines = append(lines, printable(t.Title))
	}
	for _, line := range grid {
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return strings.Join(append(lines, l.notes...), "\n")
}

// lines returns the name, a rule and the cells, all of one width.
func (c column) lines() []string {
	// A fixed condition keeps the result apart from the user's locale.
	measure := runewidth.Condition{StrictEmojiNeutral: true}
	lines := []string{c.name, ""}
	width := measure.StringWidth(c.name)
	for _, cell := range c.cells {
		text := cell.text + cell.fraction
		if cell.number {
			text += strings.Repeat(" ", c.fraction-len(cell.fraction))
		}
		lines = append(lines, text)
		width = max(width, measure.StringWidth(text))
	}
	lines[1] = strings.Repeat("-", width)
	for i, text := range lines {
		if c.numeric {
			lines[i] = measure.FillLeft(text, width)
		} else {
			lines[i] = measure.FillRight(text, width)
		}
	}
	return lines
}

// String names the figure, for where no picture can be shown.
func (f Figure) String() string {
	name := f.Title
	switch {
	case name != "":
	case f.XLabel != "" && f.YLabel != "":
		name = f.YLabel + " against " + f.XLabel
	case f.XLabel != "" || f.YLabel != "":
		name = f.XLabel + f.YLabel
	default:
		return "[figure]"
	}
	return fmt.Sprintf("[figure: %s]", printable(name))
}

// String returns the warnings, the tables and the figures' names as plain text.
func (r Report) String() string {
	var blocks, warnings []string
	for _, warning := range r.Warnings {
		warnings = append(warnings, "Warning: "+printable(warning))
	}
	if warnings != nil {
		blocks = append(blocks, strings.Join(warnings, "\n"))
	}
	for _, t := range r.Tables {
		blocks = append(blocks, t.String())
	}
	for _, f := range r.Figures {
		blocks = append(blocks, f.String())
	}
	return strings.Join(blocks, "\n\n")
}
