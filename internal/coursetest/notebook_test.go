package coursetest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// The fields are in alphabetical order, as Jupyter writes them.
type notebook struct {
	Cells    []cell         `json:"cells"`
	Metadata map[string]any `json:"metadata"`
	Format   int            `json:"nbformat"`
	Minor    int            `json:"nbformat_minor"`
}

type cell struct {
	Type     string          `json:"cell_type"`
	Count    json.RawMessage `json:"execution_count,omitempty"`
	ID       string          `json:"id"`
	Metadata struct {
		Quoted []string `json:"quoted,omitempty"`
		Tags   []string `json:"tags,omitempty"`
	} `json:"metadata"`
	Outputs []output `json:"outputs,omitzero"`
	Source  []string `json:"source"`
}

func (c cell) source() string         { return strings.Join(c.Source, "") }
func (c cell) tagged(tag string) bool { return slices.Contains(c.Metadata.Tags, tag) }
func (c cell) isCode() bool           { return c.Type == "code" }

func (c cell) String() string {
	first, _, _ := strings.Cut(c.source(), "\n")
	return fmt.Sprintf("cell %s (%.50s)", c.ID, first)
}

// printed returns all the plain text of the cell's outputs.
func (c cell) printed() string {
	var all strings.Builder
	for _, o := range c.Outputs {
		all.WriteString(o.text() + "\n")
	}
	return all.String()
}

func (c cell) shows(mime string) bool {
	return slices.ContainsFunc(c.Outputs, func(o output) bool { return o.data()[mime] != nil })
}

func (c cell) failed() bool {
	return slices.ContainsFunc(c.Outputs, func(o output) bool { return o["output_type"] == "error" })
}

type output map[string]any

const (
	mimePNG    = "image/png"
	mimeSVG    = "image/svg+xml"
	mimeWidget = "application/vnd.jupyter.widget-view+json"
)

func (o output) data() map[string]any {
	data, _ := o["data"].(map[string]any)
	return data
}

// text returns what the output says. An HTML table has a twin in plain text.
func (o output) text() string {
	data := o.data()
	return joined(o["text"]) + joined(o["evalue"]) + joined(data["text/plain"]) + joined(data["text/markdown"]) + joined(data["text/latex"])
}

// joined reads Jupyter's multi-line string: a string, or a list of lines.
func joined(value any) string {
	if lines, ok := value.([]any); ok {
		var all strings.Builder
		for _, line := range lines {
			all.WriteString(joined(line))
		}
		return all.String()
	}
	text, _ := value.(string)
	return text
}

// tidy drops what is not saved: the SVG twin of a PNG, a widget, which dies with
// its kernel, and the blank that a finished progress bar leaves.
func (n notebook) tidy() {
	for i, c := range n.Cells {
		var kept []output
		for _, o := range c.Outputs {
			delete(o.data(), mimeWidget)
			if o.data()[mimePNG] != nil {
				delete(o.data(), mimeSVG)
			} else if o["output_type"] == "display_data" && o.text()+joined(o.data()["text/html"]) == "" {
				continue
			}
			if last := len(kept) - 1; last >= 0 && o["output_type"] == "stream" && o["name"] == kept[last]["name"] {
				kept[last]["text"] = []any{kept[last].text() + o.text()} // a bar had parted them
				continue
			}
			kept = append(kept, o)
		}
		n.Cells[i].Outputs = append(c.Outputs[:0], kept...)
	}
}

func (n notebook) encode(t *testing.T) []byte {
	t.Helper()
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", " ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(n); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func readNotebook(t *testing.T, path string) (n notebook) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &n)
	}
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return n
}

// execute runs each notebook with nbclient, on a fresh kernel in an empty folder.
func execute(t *testing.T, jupyter testenv.Jupyter, notebooks ...notebook) (results []notebook) {
	t.Helper()
	input, err := json.Marshal(notebooks)
	if err != nil {
		t.Fatal(err)
	}
	var log bytes.Buffer
	cmd := jupyter.Command(script(t, "execute.py"))
	cmd.Dir, cmd.Stdin, cmd.Stderr = t.TempDir(), bytes.NewReader(input), &log
	text, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(text, &results)
	}
	if err != nil {
		t.Fatalf("nbclient: %v\n%s", err, &log)
	}
	for _, n := range results {
		n.tidy()
	}
	return results
}

func script(t *testing.T, name string) string {
	t.Helper()
	return filepath.Join(testenv.Root(t), "internal", "coursetest", name)
}
