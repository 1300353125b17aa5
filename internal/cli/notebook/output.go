package notebook

import (
	"context"
	"strings"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/terminal"
)

// An output is a run of one stream's text, or else any other of nbformat's outputs.
type output struct {
	stream frontend.Stream
	text   []byte

	fields    object
	displayID string
	emptied   bool // by an update, as a finished progress bar is
}

func bundleOutput(kind string, value frontend.Bundle) *output {
	data, metadata := object{}, value.Metadata
	for mime, content := range value.Data {
		if text, ok := content.(string); ok && (strings.HasPrefix(mime, "text/") || mime == "image/svg+xml") {
			content = splitLines(text)
		}
		data[mime] = content
	}
	if metadata == nil {
		metadata = object{}
	}
	return &output{fields: object{"output_type": kind, "data": data, "metadata": metadata}}
}

func encodeOutputs(outputs []*output) []object {
	encoded := []object{}
	for _, o := range outputs {
		if o.fields == nil {
			encoded = append(encoded, object{"output_type": "stream", "name": o.stream, "text": splitLines(string(o.text))})
		} else if !o.emptied {
			encoded = append(encoded, o.fields)
		}
	}
	return encoded
}

// A recorder is the front end of one cell. It passes all on to the screen.
type recorder struct {
	*terminal.Screen
	nb   *Notebook
	cell *cell
}

func (r recorder) Write(ctx context.Context, stream frontend.Stream, text []byte) {
	r.Screen.Write(ctx, stream, text)
	r.nb.mu.Lock()
	defer r.nb.mu.Unlock()
	outputs := r.cell.outputs
	if r.cell.cleared || len(outputs) == 0 || outputs[len(outputs)-1].stream != stream {
		r.cell.add(&output{stream: stream})
	}
	last := r.cell.outputs[len(r.cell.outputs)-1]
	last.text = append(last.text, text...)
}

func (r recorder) Display(id string, value frontend.Bundle) {
	r.Screen.Display(id, value)
	o := bundleOutput("display_data", value)
	o.displayID = id
	r.add(o)
}

func (r recorder) Update(id string, value frontend.Bundle) {
	r.Screen.Update(id, value)
	fields, emptied := bundleOutput("display_data", value).fields, true
	for _, content := range value.Data {
		emptied = emptied && content == ""
	}
	r.nb.mu.Lock()
	defer r.nb.mu.Unlock()
	for _, c := range r.nb.cells {
		for _, o := range c.outputs {
			if o.displayID == id && id != "" {
				o.fields, o.emptied = fields, emptied
			}
		}
	}
}

func (r recorder) Clear() {
	r.nb.mu.Lock()
	defer r.nb.mu.Unlock()
	r.cell.cleared = true
}

func (r recorder) add(o *output) {
	r.nb.mu.Lock()
	defer r.nb.mu.Unlock()
	r.cell.add(o)
}

func (c *cell) add(o *output) {
	if c.cleared {
		c.outputs, c.cleared = nil, false
	}
	c.outputs = append(c.outputs, o)
}
