package engine

import (
	"go/types"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// Ready says whether a console should run code or ask for another line, and
// how to indent that line.
func Ready(code string) (readiness Readiness, indent string) {
	_, err := check.Parse("", code)
	switch {
	case err == nil:
		return Complete, ""
	case strings.Contains(err.Error(), "the end of the cell"):
		return Incomplete, "\t"
	}
	return Invalid, ""
}

// Complete lists what could stand at the cursor, a byte offset. It runs nothing.
func (e *Engine) Complete(code string, cursor int) Completion {
	e.mu.Lock()
	defer e.mu.Unlock()
	cursor = min(max(cursor, 0), len(code))
	completion := Completion{Start: strings.LastIndexAny(code[:cursor], " \t\n(") + 1, End: cursor}
	for _, name := range append(e.notebook.Names(), e.notebook.Preloaded()...) {
		if strings.HasPrefix(name, code[completion.Start:cursor]) {
			completion.Matches = append(completion.Matches, Match{Text: name})
		}
	}
	return completion
}

// Inspect returns help on what is at the cursor, a byte offset. It runs nothing.
func (e *Engine) Inspect(code string, cursor int) (frontend.Bundle, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	g := e.notebook.Lookup(code[:min(max(cursor, 0), len(code))])
	if g == nil {
		return frontend.Bundle{}, false
	}
	return frontend.Bundle{Data: map[string]any{"text/plain": types.ObjectString(g.Object, e.notebook.Qualifier)}}, true
}
