package terminal_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
	"github.com/quantcell/quantcell/kernel/terminal"
)

func newScreen(t *testing.T, opts terminal.Options) *terminal.Screen {
	t.Helper()
	screen, err := terminal.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	return screen
}

func TestUpdatesPrintFirstAndLastAndProgressNever(t *testing.T) {
	var out strings.Builder
	screen := newScreen(t, terminal.Options{Stdout: &out, Stderr: &out})
	screen.Write(t.Context(), frontend.Stdout, []byte("unfinished"))
	screen.Display("live", render.Text("step 1"))
	screen.Display("bar", render.Rich("50%", render.HTML, "<progress></progress>"))
	screen.Update("live", render.Text("step 2"))
	screen.Update("live", render.Text("step 3"))
	screen.Update("bar", render.Text(""))
	err := screen.Finish(engine.Result{Value: render.Text("42")})
	if want := "unfinished\nstep 1\nstep 3\n42\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v; want %q", &out, err, want)
	}
}

func TestAnUpdatedChartKeepsItsFile(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "charts")
	screen := newScreen(t, terminal.Options{ChartDir: dir})
	screen.Display("live", render.Rich("chart", render.SVG, "first"))
	screen.Update("live", render.Rich("chart", render.SVG, "last"))
	if err := screen.Finish(engine.Result{Value: render.Rich("chart", render.SVG, "result")}); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"chart-001.svg": "last", "chart-002.svg": "result"} {
		if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
	os.RemoveAll(dir)
	if screen.Finish(engine.Result{Value: render.Rich("chart", render.SVG, "lost")}) == nil {
		t.Error("a chart was lost in silence")
	}
}

func TestAnAbandonedReadLosesNoLine(t *testing.T) {
	stdin, typing := io.Pipe()
	screen := newScreen(t, terminal.Options{Stdin: stdin})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for range 10 {
		if _, err := screen.ReadLine(cancelled); !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v", err)
		}
	}
	go func() {
		_, err := io.WriteString(typing, "raw\r\none\r\ntwo")
		typing.CloseWithError(err)
	}()
	if got, err := screen.ReadRawLine(t.Context()); got != "raw\r\n" {
		t.Errorf("the raw line is %q, %v", got, err)
	}
	for _, want := range []string{"one", "two", ""} {
		if got, err := screen.ReadLine(t.Context()); got != want || errors.Is(err, io.EOF) != (want == "") {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}
