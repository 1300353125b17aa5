package canvas

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"math"
	"strconv"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// svg writes relative moves in whole tenths of a point. Every chart is stored
// in its notebook, and vgsvg's files are three to ten times the size; they
// also name one font and no substitute.
type svg struct {
	width, height vg.Length
	body          bytes.Buffer
	svgState
	saved []svgState
}

type svgState struct {
	paint     color.NRGBA
	lineWidth vg.Length
	dashes    []vg.Length
	groups    int // the <g> elements to close at Pop
}

// NewSVG returns a canvas of vector graphics.
func NewSVG(width, height vg.Length) Canvas {
	c := &svg{width: width, height: height}
	vg.Initialize(c)
	return c
}

// tenths converts to the file's units. Its y axis points down, so every y is
// also negated.
func tenths(l vg.Length) int { return int(math.Round(10 * l.Points())) }

func (c *svg) Size() (width, height vg.Length)             { return c.width, c.height }
func (c *svg) SetLineWidth(width vg.Length)                { c.lineWidth = width }
func (c *svg) SetLineDash(dashes []vg.Length, _ vg.Length) { c.dashes = dashes }
func (c *svg) SetColor(paint color.Color)                  { c.paint = color.NRGBAModel.Convert(paint).(color.NRGBA) }
func (c *svg) Rotate(radians float64)                      { c.group("rotate(%g)", -radians*180/math.Pi) }
func (c *svg) Translate(p vg.Point)                        { c.group("translate(%d %d)", tenths(p.X), -tenths(p.Y)) }
func (c *svg) Scale(x, y float64)                          { c.group("scale(%g %g)", x, y) }

// DrawImage completes vg.Canvas; no mark of a figure is an image.
func (c *svg) DrawImage(vg.Rectangle, image.Image) {}

func (c *svg) group(transform string, args ...any) {
	fmt.Fprintf(&c.body, `<g transform="`+transform+`">`, args...)
	c.groups++
}

func (c *svg) Push() {
	c.saved = append(c.saved, c.svgState)
	c.groups = 0
}

func (c *svg) Pop() {
	for range c.groups {
		c.body.WriteString("</g>")
	}
	last := len(c.saved) - 1
	c.svgState, c.saved = c.saved[last], c.saved[:last]
}

func (c *svg) Stroke(path vg.Path) {
	if c.lineWidth <= 0 {
		return
	}
	c.open("path", "stroke")
	fmt.Fprintf(&c.body, ` stroke-width="%d"`, tenths(c.lineWidth))
	if len(c.dashes) > 0 {
		c.body.WriteString(` stroke-dasharray="`)
		for i, dash := range c.dashes {
			c.number(tenths(dash), i > 0)
		}
		c.body.WriteByte('"')
	}
	c.closePath(path)
}

func (c *svg) Fill(path vg.Path) {
	c.open("path", "fill")
	c.closePath(path)
}

// Dots strokes lines of no length, whose round caps are the discs.
func (c *svg) Dots(centres []vg.Point, radius vg.Length) {
	var path vg.Path
	for _, centre := range centres {
		path.Move(centre)
		path.Line(centre)
	}
	c.open("path", "stroke")
	fmt.Fprintf(&c.body, ` stroke-width="%d" stroke-linecap="round"`, tenths(2*radius))
	c.closePath(path)
}

func (c *svg) FillString(face font.Face, at vg.Point, text string) {
	c.open("text", "fill")
	fmt.Fprintf(&c.body, ` x="%d" y="%d" font-size="%d"`, tenths(at.X), -tenths(at.Y), tenths(face.Font.Size))
	if face.Font.Weight == xfont.WeightBold {
		c.body.WriteString(` font-weight="bold"`)
	}
	c.body.WriteByte('>')
	_ = xml.EscapeText(&c.body, []byte(text)) // a bytes.Buffer does not fail
	c.body.WriteString("</text>\n")
}

// open starts an element whose fill or stroke is the current colour.
func (c *svg) open(element, property string) {
	fmt.Fprintf(&c.body, `<%s %s="#%02x%02x%02x"`, element, property, c.paint.R, c.paint.G, c.paint.B)
	if c.paint.A < 0xff {
		fmt.Fprintf(&c.body, ` %s-opacity="%.2f"`, property, float64(c.paint.A)/0xff)
	}
}

// closePath writes the path's data and ends its element.
func (c *svg) closePath(path vg.Path) {
	c.body.WriteString(` d="`)
	var pen, start image.Point
	previous := vg.CloseComp
	for _, step := range path {
		to := image.Pt(tenths(step.Pos.X), -tenths(step.Pos.Y))
		switch step.Type {
		case vg.CloseComp:
			c.body.WriteByte('z')
			pen, previous = start, step.Type
			continue
		case vg.MoveComp:
			c.body.WriteByte('m')
			start = to
		default: // further pairs after a move or a line are lines
			if previous == vg.CloseComp {
				c.body.WriteByte('l')
			}
		}
		c.number(to.X-pen.X, step.Type != vg.MoveComp)
		c.number(to.Y-pen.Y, true)
		pen, previous = to, step.Type
	}
	c.body.WriteString("\"/>\n")
}

func (c *svg) number(n int, separate bool) {
	if separate && n >= 0 {
		c.body.WriteByte(' ')
	}
	c.body.Write(strconv.AppendInt(c.body.AvailableBuffer(), int64(n), 10))
}

func (c *svg) Encode() ([]byte, error) {
	const pixels = 96 // in an inch
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 -%d %d %[3]d"`+
		` fill="none" stroke-linejoin="round" font-family="Liberation Sans,Arial,Helvetica,sans-serif">`+"\n%[5]s</svg>\n",
		c.width.Dots(pixels), c.height.Dots(pixels), tenths(c.height), tenths(c.width), c.body.Bytes()), nil
}
