package editor

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/magic"
)

// A Match is one candidate of a completion.
type Match struct{ Text, Kind, Signature string }

// placeholder stands for the word at the cursor, which may be empty or a keyword so far.
const placeholder = "ʹ"

// Complete lists what could replace code[start:cursor], the likeliest kinds first.
func Complete(nb *check.Notebook, code string, cursor int) (start int, matches []Match) {
	goCode, line := goText(nb, code, cursor)
	start, end := wordAt(code, cursor)
	typed := strings.TrimLeft(code[strings.LastIndexByte(code[:cursor], '\n')+1:cursor], " \t?")
	open, within := nestingAt(goCode, cursor)
	switch {
	case line.Name != "" && !strings.ContainsAny(typed, " \t!"), (typed == "%" || typed == "%%") && len(open.brackets) == 0 && within.Kind == token.REM:
		for _, e := range magic.Catalog {
			matches = append(matches, Match{e.Name, "magic", e.Arguments})
		}
		return cursor - len(typed), beginning(matches, typed)
	case line.Name != "":
		word := typed[strings.LastIndexAny(typed, " \t!\"'")+1:]
		return cursor - len(word), arguments(line.Name, word)
	case within.Kind == token.STRING && (cursor < within.End || isUnfinished(within)):
		start = within.Start + 1
		if inImport(goCode, within) {
			return start, importPaths(nb, code[start:cursor])
		}
		return start, files(code[start:cursor], false)
	case within.Kind == token.COMMENT, within.Kind.IsLiteral() && within.Kind != token.IDENT:
		return cursor, nil
	}
	s := visit(nb, goCode[:start]+placeholder+goCode[end:], start, start+len(placeholder))
	defer s.Rollback()
	if len(s.path) == 0 && strings.HasSuffix(strings.TrimSpace(goCode[:start]), ".") {
		return cursor, nil
	}
	return start, s.complete(code[start:cursor])
}

// beginning keeps the matches that begin with prefix or, if none does, those that do in another case.
func beginning(matches []Match, prefix string) (kept []Match) {
	for _, fold := range []func(string) string{strings.Clone, strings.ToLower} {
		for _, m := range matches {
			if strings.HasPrefix(fold(m.Text), fold(prefix)) {
				kept = append(kept, m)
			}
		}
		if len(kept) > 0 {
			break
		}
	}
	return kept
}

func (s *site) complete(prefix string) []Match {
	var matches []Match
	seen := map[string]bool{placeholder: true, "_": true}
	offer := func(match Match) {
		if !seen[match.Text] {
			seen[match.Text], matches = true, append(matches, match)
		}
	}
	offerObjects := func(objects []types.Object) {
		for _, obj := range objects {
			if strings.HasPrefix(strings.ToLower(obj.Name()), strings.ToLower(prefix)) {
				offer(MatchOf(s.notebook, obj))
			}
		}
	}
	if sel := s.selector(); sel != nil {
		offerObjects(s.members(sel.X))
		return beginning(matches, prefix)
	}
	if literal, fields := s.literal(); literal != nil {
		keyed, positional := false, false
		for _, element := range literal.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				keyed, seen[types.ExprString(pair.Key)] = true, true
			} else if element != s.path[0] {
				positional = true
			}
		}
		if keyed || !positional {
			offerObjects(fields)
		}
		if fields := beginning(matches, prefix); keyed || len(fields) > 0 {
			return fields
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.visible)) {
		offerObjects([]types.Object{s.visible[name]})
	}
	offerObjects([]types.Object{s.lookup(check.Context), s.lookup(check.Must)})
	for _, path := range s.notebook.Paths() {
		if bound, _ := s.notebook.Bound(path); bound.Preloaded {
			offer(Match{bound.Name, "package", path})
		}
	}
	for _, name := range types.Universe.Names() {
		offerObjects([]types.Object{types.Universe.Lookup(name)})
	}
	for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
		offer(Match{Text: keyword.String(), Kind: "keyword"})
	}
	return beginning(matches, prefix)
}

// MatchOf describes an object in one line.
func MatchOf(nb *check.Notebook, obj types.Object) Match {
	m := Match{Text: obj.Name(), Kind: "variable"}
	if isValid(obj.Type()) {
		m.Signature = types.TypeString(obj.Type(), nb.Qualifier)
	}
	switch obj := obj.(type) {
	case *types.PkgName:
		m.Kind, m.Signature = "package", obj.Imported().Path()
	case *types.Const, *types.Nil:
		m.Kind = "constant"
	case *types.Builtin:
		m.Kind, m.Signature = "function", strings.Replace(builtins[obj.Name()].signature, " "+obj.Name(), "", 1)
	case *types.Func:
		if m.Kind = "function"; obj.Signature().Recv() != nil {
			m.Kind = "method"
		}
	case *types.TypeName:
		m.Kind, m.Signature = "type", shape(nb, obj.Type())
	case *types.Var:
		if obj.IsField() {
			m.Kind = "field"
		}
	}
	return m
}

// shape is a type's definition without its members.
func shape(nb *check.Notebook, t types.Type) string {
	switch t.Underlying().(type) {
	case *types.Struct:
		return "struct"
	case *types.Interface:
		return "interface"
	}
	return types.TypeString(t.Underlying(), nb.Qualifier)
}

// importPaths lists the paths that begin with prefix or, if none does, whose package's name does.
func importPaths(nb *check.Notebook, prefix string) []Match {
	var all, byName []Match
	for _, path := range nb.Paths() {
		all = append(all, Match{Text: path, Kind: "package"})
		if bound, _ := nb.Bound(path); strings.HasPrefix(bound.Name, prefix) {
			byName = append(byName, all[len(all)-1])
		}
	}
	if byPath := beginning(all, prefix); len(byPath) > 0 {
		return byPath
	}
	return byName
}

// arguments completes a word after a magic.
func arguments(name, word string) (matches []Match) {
	switch name {
	case "%cd", "%load", magic.Shell:
		return files(word, name == "%cd")
	case "%native":
		matches = []Match{{Text: "off", Kind: "keyword"}, {Text: "on", Kind: "keyword"}}
	case "%env":
		for _, pair := range slices.Sorted(slices.Values(os.Environ())) {
			variable, _, _ := strings.Cut(pair, "=")
			matches = append(matches, Match{Text: variable, Kind: "variable"})
		}
	}
	return beginning(matches, word)
}

// files lists the paths that begin with prefix. Hidden ones need their dot.
func files(prefix string, foldersOnly bool) (matches []Match) {
	folder, name := filepath.Split(prefix)
	entries, _ := os.ReadDir(magic.Path(folder + ".")) // most strings are no paths
	for _, entry := range entries {
		text := entry.Name()
		if !strings.HasPrefix(text, name) || name == "" && text[0] == '.' || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
			continue
		}
		if info, err := os.Stat(magic.Path(folder + text)); err == nil && info.IsDir() {
			matches = append(matches, Match{Text: folder + text + "/", Kind: "path"})
		} else if !foldersOnly {
			matches = append(matches, Match{Text: folder + text, Kind: "path"})
		}
	}
	return matches
}
