// Package paint draws a report.Figure on a gonum/plot canvas.
package paint

import (
	"errors"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quantcell/quantcell/lib/chart/internal/canvas"
	"github.com/quantcell/quantcell/lib/report"
)

// The size of one figure.
const (
	Width  vg.Length = 540
	Height vg.Length = 300
)

const (
	margin    = 10 // points around a figure
	maxLayers = 2000
)

// Check returns what stops f from being drawn, if anything.
func Check(f report.Figure) error {
	_, err := measure(f)
	return err
}

// Figure draws f across the canvas, with its lower edge at bottom. The white
// ground keeps it readable on a page of any colour.
func Figure(c canvas.Canvas, bottom vg.Length, f report.Figure) error {
	extent, err := measure(f)
	if err != nil {
		return err
	}
	page := draw.Canvas{Canvas: c, Rectangle: vg.Rectangle{Min: vg.Point{Y: bottom}, Max: vg.Point{X: Width, Y: bottom + Height}}}
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)

	styles := stylesOf(f.Layers)
	page.Max.Y -= drawTitle(page, f.Title)
	page.Max.Y -= drawLegend(c, page, f, styles)
	if extent.hidden > 0 {
		page.Min.Y += drawFootnote(page, extent.hidden, f.LogY)
	}

	m := marks{canvas: c, layers: f.Layers, styles: styles, extent: extent, x: extent.xAxis(f), y: extent.yAxis(f)}
	p := plot.New()
	p.BackgroundColor = nil
	setAxis(&p.X, m.x, f.XLabel, page.Size().X-6*margin)
	setAxis(&p.Y, m.y, f.YLabel, page.Size().Y-3*margin)
	p.X.Tick.Label.YAlign -= 0.15 // clear of the ticks
	p.Add(m)
	p.Draw(page)
	return nil
}

// setAxis gives gonum/plot the range 0 to 1, so that its layout never meets a
// range that is empty or overflows.
func setAxis(a *plot.Axis, from axis, label string, room vg.Length) {
	a.Min, a.Max, a.Padding = 0, 1, 0
	a.LineStyle = draw.LineStyle{Color: grey, Width: 0.7}
	a.Label.TextStyle.Font, a.Label.TextStyle.Color = sans(12), ink
	a.Label.Text, a.Label.Padding = fit(a.Label.TextStyle, label, room), 4
	a.Tick.LineStyle, a.Tick.Length = a.LineStyle, 4
	a.Tick.Label.Font, a.Tick.Label.Color = sans(10.5), ink
	a.Tick.Marker = plot.ConstantTicks(from.ticks)
}

// An extent is the range of a figure's data.
type extent struct {
	x, y   span
	hidden int // points that are not NaN, and yet have no place on the axes
}

type span struct {
	low, high float64
	fractions bool // some value is not a whole number
}

func (s *span) add(v float64) {
	if v < s.low {
		s.low = v
	}
	if v > s.high {
		s.high = v
	}
	s.fractions = s.fractions || v != math.Trunc(v)
}

func measure(f report.Figure) (extent, error) {
	empty := span{low: math.Inf(1), high: math.Inf(-1)}
	e := extent{x: empty, y: empty}
	if len(f.Layers) > maxLayers {
		return e, fmt.Errorf("%d layers are more than the limit of %d", len(f.Layers), maxLayers)
	}
	for i, l := range f.Layers {
		if err := checkLayer(l); err != nil {
			return e, fmt.Errorf("layer at index %d: %w", i, err)
		}
		e.add(l.X, l.Y, f.LogY)
		if l.Mark == report.Band {
			e.add(l.X, l.Upper, f.LogY)
		}
	}
	switch {
	case e.x.low > e.x.high && f.LogY:
		return e, errors.New("nothing to draw: no point is finite and above zero, as a logarithmic axis needs")
	case e.x.low > e.x.high:
		return e, errors.New("nothing to draw: no point is finite")
	case f.Dates && (e.x.low < firstDate || e.x.high > lastDate):
		return e, fmt.Errorf("x from %g to %g is not Unix seconds of the years 1 to 9999", e.x.low, e.x.high)
	}
	return e, nil
}

func (e *extent) add(xs, ys []float64, logY bool) {
	for i, x := range xs {
		switch y := ys[i]; {
		case math.IsNaN(x) || math.IsNaN(y):
		case math.IsInf(x, 0) || math.IsInf(y, 0) || logY && y <= 0:
			e.hidden++
		default:
			e.x.add(x)
			e.y.add(y)
		}
	}
}

func checkLayer(l report.Layer) error {
	switch {
	case l.Mark < report.Line || l.Mark > report.Band:
		return fmt.Errorf("unknown mark %d", l.Mark)
	case len(l.X) != len(l.Y):
		return fmt.Errorf("its X has %d values and its Y has %d", len(l.X), len(l.Y))
	case l.Mark == report.Band && len(l.Upper) != len(l.Y):
		return fmt.Errorf("a band's Y has %d values and its Upper has %d", len(l.Y), len(l.Upper))
	case len(l.Labels) > len(l.Y):
		return fmt.Errorf("%d labels for %d points", len(l.Labels), len(l.Y))
	}
	return nil
}
