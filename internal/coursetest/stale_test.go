package coursetest

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// stale says how a cell's saved outputs differ from fresh ones, or returns "".
func stale(saved, fresh cell) string {
	if !bytes.Equal(saved.Count, fresh.Count) {
		return fmt.Sprintf("its execution count is %s, want %s", saved.Count, fresh.Count)
	}
	if len(saved.Outputs) != len(fresh.Outputs) {
		return fmt.Sprintf("it has %d outputs, want %d:\n%s", len(saved.Outputs), len(fresh.Outputs), fresh.printed())
	}
	for i, was := range saved.Outputs {
		is := fresh.Outputs[i]
		switch {
		case was.kind() != is.kind():
			return fmt.Sprintf("output %d is %s, want %s", i+1, was.kind(), is.kind())
		case !sameText(was.text(), is.text(), saved.tagged("varies")):
			return fmt.Sprintf("it says\n%s\nwant\n%s", was.text(), is.text())
		case !saved.tagged("varies") && !samePicture(joined(was.data()[mimePNG]), joined(is.data()[mimePNG])):
			return "the picture has changed: " + is.text()
		}
	}
	return ""
}

func (o output) kind() string {
	return fmt.Sprint(o["output_type"], joined(o["name"]), slices.Sorted(maps.Keys(o.data())))
}

var (
	numeral = regexp.MustCompile(`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`)
	padding = regexp.MustCompile(`\s+|[-─]{2,}`) // as wide as a table's numbers
)

// sameText compares the words exactly, and the numbers as far as processors agree.
func sameText(a, b string, anyNumbers bool) bool {
	words := func(text string) string { return padding.ReplaceAllString(numeral.ReplaceAllString(text, "#"), "") }
	return words(a) == words(b) && (anyNumbers || slices.EqualFunc(numeral.FindAllString(a, -1), numeral.FindAllString(b, -1), sameNumber))
}

// sameNumber allows for a last digit rounded the other way, for the rounding
// errors of a long calculation, and for a result that is only rounding error.
func sameNumber(a, b string) bool {
	x, xUnit := parseNumeral(a)
	y, yUnit := parseNumeral(b)
	allowed := max(1e-8*math.Abs(x), 1e-12)
	if unit := min(xUnit, yUnit); unit < 1 && math.Abs(x) >= 1000*unit {
		allowed = max(allowed, 1.5*unit)
	}
	return math.Abs(x-y) <= allowed
}

// parseNumeral returns a numeral's value, and that of a 1 in its last place.
func parseNumeral(text string) (value, unit float64) {
	value, _ = strconv.ParseFloat(text, 64)
	mantissa, exponent, _ := strings.Cut(text, "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	return value, math.Pow10(power - len(decimals))
}

// samePicture compares two base64 PNGs, and allows for the shading of edges.
func samePicture(a, b string) bool {
	if a == b {
		return true
	}
	p, errP := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(a)))
	q, errQ := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(b)))
	if errP != nil || errQ != nil || p.Bounds() != q.Bounds() {
		return false
	}
	const visible, allowedPixels = 0x2000, 10
	changed := 0
	for y := range p.Bounds().Dy() {
		for x := range p.Bounds().Dx() {
			r1, g1, b1, _ := p.At(x, y).RGBA()
			r2, g2, b2, _ := q.At(x, y).RGBA()
			if max(max(r1, r2)-min(r1, r2), max(g1, g2)-min(g1, g2), max(b1, b2)-min(b1, b2)) > visible {
				changed++
			}
		}
	}
	return changed <= allowedPixels
}

func printing(text string, tags ...string) cell {
	c := cell{Type: "code", Outputs: []output{{"output_type": "stream", "name": "stdout", "text": text}}}
	c.Metadata.Tags = tags
	return c
}

// drawing returns a cell with a black picture that has a line of the given grey.
func drawing(t *testing.T, grey uint8) cell {
	t.Helper()
	picture := image.NewGray(image.Rect(0, 0, 40, 40))
	for x := range 40 {
		picture.SetGray(x, 20, color.Gray{Y: grey})
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		t.Fatal(err)
	}
	return cell{Outputs: []output{{"data": map[string]any{mimePNG: base64.StdEncoding.EncodeToString(encoded.Bytes())}}}}
}

func TestStaleOutputsAreCaught(t *testing.T) {
	for _, test := range []struct {
		name         string
		saved, fresh cell
		stale        bool
	}{
		{"the last of all digits", printing("10.155723816732015"), printing("10.15572381673199"), false},
		{"rounded the other way", printing("a  0.153134\n-----"), printing("a 0.153135\n----"), false},
		{"rounding error alone", printing("error 2.2e-16"), printing("error 0"), false},
		{"a timing", printing("took 3.1 ms", "varies"), printing("took 12 ms"), false},
		{"shading", drawing(t, 200), drawing(t, 203), false},
		{"a sixth digit", printing("10.155723816"), printing("10.155823816"), true},
		{"a short number", printing("0.3"), printing("0.4"), true},
		{"a count", printing("1974 returns"), printing("1975 returns"), true},
		{"a sign", printing("-1.57"), printing("1.57"), true},
		{"a word", printing("call 1.5"), printing("put 1.5"), true},
		{"a word beside a timing", printing("took 3 ms", "varies"), printing("failed in 3 ms"), true},
		{"NaN", printing("1.5"), printing("NaN"), true},
		{"never run", cell{}, printing("1"), true},
		{"a picture", drawing(t, 200), drawing(t, 0), true},
	} {
		if got := stale(test.saved, test.fresh); (got != "") != test.stale {
			t.Errorf("%s: stale = %q, want %v", test.name, got, test.stale)
		}
	}
}
