// Package magic finds the lines of a cell that are not Go, and holds the parts
// of their work that need no notebook.
package magic

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// The names of the two magics that are signs.
const (
	Shell = "!"
	Help  = "?"
)

// A Line is one use of a magic.
type Line struct {
	Name     string // such as "%cd", "%%time", Shell or Help
	Argument string
	// Start and End bound what is not Go. If the magic times a statement,
	// that follows up to GoEnd; otherwise GoEnd is End.
	Start, End, GoEnd int
}

// TimesStatement reports whether Go follows the magic on its line.
func (l Line) TimesStatement() bool { return l.Name == "%time" || l.Name == "%timeit" }

var (
	suspect     = regexp.MustCompile(`(?m)^[ \t\x{feff}]*[%!?]|\?[ \t\r]*$`)
	percent     = regexp.MustCompile(`^%%?[\pL_][\pL\d_]*`)
	timeitFlags = regexp.MustCompile(`^([ \t]+-[nr][ \t]*-?\d[\w.]*)*`)
	negated     = regexp.MustCompile(`^![!(*]*([\pL_][\pL\d_]*)(\.?)`)
)

// Split returns a cell's magics, and its text with those blanked. A magic
// begins a line on which a top-level statement could begin. The notebook, which
// may be nil, tells `!ok` from a shell command.
func Split(code string, notebook *check.Notebook) (lines []Line, goCode string) {
	if !strings.ContainsAny(code, "%!?") || len(code) > check.MaxBytes || !suspect.MatchString(code) {
		return nil, code
	}
	text := []byte(code)
	for at := 0; at < len(text); {
		line, found := lineAt(text, at, notebook)
		if !found {
			break
		}
		check.Blank(text[line.Start:line.End])
		lines, at = append(lines, line), line.GoEnd
	}
	return lines, string(text)
}

// BeginsMagic reports whether what follows an offset would be a magic on a line of its own.
func BeginsMagic(code string, offset int, notebook *check.Notebook) bool {
	text := []byte(code[:offset] + "\n" + strings.TrimLeft(code[offset:], " \t"))
	line, found := lineAt(text, offset, notebook)
	return found && line.Start == offset+1
}

// lineAt returns the first magic from an offset on.
func lineAt(text []byte, from int, notebook *check.Notebook) (Line, bool) {
	var s statement
	for t := range check.Tokens(text, from) {
		if t.Kind == token.COMMENT {
			continue
		}
		isSign := t.Kind == token.REM || t.Kind == token.NOT || t.Text == Help
		if isSign && s.depth == 0 {
			if !s.begun {
				s.start = t.Start
			}
			before := text[bytes.LastIndexByte(text[:s.start], '\n')+1 : s.start]
			if len(bytes.Trim(before, " \t\ufeff")) == 0 {
				if line, ok := read(text, s.start, t, notebook); ok {
					return line, true
				}
			}
		}
		s.take(t)
	}
	return Line{}, false
}

// A statement follows tokens to learn where top-level statements begin and end.
type statement struct {
	begun, inHeader bool
	start, depth    int
}

func (s *statement) take(t check.Token) {
	if !s.begun {
		s.begun, s.start = true, t.Start
	}
	if s.depth == 0 {
		s.inHeader = t.BeginsHeader() || s.inHeader && t.Kind != token.LBRACE
		s.begun = t.Kind != token.SEMICOLON || s.inHeader
	}
	s.depth = max(s.depth+t.Nesting(), 0)
}

// goEnd returns the end of the Go that begins on the line at an offset: of its
// last token, on the line where a statement ends.
func goEnd(text []byte, from int) int {
	var s statement
	end := from
	for t := range check.Tokens(text, from) {
		if !s.begun && bytes.ContainsRune(text[end:t.Start], '\n') {
			break
		}
		if t.Kind != token.COMMENT {
			if s.take(t); t.Text != "\n" {
				end = t.End
			}
		}
	}
	return end
}

// read returns the magic that begins at start, if sign makes it one.
func read(text []byte, start int, sign check.Token, notebook *check.Notebook) (Line, bool) {
	first, _, _ := bytes.Cut(text[start:], []byte("\n"))
	source := strings.TrimRight(string(first), " \t\r")
	line := Line{Start: start, End: start + len(source), GoEnd: start + len(source)}
	name := percent.FindString(source)
	switch {
	case sign.Text == Help && (sign.Start == start || sign.End <= line.End && strings.Trim(source[sign.Start-start:], Help) == ""),
		sign.Start == start && name != "" && source == name+Help:
		line.Name, line.Argument = Help, strings.Trim(source, "? \t")
	case sign.Start != start:
		return line, false
	case sign.Kind == token.NOT:
		line.Name, line.Argument = Shell, strings.TrimSpace(source[1:])
		return line, !isNegation(text, start, notebook)
	case name == "":
		return line, false
	default:
		line.Name, line.Argument = name, strings.TrimSpace(source[len(name):])
	}
	if line.TimesStatement() {
		line.Argument = ""
		if name == "%timeit" {
			line.Argument = timeitFlags.FindString(source[len(name):])
		}
		line.End = start + len(name) + len(line.Argument)
		line.GoEnd = goEnd(text, line.End)
	}
	return line, true
}

// isNegation reports whether the ! at start begins a Go expression on a name
// that the notebook or the cell has.
func isNegation(text []byte, start int, notebook *check.Notebook) bool {
	match := negated.FindSubmatch(text[start:])
	if match == nil {
		return false
	}
	e, err := parser.ParseExpr(strings.TrimSuffix(string(text[start:goEnd(text, start)]), ";"))
	if b, ok := e.(*ast.BinaryExpr); err != nil || ok && b.Op.Precedence() > token.EQL.Precedence() { // as in !ls -l
		return false
	}
	name, selects := string(match[1]), len(match[2]) > 0
	if notebook != nil {
		if g := notebook.Lookup(name); g != nil {
			if _, isPackage := g.Object.(*types.PkgName); selects || !isPackage {
				return true
			}
		}
	}
	earlier, _ := check.Parse("", string(text[:start]))
	for _, spec := range earlier.Imports {
		if selects && (strings.Contains(spec.Path.Value, name) || spec.Name != nil && spec.Name.Name == name) {
			return true
		}
	}
	return earlier.Declared()[name].IsValid() || bytes.Contains(text[start:], []byte("\nfunc "+name+"("))
}
