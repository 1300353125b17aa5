package render

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/lib/report"
)

// maxImageSide is the most pixels shown along a side of an image.
const maxImageSide = 1600

func figurePart(f report.Figure) frontend.Bundle {
	return Text(f.String())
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
