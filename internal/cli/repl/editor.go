package repl

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode"

	"github.com/peterh/liner"

	"github.com/quantcell/quantcell/internal/atomicfile"
)

// An editor is liner, with the terminal in its usual mode between prompts, so
// that a running cell's Ctrl-C and the commands that it starts work.
type editor struct {
	mu             sync.Mutex
	line           *liner.State
	usual, editing liner.ModeApplier
	historyFile    string
	out            lineWatcher
}

func newEditor(complete liner.WordCompleter, historyFile string) (*editor, error) {
	usual, err := liner.TerminalMode()
	if err != nil {
		return nil, fmt.Errorf("the terminal: %w", err)
	}
	e := &editor{line: liner.NewLiner(), usual: usual, historyFile: historyFile, out: lineWatcher{w: os.Stdout}}
	e.line.SetCtrlCAborts(true)
	e.line.SetMultiLineMode(true)
	e.line.SetTabCompletionStyle(liner.TabPrints)
	e.line.SetWordCompleter(complete)
	if e.editing, err = liner.TerminalMode(); err != nil {
		e.close()
		return nil, fmt.Errorf("the terminal: %w", err)
	}
	if saved, err := os.ReadFile(historyFile); err == nil {
		_, _ = e.line.ReadHistory(bytes.NewReader(saved)) // what is readable
	}
	return e, nil
}

func (e *editor) close() { e.line.Close() }

func (e *editor) prompt(text string) (string, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	_ = e.editing.ApplyMode()
	defer func() { _ = e.usual.ApplyMode() }()
	return e.line.Prompt(text)
}

// record adds a line to the history, and saves that at once, in case the cell
// ends the process. A history that cannot be saved is no reason to stop.
func (e *editor) record(text string) {
	e.line.AppendHistory(text)
	var history bytes.Buffer
	path := e.historyFile
	if _, err := e.line.WriteHistory(&history); err == nil && path != "" && os.MkdirAll(filepath.Dir(path), 0o700) == nil {
		_ = atomicfile.Write(path, &history, 0o600)
	}
}

// A lineWatcher passes output on and remembers its unfinished last line, which
// a prompt would overwrite.
type lineWatcher struct {
	mu   sync.Mutex
	w    io.Writer
	open []byte
}

func (l *lineWatcher) Write(text []byte) (int, error) {
	const most = 200 // bytes remembered
	l.mu.Lock()
	defer l.mu.Unlock()
	tail := text
	if i := bytes.LastIndexAny(text, "\r\n"); i >= 0 {
		l.open, tail = l.open[:0], text[i+1:]
	}
	l.open = append(l.open, tail[:min(len(tail), most-len(l.open))]...)
	return l.w.Write(text)
}

// openLine returns the unfinished line, fit to be a prompt.
func (l *lineWatcher) openLine() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.C, r) {
			return ' '
		}
		return r
	}, string(l.open))
}

func (l *lineWatcher) endLine() {
	if l.openLine() != "" {
		fmt.Fprintln(l)
	}
}
