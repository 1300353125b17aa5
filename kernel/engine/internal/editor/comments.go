package editor

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
)

// KeepComments notes the doc comments of a cell that has run.
func KeepComments(nb *check.Notebook, code string) {
	kept := nb.Comments()
	if len(kept) == 0 && !hasComments(code) {
		return
	}
	syntax, _ := check.Parse("", code)
	for name, text := range comments(syntax) {
		if kept[name] = text; text == "" {
			delete(kept, name)
		}
	}
}

func hasComments(code string) bool {
	return strings.Contains(code, "//") || strings.Contains(code, "/*")
}

// comments returns for each of a cell's declarations the comment on the lines
// just above it, or else at the end of its line, or "".
func comments(syntax *check.Syntax) map[string]string {
	code := []byte(syntax.Code)
	byLine := map[int]*ast.CommentGroup{} // by the offset of the line that they describe
	if hasComments(syntax.Code) {
		var group *ast.CommentGroup
		next, codeEnd := -1, 0 // the line after the group, and the end of the last token
		for t := range check.Tokens(code, 0) {
			if t.Kind != token.COMMENT {
				if t.Text != "\n" {
					codeEnd = t.End
				}
				continue
			}
			line, text := lineStart(code, t.Start), &ast.Comment{Text: t.Text}
			if codeEnd > line {
				if byLine[line] == nil {
					byLine[line] = &ast.CommentGroup{List: []*ast.Comment{text}}
				}
				continue
			}
			if line != next {
				group = &ast.CommentGroup{}
			}
			group.List = append(group.List, text)
			next = t.End + strings.IndexByte(syntax.Code[t.End:], '\n') + 1
			byLine[next] = group
		}
	}
	texts := map[string]string{}
	declared := syntax.Declared()
	for name, pos := range declared {
		line := lineStart(code, syntax.At(pos).Offset)
		texts[name] = byLine[line].Text()
		if owner, _, isMember := strings.Cut(name, "."); isMember && declared[owner].IsValid() && lineStart(code, syntax.At(declared[owner]).Offset) == line {
			texts[name] = "" // the comment is the type's
		}
	}
	return texts
}
