package chart

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/quantcell/quantcell/lib/chart/internal/canvas"
	"github.com/quantcell/quantcell/lib/chart/internal/paint"
	"github.com/quantcell/quantcell/lib/report"
)

const (
	maxStacked = 24 // figures in one file

	minDPI, defaultDPI, maxDPI = 24, 192, 600
)

type canvasMaker func(width, height vg.Length) canvas.Canvas

// SVG returns the figure as an SVG file of 720 by 400 CSS pixels.
func SVG(f report.Figure) ([]byte, error) { return encode(canvas.NewSVG, f) }

// PNG returns the figure as a PNG file of 7.5 by 4.17 inches, at from 24 to 600
// dots per inch. A dpi of 0 means 192, which gives 1440 by 800 pixels.
func PNG(f report.Figure, dpi int) ([]byte, error) {
	if dpi = cmp.Or(dpi, defaultDPI); dpi < minDPI || dpi > maxDPI {
		return nil, fmt.Errorf("chart: dpi is %d, and must be from %d to %d", dpi, minDPI, maxDPI)
	}
	return encode(pngAt(dpi), f)
}

func pngAt(dpi int) canvasMaker {
	return func(width, height vg.Length) canvas.Canvas { return canvas.NewPNG(width, height, dpi) }
}

// Save writes a figure to a file, in the format that the path ends with: .svg,
// .png or .pdf. Given a result such as a fit, it writes the figures of its
// report, one under another. It replaces a file that exists, but only once the
// drawing has succeeded.
//
//	chart.Save("sine.pdf", must(chart.Function(math.Sin, 0, 7, chart.Options{})))
func Save(path string, result report.Reporter) error {
	var newCanvas canvasMaker
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		newCanvas = canvas.NewSVG
	case ".png":
		newCanvas = pngAt(defaultDPI)
	case ".pdf":
		newCanvas = canvas.NewPDF
	default:
		return fmt.Errorf("chart: the name %q must end in .svg, .png or .pdf", path)
	}
	if v := reflect.ValueOf(result); result == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return errors.New("chart: the result to save is nil")
	}
	figures := result.Report().Figures
	if len(figures) == 0 || len(figures) > maxStacked {
		return fmt.Errorf("chart: this %T has %d figures, and a file takes 1 to %d", result, len(figures), maxStacked)
	}
	file, err := encode(newCanvas, figures...)
	if err != nil {
		return err
	}
	return named(os.WriteFile(path, file, 0o666))
}

func encode(newCanvas canvasMaker, figures ...report.Figure) ([]byte, error) {
	c := newCanvas(paint.Width, paint.Height*vg.Length(len(figures)))
	for i, f := range figures {
		if err := paint.Figure(c, paint.Height*vg.Length(len(figures)-1-i), f); err != nil {
			return nil, named(err)
		}
	}
	file, err := c.Encode()
	return file, named(err)
}

// named puts the package's name before an error from elsewhere.
func named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("chart: %w", err)
}
