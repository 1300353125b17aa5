// Package canvas has the SVG, PNG and PDF surfaces on which charts are drawn.
package canvas

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A Canvas is a gonum/plot canvas that ends as the bytes of a file. Its paths
// are made of straight lines.
type Canvas interface {
	vg.CanvasSizer
	// Dots fills a disc around each centre.
	Dots(centres []vg.Point, radius vg.Length)
	// Encode returns the finished file.
	Encode() ([]byte, error)
}

// disc returns a circle as four Bézier curves.
func disc(centre vg.Point, radius vg.Length) vg.Path {
	const handle = 0.5523 // 4(√2-1)/3 puts each curve's midpoint on the circle
	var path vg.Path
	from := vg.Point{X: radius}
	path.Move(centre.Add(from))
	for range 4 {
		to := vg.Point{X: -from.Y, Y: from.X}
		path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
		from = to
	}
	return path
}

// lettering returns the outlines of text, starting on the baseline at origin.
func lettering(face font.Face, origin vg.Point, text string) vg.Path {
	var (
		path   vg.Path
		buffer sfnt.Buffer
		pen    vg.Point
	)
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(em)
	for _, r := range text {
		// A missing glyph has index 0, the font's own placeholder.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		for _, s := range segments {
			var p [3]vg.Point
			for i, arg := range s.Args {
				p[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(scale))
			}
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
				pen = p[0]
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
				pen = p[0]
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
				path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
				pen = p[1]
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
				pen = p[2]
			}
		}
		origin.X += face.Width(string(r))
	}
	return path
}
