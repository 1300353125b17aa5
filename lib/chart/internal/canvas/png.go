package canvas

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/png"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// strokeChunk is the number of segments or dots drawn at once.
const strokeChunk = 24

type raster struct{ *vgimg.Canvas }

// NewPNG returns a canvas of pixels.
func NewPNG(width, height vg.Length, dotsPerInch int) Canvas {
	return raster{vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
}

// Stroke draws a long path in pieces, as the rasteriser's time is quadratic in
// the number of times that one path crosses a row of pixels.
func (c raster) Stroke(path vg.Path) {
	for start := 0; start < len(path)-1; start += strokeChunk {
		piece := slices.Clone(path[start:min(start+strokeChunk+1, len(path))])
		piece[0].Type = vg.MoveComp
		c.Canvas.Stroke(piece)
	}
}

// FillString draws outlines, which stay sharp when rotated.
func (c raster) FillString(face font.Face, at vg.Point, text string) {
	c.Fill(lettering(face, at, text))
}

func (c raster) Dots(centres []vg.Point, radius vg.Length) {
	for some := range slices.Chunk(centres, strokeChunk) {
		var path vg.Path
		for _, centre := range some {
			path = append(path, disc(centre, radius)...)
		}
		c.Fill(path)
	}
}

func (c raster) Encode() ([]byte, error) {
	var file bytes.Buffer
	err := png.Encode(&file, paletted(c.Image().(*image.RGBA)))
	return file.Bytes(), err
}

// paletted keeps the commonest colours of an opaque picture, which makes a
// chart's file a third of the size with no visible change.
func paletted(picture *image.RGBA) *image.Paletted {
	// A shade is the colours that agree in five bits of each channel.
	type shade struct {
		colour       color.RGBA // its majority colour, by Boyer and Moore's vote
		votes, count int32
		index        uint8
	}
	shades := make([]shade, 1<<15)
	shadeOf := func(p []uint8) *shade { return &shades[int(p[0]>>3)<<10|int(p[1]>>3)<<5|int(p[2]>>3)] }
	var used []*shade
	for p := picture.Pix; len(p) >= 4; p = p[4:] {
		s, colour := shadeOf(p), color.RGBA{p[0], p[1], p[2], 0xff}
		if s.count++; s.count == 1 {
			used = append(used, s)
		}
		switch {
		case s.colour == colour:
			s.votes++
		case s.votes == 0:
			s.colour, s.votes = colour, 1
		default:
			s.votes--
		}
	}
	slices.SortStableFunc(used, func(a, b *shade) int { return cmp.Compare(b.count, a.count) })
	var palette color.Palette
	for i, s := range used {
		if i < 256 {
			palette, s.index = append(palette, s.colour), uint8(i)
		} else {
			s.index = uint8(palette.Index(s.colour))
		}
	}
	result := image.NewPaletted(picture.Rect, palette)
	for i := range result.Pix {
		result.Pix[i] = shadeOf(picture.Pix[4*i:]).index
	}
	return result
}
