package display

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
)

// The names and versions of the protocol of ipywidgets 8.
const (
	widgetTarget    = "jupyter.widget"
	widgetView      = "application/vnd.jupyter.widget-view+json"
	protocolVersion = "2.1.0"
	moduleVersion   = "2.0.0"
	baseModule      = "@jupyter-widgets/base"
	controlsModule  = "@jupyter-widgets/controls"
)

// A reloaded page restores the controls, but JupyterLab has forgotten the ids
// of the displays under them.
const reloadNotice = "The page was reloaded: run this cell again for the result to follow the controls."

// A model is the kernel's half of one widget. The browser fills in the
// defaults of whatever its state leaves out.
type model struct {
	comm  frontend.Comm
	fixed map[string]any
	panel *panel
	input *input // nil for all but a control
}

// open creates the panel's widgets and returns the bundle that shows them.
func (p *panel) open(comms frontend.CommOpener) frontend.Bundle {
	open := func(name string, state map[string]any, in *input) *model {
		m := &model{fixed: identity(name), panel: p, input: in}
		maps.Copy(m.fixed, state)
		m.comm = comms.OpenComm(widgetTarget, stateMessage("", m.state()), map[string]any{"version": protocolVersion}, m.receive)
		return m
	}
	var children, labels []string
	letters := 0
	for _, in := range p.inputs {
		labels, letters = append(labels, in.label), max(letters, utf8.RuneCountInString(in.label)+2)
	}
	layout := open("Layout", map[string]any{"width": fmt.Sprintf("calc(%dch + 26em)", letters), "max_width": "95%"}, nil)
	for _, in := range p.inputs {
		style := open(in.style, map[string]any{"description_width": fmt.Sprintf("%dch", letters)}, nil)
		maps.Copy(in.state, map[string]any{"description": in.label, "layout": layout.reference(), "style": style.reference()})
		children = append(children, open(in.widget, in.state, in).reference())
	}
	free := open("Layout", nil, nil).reference()
	notice := open("Label", map[string]any{"value": reloadNotice, "layout": free, "style": open("LabelStyle", nil, nil).reference()}, nil)
	box := open("VBox", map[string]any{"children": children, "layout": free}, nil)
	// Only a page that asks for the state again learns of the notice.
	box.fixed["children"] = append(slices.Clone(children), notice.reference())
	return render.Rich("[controls: "+strings.Join(labels, ", ")+"]", widgetView,
		map[string]any{"model_id": box.comm.ID(), "version_major": 2, "version_minor": 0})
}

// identity returns the state that names a widget's classes in the browser.
func identity(name string) map[string]any {
	modelModule, viewModule, view := controlsModule, controlsModule, name
	if name == "Layout" {
		modelModule, viewModule = baseModule, baseModule
	} else if strings.HasSuffix(name, "Style") {
		viewModule, view = baseModule, "Style"
	}
	return map[string]any{
		"_model_name": name + "Model", "_model_module": modelModule, "_model_module_version": moduleVersion,
		"_view_name": view + "View", "_view_module": viewModule, "_view_module_version": moduleVersion,
	}
}

func stateMessage(method string, state map[string]any) map[string]any {
	data := map[string]any{"state": state, "buffer_paths": []any{}}
	if method != "" {
		data["method"] = method
	}
	return data
}

func (m *model) reference() string { return "IPY_MODEL_" + m.comm.ID() }

func (m *model) state() map[string]any {
	state := maps.Clone(m.fixed)
	if m.input != nil {
		m.panel.mu.Lock()
		defer m.panel.mu.Unlock()
		state[m.input.key] = m.input.position
	}
	return state
}

func (m *model) receive(_ context.Context, out frontend.Frontend, data map[string]any) {
	if data["method"] == "request_state" { // a page was reloaded
		m.comm.Send(stateMessage("update", m.state()))
	}
	if data["method"] != "update" || m.input == nil {
		return
	}
	state, _ := data["state"].(map[string]any)
	value, moved := state[m.input.key]
	if !moved {
		return
	}
	// The echo keeps other windows in step.
	m.comm.Send(stateMessage("echo_update", map[string]any{m.input.key: value}))
	position, ok := value.(float64)
	if !ok || !m.input.allows(position) {
		m.comm.Send(stateMessage("update", m.state())) // put the control back
		return
	}
	m.panel.mu.Lock()
	m.input.position = position
	m.panel.mu.Unlock()
	m.panel.redraw(out)
}
