package render

import (
	"encoding/base64"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/lib/report"
)

type node struct {
	name string
	next *node
}

type broken struct{ N int }

func (broken) Report() report.Report { panic("no data") }

func only(t *testing.T, values ...any) frontend.Bundle {
	t.Helper()
	parts := Parts(values...)
	if len(parts) != 1 {
		t.Fatalf("%d parts, want 1", len(parts))
	}
	return parts[0]
}

func TestPlainText(t *testing.T) {
	ring := &node{name: "a"}
	ring.next = &node{"b", ring}
	list := []any{1, nil}
	list[1] = list
	loop := map[string]any{}
	loop["self"] = loop
	var pointer any
	pointer = &pointer
	shared := &node{name: "s"}
	for _, c := range []struct {
		value any
		want  string
	}{
		{nil, "<nil>"},
		{math.Pi, "3.141592653589793"},
		{float32(0.1), "0.1"},
		{math.Copysign(0, -1), "-0"},
		{1 + 2i, "(1+2i)"},
		{"a\xff\n", `"a\xff\n"`},
		{[]string{"a b", "c"}, `["a b" "c"]`},
		{[]float64(nil), "[]"},
		{[][]int{{1, 2}, {3}}, "[[1 2] [3]]"},
		{map[int]bool{10: true, 9: false}, "map[9:false 10:true]"},
		{map[[1]int]int{{10}: 1, {9}: 2}, "map[[9]:2 [10]:1]"},
		{map[any]int{"b": 1, "a": 2, nil: 3}, `map[<nil>:3 "a":2 "b":1]`},
		{struct{ wait time.Duration }{time.Second}, "{wait:1s}"},
		{map[int]struct{ err error }{1: {errors.New("x")}}, "map[1:{err:x}]"},
		{errors.New("failed"), "failed"},
		{big.NewInt(5), "5"},
		{(*mat.Dense)(nil), "<nil>"},
		{(*report.Table)(nil), "<nil>"},
		{[]*node{nil}, "[<nil>]"},
		{math.Sin, "func(float64) float64"},
		{ring, `&{name:"a" next:&{name:"b" next:<cycle>}}`},
		{list, "[1 <cycle>]"},
		{loop, `map["self":<cycle>]`},
		{pointer, "&<cycle>"},
		{[]any{shared, shared}, `[&{name:"s" next:<nil>} &{name:"s" next:<nil>}]`},
		{broken{1}, "{N:1}\n(showing this render.broken panicked: \"no data\")"},
		{mat.NewDense(2, 2, []float64{1, 2.5, 3, 4}), "2 × 2 matrix\n   0    1\n-  -  ---\n0  1  2.5\n1  3  4.0"},
	} {
		if got := only(t, c.value).Text(); got != c.want {
			t.Errorf("%T: got %q, want %q", c.value, got, c.want)
		}
	}
	if got := only(t, 1.5, "a", true).Text(); got != `1.5, "a", true` {
		t.Errorf("several values: %s", got)
	}
}

func TestHugeValuesAreAbridged(t *testing.T) {
	table := map[int]int{}
	for i := range maxSorted + 1 {
		table[i] = i
	}
	var chain *node
	for range 100_000 {
		chain = &node{next: chain}
	}
	var tree any = table // it has 3^40 leaves
	for range 40 {
		tree = []any{tree, tree, tree}
	}
	for want, value := range map[string]any{
		"(5000000 elements)":      make([]float64, 5_000_000),
		"(3000000 bytes)":         strings.Repeat("€", 1_000_000),
		"(100001 entries)":        table,
		"…] (100001 entries)":     []any{table},
		"100000 rows, 2 columns":  make([]node, 100_000),
		"1000 rows, 1000 columns": mat.NewDense(1000, 1000, nil),
		"…}}}":                    chain,
		"…] (3 elements)":         tree,
	} {
		text := only(t, value).Text()
		if len(text) > 2*wholeBudget || !strings.Contains(text, want) {
			t.Errorf("%T: %d bytes without %q: %.300s", value, len(text), want, text)
		}
	}
}

func TestTablesOfData(t *testing.T) {
	for want, value := range map[string]any{
		">name</th>":             []node{{name: "x"}},
		">&lt;b&gt;</td>":        map[string]int{"<b>": 1},
		">3.141592653589793</td": map[int]float64{1: math.Pi},
		"<td>4</td>":             [][]float64{{1}, {3, 4}},
	} {
		if markup, _ := only(t, value).Data[HTML].(string); !strings.Contains(markup, want) {
			t.Errorf("%T: no %q in %s", value, want, markup)
		}
	}
}

func pictureSize(t *testing.T, b frontend.Bundle) image.Point {
	t.Helper()
	encoded, _ := b.Data[PNG].(string)
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
	if err != nil {
		t.Fatal(err)
	}
	return picture.Bounds().Size()
}

func TestReportsShowTablesThenFigures(t *testing.T) {
	parts := Parts(report.Report{
		Warnings: []string{"careful"},
		Tables:   []report.Table{{Rows: [][]any{{1}}}},
		Figures:  []report.Figure{{Layers: []report.Layer{{X: []float64{0, 1}, Y: []float64{1, 2}}}}, {Title: "Empty"}},
	})
	if len(parts) != 3 || parts[0].Text() != "Warning: careful\n\n1" || !strings.Contains(parts[2].Text(), "nothing to draw") {
		t.Fatalf("%.200v", parts)
	}
	if vector, _ := parts[1].Data[SVG].(string); !strings.HasPrefix(vector, "<svg") || pictureSize(t, parts[1]) != image.Pt(720, 400) {
		t.Errorf("%.200v", parts[1])
	}
}

func TestImages(t *testing.T) {
	if size := pictureSize(t, only(t, image.NewGray(image.Rect(1, 1, 4, 3)))); size != image.Pt(3, 2) {
		t.Errorf("a small image is %v", size)
	}
	if size := pictureSize(t, only(t, image.NewUniform(color.White))); size.X > maxImageSide {
		t.Errorf("an unbounded image is %v", size)
	}
}
