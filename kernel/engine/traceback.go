package engine

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Error returns the message after its position, as file:line:column.
func (e *Error) Error() string {
	if len(e.Places) == 0 {
		return e.headline()
	}
	return e.Places[0].position() + ": " + e.headline()
}

func (e *Error) headline() string {
	if e.Kind == Panic {
		return "panic: " + e.Message
	}
	return e.Message
}

// Traceback returns the failure as lines for a person: each place with its
// source line and a marker under the column.
func (e *Error) Traceback() []string {
	var lines []string
	if e.Kind != CompileError || len(e.Places) == 0 {
		lines = append(lines, e.headline())
	}
	for _, p := range e.Places {
		switch {
		case p.Line == 0:
			lines = append(lines, p.Note)
			continue
		case p.Note != "":
			lines = append(lines, p.position()+": "+p.Note)
		case p.Func != "":
			lines = append(lines, p.position()+", in "+p.Func)
		default:
			lines = append(lines, p.position())
		}
		lines = append(lines, p.excerpt()...)
	}
	return lines
}

func (p Place) position() string { return fmt.Sprintf("%s:%d:%d", p.Cell, p.Line, p.Column) }

// excerpt returns the source line, cut to a window around the column, and a marker.
func (p Place) excerpt() []string {
	const reach = 70 // bytes kept on each side of the column
	split := min(max(p.Column-1, 0), len(p.Source))
	before, after := strings.TrimLeft(p.Source[:split], " \t"), p.Source[split:]
	if len(before) > reach {
		before = "…" + strings.ToValidUTF8(before[len(before)-reach:], "")
	}
	if len(after) > reach {
		after = strings.ToValidUTF8(after[:reach], "") + "…"
	}
	gutter := fmt.Sprintf("%5d | ", p.Line)
	return []string{
		gutter + strings.ReplaceAll(before+after, "\t", " "),
		strings.Repeat(" ", len(gutter)-2) + "| " + strings.Repeat(" ", utf8.RuneCountInString(before)) + "^",
	}
}
