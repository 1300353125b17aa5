package editor

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/magic"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// Inspect returns help on the name at the cursor or, failing that, on the
// innermost call or literal that is open there or has just closed.
func Inspect(nb *check.Notebook, code string, cursor int) (frontend.Bundle, bool) {
	goCode, line := goText(nb, code, cursor)
	if line.Name == magic.Help {
		line.Name = line.Argument
	}
	if line.Name != "" {
		help, err := magicHelp(line.Name)
		return help, err == nil
	}
	open, within := nestingAt(goCode, cursor)
	if within.Kind == token.STRING && inImport(goCode, within) {
		return packageHelp(nb, within.Text)
	}
	var names []int // offsets in the names to try
	if within.Kind != token.COMMENT && within.Kind != token.STRING {
		names = append(names, cursor)
	}
	var justClosed []level
	if within.Nesting() < 0 {
		before, _ := nestingAt(goCode, within.Start)
		justClosed = before.brackets[max(len(before.brackets)-1, 0):]
	} else if within.Kind == token.PERIOD {
		names = append(names, within.Start)
	}
	around := slices.Concat(justClosed, open.brackets) // an open call comes before one that has closed
	for _, l := range slices.Backward(around) {
		if callee := calleeBefore(goCode, l); callee > 0 {
			names = append(names, callee)
		}
	}
	const maxTries = 6
	for _, at := range names[:min(len(names), maxTries)] {
		if help, found := helpAt(nb, goCode, at); found {
			return help, true
		}
	}
	return frontend.Bundle{}, false
}

// calleeBefore returns the end of the name that a bracket calls or builds, or 0.
func calleeBefore(code string, l level) int {
	if l.before.Kind == token.RBRACK && l.opener.Kind != token.LBRACK { // type arguments
		open, _ := nestingAt(code, l.before.Start)
		l.before = open.inner().before
	} else if l.opener.Kind == token.LBRACK || l.opener.Kind == token.LBRACE && l.before.End < l.opener.Start {
		return 0
	}
	if l.before.Kind != token.IDENT {
		return 0
	}
	return l.before.End
}

func helpAt(nb *check.Notebook, code string, cursor int) (frontend.Bundle, bool) {
	start, end := wordAt(code, cursor)
	if !token.IsIdentifier(code[start:end]) {
		return frontend.Bundle{}, false
	}
	s := visit(nb, code, start, end)
	defer s.Rollback()
	obj := s.object(code[start:end])
	if obj == nil || len(s.path) == 0 && strings.HasSuffix(code[:start], ".") {
		return frontend.Bundle{}, false
	}
	return s.describe(obj).bundle(), true
}

// object returns what the site's identifier means, or nil.
func (s *site) object(name string) types.Object {
	if sel := s.selector(); sel != nil {
		return s.meaning(sel)
	}
	if len(s.path) == 0 {
		return s.lookup(name)
	}
	if fn, ok := s.parent(1).(*ast.FuncDecl); ok && fn.Recv != nil && len(fn.Recv.List) == 1 {
		return named(s.members(fn.Recv.List[0].Type), name)
	}
	if obj := s.meaning(s.path[0].(*ast.Ident)); obj != nil {
		return obj
	}
	_, fields := s.literal()
	return named(fields, name)
}

// Explain answers ?subject, where that is a name, a selector, a magic or an import path.
func Explain(nb *check.Notebook, subject string) (frontend.Bundle, error) {
	if subject == "" {
		return frontend.Bundle{Data: map[string]any{plainText: magic.Manual()}}, nil
	}
	if subject[0] == '%' {
		return magicHelp(subject)
	}
	if help, found := packageHelp(nb, subject); found && !token.IsIdentifier(subject) {
		return help, nil
	}
	if help, found := Inspect(nb, subject, len(subject)); found {
		return help, nil
	}
	start, _ := wordAt(subject, len(subject))
	_, matches := Complete(nb, subject, start)
	var names []string
	for _, m := range matches {
		if m.Kind == "keyword" && m.Text == subject {
			return frontend.Bundle{}, fmt.Errorf("%s is a keyword of Go: see https://go.dev/ref/spec", subject)
		}
		names = append(names, m.Text)
	}
	if near := check.Nearest(subject[start:], names); near != "" {
		return frontend.Bundle{}, fmt.Errorf("undefined: %s; did you mean %s?", subject, subject[:start]+near)
	}
	return frontend.Bundle{}, fmt.Errorf("undefined: %s", subject)
}

func packageHelp(nb *check.Notebook, path string) (frontend.Bundle, bool) {
	if p := packageName(nb, strings.Trim(path, "\"`")); p != nil {
		return (&site{notebook: nb}).describe(p).bundle(), true
	}
	return frontend.Bundle{}, false
}

func magicHelp(name string) (frontend.Bundle, error) {
	entry, err := magic.Find(name)
	if err != nil {
		return frontend.Bundle{}, err
	}
	return page{signature: entry.Usage(), doc: entry.Summary}.bundle(), nil
}
