package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
)

// sentinel matches the names under which errors are kept for comparison.
var sentinel = regexp.MustCompile(`^[Ee]rr[A-Z]`)

// findUnread finds the error variables that the cell sets and does not read
// afterwards. Go would refuse most of them as unused.
func (c *checker) findUnread() {
	c.Unread = map[types.Object]token.Pos{}
	var roots []ast.Node
	for _, stmt := range c.stmts {
		roots = append(roots, stmt)
	}
	for _, fn := range c.Funcs {
		roots = append(roots, fn.Decl)
	}
	for _, root := range roots {
		targets, read := map[*ast.Ident]bool{}, map[types.Object]bool{}
		_, inFunc := root.(*ast.FuncDecl)
		set := func(lhs []ast.Expr, rhs []ast.Expr) {
			for _, e := range lhs {
				id, ok := e.(*ast.Ident)
				if !ok || id.Name == "_" {
					continue
				}
				targets[id] = true
				v, ok := c.Info.ObjectOf(id).(*types.Var)
				if ok && types.Identical(v.Type(), ErrorType) && v.Kind() == types.LocalVar && (!inFunc || c.Globals[v] == nil) &&
					len(rhs) > 0 && (len(lhs) != len(rhs) || !sentinel.MatchString(id.Name)) {
					c.Unread[v] = id.Pos()
				}
			}
		}
		for n := range ast.Preorder(root) {
			switch n := n.(type) {
			case *ast.AssignStmt:
				set(n.Lhs, n.Rhs)
			case *ast.ValueSpec:
				for _, id := range n.Names {
					set([]ast.Expr{id}, n.Values)
				}
			case *ast.Ident:
				if obj := c.Info.Uses[n]; obj != nil && !targets[n] {
					read[obj] = true
				}
			}
		}
		for v := range c.Unread {
			for obj := range read {
				if obj == v || c.Globals[v] != nil && c.Globals[obj] == c.Globals[v] {
					delete(c.Unread, v)
				}
			}
		}
	}
}
