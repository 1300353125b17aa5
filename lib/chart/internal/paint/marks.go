package paint

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quantcell/quantcell/lib/chart/internal/canvas"
	"github.com/quantcell/quantcell/lib/report"
)

const (
	figureBudget = 40_000 // vertices, shared among a figure's layers
	layerBudget  = 8000   // vertices or dots of one layer
	leastBudget  = 40
	barsAtOnce   = 24   // in one path; more make a PNG slow to draw
	maxLabels    = 1000 // of one layer
)

// marks is the plot.Plotter of a figure's grid and layers.
type marks struct {
	canvas canvas.Canvas
	layers []report.Layer
	styles []style
	extent extent
	x, y   axis
	area   draw.Canvas
}

// Plot implements plot.Plotter.
func (m marks) Plot(area draw.Canvas, _ *plot.Plot) {
	m.area = area
	var grid [][]vg.Point
	for _, t := range m.x.ticks {
		grid = append(grid, []vg.Point{{X: area.X(t.Value), Y: area.Min.Y + 0.5}, {X: area.X(t.Value), Y: area.Max.Y}})
	}
	for _, t := range m.y.ticks {
		if t.Value > 0 {
			grid = append(grid, []vg.Point{{X: area.Min.X + 0.5, Y: area.Y(t.Value)}, {X: area.Max.X, Y: area.Y(t.Value)}})
		}
	}
	m.stroke(grid, style{colour: gridColor, width: 0.6})

	// A layer's share of the budget follows its length.
	total := 0
	for _, l := range m.layers {
		total += len(l.X)
	}
	for i, l := range m.layers {
		share := int(figureBudget * float64(len(l.X)) / float64(total))
		budget := min(max(share, figureBudget/len(m.layers), leastBudget), layerBudget)
		switch s := m.styles[i]; l.Mark {
		case report.Points:
			m.dots(m.points(l.X, l.Y), s, budget)
		case report.Bars:
			m.bars(l, s)
		case report.Band:
			m.band(l, s)
		default:
			m.line(thinLine(m.points(l.X, l.Y), budget), s)
		}
	}
	m.labels()
}

// point returns where a datum lies on the page; isGap is true of it if nowhere.
func (m marks) point(x, y float64) vg.Point {
	return vg.Point{X: m.area.X(m.x.place(x)), Y: m.area.Y(m.y.place(y))}
}

func isGap(p vg.Point) bool { return math.IsNaN(float64(p.X + p.Y)) }

func (m marks) points(xs, ys []float64) []vg.Point {
	points := make([]vg.Point, len(xs))
	for i, x := range xs {
		points[i] = m.point(x, ys[i])
	}
	return points
}

func trace(path *vg.Path, run []vg.Point) {
	path.Move(run[0])
	for _, p := range run[1:] {
		path.Line(p)
	}
}

func (m marks) stroke(runs [][]vg.Point, s style) {
	var path vg.Path
	for _, run := range runs {
		trace(&path, run)
	}
	if len(path) > 0 {
		m.area.SetLineStyle(s.line())
		m.canvas.Stroke(path)
	}
}

// line draws unbroken runs of points. A run too short to see becomes a dot.
func (m marks) line(runs [][]vg.Point, s style) {
	var alone []vg.Point
	m.stroke(slices.DeleteFunc(runs, func(run []vg.Point) bool {
		for _, p := range run {
			if d := p.Sub(run[0]); d.Dot(d) > 0.25 {
				return false
			}
		}
		alone = append(alone, run[0])
		return true
	}), s)
	if alone != nil {
		m.canvas.SetColor(s.colour)
		m.canvas.Dots(alone, s.width)
	}
}

func (m marks) dots(points []vg.Point, s style, budget int) {
	points = slices.DeleteFunc(points, isGap)
	if len(points) == 0 {
		return
	}
	radius := vg.Length(min(max(3.8-0.75*math.Log10(float64(len(points))), 1.2), 3))
	points, spacing := thinDots(points, budget)
	m.canvas.SetColor(s.colour)
	m.canvas.Dots(points, max(radius, min(spacing, 3)))
}

func (m marks) bars(l report.Layer, s style) {
	base := m.area.Min.Y
	if !m.y.log {
		base = m.area.Y(m.y.place(0))
	}
	spans := make([]upright, len(l.X))
	for i, p := range m.points(l.X, l.Y) {
		spans[i] = upright{x: p.X, low: min(p.Y, base), high: max(p.Y, base)}
	}
	spacing := m.area.Size().X * vg.Length(m.extent.x.barSpacing(l.X)/2/(m.x.high/2-m.x.low/2))
	half := max(0.44*spacing, columnWidth)
	if m.canvas.SetColor(s.translucent(barOpacity)); half < 1 {
		m.canvas.SetColor(s.colour)
	}
	for some := range slices.Chunk(slices.DeleteFunc(thinUprights(spans), upright.isGap), barsAtOnce) {
		var path vg.Path
		for _, u := range some {
			path = append(path, vg.Rectangle{Min: vg.Point{X: u.x - half, Y: u.low}, Max: vg.Point{X: u.x + half, Y: u.high}}.Path()...)
		}
		m.canvas.Fill(path)
	}
	if base > m.area.Min.Y {
		m.stroke([][]vg.Point{{{X: m.area.Min.X, Y: base}, {X: m.area.Max.X, Y: base}}}, style{colour: grey, width: 0.6})
	}
}

func (m marks) band(l report.Layer, s style) {
	spans := make([]upright, len(l.X))
	for i, x := range l.X {
		low, high := m.point(x, l.Y[i]), m.point(x, l.Upper[i])
		if m.y.log && l.Y[i] <= 0 {
			low.Y = m.area.Min.Y
		}
		spans[i] = upright{x: low.X, low: min(low.Y, high.Y), high: max(low.Y, high.Y)}
	}
	var path vg.Path
	for _, run := range unbroken(thinUprights(spans), upright.isGap) {
		if u := run[0]; len(run) == 1 {
			run = []upright{{u.x - 1, u.low, u.high}, {u.x + 1, u.low, u.high}}
		}
		outline := make([]vg.Point, 2*len(run))
		for i, u := range run {
			outline[i], outline[len(outline)-1-i] = vg.Point{X: u.x, Y: u.high}, vg.Point{X: u.x, Y: u.low}
		}
		trace(&path, append(outline, outline[0]))
	}
	if len(path) > 0 {
		m.canvas.SetColor(s.translucent(bandOpacity))
		m.canvas.Fill(path)
		if len(l.X) > columns { // a spike one column wide would be too pale to see
			m.area.SetLineStyle(draw.LineStyle{Color: s.translucent(2 * bandOpacity), Width: columnWidth})
			m.canvas.Stroke(path)
		}
	}
}

// labels writes each label above its point, unless it would cover another.
func (m marks) labels() {
	const size = 9
	style := textStyle(size, text.XCenter)
	var taken []vg.Rectangle
	for _, l := range m.layers {
		for i, label := range l.Labels[:min(len(l.Labels), maxLabels)] {
			at := m.point(l.X[i], l.Y[i]).Add(vg.Point{Y: 4})
			if label == "" || isGap(at) {
				continue
			}
			label = fit(style, label, m.area.Size().X/3)
			half := style.Width(label)/2 + 1
			at.X = min(max(at.X, m.area.Min.X+half), m.area.Max.X-half)
			box := vg.Rectangle{Min: at.Sub(vg.Point{X: half}), Max: at.Add(vg.Point{X: half, Y: size})}
			if !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
			}) {
				taken = append(taken, box)
				m.area.FillText(style, at, label)
			}
		}
	}
}
