package editor

import (
	"errors"
	"go/token"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/magic"
)

// indentation is spaces, because consoles draw a tab as ^I or take it for a request to complete.
const indentation = "    "

// WantsMore reports whether code goes on in another line, and that line's
// indentation. If it does not, err is its syntax error.
//
// Open brackets ask for more even after a fault, so that the rest of a pasted
// function does not run as cells of its own. A blank line then gives up.
func WantsMore(code string) (more bool, indent string, err error) {
	lines, goCode := magic.Split(code, nil)
	lastLine := strings.LastIndexByte(code, '\n')
	endsBlank := lastLine >= 0 && strings.TrimSpace(code[lastLine:]) == ""

	var last check.Token
	var open nesting
	for t := range check.Tokens([]byte(goCode), 0) {
		if isUnfinished(t) {
			if t.Text[0] == '`' || t.Kind == token.COMMENT {
				return true, "", nil
			}
			return false, "", errors.New("literal not terminated")
		}
		if t.Kind != token.COMMENT {
			last = t
			open.take(t)
		}
	}
	_, err = check.Parse("", goCode)
	problems, faulty := errors.AsType[check.Problems](err)
	atEnd := faulty && strings.Contains(problems[0].Message, "the end of the cell") ||
		faulty && problems[0].Offset >= len(strings.TrimRight(goCode, " \t\r\n"))
	switch {
	case open.stray:
	case len(open.brackets) > 0 && (atEnd || !endsBlank):
		return true, strings.Repeat(indentation, open.levels(goCode)), nil
	case atEnd && last.Kind != token.SEMICOLON:
		return true, indentation, nil
	case len(lines) > 0 && strings.HasPrefix(lines[0].Name, "%%") && !endsBlank:
		return true, "", nil
	}
	return false, "", err
}

// isUnfinished reports whether a string, a rune or a /* comment lacks its end.
func isUnfinished(t check.Token) bool {
	switch {
	case t.Kind == token.COMMENT:
		return t.Text[1] == '*' && !strings.HasSuffix(t.Text[2:], "*/")
	case t.Kind != token.STRING && t.Kind != token.CHAR:
		return false
	}
	body, closed := strings.CutSuffix(t.Text[1:], t.Text[:1])
	escapes := len(body) - len(strings.TrimRight(body, `\`))
	return !closed || t.Text[0] != '`' && escapes%2 == 1
}
