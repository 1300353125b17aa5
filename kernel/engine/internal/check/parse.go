package check

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"
)

// The limits of a cell.
const (
	MaxBytes   = 8 << 20 // of source
	MaxNesting = 200     // brackets inside one another
	MaxDepth   = 5000    // syntax nodes inside one another, as in a long chain of + or else if
)

// Syntax is a parsed cell.
type Syntax struct {
	*Source
	Package *ast.Ident // the name in a package clause, if there is one
	Imports []*ast.ImportSpec
	Funcs   []*ast.FuncDecl
	Stmts   []ast.Stmt // all else, in order
	// Quiet says that the cell ends in a semicolon.
	Quiet bool
}

// Parse reads a cell. Go's grammar has no place where both statements and
// functions may stand, so the text is parsed twice, each time with the other
// kind blanked out. On a syntax error it returns what it could read as well.
func Parse(name, code string) (*Syntax, error) {
	if rest, marked := strings.CutPrefix(code, "\ufeff"); marked {
		code = rest
	}
	s := &Syntax{Source: &Source{Name: name, Code: code, Files: token.NewFileSet(), prefix: map[*token.File]int{}}}
	if len(code) > MaxBytes {
		s.Code = ""
		return s, s.Refuse(token.NoPos, "the cell has %d bytes, and the limit is %d: read large data from a file", len(code), MaxBytes)
	}
	layout, problem := split(code)
	if problem != nil {
		problem.Source = s.Source
		return s, Problems{*problem}
	}
	s.Quiet = layout.quiet

	var problems Problems
	stmts := []byte(code)
	if len(layout.decls) > 0 {
		var imports, funcs []byte
		for _, d := range layout.decls {
			text := &funcs
			if d.keyword != token.FUNC {
				text = &imports
			}
			*text = append(append(*text, blank([]byte(code[len(*text):d.start]))...), code[d.start:d.end]...)
			blank(stmts[d.start:d.end])
		}
		prefix := "package main\n"
		if layout.decls[0].keyword == token.PACKAGE {
			prefix = ""
		}
		head := s.parse(prefix, imports, "", layout, &problems)
		s.Imports = head.Imports
		if prefix == "" {
			s.Package = head.Name
		}
		for _, decl := range s.parse("package main\n", funcs, "", layout, &problems).Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok {
				s.Funcs = append(s.Funcs, fn)
			}
		}
	}
	if decls := s.parse("package main; func _() {\n", stmts, "\n}", layout, &problems).Decls; len(decls) > 0 {
		if fn, ok := decls[0].(*ast.FuncDecl); ok && fn.Body != nil {
			for _, stmt := range fn.Body.List {
				if _, empty := stmt.(*ast.EmptyStmt); !empty {
					s.Stmts = append(s.Stmts, stmt)
				}
			}
		}
	}
	// go/types looks up the file of an earlier cell's object, so every position must be in one.
	s.Files.AddFile("an earlier cell", -1, 4*MaxBytes)
	if len(problems) > 0 {
		return s, problems.tidy()[:1] // later syntax errors mostly follow from the first
	}
	return s, s.checkDepth()
}

func (s *Syntax) parse(prefix string, text []byte, suffix string, layout layout, problems *Problems) *ast.File {
	base := s.Files.Base()
	parsed, err := parser.ParseFile(s.Files, s.Name, prefix+string(text)+suffix, parser.SkipObjectResolution)
	file := s.Files.File(token.Pos(base))
	s.prefix[file] = len(prefix)
	file.AddLineColumnInfo(len(prefix), s.Name, 1, 1)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		first := list[0]
		offset, message := max(first.Pos.Offset-len(prefix), 0), first.Msg
		if end := len(strings.TrimRight(s.Code, " \t\r\n")); offset >= end {
			offset, message = end, strings.NewReplacer("found '}'", "found the end of the cell", "found 'EOF'", "found the end of the cell").Replace(message)
			if layout.unclosed >= 0 {
				offset, message = layout.unclosed, fmt.Sprintf("expected this %c to be closed, found the end of the cell", s.Code[layout.unclosed])
			}
		}
		*problems = append(*problems, Problem{Position{s.Source, offset}, "syntax error: " + message})
	}
	return parsed
}

func blank(text []byte) []byte {
	for i, c := range text {
		if c != '\n' {
			text[i] = ' '
		}
	}
	return text
}

// inspect visits all of the cell's functions and statements.
func (s *Syntax) inspect(visit func(ast.Node) bool) {
	for _, fn := range s.Funcs {
		ast.Inspect(fn, visit)
	}
	for _, stmt := range s.Stmts {
		ast.Inspect(stmt, visit)
	}
}

func (s *Syntax) checkDepth() (err error) {
	depth := 0
	s.inspect(func(n ast.Node) bool {
		switch {
		case n == nil:
			depth--
		case depth == MaxDepth:
			err = s.Refuse(n.Pos(), "the code is nested more than %d levels deep", MaxDepth)
			return false
		default:
			depth++
		}
		return true
	})
	return err
}
