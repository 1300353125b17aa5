package display

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
	"github.com/quantcell/quantcell/kernel/internal/running"
	"github.com/quantcell/quantcell/lib/chart"
	"github.com/quantcell/quantcell/lib/report"
)

// notebook keeps a cell's outputs and comms as a client would.
type notebook struct {
	frontend.Frontend
	ids     []string
	outputs []frontend.Bundle
	comms   []*comm
}

type comm struct {
	id      string
	state   map[string]any
	sent    []map[string]any
	receive frontend.Receiver
}

func (c *comm) ID() string               { return c.id }
func (c *comm) Send(data map[string]any) { c.sent = append(c.sent, overWire(data)) }
func (c *comm) Close()                   {}

func overWire(data map[string]any) (decoded map[string]any) {
	encoded, err := json.Marshal(data)
	if err = errors.Join(err, json.Unmarshal(encoded, &decoded)); err != nil {
		panic(err)
	}
	return decoded
}

func (n *notebook) Display(id string, b frontend.Bundle) {
	n.ids, n.outputs = append(n.ids, id), append(n.outputs, b)
}
func (n *notebook) Update(id string, b frontend.Bundle) { n.outputs[slices.Index(n.ids, id)] = b }
func (n *notebook) Clear()                              { n.ids, n.outputs = nil, nil }

func (n *notebook) OpenComm(_ string, data, _ map[string]any, receive frontend.Receiver) frontend.Comm {
	c := &comm{id: strconv.Itoa(len(n.comms)), state: overWire(data)["state"].(map[string]any), receive: receive}
	n.comms = append(n.comms, c)
	return c
}

func (n *notebook) widget(model string) *comm {
	return n.comms[slices.IndexFunc(n.comms, func(c *comm) bool { return c.state["_model_name"] == model })]
}

func (n *notebook) move(model, key string, value any) {
	n.widget(model).receive(context.Background(), n, map[string]any{"method": "update", "state": map[string]any{key: value}})
}

func (n *notebook) expect(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	for _, b := range n.outputs {
		got = append(got, b.Text())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the outputs are %q, want %q", got, want)
	}
}

type cell struct {
	ctx context.Context
	out frontend.Frontend
}

func (c *cell) Context() context.Context    { return c.ctx }
func (c *cell) Frontend() frontend.Frontend { return c.out }

func inCell(t *testing.T) (*notebook, *cell) {
	n, before := new(notebook), running.Current
	c := &cell{t.Context(), n}
	running.Current = func() running.Cell { return c }
	t.Cleanup(func() { running.Current = before })
	return n, c
}

func ExampleInteract() {
	fmt.Println(Interact(math.Sqrt, Slider{Label: "x", Min: 4, Max: 9}))
	// Output:
	// x = 4
	// 2
	// <nil>
}

func TestFormattedText(t *testing.T) {
	n, _ := inCell(t)
	Show("gone")
	Clear()
	Markdown("*a*")
	HTML("<b>b</b>")
	LaTeX(`x^2`)
	LaTeX(`$$y$$`)
	n.expect(t, "*a*", "<b>b</b>", `$\displaystyle x^2$`, "$$y$$")
	for i, mime := range []string{"text/markdown", "text/html", "text/latex"} {
		if n.outputs[i].Data[mime] != n.outputs[i].Text() {
			t.Errorf("no %s in %v", mime, n.outputs[i])
		}
	}
}

func TestProgressReachesTheCell(t *testing.T) {
	_, c := inCell(t)
	var heard string
	c.ctx = report.WithProgress(c.ctx, func(task string, done, total int) { heard = fmt.Sprint(task, done, total) })
	if Progress("loop", 1, 2); heard != "loop1 2" {
		t.Errorf("heard %q", heard)
	}
}

func TestLiveKeepsItsPlace(t *testing.T) {
	n, _ := inCell(t)
	figure, err := chart.Line(nil, []float64{1, 2}, chart.Options{Title: "T"})
	if err != nil {
		t.Fatal(err)
	}
	out := Live(1, figure)
	Show("after", out)
	out.Update(2)
	n.expect(t, "2", "", `"after"`)

	running.Current = func() running.Cell { return nil }
	out.Update(3, figure, figure)
	n.expect(t, "3", "[figure: T]\n[figure: T]", `"after"`)
	if markup, _ := n.outputs[1].Data[render.HTML].(string); strings.Count(markup, "<img") != 2 {
		t.Errorf("the figures were not joined: %.200s", markup)
	}
}

func TestControlsRedraw(t *testing.T) {
	n, _ := inCell(t)
	err := Interact(func(x float64, k uint8, unit string) Content { return Content{Text: fmt.Sprint(x*float64(k), unit)} },
		Slider{Label: "x", Min: 0.5, Max: 2}, Slider{Label: "k", Max: 9, Value: 2}, Dropdown{Options: []string{"m", "s"}})
	if err != nil {
		t.Fatal(err)
	}
	const controls = "[controls: x, k, Argument 3]"
	n.expect(t, controls, "x = 0.5, k = 2, Argument 3 = m", "1m")
	slider := n.widget("FloatSliderModel")
	if slider.state["step"] != 0.01 || slider.state["readout_format"] != ".2f" {
		t.Errorf("the slider is %v", slider.state)
	}

	n.move("FloatSliderModel", "value", 1.5)
	n.move("IntSliderModel", "value", 3.0)
	n.move("DropdownModel", "index", 1.0)
	for _, bad := range []any{nil, "1", -1.0, 0.5, 2.0} {
		n.move("DropdownModel", "index", bad)
	}
	n.expect(t, controls, "x = 1.5, k = 3, Argument 3 = s", "4.5s")

	slider.receive(t.Context(), n, map[string]any{"method": "request_state"})
	if state := slider.sent[1]["state"].(map[string]any); slider.sent[0]["method"] != "echo_update" || state["value"] != 1.5 || state["max"] != 2.0 {
		t.Errorf("the slider sent %v", slider.sent)
	}
}

func TestAReloadedPageGetsANotice(t *testing.T) {
	n, _ := inCell(t)
	if err := Interact(math.Sqrt, Slider{Max: 1}); err != nil {
		t.Fatal(err)
	}
	box, notice := n.widget("VBoxModel"), any("IPY_MODEL_"+n.widget("LabelModel").id)
	box.receive(t.Context(), n, map[string]any{"method": "request_state"})
	before, after := box.state["children"].([]any), box.sent[0]["state"].(map[string]any)["children"].([]any)
	if slices.Contains(before, notice) || !slices.Contains(after, notice) {
		t.Errorf("the box holds %v and then %v", before, after)
	}
}

func TestFailureReplacesTheResult(t *testing.T) {
	n, _ := inCell(t)
	err := Interact(func(k int) (int, error) {
		switch k {
		case 1:
			return 0, errors.New("bad")
		case 2:
			panic("worse")
		case 3:
			runtime.Goexit()
		}
		return k, nil
	}, Slider{Label: "k", Max: 4})
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range []string{"0", "Error: bad", "Error: worse", "Error: the function was stopped before it returned", "4"} {
		cause := make(chan any)
		go func() {
			defer func() { cause <- recover() }()
			n.move("IntSliderModel", "value", float64(k))
		}()
		if got := <-cause; (got != nil) != (k == 2) {
			t.Errorf("at %d the kernel sees the panic %v", k, got)
		}
		n.expect(t, "[controls: k]", fmt.Sprint("k = ", k), want)
	}
}

func TestWithoutCommsTheFirstResultShows(t *testing.T) {
	n, c := inCell(t)
	c.out = struct{ frontend.Frontend }{n}
	if err := Interact(math.Sqrt, Dropdown{Label: "x", Options: []any{4.0, 9.0}, Names: []string{"four", "nine"}, Index: 1}); err != nil {
		t.Fatal(err)
	}
	n.expect(t, "x = nine", "3")
}

func TestInteractRefusesBadInput(t *testing.T) {
	n, _ := inCell(t)
	unit := Slider{Max: 1}
	for want, err := range map[string]error{
		"not <nil>":                Interact(nil, unit),
		"function is nil":          Interact((func(int) int)(nil), unit),
		"parameters 2, controls 1": Interact(math.Pow, unit),
		"must return":              Interact(func(int) error { return nil }, unit),
		"fixed number":             Interact(fmt.Sprint, unit),
		"index 0 is nil":           Interact(math.Sqrt, (*Slider)(nil)),
		"is a string":              Interact(strings.ToUpper, unit),
		"finite and rising":        Interact(math.Sqrt, Slider{Max: math.NaN()}),
		"Step of -1":               Interact(math.Sqrt, Slider{Max: 1, Step: -1}),
		"Value 2":                  Interact(math.Sqrt, Slider{Max: 1, Value: 2}),
		"cannot hold 0.5":          Interact(strconv.Itoa, Slider{Max: 1, Step: 0.5}),
		"cannot hold 300":          Interact(func(b byte) byte { return b }, Slider{Max: 300}),
		"must be a slice":          Interact(math.Sqrt, Dropdown{}),
		"no Options":               Interact(math.Sqrt, Dropdown{Options: []float64{}}),
		"index 0 is a int":         Interact(math.Sqrt, Dropdown{Options: []int{1}}),
		"Index 1":                  Interact(math.Sqrt, Dropdown{Options: []float64{1}, Index: 1}),
		"2 Names":                  Interact(math.Sqrt, Dropdown{Options: []float64{1}, Names: []string{"a", "b"}}),
		"at s = x: strconv":        Interact(strconv.Atoi, Dropdown{Label: "s", Options: []string{"x"}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	n.expect(t)
}
