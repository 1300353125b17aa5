package check

import (
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
	"unicode/utf8"
)

// A Probe is a cell that was checked as far as its faults allow, to answer
// questions. It must be rolled back, and cannot run.
type Probe struct {
	*Unit
	Syntax *Syntax
	scope  map[string]types.Object
}

// Probe checks a cell that may be unfinished or wrong.
func (nb *Notebook) Probe(syntax *Syntax) *Probe {
	c := nb.newChecker(syntax)
	c.Info.Scopes = map[ast.Node]*types.Scope{}
	for _, pass := range []func(){c.resolveImports, c.probeHeaders, c.checkCode} {
		func() {
			defer func() { _ = recover() }() // the passes count on whole syntax trees; what they found so far stands
			pass()
		}()
		c.problems = nil
	}
	return &Probe{Unit: c.Unit, Syntax: syntax, scope: c.scope}
}

// probeHeaders is the first pass, which here keeps the sound declarations beside faulty ones.
func (c *checker) probeHeaders() {
	if c.checkHeaders(); len(c.problems) == 0 || len(c.Funcs) > 0 {
		return
	}
	h := c.headers(nil)
	c.pass(h.decls, h.declared, true)
	h.names = slices.DeleteFunc(h.names, func(id *ast.Ident) bool { return c.Info.Defs[id] == nil })
	all := c.syntax.Funcs
	defer func() { c.syntax.Funcs = all }()
	c.syntax.Funcs = nil
	for _, decl := range all {
		name := decl.Name
		if h.additions[decl] != nil {
			name = h.additions[decl]
		}
		if fn, ok := c.Info.Defs[name].(*types.Func); ok && (decl.Recv == nil || c.ownsReceiver(fn)) {
			c.syntax.Funcs = append(c.syntax.Funcs, decl)
		} else {
			c.Funcs = append(c.Funcs, &Func{Decl: decl})
		}
	}
	c.adoptHeaders(h)
}

func (c *checker) ownsReceiver(method *types.Func) bool {
	if method.Signature().Recv() == nil {
		return false
	}
	owner, _ := Owner(method)
	return owner != nil && owner.Obj().Pkg() == c.notebook.Package
}

// Visible returns what the names that cells declare or import mean at pos.
func (p *Probe) Visible(pos token.Pos) map[string]types.Object {
	visible := map[string]types.Object{}
	for name, g := range p.notebook.names {
		visible[name] = g.Object
	}
	var inner *types.Scope
	for _, s := range p.Info.Scopes {
		if s.Contains(pos) && (inner == nil || s.Parent() == inner || s.End()-s.Pos() < inner.End()-inner.Pos()) {
			inner = s
		}
	}
	if inner == nil {
		maps.Copy(visible, p.scope)
	}
	seen := map[string]bool{}
	for s := inner; s != nil && s != types.Universe; s = s.Parent() {
		for _, name := range s.Names() {
			// Positions of earlier cells do not compare with this cell's.
			if owner, _ := s.LookupParent(name, pos); !seen[name] && (owner == s || s.Parent() == types.Universe) {
				visible[name], seen[name] = s.Lookup(name), true
			}
		}
	}
	delete(visible, mustNone)
	delete(visible, mustPair)
	return visible
}

// Path returns the nodes around the identifier that begins at an offset, from
// that identifier outwards, or nil.
func (s *Syntax) Path(offset int) (path []ast.Node) {
	var stack []ast.Node
	visit := func(n ast.Node) bool {
		if n == nil {
			stack = stack[:len(stack)-1]
			return false
		}
		stack = append(stack, n)
		if id, ok := n.(*ast.Ident); ok && s.offset(id.Pos()) == offset {
			path = slices.Clone(stack)
		}
		return true
	}
	s.inspect(visit)
	slices.Reverse(path)
	return path
}

// Declared returns where the cell's top level declares each name. Fields and
// methods are listed as "Type.Member".
func (s *Syntax) Declared() map[string]token.Pos {
	declared := map[string]token.Pos{}
	for _, fn := range s.Funcs {
		owner := ""
		if fn.Recv != nil && len(fn.Recv.List) > 0 {
			owner = receiverName(fn.Recv.List[0].Type) + "."
		}
		declared[owner+fn.Name.Name] = fn.Pos()
	}
	for _, stmt := range s.Stmts {
		for _, id := range declaredBy(stmt) {
			declared[id.Name] = id.Pos()
		}
		if decl := genDecl(stmt); decl != nil && decl.Tok == token.TYPE {
			for _, spec := range decl.Specs {
				declareMembers(declared, spec.(*ast.TypeSpec))
			}
		}
	}
	return declared
}

func declareMembers(declared map[string]token.Pos, spec *ast.TypeSpec) {
	members := &ast.FieldList{}
	switch t := spec.Type.(type) {
	case *ast.StructType:
		members = t.Fields
	case *ast.InterfaceType:
		members = t.Methods
	}
	for _, member := range members.List {
		for _, id := range member.Names {
			declared[spec.Name.Name+"."+id.Name] = id.Pos()
		}
	}
}

// A Token is a word or a sign of Go text. Line ends that end a statement are semicolons.
type Token struct {
	Kind       token.Token
	Start, End int
	Text       string // of a name, a literal, a comment or a semicolon
}

// Tokens reads code from an offset on, comments too, and passes over faults.
func Tokens(code []byte, from int) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		file := token.NewFileSet().AddFile("", -1, len(code)-from)
		var s scanner.Scanner
		s.Init(file, code[from:], nil, scanner.ScanComments)
		for {
			pos, kind, text := s.Scan()
			t := Token{Kind: kind, Start: from + file.Offset(pos), Text: text}
			if text == "" {
				text = kind.String()
			}
			if kind == token.ILLEGAL { // its text may be U+FFFD, for a byte that is not UTF-8
				_, size := utf8.DecodeRune(code[t.Start:])
				text = string(code[t.Start : t.Start+size])
			}
			t.End = t.Start
			for i := 0; i < len(text) && t.End < len(code); t.End++ {
				if code[t.End] != '\r' || text[i] == '\r' { // the scanner drops carriage returns
					i++
				}
			}
			if kind == token.EOF || !yield(t) {
				return
			}
		}
	}
}

// Nesting is 1 for an opening bracket, -1 for a closing one, and otherwise 0.
func (t Token) Nesting() int {
	switch t.Kind {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		return 1
	case token.RPAREN, token.RBRACK, token.RBRACE:
		return -1
	}
	return 0
}

// BeginsHeader reports whether the token is a keyword that a block must follow.
func (t Token) BeginsHeader() bool {
	return t.Kind == token.IF || t.Kind == token.FOR || t.Kind == token.SWITCH
}

// Blank turns all of text but its line ends into spaces.
func Blank(text []byte) { blank(text) }

// Nearest returns the candidate of which name may be a misspelling, or "".
func Nearest(name string, candidates []string) string { return nearest(name, candidates) }
