// Package terminal is the front end for a terminal or a pipe: text as it is,
// tables in plain text, and charts as files.
package terminal

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// A Screen is a [frontend.Frontend] that writes plain text. Call Finish
// after each cell.
type Screen struct {
	input    *lineReader
	chartDir string // absolute; empty if charts are not saved

	mu              sync.Mutex
	stdout, stderr  io.Writer
	midLine         bool // stdout's last line is unfinished
	progressShown   bool
	displays        map[string]*display
	changed         []*display // updated since they were printed
	charts, unsaved int
	err             error // the first failure to write
}

// A display is a value that may be updated. A terminal cannot redraw it, so
// its first form is printed at once and its last when the cell ends.
type display struct {
	value frontend.Bundle
	chart int // its number, once it has a file
}

// Options says where a screen's input and output go.
type Options struct {
	Stdin          io.Reader // nil takes no input
	Stdout, Stderr io.Writer // nil discards
	// ChartDir is the folder where pictures are saved, as chart-001.svg,
	// chart-001.png and so on. It is made if missing. Empty saves none.
	ChartDir string
}

// New returns a screen.
func New(opts Options) (*Screen, error) {
	s := &Screen{stdout: cmp.Or(opts.Stdout, io.Discard), stderr: cmp.Or(opts.Stderr, io.Discard), displays: map[string]*display{}}
	if opts.Stdin != nil {
		s.input = newLineReader(opts.Stdin)
	}
	if opts.ChartDir == "" {
		return s, nil
	}
	var err error
	if s.chartDir, err = filepath.Abs(opts.ChartDir); err == nil {
		err = os.MkdirAll(s.chartDir, 0o777)
	}
	if err != nil {
		return nil, fmt.Errorf("the folder for charts: %w", err)
	}
	return s, nil
}

// Write passes text to the stream unchanged.
func (s *Screen) Write(_ context.Context, stream frontend.Stream, text []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.write(stream, text)
}

func (s *Screen) write(stream frontend.Stream, text []byte) {
	s.showProgress("")
	if stream == frontend.Stderr {
		_, _ = s.stderr.Write(text)
		return
	}
	_, err := s.stdout.Write(text)
	s.remember(err)
	if len(text) > 0 {
		last := text[len(text)-1]
		s.midLine = last != '\n' && last != '\r'
	}
}

func (s *Screen) remember(err error) {
	if s.err == nil {
		s.err = err
	}
}

// Display prints a value's plain text, and saves it if it is a picture.
func (s *Screen) Display(id string, value frontend.Bundle) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if isProgress(value) {
		s.showProgress(value.Text())
		return
	}
	d := &display{value: value}
	if id != "" {
		s.displays[id] = d
	}
	s.print(d)
}

// Update keeps the value for the end of the cell, or redraws a progress bar.
func (s *Screen) Update(id string, value frontend.Bundle) {
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.displays[id]
	if d == nil {
		if isProgress(value) || value.Text() == "" {
			s.showProgress(value.Text())
		}
		return
	}
	d.value = value
	if !slices.Contains(s.changed, d) {
		s.changed = append(s.changed, d)
	}
}

// Clear does nothing: what a terminal has printed stays.
func (s *Screen) Clear() {}

// ReadLine returns the next line of standard input.
func (s *Screen) ReadLine(ctx context.Context) (string, error) {
	text, err := s.ReadRawLine(ctx)
	return strings.TrimSuffix(strings.TrimSuffix(text, "\n"), "\r"), err
}

// ReadRawLine is ReadLine with the line ending that the input has, if any, so
// that a script can read piped data byte for byte.
func (s *Screen) ReadRawLine(ctx context.Context) (string, error) {
	if s.input == nil {
		return "", frontend.ErrNoInput
	}
	return s.input.next(ctx)
}

// Finish ends a cell: it prints the updated displays and the result. It
// returns the first failure, since the last call, to print or to save a chart.
func (s *Screen) Finish(result engine.Result) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.showProgress("")
	for _, d := range append(s.changed, &display{value: result.Page}, &display{value: result.Value}) {
		s.print(d)
	}
	err := s.err
	s.changed, s.err = nil, nil
	return err
}

// UnsavedCharts returns how many pictures were lost for want of a ChartDir.
func (s *Screen) UnsavedCharts() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.unsaved
}

func (s *Screen) print(d *display) {
	text := strings.TrimSuffix(d.value.Text(), "\n")
	if text != "" {
		if s.midLine {
			text = "\n" + text
		}
		s.write(frontend.Stdout, []byte(text+"\n"))
	}
	s.saveChart(d)
}

func (s *Screen) saveChart(d *display) {
	svg, _ := d.value.Data["image/svg+xml"].(string)
	encoded, _ := d.value.Data["image/png"].(string)
	if svg == "" && encoded == "" {
		return
	}
	if s.chartDir == "" {
		s.unsaved++
		return
	}
	if d.chart == 0 {
		s.charts++
		d.chart = s.charts
	}
	png, err := base64.StdEncoding.DecodeString(encoded)
	base := filepath.Join(s.chartDir, fmt.Sprintf("chart-%03d", d.chart))
	for i, content := range [][]byte{[]byte(svg), png} {
		if path := base + [...]string{".svg", ".png"}[i]; len(content) > 0 && err == nil {
			if err = os.WriteFile(path, content, 0o666); err == nil {
				fmt.Fprintln(s.stderr, "Saved", path)
			}
		}
	}
	s.remember(err)
}

// isProgress reports whether value is a progress bar, which is of no use once
// its cell has ended.
func isProgress(value frontend.Bundle) bool {
	html, _ := value.Data["text/html"].(string)
	return strings.Contains(html, "</progress>")
}

// showProgress draws the innermost bar over the last one, if a person watches.
func (s *Screen) showProgress(text string) {
	if s.progressShown {
		fmt.Fprint(s.stderr, "\r\x1b[K")
	}
	s.progressShown = text != "" && !s.midLine && isTerminal(s.stderr)
	if s.progressShown {
		fmt.Fprintf(s.stderr, "%.79s", text[strings.LastIndexByte(text, '\n')+1:])
	}
}
