package render

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/lib/chart"
	"github.com/quantcell/quantcell/lib/report"
)

const (
	maxImageSide = 1600 // the most pixels shown along a side of an image
	screenDPI    = 96   // at which a figure's PNG is the size of its SVG
)

// figurePart has the figure twice: JupyterLab prefers the SVG, but shows only
// the PNG of a notebook that is not yet trusted.
func figurePart(f report.Figure) frontend.Bundle {
	vector, err := chart.SVG(f)
	var pixels []byte
	if err == nil {
		pixels, err = chart.PNG(f, screenDPI)
	}
	if err != nil {
		return Text(fmt.Sprintf("%v was not drawn: %v", f, err))
	}
	b := Rich(f.String(), SVG, string(vector))
	b.Data[PNG] = base64.StdEncoding.EncodeToString(pixels)
	return b
}

func imagePart(picture image.Image) frontend.Bundle {
	size := picture.Bounds().Size()
	text := fmt.Sprintf("[image: %d × %d pixels]", size.X, size.Y)
	if size.X <= 0 || size.Y <= 0 {
		return Text(text)
	}
	if side := max(size.X, size.Y); side > maxImageSide {
		picture = thinned(picture, (side-1)/maxImageSide+1)
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		return Text(text + " " + err.Error())
	}
	return Rich(text, PNG, base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

// thinned keeps every step-th pixel, so that its cost does not grow with the
// size of the picture, which may be unbounded.
func thinned(picture image.Image, step int) image.Image {
	bounds := picture.Bounds()
	small := image.NewNRGBA(image.Rect(0, 0, (bounds.Dx()-1)/step+1, (bounds.Dy()-1)/step+1))
	for y := range small.Rect.Dy() {
		for x := range small.Rect.Dx() {
			small.Set(x, y, picture.At(bounds.Min.X+x*step, bounds.Min.Y+y*step))
		}
	}
	return small
}
