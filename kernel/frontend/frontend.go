// Package frontend says what a running cell needs from whatever shows it to a
// person: a Jupyter client, a terminal, or a program that embeds the engine.
package frontend

import (
	"context"
	"errors"
)

// A Bundle is one value in several forms, keyed by MIME type. Data always
// holds "text/plain". Binary forms are base64 strings, as in a notebook file.
type Bundle struct {
	Data     map[string]any
	Metadata map[string]any
}

// Text returns the plain-text form.
func (b Bundle) Text() string {
	text, _ := b.Data["text/plain"].(string)
	return text
}

// A Stream names one of the two text outputs.
type Stream string

// The streams, under their Jupyter names.
const (
	Stdout Stream = "stdout"
	Stderr Stream = "stderr"
)

// ErrNoInput is what ReadLine returns where nobody can be asked.
var ErrNoInput = errors.New("this front end does not take input")

// A Frontend receives a cell's output in the order of the calls. Its methods
// may be called from several goroutines, and after the cell has ended.
type Frontend interface {
	// Write adds text to a stream. It may block to slow a fast writer, but
	// not once ctx is done. It must not keep text.
	Write(ctx context.Context, stream Stream, text []byte)
	// Display shows a value. A non-empty id lets Update replace it.
	Display(id string, value Bundle)
	// Update replaces what was displayed under id.
	Update(id string, value Bundle)
	// Clear removes the cell's output when the next output arrives.
	Clear()
	// ReadLine asks for one line of input and returns it without its line
	// ending. It returns io.EOF when input has ended.
	ReadLine(ctx context.Context) (string, error)
}
