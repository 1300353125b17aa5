package editor

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/magic"
)

// A site is an identifier in a checked cell. Rollback must follow its use.
type site struct {
	*check.Probe
	notebook *check.Notebook
	path     []ast.Node // from the identifier outwards; empty if the code could not be mended
	visible  map[string]types.Object
}

// visit checks code around the identifier code[start:end].
func visit(nb *check.Notebook, code string, start, end int) *site {
	syntax := mend(code, start, end)
	s := &site{notebook: nb, path: syntax.Path(start), Probe: nb.Probe(syntax)}
	pos := token.NoPos
	if len(s.path) > 0 {
		pos = s.path[0].Pos()
	}
	s.visible = s.Visible(pos)
	return s
}

// goText returns code as Go alone, and the magic in which the cursor stands, if any.
func goText(nb *check.Notebook, code string, cursor int) (string, magic.Line) {
	lines, goCode := magic.Split(code, nb)
	if rest, marked := strings.CutPrefix(goCode, "\ufeff"); marked {
		goCode = "   " + rest
	}
	for _, line := range lines {
		if cursor < line.Start || cursor > line.End && (line.TimesStatement() || strings.Contains(code[line.End:cursor], "\n")) {
			continue
		}
		if line.Name == magic.Help && !strings.HasPrefix(line.Argument, "%") {
			return goCode[:line.Start] + strings.ReplaceAll(code[line.Start:line.End], "?", " ") + goCode[line.End:], magic.Line{}
		}
		return goCode, line
	}
	return goCode, magic.Line{}
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAt returns the bounds of the letters and digits around the cursor.
func wordAt(code string, cursor int) (start, end int) {
	for cursor > 0 && cursor < len(code) && !utf8.RuneStart(code[cursor]) {
		cursor--
	}
	return len(strings.TrimRightFunc(code[:cursor], isWordRune)), len(code) - len(strings.TrimLeftFunc(code[cursor:], isWordRune))
}

// parent returns the node that many steps around the identifier, or nil.
func (s *site) parent(steps int) ast.Node {
	if steps < len(s.path) {
		return s.path[steps]
	}
	return nil
}

// lookup returns what an unqualified name means here, or nil.
func (s *site) lookup(name string) types.Object {
	if obj := s.visible[name]; obj != nil {
		return obj
	}
	if g := s.notebook.Lookup(name); g != nil {
		return g.Object
	}
	if obj := types.Universe.Lookup(name); obj != nil {
		return obj
	}
	for _, path := range s.notebook.Paths() { // one that has yet to be imported
		if bound, _ := s.notebook.Bound(path); bound.Name == name {
			return packageName(s.notebook, path)
		}
	}
	return nil
}

func packageName(nb *check.Notebook, path string) types.Object {
	p, err := nb.Importer.Import(path)
	if err != nil {
		return nil
	}
	return types.NewPkgName(token.NoPos, nb.Package, p.Name(), p)
}

// meaning returns the object that a name or a selector stands for, or nil. It
// also follows what Go does not allow, such as a field of a type.
func (s *site) meaning(e ast.Expr) types.Object {
	switch e := e.(type) {
	case *ast.Ident:
		if obj := s.Info.ObjectOf(e); obj != nil {
			return obj
		}
		return s.lookup(e.Name)
	case *ast.SelectorExpr:
		return named(s.members(e.X), e.Sel.Name)
	}
	return nil
}

func named(objects []types.Object, name string) types.Object {
	if i := slices.IndexFunc(objects, func(obj types.Object) bool { return obj.Name() == name }); i >= 0 {
		return objects[i]
	}
	return nil
}

// members returns what can follow e and a dot.
func (s *site) members(e ast.Expr) []types.Object {
	t := s.Info.TypeOf(e)
	obj := s.meaning(e)
	if p, ok := obj.(*types.PkgName); ok {
		return exported(p.Imported())
	}
	if obj != nil && !isValid(t) {
		t = obj.Type()
	}
	return check.Members(t, s.notebook.Package)
}

func isValid(t types.Type) bool { return t != nil && t != types.Typ[types.Invalid] }

func exported(p *types.Package) (members []types.Object) {
	for _, name := range p.Scope().Names() {
		if token.IsExported(name) {
			members = append(members, p.Scope().Lookup(name))
		}
	}
	return members
}

// selector returns the expression of which the identifier is the part after the dot, or nil.
func (s *site) selector() *ast.SelectorExpr {
	if sel, ok := s.parent(1).(*ast.SelectorExpr); ok && sel.Sel == s.path[0] {
		return sel
	}
	return nil
}

// literal returns the struct literal in which the identifier could be a key, and its fields.
func (s *site) literal() (*ast.CompositeLit, []types.Object) {
	around := s.parent(1)
	if pair, ok := around.(*ast.KeyValueExpr); ok && pair.Key == s.path[0] {
		around = s.parent(2)
	}
	literal, ok := around.(*ast.CompositeLit)
	if !ok || literal.Type == s.path[0] || s.Info.TypeOf(literal) == nil {
		return nil, nil
	}
	t := s.Info.TypeOf(literal).Underlying()
	if p, ok := t.(*types.Pointer); ok { // as in []*T{{}}
		t = p.Elem().Underlying()
	}
	if _, ok := t.(*types.Struct); !ok {
		return nil, nil
	}
	return literal, ownMembers(t, s.notebook.Package)
}

// ownMembers returns the fields of a struct or the methods of an interface that code in pkg can name.
func ownMembers(t types.Type, pkg *types.Package) (members []types.Object) {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			members = append(members, field)
		}
	case *types.Interface:
		for method := range t.Methods() {
			members = append(members, method)
		}
	}
	return slices.DeleteFunc(members, func(m types.Object) bool { return m.Name() == "_" || !m.Exported() && m.Pkg() != pkg })
}

// inImport reports whether a token is the path of an import.
func inImport(code string, t check.Token) bool {
	open, _ := nestingAt(code, t.Start)
	return open.top.first == token.IMPORT
}
