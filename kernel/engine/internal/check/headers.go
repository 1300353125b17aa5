package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// liftDeclarations takes types and constants out of the statements, so that
// they can be used in any order. One that measures a variable of this cell, as
// in `const n = len(a)`, stays where it is.
func (c *checker) liftDeclarations() {
	vars, staying := map[string]bool{}, map[string]bool{}
	for _, stmt := range c.syntax.Stmts {
		decl := genDecl(stmt)
		if decl != nil && decl.Tok != token.VAR && !measures(decl, vars, staying) {
			c.lifted = append(c.lifted, decl)
			continue
		}
		c.stmts = append(c.stmts, stmt)
		for _, id := range declaredBy(stmt) {
			vars[id.Name] = true
			staying[id.Name] = decl != nil && decl.Tok != token.VAR
		}
	}
}

func genDecl(stmt ast.Stmt) *ast.GenDecl {
	if stmt, ok := stmt.(*ast.DeclStmt); ok {
		decl, _ := stmt.Decl.(*ast.GenDecl)
		return decl
	}
	return nil
}

func measures(decl *ast.GenDecl, vars, staying map[string]bool) (found bool) {
	for name := range freeNames(decl) {
		found = found || staying[name] || decl.Tok == token.CONST && vars[name]
	}
	for n := range ast.Preorder(decl) {
		if call, ok := n.(*ast.CallExpr); ok {
			for name := range freeNames(call) {
				found = found || vars[name]
			}
		}
	}
	return found
}

// checkHeaders is the first pass: types, constants and signatures.
func (c *checker) checkHeaders() {
	if len(c.lifted) == 0 && len(c.syntax.Funcs) == 0 {
		return
	}
	for _, fn := range c.syntax.Funcs {
		if fn.Body == nil {
			c.refuse(fn.Name.Pos(), "missing function body")
		}
	}
	// Suppose that every type declared again is unchanged, and drop those that
	// differ until the rest agree.
	unchanged := map[string]bool{}
	for _, spec := range c.typeSpecs() {
		if old, ok := c.scope[spec.Name.Name].(*types.TypeName); ok && !old.IsAlias() && !spec.Assign.IsValid() && old.Pkg() == c.notebook.Package {
			unchanged[spec.Name.Name] = true
		}
	}
	for {
		h := c.headers(unchanged)
		errs := c.pass(h.decls, h.declared, true)
		before := len(unchanged)
		for name, copied := range h.copies {
			if !sameDefinition(c.scope[name].Type().(*types.Named), c.Info.Defs[copied]) {
				delete(unchanged, name)
			}
		}
		if len(unchanged) < before {
			continue
		}
		if len(h.additions) > 0 { // the methods may satisfy them; the third pass looks again
			errs = slices.DeleteFunc(errs, func(e types.Error) bool { return strings.Contains(e.Msg, "does not satisfy") })
		}
		if c.report(errs); len(c.problems) == 0 {
			c.adoptHeaders(h)
		}
		return
	}
}

func (c *checker) typeSpecs() (specs []*ast.TypeSpec) {
	for _, decl := range c.lifted {
		for _, spec := range decl.Specs {
			if spec, ok := spec.(*ast.TypeSpec); ok {
				specs = append(specs, spec)
			}
		}
	}
	return specs
}

// headers is the input of the first pass.
type headers struct {
	decls     []ast.Decl
	names     []*ast.Ident // of new constants and types
	declared  map[string]bool
	copies    map[string]*ast.Ident        // the blank names under which unchanged types are checked
	additions map[*ast.FuncDecl]*ast.Ident // and those of methods for earlier types
}

func (c *checker) headers(unchanged map[string]bool) headers {
	h := headers{declared: map[string]bool{}, copies: map[string]*ast.Ident{}, additions: map[*ast.FuncDecl]*ast.Ident{}}
	for _, decl := range c.lifted {
		if decl.Tok == token.CONST {
			h.decls = append(h.decls, decl)
			h.names = append(h.names, declaredBy(&ast.DeclStmt{Decl: decl})...)
		}
	}
	defined := map[string]bool{}
	for _, spec := range c.typeSpecs() {
		if name := spec.Name.Name; unchanged[name] && h.copies[name] == nil {
			spec = unnamedType(spec)
			h.copies[name] = spec.Name
		} else {
			h.names = append(h.names, spec.Name)
			defined[name] = !spec.Assign.IsValid()
		}
		h.decls = append(h.decls, typeDecl(spec))
	}
	for _, id := range h.names {
		h.declared[id.Name] = true
	}
	for _, fn := range c.syntax.Funcs {
		switch {
		case fn.Recv == nil:
			h.declared[fn.Name.Name] = true
		case len(fn.Recv.List) != 1 || !defined[receiverName(fn.Recv.List[0].Type)]:
			original := fn
			fn = unnamedFunc(fn)
			h.additions[original] = fn.Name
		}
		h.decls = append(h.decls, fn)
	}
	return h
}

func (c *checker) adoptHeaders(h headers) {
	for _, id := range h.names {
		c.adopt(c.Info.Defs[id], id.Pos())
	}
	for name := range h.copies {
		c.own[name] = true
	}
	added := map[methodKey]bool{}
	for _, decl := range c.syntax.Funcs {
		fn := &Func{Decl: decl, Needs: -1}
		c.Funcs = append(c.Funcs, fn)
		switch obj, _ := c.Info.Defs[decl.Name].(*types.Func); {
		case decl.Name.Name == "_" || decl.Recv == nil && decl.Name.Name == "init":
			fn.Global = &Global{Object: types.NewFunc(decl.Pos(), c.notebook.Package, decl.Name.Name, types.NewSignatureType(nil, nil, nil, nil, nil, false))}
		case decl.Recv == nil:
			fn.Global = c.adopt(obj, decl.Pos())
		case h.additions[decl] == nil:
			fn.Global = c.bindMethod(obj)
		default:
			sig := c.Info.Defs[h.additions[decl]].Type().(*types.Signature)
			fn.Global = c.addMethod(types.NewFunc(decl.Name.Pos(), c.notebook.Package, decl.Name.Name, sig), added)
		}
	}
}

func sameDefinition(old *types.Named, again types.Object) bool {
	named, ok := again.Type().(*types.Named)
	if !ok || named.TypeParams().Len() != old.TypeParams().Len() {
		return false
	}
	if old.TypeParams().Len() == 0 {
		return types.Identical(old.Underlying(), named.Underlying())
	}
	var params []types.Type
	for i := range old.TypeParams().Len() {
		if old.TypeParams().At(i).Constraint().Underlying().String() != named.TypeParams().At(i).Constraint().Underlying().String() {
			return false
		}
		params = append(params, old.TypeParams().At(i))
	}
	instance, err := types.Instantiate(nil, named, params, false)
	return err == nil && types.Identical(old.Underlying(), instance.Underlying())
}

func receiverName(e ast.Expr) string {
	for n := range ast.Preorder(e) {
		if id, ok := n.(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}

// A declaration named _ is checked in full and declares nothing.

func unnamedFunc(fn *ast.FuncDecl) *ast.FuncDecl {
	return &ast.FuncDecl{Recv: fn.Recv, Name: &ast.Ident{NamePos: fn.Name.Pos(), Name: "_"}, Type: fn.Type, Body: fn.Body}
}

func unnamedType(spec *ast.TypeSpec) *ast.TypeSpec {
	copied := *spec
	copied.Name = &ast.Ident{NamePos: spec.Name.Pos(), Name: "_"}
	return &copied
}

func typeDecl(spec *ast.TypeSpec) ast.Decl {
	return &ast.GenDecl{TokPos: spec.Pos(), Tok: token.TYPE, Specs: []ast.Spec{spec}}
}
