// Package notebook runs .ipynb files with no Jupyter.
package notebook

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/quantcell/quantcell/internal/atomicfile"
)

// An object is a JSON object, whose numbers keep their digits.
type object = map[string]any

// A Notebook is a file in nbformat 4. It is held as plain JSON, so that fields
// that this package does not know are saved as they were read.
type Notebook struct {
	document object
	cells    []*cell

	mu sync.Mutex // guards the cells' outputs, which goroutines may add to at any time
}

type cell struct {
	fields  object
	source  string
	outputs []*output
	cleared bool // the next output removes the earlier ones
	reset   bool // outputs replaces the file's
}

// Read reads a notebook of Go code.
func Read(path string) (*Notebook, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	nb, err := decode(bytes.TrimPrefix(text, []byte("\ufeff")))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return nb, nil
}

func decode(text []byte) (*Notebook, error) {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		line := 1 + bytes.Count(text[:syntax.Offset], []byte("\n"))
		return nil, fmt.Errorf("not a notebook: line %d: %w", line, syntax)
	}
	nb := new(Notebook)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if decoder.Decode(&nb.document) != nil || nb.document["nbformat"] == nil {
		return nil, errors.New(`not a notebook: it has no "nbformat"`)
	}
	if version := nb.document["nbformat"]; version != json.Number("4") {
		return nil, fmt.Errorf("it is in nbformat %v, not 4; convert it with `jupyter nbconvert --to notebook`", version)
	}
	language, _ := lookup(nb.document, "metadata", "kernelspec", "language").(string)
	if language != "" && !strings.EqualFold(language, "go") {
		return nil, fmt.Errorf("its language is %s, not Go", language)
	}
	cells, ok := nb.document["cells"].([]any)
	if !ok {
		return nil, errors.New(`not a notebook: it has no list of "cells"`)
	}
	for i, item := range cells {
		fields, _ := item.(object)
		source, ok := joinLines(fields["source"])
		if _, typed := fields["cell_type"].(string); !ok || !typed {
			return nil, fmt.Errorf(`cell %d needs a "cell_type" and a "source" of text`, i+1)
		}
		nb.cells = append(nb.cells, &cell{fields: fields, source: source})
	}
	return nb, nil
}

// lookup follows keys through nested objects. It returns nil if one is missing.
func lookup(value any, keys ...string) any {
	for _, key := range keys {
		fields, _ := value.(object)
		value = fields[key]
	}
	return value
}

// joinLines reads nbformat's multi-line text: a string, or a list of strings.
func joinLines(value any) (string, bool) {
	lines, isList := value.([]any)
	if !isList {
		lines = []any{value}
	}
	var text strings.Builder
	for _, line := range lines {
		s, ok := line.(string)
		if !ok {
			return "", false
		}
		text.WriteString(s)
	}
	return text.String(), true
}

func splitLines(text string) []string { return slices.AppendSeq([]string{}, strings.Lines(text)) }

func (c *cell) isCode() bool { return c.fields["cell_type"] == "code" }

func (c *cell) hasTag(tag string) bool {
	tags, _ := lookup(c.fields, "metadata", "tags").([]any)
	return slices.Contains(tags, any(tag))
}

// Encode writes the notebook in the layout that Jupyter uses.
func (nb *Notebook) Encode(w io.Writer) error {
	nb.mu.Lock()
	defer nb.mu.Unlock()
	cells := []object{}
	for _, c := range nb.cells {
		if c.reset {
			c.fields["outputs"] = encodeOutputs(c.outputs)
		}
		cells = append(cells, c.fields)
	}
	nb.document["cells"] = cells
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(nb.document)
}

// Save writes the notebook to path, whole or not at all.
func (nb *Notebook) Save(path string) error {
	var text bytes.Buffer
	if err := nb.Encode(&text); err != nil {
		return err
	}
	return atomicfile.Write(path, &text, 0o666)
}
