package chart_test

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quantcell/quantcell/lib/chart"
	"github.com/quantcell/quantcell/lib/report"
)

// words parses a figure's SVG and returns its text.
func words(t *testing.T, f report.Figure) []string {
	t.Helper()
	var all []string
	for decoder := xml.NewDecoder(bytes.NewReader(must(chart.SVG(f)))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			all = append(all, string(text))
		}
	}
}

func TestTickLabels(t *testing.T) {
	unix := func(date string) float64 { return float64(must(time.Parse(time.DateTime, date)).Unix()) }
	for _, c := range []struct {
		x, y        []float64
		dates, logY bool
		want        string
	}{
		{x: []float64{0, 2}, y: []float64{-0.1, 0.2}, want: "0|1|2|−0.10|−0.05|0|0.05|0.10|0.15|0.20"},
		{x: []float64{0, 1}, y: []float64{1e-5, 3.5e-5}, want: "0|1|1e−5|1.5e−5|2e−5|2.5e−5|3e−5|3.5e−5"},
		{x: []float64{0, 1}, y: []float64{1, 100}, logY: true, want: "0|1|1|2|5|10|20|50|100"},
		{x: []float64{unix("2008-10-01 00:00:00"), unix("2009-02-01 00:00:00")}, y: []float64{0, 1}, dates: true, want: "Oct 2008|Nov|Dec|Jan 2009|Feb|0|1"},
		{x: []float64{unix("2008-01-01 22:00:00"), unix("2008-01-02 02:00:00")}, y: []float64{0, 1}, dates: true, want: "1 Jan 22:00|23:00|2 Jan 00:00|01:00|02:00|0|1"},
	} {
		f := report.Figure{Dates: c.dates, LogY: c.logY, Layers: []report.Layer{{X: c.x, Y: c.y}}}
		if got := strings.Join(words(t, f), "|"); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `</text><script>σ² & "%d"`
	f := must(chart.Function(math.Log, 0, 1, chart.Options{Title: text + "\x00", Name: text + "!"}))
	got := words(t, f)
	for _, want := range []string{text, text + "!", "Points not shown (infinite): 1"} {
		if !slices.Contains(got, want) {
			t.Errorf("no %q in %q", want, got)
		}
	}
}

// blueAt reports whether the first colour is in a part of the picture.
func blueAt(picture image.Image, part image.Rectangle) bool {
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for x := part.Min.X; x < part.Max.X; x++ {
			if r, _, b, _ := picture.At(x, y).RGBA(); b > r+0x1000 {
				return true
			}
		}
	}
	return false
}

// noise has a spike a quarter of the way along, and a gap at three quarters.
func noise() []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	y := make([]float64, 1_000_000)
	for i := range y {
		if y[i] = random.NormFloat64(); i > 700_000 && i < 800_000 || i%1000 == 7 {
			y[i] = nan
		}
	}
	y[250_000] = 50
	return y
}

func TestAMillionPointsKeepSpikesAndGaps(t *testing.T) {
	f := must(chart.Line(nil, noise(), plain))
	f.Layers[0].Upper = make([]float64, len(f.Layers[0].Y))
	for _, mark := range []report.Mark{report.Line, report.Points, report.Bars, report.Band} {
		f.Layers[0].Mark = mark
		file := must(chart.PNG(f, 96))
		picture := must(png.Decode(bytes.NewReader(file)))
		if !blueAt(picture, image.Rect(200, 0, 250, 40)) || blueAt(picture, image.Rect(260, 0, 720, 250)) {
			t.Errorf("mark %d: the spike is lost or misplaced", mark)
		}
		if blueAt(picture, image.Rect(525, 0, 545, 400)) || !blueAt(picture, image.Rect(600, 0, 620, 400)) {
			t.Errorf("mark %d: the gap is lost or misplaced", mark)
		}
		if size := len(must(chart.SVG(f))); size > 100_000 || len(file) > 30_000 {
			t.Errorf("mark %d: the SVG has %d bytes and the PNG %d", mark, size, len(file))
		}
	}
}

func TestAwkwardFiguresDrawOrFail(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pool := []float64{0, 1, -1, 1 + 1e-15, 1 + 1e-12, 5e-324, 1e-300, 1e9, 1e9 + 1, 2e11, 1e17, math.MaxFloat64, -math.MaxFloat64, nan, inf}
	drawn := 0
	for trial := range 1500 {
		few := []float64{pool[random.IntN(len(pool))], pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]}
		n := []int{0, 1, 2, 3, 5, 5, 5, 2500}[random.IntN(8)]
		values := func() []float64 {
			v := make([]float64, n)
			for i := range v {
				v[i] = few[random.IntN(3)]
			}
			return v
		}
		f := report.Figure{Dates: random.IntN(4) == 0, LogY: random.IntN(4) == 0}
		for range 1 + random.IntN(2) {
			f.Layers = append(f.Layers, report.Layer{Mark: report.Mark(random.IntN(6)), Name: "n", X: values(), Y: values(), Upper: values()})
		}
		file, err := chart.SVG(f)
		if err != nil {
			continue
		}
		drawn++
		// A coordinate far off the page would hang a rasteriser.
		for _, path := range strings.Split(string(file), ` d="`)[1:] {
			path, _, _ = strings.Cut(path, `"`)
			for _, number := range strings.FieldsFunc(path, func(r rune) bool { return r < '0' || r > '9' }) {
				if len(number) > 4 {
					t.Fatalf("trial %d of %v has the coordinate %s", trial, few, number)
				}
			}
		}
		if trial%20 == 0 && n < 10 {
			must(chart.PNG(f, 24))
		}
	}
	if drawn < 750 {
		t.Errorf("only %d figures were drawn", drawn)
	}
}

func TestSave(t *testing.T) {
	f := must(chart.Histogram([]float64{1, 2, 2.5}, chart.Options{Title: "σ²"}))
	for name, magic := range map[string]string{"a.svg": "<svg", "a.PNG": "\x89PNG", "a.pdf": "%PDF"} {
		path := filepath.Join(t.TempDir(), name)
		if err := chart.Save(path, report.Report{Figures: []report.Figure{f, f}}); err != nil {
			t.Fatal(err)
		}
		if chart.Save(path, report.Figure{}) == nil {
			t.Error("saved an empty figure")
		}
		file := must(os.ReadFile(path))
		if !bytes.HasPrefix(file, []byte(magic)) {
			t.Errorf("%s begins %.10q", name, file)
		}
		if size, err := png.DecodeConfig(bytes.NewReader(file)); err == nil && (size.Width != 1440 || size.Height != 1600) {
			t.Errorf("two figures take %d by %d pixels", size.Width, size.Height)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	y := noise()
	for name, n := range map[string]int{"thousand": 1000, "million": len(y)} {
		f := must(chart.Line(nil, y[:n], plain))
		b.Run(name+"/SVG", func(b *testing.B) {
			for b.Loop() {
				must(chart.SVG(f))
			}
		})
		b.Run(name+"/PNG", func(b *testing.B) {
			for b.Loop() {
				must(chart.PNG(f, 96))
			}
		})
	}
}
