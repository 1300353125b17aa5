// Package render turns Go values into what a front end shows.
package render

import (
	"fmt"
	"image"
	"reflect"
	"strings"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/lib/report"
)

// The MIME types of the bundles.
const (
	Plain    = "text/plain"
	HTML     = "text/html"
	Markdown = "text/markdown"
	LaTeX    = "text/latex"
	SVG      = "image/svg+xml"
	PNG      = "image/png"
)

// maxFigures bounds the pictures drawn for one value.
const maxFigures = 24

// A bundler draws itself. A bundle with no Data shows nothing.
type bundler interface {
	Bundle() frontend.Bundle
}

// Parts returns the default display of a cell's last expression, or of the
// several results of a call. The caller displays all parts but the last, which
// is the cell's result. Each figure is a part of its own, in SVG and PNG.
// There is no part for no values, or for a report that holds nothing.
//
// Parts calls the values' Report, Error and String methods, and survives their
// panics.
func Parts(values ...any) []frontend.Bundle {
	var parts []frontend.Bundle
	var words []string
	for _, v := range values {
		for _, part := range valueParts(v) {
			parts = append(parts, part)
			if len(part.Data) == 1 && !strings.Contains(part.Text(), "\n") {
				words = append(words, part.Text())
			}
		}
	}
	if len(parts) > 1 && len(words) == len(parts) {
		return []frontend.Bundle{Text(strings.Join(words, ", "))}
	}
	return parts
}

// Text returns a bundle of plain text alone.
func Text(text string) frontend.Bundle {
	return frontend.Bundle{Data: map[string]any{Plain: text}, Metadata: map[string]any{}}
}

// Rich returns a bundle of content in one MIME type, and of the text that
// stands in for it.
func Rich(text, mime string, content any) frontend.Bundle {
	b := Text(text)
	b.Data[mime] = content
	return b
}

func valueParts(v any) (parts []frontend.Bundle) {
	defer func() {
		if cause := recover(); cause != nil {
			parts = []frontend.Bundle{Text(fmt.Sprintf("%s\n(showing this %T panicked: %s)", line(v), v, line(cause)))}
		}
	}()
	value := reflect.ValueOf(v)
	if v == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return []frontend.Bundle{Text(line(v))}
	}
	switch v := v.(type) {
	case error:
		return []frontend.Bundle{Text(line(v))}
	case bundler:
		if b := v.Bundle(); b.Data != nil {
			return []frontend.Bundle{b}
		}
		return nil
	case report.Reporter:
		return reportParts(v.Report())
	case []report.Table:
		return reportParts(report.Report{Tables: v})
	case []report.Figure:
		return reportParts(report.Report{Figures: v})
	case matrix:
		t := matrixTable(v)
		return []frontend.Bundle{Rich(t.String(), HTML, t.HTML())}
	case image.Image:
		return []frontend.Bundle{imagePart(v)}
	}
	return []frontend.Bundle{dataPart(value)}
}

func reportParts(r report.Report) []frontend.Bundle {
	words := report.Report{Warnings: r.Warnings, Tables: r.Tables}
	figures := r.Figures
	if len(figures) > maxFigures {
		words.Warnings = append([]string{fmt.Sprintf("only the first %d of %d figures are shown", maxFigures, len(figures))}, r.Warnings...)
		figures = figures[:maxFigures]
	}
	var parts []frontend.Bundle
	if len(words.Warnings)+len(words.Tables) > 0 {
		parts = append(parts, Rich(words.String(), HTML, words.HTML()))
	}
	for _, f := range figures {
		parts = append(parts, figurePart(f))
	}
	return parts
}

// dataPart shows a value by its structure. A short one keeps Go's own notation
// as its plain text.
func dataPart(v reflect.Value) frontend.Bundle {
	v = accessible(v)
	text := format(v, wholeBudget)
	short := len(text) <= lineWidth
	t, ok := tabulate(v, short)
	switch {
	case !ok:
		return Text(text)
	case short:
		return Rich(text, HTML, t.HTML())
	}
	return Rich(t.String(), HTML, t.HTML())
}
