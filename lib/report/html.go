package report

import (
	"fmt"
	"html"
	"strings"
)

// The styles set no text or background colour, and so suit any theme. The
// classes stop MathJax from reading the text between two dollar signs.
const (
	openBlock    = `<div class="tex2jax_ignore mathjax_ignore" style="margin-bottom:0.8em">`
	warningStyle = "border-left:4px solid #e69f00;padding:0.2em 0.6em"
	tableStyle   = "margin:0.2em 0;font-variant-numeric:tabular-nums"

	digitSpace = "\u2007" // as wide as a digit
	pointSpace = "\u2008" // as wide as a decimal point
)

// HTML returns the table as an HTML fragment. All its text is escaped.
func (t Table) HTML() string {
	l := t.layout()
	var b strings.Builder
	b.WriteString(openBlock)
	if t.Title != "" {
		fmt.Fprintf(&b, "<div><b>%s</b></div>", html.EscapeString(printable(t.Title)))
	}
	fmt.Fprintf(&b, "<table style=%q>\n", tableStyle)
	if l.headed {
		b.WriteString("<thead><tr>")
		for _, c := range l.columns {
			c.writeHTML(&b, "th", cell{text: c.name})
		}
		b.WriteString("</tr></thead>\n")
	}
	b.WriteString("<tbody>\n")
	for i := range l.rows {
		b.WriteString("<tr>")
		for _, c := range l.columns {
			c.writeHTML(&b, "td", c.cells[i])
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString("</tbody></table>")
	for _, note := range l.notes {
		fmt.Fprintf(&b, `<div style="font-size:90%%">%s</div>`, html.EscapeString(note))
	}
	b.WriteString("</div>")
	return b.String()
}

// writeHTML writes one cell. Jupyter aligns cells to the right by itself.
func (c column) writeHTML(b *strings.Builder, tag string, content cell) {
	style, padding := "", ""
	if !c.numeric {
		style = ` style="text-align:left"`
	}
	if missing := c.fraction - len(content.fraction); content.number && missing > 0 {
		padding = strings.Repeat(digitSpace, missing)
		if content.fraction == "" {
			padding = pointSpace + padding[len(digitSpace):]
		}
	}
	fmt.Fprintf(b, "<%s%s>%s%s</%[1]s>", tag, style, html.EscapeString(content.text+content.fraction), padding)
}

// HTML returns the warnings and the tables as an HTML fragment. Package chart
// draws the figures.
func (r Report) HTML() string {
	var b strings.Builder
	for _, warning := range r.Warnings {
		fmt.Fprintf(&b, "%s<div style=%q><b>Warning:</b> %s</div></div>\n", openBlock, warningStyle, html.EscapeString(printable(warning)))
	}
	for _, t := range r.Tables {
		b.WriteString(t.HTML() + "\n")
	}
	return b.String()
}
