package canvas

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

type pdf struct{ *vgpdf.Canvas }

// NewPDF returns a canvas of one PDF page.
func NewPDF(width, height vg.Length) Canvas { return pdf{vgpdf.New(width, height)} }

// SetColor passes the channels unmultiplied, as vgpdf applies alpha again.
func (c pdf) SetColor(paint color.Color) {
	c.Canvas.SetColor(color.RGBA(color.NRGBAModel.Convert(paint).(color.NRGBA)))
}

// FillString draws outlines, as vgpdf garbles text beyond ASCII, such as σ².
func (c pdf) FillString(face font.Face, at vg.Point, text string) {
	if path := lettering(face, at, text); len(path) > 0 {
		c.Fill(path)
	}
}

func (c pdf) Dots(centres []vg.Point, radius vg.Length) {
	for _, centre := range centres {
		c.Fill(disc(centre, radius))
	}
}

func (c pdf) Encode() ([]byte, error) {
	var file bytes.Buffer
	_, err := c.WriteTo(&file)
	return file.Bytes(), err
}
