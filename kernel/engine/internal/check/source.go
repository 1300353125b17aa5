package check

import (
	"fmt"
	"go/token"
	"os"
	"slices"
	"strings"
)

// A Source is a cell's text, and the way back to it from syntax positions.
type Source struct {
	Name, Code string
	Files      *token.FileSet
	// Origin, if set, leads from Code, which the engine has added to, back to what the user wrote.
	Origin func(offset int) Position
	prefix map[*token.File]int // bytes that the parser saw before the code
}

// A Position is a place in a cell.
type Position struct {
	Source *Source
	Offset int
}

// At returns the position of pos.
func (s *Source) At(pos token.Pos) Position { return Position{s, s.offset(pos)} }

func (s *Source) offset(pos token.Pos) int {
	file := s.Files.File(pos)
	if file == nil {
		return 0
	}
	return min(max(file.Offset(pos)-s.prefix[file], 0), len(s.Code))
}

// Line returns the line's number and text, and the column in bytes. Both count from 1.
func (p Position) Line() (number, column int, text string) {
	if p.Source.Origin != nil {
		return p.Source.Origin(p.Offset).Line()
	}
	before := p.Source.Code[:p.Offset]
	start := strings.LastIndexByte(before, '\n') + 1
	text, _, _ = strings.Cut(p.Source.Code[start:], "\n")
	return strings.Count(before, "\n") + 1, p.Offset - start + 1, strings.TrimSuffix(text, "\r")
}

// A Problem is one reason why a cell cannot run.
type Problem struct {
	Position
	Message string
}

// Problems is the error of a cell that does not compile.
type Problems []Problem

func (ps Problems) Error() string {
	line, column, _ := ps[0].Line()
	return fmt.Sprintf("%s:%d:%d: %s", ps[0].Source.Name, line, column, ps[0].Message)
}

// Refuse returns a single problem at pos.
func (s *Source) Refuse(pos token.Pos, format string, args ...any) Problems {
	return Problems{{s.At(pos), fmt.Sprintf(format, args...)}}
}

// Fault turns a panic of the engine's own into a refusal. QUANTCELL_DEBUG lets
// it through instead, with its stack.
func Fault(at Position, cause any) Problems {
	if os.Getenv("QUANTCELL_DEBUG") != "" {
		panic(cause)
	}
	return Problems{{at, "quantcell cannot run this code; the fault is its own, and nothing has changed"}}
}

// tidy sorts the problems, drops repeats and keeps the first ten.
func (ps Problems) tidy() Problems {
	slices.SortStableFunc(ps, func(a, b Problem) int { return a.Offset - b.Offset })
	ps = slices.Compact(ps)
	return ps[:min(len(ps), 10)]
}
