package paint

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quantcell/quantcell/lib/chart/internal/canvas"
	"github.com/quantcell/quantcell/lib/report"
)

const (
	maxLetters    = 200 // more never fit on a line
	legendRows    = 4
	legendRow     = 15 // points
	swatchWidth   = 18
	swatchPadding = 5
	entryPadding  = 14
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, x text.XAlignment) text.Style {
	return text.Style{Color: ink, Font: sans(size), XAlign: x, Handler: plot.DefaultTextHandler}
}

// fit returns words as one line of printable text, cut to the room there is.
func fit(style text.Style, words string, room vg.Length) string {
	var letters []rune
	for _, r := range words {
		if !unicode.IsGraphic(r) {
			r = ' '
		}
		if letters = append(letters, r); len(letters) == maxLetters {
			break
		}
	}
	line := strings.TrimSpace(string(letters))
	for style.Width(line) > room && len(letters) > 0 {
		letters = letters[:len(letters)-1]
		line = string(letters) + "…"
	}
	return line
}

// drawTitle returns the height that it took from the top of the page.
func drawTitle(page draw.Canvas, title string) vg.Length {
	if title == "" {
		return 0
	}
	style := textStyle(14, text.XCenter)
	style.Font.Weight = xfont.WeightBold
	for style.Font.Size > 10 && fit(style, title, page.Size().X) != fit(style, title, math.MaxFloat32) {
		style.Font.Size--
	}
	page.FillText(style, vg.Point{X: page.Center().X, Y: page.Max.Y - 13}, fit(style, title, page.Size().X))
	return 22
}

// drawFootnote owns up to hidden points, and returns the height that it took.
func drawFootnote(page draw.Canvas, hidden int, logY bool) vg.Length {
	cause := "infinite"
	if logY {
		cause = "zero, negative or infinite"
	}
	style := textStyle(9, text.XRight)
	style.Color = grey
	page.FillText(style, vg.Point{X: page.Max.X, Y: page.Min.Y - 4}, fmt.Sprintf("Points not shown (%s): %d", cause, hidden))
	return 6
}

// drawLegend lists the named layers in rows at the top of the page, where they
// cover no data, and returns the height that it took.
func drawLegend(c canvas.Canvas, page draw.Canvas, f report.Figure, styles []style) vg.Length {
	var named []int
	for i, l := range f.Layers {
		if l.Name != "" && !slices.ContainsFunc(named, func(j int) bool { return f.Layers[j].Name == l.Name }) {
			named = append(named, i)
		}
	}
	if len(f.Layers) == 1 && (f.Layers[0].Name == f.YLabel || f.Layers[0].Name == f.Title) {
		return 0
	}
	style := textStyle(10.5, text.XLeft)
	var height vg.Length
	for row := 0; len(named) > 0; row++ {
		height += legendRow
		at := vg.Point{X: page.Center().X, Y: page.Max.Y - height + 4}
		if row == legendRows {
			style.XAlign = text.XCenter
			page.FillText(style, at, fmt.Sprintf("and %d more", len(named)))
			break
		}
		var names []string
		width := vg.Length(-entryPadding)
		for _, i := range named {
			name := fit(style, f.Layers[i].Name, page.Size().X-2*swatchWidth)
			entry := entryPadding + swatchWidth + swatchPadding + style.Width(name)
			if width+entry > page.Size().X {
				break
			}
			names, width = append(names, name), width+entry
		}
		at.X -= width / 2
		for k, name := range names {
			drawSwatch(c, page, vg.Point{X: at.X, Y: at.Y + 4.5}, f.Layers, styles, named[k])
			at.X += swatchWidth + swatchPadding
			page.FillText(style, at, name)
			at.X += style.Width(name) + entryPadding
		}
		named = named[len(names):]
	}
	return height + min(height, 3)
}

// drawSwatch draws a sample of layer i, from the middle of its left edge.
func drawSwatch(c canvas.Canvas, page draw.Canvas, at vg.Point, layers []report.Layer, styles []style, i int) {
	s := styles[i]
	box := vg.Rectangle{Min: at.Add(vg.Point{Y: -4}), Max: at.Add(vg.Point{X: swatchWidth, Y: 4})}
	switch layers[i].Mark {
	case report.Points:
		c.SetColor(s.colour)
		c.Dots([]vg.Point{at.Add(vg.Point{X: swatchWidth - 4})}, 2.8)
	case report.Bars:
		c.SetColor(s.translucent(barOpacity))
		c.Fill(box.Path())
	case report.Band: // as dark as it is on top of the wider bands of its fan
		clear, own := 1.0, breadth(layers[i])
		for j, l := range layers {
			if l.Mark == report.Band && styles[j].colour == s.colour && (j == i || breadth(l) > own) {
				clear *= 1 - bandOpacity
			}
		}
		c.SetColor(s.translucent(1 - clear))
		c.Fill(box.Path())
	default:
		s.width *= 1.25
		page.StrokeLine2(s.line(), at.X, at.Y, at.X+swatchWidth, at.Y)
	}
}

func breadth(band report.Layer) (total float64) {
	for i, low := range band.Y {
		if gap := math.Abs(band.Upper[i] - low); gap > 0 {
			total += gap
		}
	}
	return total
}
