// Package repl reads cells in a terminal and runs them.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/peterh/liner"
	"golang.org/x/term"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/terminal"
)

// A REPL reads cells from standard input and runs them. Where that is no
// terminal it prints no banner and no prompts.
type REPL struct {
	Engine      *engine.Engine
	Banner      string
	HistoryFile string      // may be empty
	ChartDir    string      // may be empty
	ShowError   func(error) // tells why a cell failed

	screen *terminal.Screen
	editor *editor // nil without a terminal
	typed  string  // the earlier lines of the cell being read
}

// Run returns at the end of input, or with the status that a cell gave to
// os.Exit. Piped input gives the status 1 if a cell has failed.
func (r *REPL) Run() (status int, err error) {
	opts := terminal.Options{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, ChartDir: r.ChartDir}
	if term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd())) {
		if r.editor, err = newEditor(r.complete, r.HistoryFile); err != nil {
			return 0, err
		}
		defer r.editor.close()
		opts.Stdin, opts.Stdout = nil, &r.editor.out
		fmt.Println(r.Banner)
	}
	if r.screen, err = terminal.New(opts); err != nil {
		return 0, err
	}
	for count := 1; ; count++ {
		name := fmt.Sprintf("In[%d]", count)
		code, err := r.readCell(name + ": ")
		if errors.Is(err, io.EOF) {
			return status, nil
		} else if err != nil {
			return 0, err
		}
		err = r.runCell(engine.Cell{Name: name, Code: code})
		failure, failed := errors.AsType[*engine.Error](err)
		switch {
		case failed && failure.Kind == engine.Exit:
			return failure.Status, nil
		case err != nil:
			r.ShowError(err)
		}
		if err != nil && r.editor == nil {
			if status = 1; failed && failure.Kind == engine.Interrupt {
				return 130, nil
			}
		}
	}
}

// readCell reads lines until they make a cell, or cannot become one.
func (r *REPL) readCell(prompt string) (string, error) {
	for r.typed = ""; ; {
		text, err := r.readLine(prompt)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			r.typed = ""
			continue
		case errors.Is(err, io.EOF) && r.typed != "":
			return r.typed, nil // its error says what is missing
		case err != nil:
			return "", err
		case r.typed == "" && strings.TrimSpace(text) == "":
			continue
		}
		if readiness, _ := engine.Ready(r.typed + text); readiness != engine.Incomplete {
			return r.typed + text, nil
		}
		r.typed += text + "\n"
	}
}

func (r *REPL) readLine(prompt string) (string, error) {
	if r.editor == nil {
		return r.screen.ReadLine(context.Background())
	}
	if r.typed != "" {
		prompt = fmt.Sprintf("%*s", len(prompt), "...: ")
	}
	text, err := r.editor.prompt(prompt)
	if errors.Is(err, io.EOF) {
		fmt.Fprintln(&r.editor.out)
	} else if strings.TrimSpace(text) != "" {
		r.editor.record(text)
	}
	return text, err
}

func (r *REPL) runCell(cell engine.Cell) error {
	ctx, interrupt := signal.NotifyContext(context.Background(), os.Interrupt)
	defer interrupt()
	var front frontend.Frontend = r.screen
	if r.editor != nil {
		front = prompting{r.screen, r.editor, interrupt}
		defer r.editor.out.endLine()
	}
	result, err := r.Engine.Run(ctx, cell, front)
	return errors.Join(err, r.screen.Finish(result))
}

// complete is a liner.WordCompleter: cursor counts runes.
func (r *REPL) complete(line string, cursor int) (head string, matches []string, tail string) {
	before := string([]rune(line)[:cursor])
	if strings.TrimSpace(before) == "" { // a Tab that indents, as in pasted code
		return before, []string{"    "}, line[len(before):]
	}
	completion := r.Engine.Complete(r.typed+line, len(r.typed)+len(before))
	start, end := completion.Start-len(r.typed), completion.End-len(r.typed)
	if start < 0 || len(completion.Matches) == 0 {
		return before, nil, line[len(before):]
	}
	for _, match := range completion.Matches {
		matches = append(matches, match.Text)
	}
	return line[:start], matches, line[end:]
}

// prompting is a screen whose input comes through the line editor, which owns
// standard input.
type prompting struct {
	*terminal.Screen
	editor    *editor
	interrupt func()
}

func (p prompting) ReadLine(ctx context.Context) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	// The editor redraws the line, so the cell's question must be its prompt.
	question := p.editor.out.openLine()
	p.Write(ctx, frontend.Stdout, []byte("\r"))
	text, err := p.editor.prompt(question)
	if errors.Is(err, liner.ErrPromptAborted) {
		p.interrupt()
		return "", context.Canceled
	}
	return text, err
}
