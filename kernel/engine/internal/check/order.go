package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// Variable declarations that no statement parts behave as at package level:
// they may mention one another in any order. They are sorted twice: by the
// names that they mention, for go/types, and then by what they really use.

// sortByMention gives each variable specification a statement of its own, and
// puts it after those that it names.
func sortByMention(stmts []ast.Stmt, program bool) []ast.Stmt {
	var single []ast.Stmt
	for _, stmt := range stmts {
		if !isVarDecl(stmt) {
			single = append(single, stmt)
			continue
		}
		for _, spec := range genDecl(stmt).Specs {
			specs := []*ast.ValueSpec{spec.(*ast.ValueSpec)}
			if whole := specs[0]; program && len(whole.Names) == len(whole.Values) {
				specs = nil
				for i := range whole.Names {
					specs = append(specs, &ast.ValueSpec{Names: whole.Names[i : i+1], Type: whole.Type, Values: whole.Values[i : i+1]})
				}
			}
			for _, spec := range specs {
				single = append(single, &ast.DeclStmt{Decl: &ast.GenDecl{TokPos: spec.Pos(), Tok: token.VAR, Specs: []ast.Spec{spec}}})
			}
		}
	}
	// Syntax cannot tell a field's name from a map's key, so every name counts unless that makes a cycle.
	sortVarRuns(single, mentions(allNames), mentions(freeNames))
	return single
}

// A dependency tells whether a statement needs the variable that an identifier declares.
type dependency = func(ast.Stmt) func(*ast.Ident) bool

func mentions(namesOf func(ast.Node) map[string]bool) dependency {
	known := map[ast.Stmt]map[string]bool{}
	return func(stmt ast.Stmt) func(*ast.Ident) bool {
		if known[stmt] == nil {
			known[stmt] = namesOf(stmt)
		}
		names := known[stmt]
		return func(id *ast.Ident) bool { return names[id.Name] }
	}
}

func allNames(n ast.Node) map[string]bool {
	names := map[string]bool{}
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && id.Name != "_" {
			names[id.Name] = true
		}
	}
	return names
}

func isVarDecl(stmt ast.Stmt) bool { return genDecl(stmt) != nil && genDecl(stmt).Tok == token.VAR }

// sortVarRuns applies Go's rule to each run of declarations: the next is the
// earliest that waits for no other, by the first of needs that leaves one. A run
// ends where a name comes again.
func sortVarRuns(stmts []ast.Stmt, needs ...dependency) {
	for start := 0; start < len(stmts); {
		end, seen := start, map[string]bool{}
		for end < len(stmts) && isVarDecl(stmts[end]) && !slices.ContainsFunc(declaredBy(stmts[end]), func(id *ast.Ident) bool { return seen[id.Name] }) {
			for _, id := range declaredBy(stmts[end]) {
				seen[id.Name] = id.Name != "_"
			}
			end++
		}
		if run := stmts[start:end]; len(run) > 1 {
			slices.SortFunc(run, func(a, b ast.Stmt) int { return int(a.Pos() - b.Pos()) })
			sortVarRun(run, needs)
		}
		start = max(end, start+1)
	}
}

func sortVarRun(run []ast.Stmt, needs []dependency) {
	names := map[ast.Stmt][]*ast.Ident{}
	for _, stmt := range run {
		names[stmt] = declaredBy(stmt)
	}
	for ; len(run) > 1; run = run[1:] {
		next := -1
		for i := 0; i < len(needs) && next < 0; i++ {
			next = slices.IndexFunc(run, func(stmt ast.Stmt) bool {
				need := needs[i](stmt)
				return !slices.ContainsFunc(run, func(other ast.Stmt) bool { return other != stmt && slices.ContainsFunc(names[other], need) })
			})
		}
		next = max(0, next)
		chosen := run[next]
		copy(run[1:next+1], run[:next])
		run[0] = chosen
	}
}

// freeNames returns the names that n mentions and does not itself declare.
func freeNames(n ast.Node) map[string]bool {
	free, bound := map[string]bool{}, map[string]bool{}
	skipped := map[ast.Expr]bool{}
	for n := range ast.Preorder(n) {
		switch n := n.(type) {
		case *ast.Ident:
			free[n.Name] = free[n.Name] || !skipped[n]
		case *ast.SelectorExpr:
			skipped[n.Sel] = true
		case *ast.Field:
			for _, id := range n.Names {
				bound[id.Name] = true
			}
		case ast.Stmt:
			for _, id := range declaredBy(n) {
				bound[id.Name] = true
			}
		case *ast.CompositeLit:
			_, isMap := n.Type.(*ast.MapType)
			_, isArray := n.Type.(*ast.ArrayType)
			for _, e := range n.Elts {
				if pair, ok := e.(*ast.KeyValueExpr); ok && !isMap && !isArray {
					skipped[pair.Key] = true
				}
			}
		}
	}
	for name, mentioned := range free {
		if !mentioned || bound[name] || name == "_" {
			delete(free, name)
		}
	}
	return free
}

// orderSteps fixes the order of the statements and of init and main.
func (c *checker) orderSteps() {
	sortVarRuns(c.stmts, func(stmt ast.Stmt) func(*ast.Ident) bool {
		used := c.reach(stmt, true)
		return func(id *ast.Ident) bool { return used[c.Info.Defs[id]] != token.NoPos }
	})
	leading := 0
	for leading < len(c.stmts) && genDecl(c.stmts[leading]) != nil {
		leading++
	}
	var main *Func
	for _, stmt := range c.stmts[:leading] {
		c.Steps = append(c.Steps, Step{Stmt: stmt})
	}
	for _, fn := range c.Funcs {
		if fn.Decl.Recv == nil && fn.Decl.Name.Name == "init" {
			c.Steps = append(c.Steps, Step{Call: fn})
		} else if fn.Decl.Recv == nil && fn.Decl.Name.Name == "main" {
			main = fn
		}
	}
	for _, stmt := range c.stmts[leading:] {
		c.Steps = append(c.Steps, Step{Stmt: stmt})
	}
	// Statements beside main call it themselves, if they want to.
	if main != nil && (leading == len(c.stmts) || c.syntax.Package != nil && !slices.ContainsFunc(c.stmts[leading:], func(s ast.Stmt) bool { return freeNames(s)["main"] })) {
		c.Steps = append(c.Steps, Step{Call: main})
	}
	c.Quiet = c.syntax.Quiet
	c.placeDeclarations()
}

// placeDeclarations notes the step that declares each variable, and refuses a
// cell that would read one through a function before that.
func (c *checker) placeDeclarations() {
	stepOf, first := map[types.Object]int{}, map[*Global]int{}
	for i, step := range c.Steps {
		for _, id := range declaredBy(step.Stmt) {
			if v, ok := c.Info.Defs[id].(*types.Var); ok && c.Globals[v] != nil {
				stepOf[v] = i
				if _, seen := first[c.Globals[v]]; !seen && c.Globals[v] != c.notebook.names[v.Name()] {
					first[c.Globals[v]] = i
				}
			}
		}
	}
	for i, d := range c.declared {
		if step, ok := stepOf[d.object]; ok {
			c.declared[i].step = step
		}
	}
	if len(c.Funcs) == 0 {
		return
	}
	for _, fn := range c.Funcs {
		for n := range ast.Preorder(fn.Decl.Body) {
			if id, ok := n.(*ast.Ident); ok {
				if step, ok := first[c.Globals[c.Info.Uses[id]]]; ok && step > fn.Needs {
					fn.Needs, fn.NeedsVar = step, id.Name
				}
			}
		}
	}
	for i, step := range c.Steps {
		var node ast.Node = step.Stmt
		if step.Call != nil {
			node = step.Call.Decl.Body
		}
		for obj, pos := range c.reach(node, false) {
			if declared, ok := first[c.Globals[obj]]; ok && declared >= i {
				c.refuse(pos, "this uses %s before the cell declares it", obj.Name())
			}
		}
	}
}

// reach returns the variables that n uses, also through the cell's functions,
// each with the place in n that leads to it.
func (c *checker) reach(n ast.Node, intoLiterals bool) map[types.Object]token.Pos {
	used, entered := map[types.Object]token.Pos{}, map[*Func]bool{}
	var walk func(ast.Node, token.Pos)
	walk = func(n ast.Node, from token.Pos) {
		ast.Inspect(n, func(n ast.Node) bool {
			id, ok := n.(*ast.Ident)
			if !ok {
				_, literal := n.(*ast.FuncLit)
				return !literal || intoLiterals || from != token.NoPos
			}
			at := from
			if at == token.NoPos {
				at = id.Pos()
			}
			switch obj := c.Info.Uses[id].(type) {
			case *types.Var:
				if used[obj] == token.NoPos {
					used[obj] = at
				}
			case *types.Func:
				if fn := c.funcOf(obj); fn != nil && !entered[fn] {
					entered[fn] = true
					walk(fn.Decl.Body, at)
				}
			}
			return true
		})
	}
	walk(n, token.NoPos)
	return used
}

// funcOf returns this cell's declaration of obj, or nil.
func (c *checker) funcOf(obj *types.Func) *Func {
	if obj.Pkg() != c.notebook.Package {
		return nil
	}
	g := c.Globals[obj.Origin()]
	if obj.Signature().Recv() != nil {
		if owner, _ := Owner(obj); owner != nil {
			g = c.notebook.Method(owner, obj.Name())
		}
	}
	if i := slices.IndexFunc(c.Funcs, func(fn *Func) bool { return fn.Global == g }); i >= 0 {
		return c.Funcs[i]
	}
	return nil
}
