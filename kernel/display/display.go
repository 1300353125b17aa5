// Package display shows things while a cell runs: values, formatted text,
// displays that change in place, progress bars, and sliders.
//
// Outside a cell it prints plain text to standard output.
package display

import (
	"fmt"
	"strings"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
	"github.com/quantcell/quantcell/kernel/internal/running"
	"github.com/quantcell/quantcell/lib/report"
)

// A screen is the part of a front end that shows bundles.
type screen interface {
	Display(id string, value frontend.Bundle)
	Update(id string, value frontend.Bundle)
}

// stdout is the screen outside a cell.
type stdout struct{}

func (s stdout) Update(id string, value frontend.Bundle) { s.Display(id, value) }

func (stdout) Display(_ string, value frontend.Bundle) {
	if text := value.Text(); text != "" {
		fmt.Println(text)
	}
}

// screenOr returns the running cell's screen, if there is such a cell.
func screenOr(otherwise screen) screen {
	if cell := running.Current(); cell != nil {
		return cell.Frontend()
	}
	return otherwise
}

// Show shows values as it would a cell's last expression, from anywhere in a
// cell.
//
//	for _, n := range []int{2, 3} {
//		display.Show(must(romberg.Table(math.Sin, 0, 1, n)))
//	}
func Show(values ...any) {
	out := screenOr(stdout{})
	for _, part := range render.Parts(values...) {
		out.Display("", part)
	}
}

// Markdown shows text as Markdown, with mathematics between dollar signs.
//
//	display.Markdown(fmt.Sprintf("The **root** is $x = %.4f$.", math.Sqrt2))
func Markdown(text string) { Show(Content{Markdown: text}) }

// LaTeX shows a formula. It needs no dollar signs around it.
//
//	display.LaTeX(`\int_0^1 x^2\,dx = \frac13`)
func LaTeX(formula string) { Show(Content{LaTeX: formula}) }

// HTML shows markup as it is. Pass text from elsewhere through
// html.EscapeString first.
//
//	display.HTML("<b>Done</b>")
func HTML(markup string) { Show(Content{HTML: markup}) }

// Content is formatted text as a value, for Live, Update and the result of an
// Interact function. Set one field; of several, the front end picks one.
//
//	display.Live(display.Content{Markdown: "*Starting*"})
type Content struct {
	Text     string // plain, and shown without quotes
	Markdown string
	LaTeX    string
	HTML     string
}

// Bundle returns the content in each of its forms.
func (c Content) Bundle() frontend.Bundle {
	b := render.Text("")
	for _, form := range []struct{ mime, content string }{
		{render.HTML, c.HTML}, {render.LaTeX, delimited(c.LaTeX)}, {render.Markdown, c.Markdown}, {render.Plain, c.Text},
	} {
		if form.content != "" {
			b.Data[form.mime], b.Data[render.Plain] = form.content, form.content
		}
	}
	return b
}

// delimited marks a bare formula as mathematics.
func delimited(formula string) string {
	formula = strings.TrimSpace(formula)
	if formula == "" || strings.HasPrefix(formula, `\[`) || strings.HasPrefix(formula, `\(`) ||
		strings.Count(formula, "$") > strings.Count(formula, `\$`) {
		return formula
	}
	return `$\displaystyle ` + formula + "$"
}

// Clear removes the cell's output so far. It waits for the next output, so
// that a loop which clears and shows does not flicker.
func Clear() {
	if cell := running.Current(); cell != nil {
		cell.Frontend().Clear()
	}
}

// Progress says that done of total units of a task are finished. A bar appears
// once the task has run for half a second, and goes when done reaches total or
// the cell ends. A total of 0 means that it is not known.
//
//	for i := range 100 {
//		time.Sleep(10 * time.Millisecond)
//		display.Progress("Waiting", i+1, 100)
//	}
func Progress(task string, done, total int) {
	if cell := running.Current(); cell != nil {
		report.Progress(cell.Context(), task, done, total)
	}
}
