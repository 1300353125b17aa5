package engine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// A recorder is a front end that keeps all output, and answers prompts from a list.
type recorder struct {
	mu       sync.Mutex
	streams  map[frontend.Stream]string
	displays []frontend.Bundle
	input    []string
}

func (r *recorder) Write(_ context.Context, stream frontend.Stream, text []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.streams == nil {
		r.streams = map[frontend.Stream]string{}
	}
	r.streams[stream] += string(text)
}

func (r *recorder) Display(_ string, value frontend.Bundle) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.displays = append(r.displays, value)
}

func (r *recorder) Update(string, frontend.Bundle) {}
func (r *recorder) Clear()                         {}

func (r *recorder) ReadLine(context.Context) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.input) == 0 {
		return "", io.EOF
	}
	line := r.input[0]
	r.input = r.input[1:]
	return line, nil
}

func (r *recorder) text(stream frontend.Stream) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.streams[stream]
}

// A notebook is an engine under test.
type notebook struct {
	*engine.Engine
	tb    testing.TB
	count int
}

// An outcome is all that one cell did.
type outcome struct {
	stdout, stderr, value, page string
	err                         *engine.Error
}

func (o outcome) traceback() string {
	if o.err == nil {
		return ""
	}
	return strings.Join(o.err.Traceback(), "\n")
}

func newNotebook(tb testing.TB, options engine.Options) *notebook {
	tb.Helper()
	e, err := engine.New(options)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(e.Close)
	return &notebook{Engine: e, tb: tb}
}

func (nb *notebook) runWith(ctx context.Context, out *recorder, code string) outcome {
	nb.count++
	result, err := nb.Run(ctx, engine.Cell{Code: code, Name: fmt.Sprintf("In[%d]", nb.count)}, out)
	o := outcome{stdout: out.text(frontend.Stdout), stderr: out.text(frontend.Stderr), value: result.Value.Text(), page: result.Page.Text()}
	if err != nil && !errors.As(err, &o.err) {
		nb.tb.Fatalf("the error is a %T: %v", err, err)
	}
	return o
}

func (nb *notebook) run(code string) outcome {
	return nb.runWith(context.Background(), &recorder{}, code)
}

// must runs a cell that has to succeed.
func (nb *notebook) must(code string) outcome {
	nb.tb.Helper()
	o := nb.run(code)
	if o.err != nil {
		nb.tb.Fatalf("%s\nfailed:\n%s", code, o.traceback())
	}
	return o
}
