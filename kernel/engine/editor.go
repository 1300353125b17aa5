package engine

import (
	"github.com/quantcell/quantcell/kernel/engine/internal/editor"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// Ready says whether a console should run code or ask for another line, and
// how to indent that line.
func Ready(code string) (readiness Readiness, indent string) {
	switch more, indent, err := editor.WantsMore(code); {
	case more:
		return Incomplete, indent
	case err != nil:
		return Invalid, ""
	}
	return Complete, ""
}

// Complete lists what could stand at the cursor, a byte offset. The code may be
// unfinished or wrong, and none of it runs.
func (e *Engine) Complete(code string, cursor int) Completion {
	e.mu.Lock()
	defer e.mu.Unlock()
	cursor = min(max(cursor, 0), len(code))
	start, matches := editor.Complete(e.notebook, code, cursor)
	completion := Completion{Start: start, End: cursor}
	for _, match := range matches {
		completion.Matches = append(completion.Matches, Match(match))
	}
	return completion
}

// Inspect returns the signature and doc comment of the name at the cursor, a
// byte offset, or else of the function in whose parentheses the cursor stands.
// The code may be unfinished or wrong, and none of it runs.
func (e *Engine) Inspect(code string, cursor int) (help frontend.Bundle, found bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return editor.Inspect(e.notebook, code, min(max(cursor, 0), len(code)))
}
