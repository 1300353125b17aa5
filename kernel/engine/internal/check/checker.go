package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// A checker checks one cell in three passes, since a function may use a
// variable that a statement declares and the statement may call the function:
// first the types, constants and signatures, then the statements, then the
// functions' bodies.
type checker struct {
	*Unit
	syntax   *Syntax
	scope    map[string]types.Object // what the next pass finds at package level
	lifted   []*ast.GenDecl          // types and constants that need no statement
	stmts    []ast.Stmt
	own      map[string]bool // imported or declared by the first pass
	problems Problems
}

// Check checks a cell. On an error, which is Problems, the notebook is unchanged.
func (nb *Notebook) Check(name, code string) (unit *Unit, err error) {
	syntax, err := Parse(name, code)
	if err != nil {
		return nil, err
	}
	c := nb.newChecker(syntax)
	defer func() {
		if cause := recover(); cause != nil {
			c.Rollback()
			unit, err = nil, Fault(Position{Source: c.Source}, cause)
		}
	}()
	for _, pass := range []func(){c.resolveImports, c.checkHeaders, c.checkCode, c.orderSteps} {
		if pass(); len(c.problems) > 0 {
			c.Rollback()
			return nil, c.problems.tidy()
		}
	}
	c.findUnread()
	return c.Unit, nil
}

func (nb *Notebook) newChecker(syntax *Syntax) *checker {
	c := &checker{
		Unit:   &Unit{Source: syntax.Source, Info: NewInfo(), Globals: map[types.Object]*Global{}, notebook: nb},
		syntax: syntax,
		scope:  map[string]types.Object{},
		own:    map[string]bool{},
	}
	if n := strings.Count(syntax.Code, ","); n > 1000 { // pasted data
		c.Info.Types = make(map[ast.Expr]types.TypeAndValue, 2*n)
	}
	c.liftDeclarations()
	c.gatherScope()
	return c
}

// Recheck checks an earlier cell's function again, among these objects alone.
// It returns nil if the function does not compile there.
func (nb *Notebook) Recheck(source *Source, decl *ast.FuncDecl, objects iter.Seq[types.Object]) (*types.Info, *types.Signature) {
	c := &checker{Unit: &Unit{Source: source, Info: NewInfo(), notebook: nb}, scope: map[string]types.Object{}}
	for obj := range objects {
		c.scope[obj.Name()] = obj
	}
	unnamed := unnamedFunc(decl)
	if len(c.pass([]ast.Decl{unnamed}, nil, false)) > 0 {
		return nil, nil
	}
	return c.Info, c.Info.Defs[unnamed.Name].Type().(*types.Signature)
}

// NewInfo returns an Info that records all that the later stages read.
func NewInfo() *types.Info {
	return &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Instances:  map[*ast.Ident]types.Instance{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Implicits:  map[ast.Node]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
}

func (c *checker) refuse(pos token.Pos, format string, args ...any) {
	c.problems = append(c.problems, c.Refuse(pos, format, args...)...)
}

// gatherScope brings in the earlier names that the cell mentions and no
// others, so that checking does not slow down as the notebook grows.
func (c *checker) gatherScope() {
	redeclared := map[string]bool{}
	for _, stmt := range c.stmts {
		for _, id := range declaredBy(stmt) {
			redeclared[id.Name] = true
		}
	}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if c.scope[n.Name] == nil {
				c.bring(c.notebook.Lookup(n.Name))
			}
		case *ast.SelectorExpr:
			ast.Inspect(n.X, visit)
			if id, ok := n.X.(*ast.Ident); ok && redeclared[id.Name] {
				c.unshadow(id.Name, n.Sel.Name)
			}
			return false
		}
		return true
	}
	c.syntax.inspect(visit)
}

func (c *checker) bring(g *Global) {
	if g != nil {
		c.scope[g.Object.Name()] = g.Object
		c.Globals[g.Object] = g
	}
}

// unshadow lets `option := option.European{}` run twice: where the variable
// that the cell declares again has no such member, the package is meant.
func (c *checker) unshadow(name, member string) {
	old, isVar := c.scope[name].(*types.Var)
	if !isVar || c.notebook.preloaded[name] == "" {
		return
	}
	if found, _, _ := types.LookupFieldOrMethod(old.Type(), true, c.notebook.Package, member); found == nil {
		c.bring(c.notebook.predeclared(name))
	}
}

// pass has go/types check decls in a package that holds c.scope, less the hidden names.
func (c *checker) pass(decls []ast.Decl, hidden map[string]bool, ignoreBodies bool) []types.Error {
	// Methods must be declared in their type's own package, so the one package is
	// emptied in place. go/types expects a declaration for all that is in its
	// scope, so earlier names lie in a scope around it.
	earlier := types.NewScope(types.Universe, token.NoPos, token.NoPos, "notebook")
	for name, obj := range c.scope {
		if !hidden[name] {
			earlier.Insert(obj)
		}
	}
	pkg := c.notebook.Package
	overwrite(pkg.Scope(), types.NewScope(earlier, token.NoPos, token.NoPos, "cell"))
	var errs []types.Error
	config := types.Config{IgnoreFuncBodies: ignoreBodies, Error: func(err error) {
		if e := err.(types.Error); !strings.Contains(e.Msg, "declared and not used") && !strings.HasPrefix(e.Msg, "\t") {
			errs = append(errs, e)
		}
	}}
	file := &ast.File{Name: ast.NewIdent("main"), Decls: decls}
	_ = types.NewChecker(&config, c.Files, pkg, c.Info).Files([]*ast.File{file}) // errs has them all
	return errs
}

// overwrite makes *dst a copy of *src, for objects that go/types will not change.
func overwrite[T any](dst, src *T) { reflect.ValueOf(dst).Elem().Set(reflect.ValueOf(src).Elem()) }

func (c *checker) report(errs []types.Error) {
	for _, e := range errs {
		c.refuse(e.Pos, "%s", strings.ReplaceAll(e.Msg, "\u200b", "")+c.hint(e))
	}
}

func (c *checker) resolveImports() {
	if name := c.syntax.Package; name != nil && name.Name != "main" {
		c.refuse(name.Pos(), "a cell is part of package main, not %s", name.Name)
	}
	for _, spec := range c.syntax.Imports {
		path := strings.Trim(spec.Path.Value, "\"`")
		if _, ok := c.notebook.packages[path]; !ok {
			c.refuse(spec.Path.Pos(), "%s", c.notebook.unknownImport(path))
			continue
		}
		p, err := c.notebook.Importer.Import(path)
		if err != nil {
			c.refuse(spec.Path.Pos(), "could not import %s: %v", path, err)
			continue
		}
		name := p.Name()
		if spec.Name != nil {
			name = spec.Name.Name
		}
		objects := []types.Object{types.NewPkgName(spec.Pos(), c.notebook.Package, name, p)}
		if name == "." {
			objects = nil
			for _, member := range p.Scope().Names() {
				if token.IsExported(member) {
					objects = append(objects, p.Scope().Lookup(member))
				}
			}
		}
		for _, obj := range objects {
			c.adopt(obj, spec.Pos())
		}
	}
}

// adopt declares an object of the first pass.
func (c *checker) adopt(obj types.Object, pos token.Pos) *Global {
	if obj.Name() != "_" {
		c.scope[obj.Name()], c.own[obj.Name()] = obj, true
	}
	return c.declare(obj, pos, c.notebook.names[obj.Name()])
}

// checkCode runs the second and third passes.
func (c *checker) checkCode() {
	c.stmts = sortByMention(c.stmts, c.syntax.Package != nil)
	if n := len(c.stmts); n > 0 && c.syntax.Package == nil && c.stmts[n-1] == c.syntax.Stmts[len(c.syntax.Stmts)-1] {
		c.Shown, _ = c.stmts[n-1].(*ast.ExprStmt)
	}
	if len(c.stmts) > 0 {
		top := &ast.FuncDecl{Name: ast.NewIdent("_"), Type: &ast.FuncType{Params: &ast.FieldList{}}, Body: nest(c.stmts)}
		c.checkWithMust([]ast.Decl{top})
	}
	latest := map[string]*Global{}
	for _, stmt := range c.stmts {
		for _, id := range declaredBy(stmt) {
			if obj := c.Info.Defs[id]; obj != nil && obj.Type() != nil && id.Name != "_" {
				previous := latest[id.Name]
				if previous == nil || !sameEntity(previous.Object, obj) {
					previous = c.notebook.names[id.Name]
				}
				latest[id.Name] = c.declare(obj, id.Pos(), previous)
				if !c.own[id.Name] {
					c.scope[id.Name] = obj
				}
			}
		}
	}
	c.checkBodies()
}

func (c *checker) checkBodies() {
	var decls []ast.Decl
	for _, fn := range c.Funcs {
		decls = append(decls, unnamedFunc(fn.Decl))
	}
	if len(c.Regrown) > 0 { // constraints that may need the new methods
		for _, decl := range c.lifted {
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok {
					decls = append(decls, typeDecl(unnamedType(spec)))
				}
			}
		}
	}
	if len(decls) == 0 {
		return
	}
	c.checkWithMust(decls)
	for i, fn := range c.Funcs {
		fn.Signature, _ = c.Info.Defs[decls[i].(*ast.FuncDecl).Name].Type().(*types.Signature)
	}
}

// checkWithMust checks decls, and again each time that a call of must turns
// out to need another of its forms.
func (c *checker) checkWithMust(decls []ast.Decl) {
	for {
		errs := slices.DeleteFunc(c.pass(decls, nil, false), func(e types.Error) bool {
			return c.Shown != nil && c.isUnusedResult(e)
		})
		if len(errs) == 0 || !c.reformMust() {
			c.report(errs)
			return
		}
	}
}

// isUnusedResult reports whether e only says that the last expression is not
// used. A statement inside a literal of that expression begins elsewhere.
func (c *checker) isUnusedResult(e types.Error) bool {
	return strings.HasSuffix(e.Msg, " is not used") && (e.Pos == c.Shown.Pos() || e.Pos == ast.Unparen(c.Shown.X).Pos())
}

func (c *checker) reformMust() (changed bool) {
	c.syntax.inspect(func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok || len(call.Args) != 1 {
			return true
		}
		id, ok := call.Fun.(*ast.Ident)
		if !ok || id.Name != Must || c.Info.Uses[id] == nil || c.notebook.Builtin(c.Info.Uses[id]) != Must {
			return true
		}
		arg := c.Info.TypeOf(call.Args[0])
		if tuple, ok := arg.(*types.Tuple); ok && tuple.Len() == 3 {
			id.Name = mustPair
		} else if arg != nil && types.Identical(arg, ErrorType) {
			id.Name = mustNone
		} else {
			return true
		}
		c.bring(c.notebook.predeclared(id.Name))
		changed = true
		return true
	})
	return changed
}

// nest opens a new block wherever a statement declares a name again.
func nest(stmts []ast.Stmt) *ast.BlockStmt {
	top := &ast.BlockStmt{Lbrace: stmts[0].Pos(), Rbrace: stmts[len(stmts)-1].End()}
	block, seen := top, map[string]bool{}
	for _, stmt := range stmts {
		again, fresh := 0, 0
		for _, id := range declaredBy(stmt) {
			if seen[id.Name] {
				again++
			} else if id.Name != "_" {
				fresh++
			}
		}
		if _, short := stmt.(*ast.AssignStmt); again > 0 && (fresh == 0 || !short) {
			inner := &ast.BlockStmt{Lbrace: stmt.Pos(), Rbrace: top.Rbrace}
			block.List = append(block.List, inner)
			block, seen = inner, map[string]bool{}
		}
		for _, id := range declaredBy(stmt) {
			seen[id.Name] = id.Name != "_"
		}
		block.List = append(block.List, stmt)
	}
	return top
}

// DeclaresNames reports whether a statement may add names to its block.
func DeclaresNames(stmt ast.Stmt) bool { return len(declaredBy(stmt)) > 0 }

// declaredBy returns the names that a statement may add to its block.
func declaredBy(stmt ast.Stmt) (names []*ast.Ident) {
	switch stmt := stmt.(type) {
	case *ast.LabeledStmt:
		return declaredBy(stmt.Stmt)
	case *ast.AssignStmt:
		for _, lhs := range stmt.Lhs {
			if id, ok := lhs.(*ast.Ident); ok && stmt.Tok == token.DEFINE {
				names = append(names, id)
			}
		}
	case *ast.DeclStmt:
		decl, _ := stmt.Decl.(*ast.GenDecl)
		for i := 0; decl != nil && i < len(decl.Specs); i++ {
			switch spec := decl.Specs[i].(type) {
			case *ast.ValueSpec:
				names = append(names, spec.Names...)
			case *ast.TypeSpec:
				names = append(names, spec.Name)
			}
		}
	}
	return names
}

func (nb *Notebook) unknownImport(path string) string {
	paths := nb.Paths()
	message := fmt.Sprintf("package %q is not available", path)
	if near := nearest(path, paths); near != "" {
		message += fmt.Sprintf("; did you mean %q?", near)
	}
	return message + "\navailable: " + strings.Join(paths, ", ")
}
