package check

import (
	"fmt"
	"go/scanner"
	"go/token"
)

// A layout says where a cell's package clause, imports and functions lie.
type layout struct {
	decls    []span
	quiet    bool // the last token is a written semicolon
	unclosed int  // the offset of the innermost bracket left open, or -1
}

type span struct {
	keyword    token.Token
	start, end int
}

// split finds the layout from tokens alone.
func split(code string) (layout, *Problem) {
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	s.Init(file, []byte(code), nil, 0)

	result := layout{unclosed: -1}
	var open []int          // offsets of the brackets that are open
	var outer []token.Token // the first tokens of the item, outside brackets
	start := 0
	for {
		pos, tok, literal := s.Scan()
		offset := file.Offset(pos)
		if tok == token.EOF || tok == token.SEMICOLON && len(open) == 0 {
			if isDeclaration(outer) && (outer[0] != token.PACKAGE || len(result.decls) == 0) {
				result.decls = append(result.decls, span{outer[0], start, min(offset+1, len(code))})
			}
			if tok == token.EOF {
				break
			}
			outer, result.quiet = outer[:0], literal == ";"
			continue
		}
		if len(outer) == 0 {
			start = offset
		}
		if len(open) == 0 && len(outer) < 4 {
			outer = append(outer, tok)
		}
		switch tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			if open = append(open, offset); len(open) > MaxNesting {
				return result, &Problem{Position{Offset: offset}, fmt.Sprintf("brackets are nested more than %d deep", MaxNesting)}
			}
		case token.RPAREN, token.RBRACK, token.RBRACE:
			if len(open) == 0 {
				return result, &Problem{Position{Offset: offset}, fmt.Sprintf("syntax error: unexpected %s, with nothing to close", tok)}
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		result.unclosed = open[len(open)-1]
	}
	return result, nil
}

// isDeclaration tells `func f(` and `func (r T) m(` from a function literal.
func isDeclaration(outer []token.Token) bool {
	switch {
	case len(outer) == 0:
		return false
	case outer[0] == token.IMPORT || outer[0] == token.PACKAGE:
		return true
	case outer[0] != token.FUNC || len(outer) < 2:
		return false
	case outer[1] == token.IDENT:
		return true
	}
	return len(outer) == 4 && outer[2] == token.IDENT && outer[3] == token.LPAREN
}
