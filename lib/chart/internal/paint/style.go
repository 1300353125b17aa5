package paint

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quantcell/quantcell/lib/report"
)

// palette is Okabe and Ito's, which people with any common colour blindness
// can tell apart, less its yellow, which is too pale on white.
var palette = [...]color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var (
	ink       = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	grey      = color.NRGBA{0x66, 0x66, 0x66, 0xff}
	slate     = color.NRGBA{0x5f, 0x74, 0x87, 0x99}
	gridColor = color.NRGBA{0xe6, 0xe6, 0xe6, 0xff}
)

const (
	bandOpacity = 0.2
	barOpacity  = 0.55
)

// A style is how one layer looks.
type style struct {
	colour color.NRGBA
	width  vg.Length
	dashes []vg.Length
}

func (s style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: s.width, Dashes: s.dashes}
}

func (s style) translucent(opacity float64) color.NRGBA {
	s.colour.A = uint8(math.Round(0xff * opacity))
	return s.colour
}

// stylesOf deals out the colours. Layers of one name share a colour, as do a
// line and the dots on it, and a band has that of the nearest line.
func stylesOf(layers []report.Layer) []style {
	styles := make([]style, len(layers))
	dealt := 0
	for i, l := range layers {
		s := &styles[i]
		s.width = 1.6
		twin := slices.IndexFunc(layers[:i], func(other report.Layer) bool {
			return l.Name != "" && other.Name == l.Name && other.Mark != report.Band && other.Mark != report.Faint
		})
		if l.Name == "" && i > 0 && retraces(l, layers[i-1]) {
			twin = i - 1
		}
		switch {
		case l.Mark == report.Band:
		case l.Mark == report.Faint:
			s.colour, s.width = slate, 0.6
		case twin >= 0:
			s.colour = styles[twin].colour
		case l.Mark == report.Dashed && l.Name == "":
			s.colour = grey
		default:
			s.colour = palette[dealt%len(palette)]
			if dealt/len(palette)%2 == 1 {
				s.dashes = []vg.Length{1.5, 1.5} // the second round of colours is dotted
			}
			dealt++
		}
		if l.Mark == report.Dashed {
			s.width, s.dashes = 1.2, []vg.Length{5, 3}
		} else if l.Mark == report.Line && len(l.X) > 600 {
			s.width = 0.9
		}
	}
	for i, l := range layers {
		if l.Mark == report.Band {
			styles[i].colour = bandColour(layers, styles, i)
		}
	}
	return styles
}

// retraces reports whether one layer is a line and the other the dots on it.
func retraces(a, b report.Layer) bool {
	paired := a.Mark == report.Points && b.Mark == report.Line || a.Mark == report.Line && b.Mark == report.Points
	return paired && slices.Equal(a.X, b.X) && slices.Equal(a.Y, b.Y)
}

// bandColour returns that of the next line, or else of the last one before.
func bandColour(layers []report.Layer, styles []style, band int) color.NRGBA {
	colour := palette[0]
	for i, l := range layers {
		if l.Mark == report.Line {
			if colour = styles[i].colour; i > band {
				break
			}
		}
	}
	return colour
}
