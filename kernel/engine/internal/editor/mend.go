// Package editor answers questions about code that is being typed: what could
// stand at the cursor, what a name means, and whether more lines will follow.
// It mends the text until it parses, has it checked, and runs none of it.
package editor

import (
	"bytes"
	"errors"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// A nesting follows tokens to learn what is open.
type nesting struct {
	top      level
	brackets []level
	stray    bool // a bracket closed nothing, or the wrong one
	previous check.Token
}

// A level is the inside of a bracket, or the top of the cell.
type level struct {
	opener check.Token
	before check.Token // the token before the opener
	first  token.Token // of the statement under way
	header bool        // of an if, for or switch, which waits for its block
}

var closers = map[token.Token]token.Token{token.LPAREN: token.RPAREN, token.LBRACK: token.RBRACK, token.LBRACE: token.RBRACE}

func (n *nesting) inner() *level {
	if len(n.brackets) == 0 {
		return &n.top
	}
	return &n.brackets[len(n.brackets)-1]
}

func (n *nesting) take(t check.Token) {
	l := n.inner()
	switch {
	case t.Kind == token.COMMENT:
		return
	case t.Kind == token.SEMICOLON || t.Kind == token.COLON:
		l.first = token.ILLEGAL
	case l.first == token.ILLEGAL:
		l.first = t.Kind
	}
	// A composite literal's brace touches its type; a block's does not, as Go is written.
	l.header = t.BeginsHeader() || l.header && t.Text != "\n" && (t.Kind != token.LBRACE || n.previous.End == t.Start)
	switch t.Nesting() {
	case 1:
		n.brackets = append(n.brackets, level{opener: t, before: n.previous})
	case -1:
		n.stray = n.stray || closers[l.opener.Kind] != t.Kind
		n.brackets = n.brackets[:max(len(n.brackets)-1, 0)]
	}
	n.previous = t
}

// nestingAt returns what is open at an offset, and the token that the offset lies in or ends.
func nestingAt(code string, offset int) (open nesting, within check.Token) {
	for t := range check.Tokens([]byte(code), 0) {
		if t.Start >= offset {
			break
		}
		if open.take(t); t.End >= offset {
			within = t
		}
	}
	return open, within
}

// levels counts the lines that have left brackets open.
func (n *nesting) levels(code string) (count int) {
	for i, b := range n.brackets {
		if i == 0 || strings.Contains(code[n.brackets[i-1].opener.Start:b.opener.Start], "\n") {
			count++
		}
	}
	return count
}

// ending returns text that finishes all that is open.
func (n *nesting) ending() string {
	var text strings.Builder
	for _, l := range slices.Backward(append([]level{n.top}, n.brackets...)) {
		switch {
		case l.header:
			text.WriteString(" {}")
		case l.first == token.CASE:
			text.WriteString(":")
		case l.first == token.GO || l.first == token.DEFER:
			text.WriteString("()")
		}
		if closer, ok := closers[l.opener.Kind]; ok {
			text.WriteString(closer.String())
		}
		if l.before.Kind == token.MAP {
			text.WriteString("int")
		}
	}
	return text.String()
}

// nextItem matches a line that begins at the top level, as Go is indented.
var nextItem = regexp.MustCompile(`\n[\pL_]`)

// mend parses code so that the identifier code[start:end] is in the tree, at the same offset.
func mend(code string, start, end int) *check.Syntax {
	syntax, err := check.Parse("", code)
	if err == nil || len(code) > check.MaxBytes {
		return syntax
	}
	head := dropAbandoned(code[:end])
	open, _ := nestingAt(head, end)
	ending, later := open.ending(), ""
	if at := nextItem.FindStringIndex(code[end:]); at != nil {
		later = code[end+at[0]:]
	}
	// The second ending suits a three-part for, the third a header whose brace was taken for a literal's.
	best := syntax
	for _, text := range slices.Compact([]string{head + ending + later, head + ending, head + ";" + ending, head + strings.ReplaceAll(ending, " {}", "")}) {
		syntax, whole := dropFaults([]byte(text), start)
		if found := syntax.Path(start) != nil; found && whole {
			return syntax
		} else if found && best.Path(start) == nil {
			best = syntax
		}
	}
	return best
}

// dropAbandoned blanks the lines of a ( or [ that was left open before later statements.
func dropAbandoned(code string) string {
	text := []byte(code)
	var open nesting
	for t := range check.Tokens([]byte(code), 0) {
		l := *open.inner()
		isGroup := l.before.Kind == token.VAR || l.before.Kind == token.CONST || l.before.Kind == token.TYPE || l.before.Kind == token.IMPORT
		endsStatement := t.Kind == token.DEFINE || t.Text == "\n" && t.Start < len(code) && !startsWithCloser(code[t.Start:])
		for endsStatement && !isGroup && (l.opener.Kind == token.LPAREN || l.opener.Kind == token.LBRACK) {
			if from, to := lineStart(text, l.opener.Start), lineStart(text, t.Start+1); from < to {
				check.Blank(text[from:to])
			}
			open.brackets = open.brackets[:len(open.brackets)-1]
			l = *open.inner()
		}
		open.take(t)
	}
	return string(text)
}

func startsWithCloser(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, " \t\r\n"), ")]") == 0
}

func lineStart(text []byte, offset int) int {
	return bytes.LastIndexByte(text[:min(offset, len(text))], '\n') + 1
}

// dropFaults blanks lines with syntax errors, but not the line of the offset keep.
func dropFaults(text []byte, keep int) (syntax *check.Syntax, whole bool) {
	const maxFaults = 12
	for range maxFaults {
		var err error
		syntax, err = check.Parse("", string(text))
		problems, faulty := errors.AsType[check.Problems](err)
		if !faulty {
			return syntax, true
		}
		// A fault is often seen only on the line after it.
		start := lineStart(text, problems[0].Offset)
		if previous := len(bytes.TrimRight(text[:start], " \t\r\n")); previous > 0 && bytes.ContainsAny(text[previous-1:previous], ".=+-*/&|<>") {
			start = lineStart(text, previous)
		}
		line, _, _ := bytes.Cut(text[start:], []byte("\n"))
		if start == lineStart(text, keep) || !dropLine(line) {
			break
		}
	}
	return syntax, false
}

// dropLine blanks a line, and reports whether that changed it. The first time
// it keeps a brace at either end, which belongs to a block of other lines.
func dropLine(line []byte) bool {
	line = bytes.TrimSpace(line)
	if len(line) == 0 {
		return false
	}
	inner := line
	if bytes.Count(line, []byte("{")) != bytes.Count(line, []byte("}")) {
		inner = bytes.TrimSuffix(bytes.TrimPrefix(line, []byte("}")), []byte("{"))
	}
	if len(bytes.TrimSpace(inner)) == 0 {
		inner = line
	}
	check.Blank(inner)
	return true
}
