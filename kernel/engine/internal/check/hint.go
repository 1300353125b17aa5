package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// hint returns advice on an error, or "".
func (c *checker) hint(e types.Error) string {
	if advice := c.unknownName(e); advice != "" {
		return advice
	}
	if strings.Contains(e.Msg, "operator ^ not defined") {
		return "; for a power, use math.Pow"
	}
	if !slices.ContainsFunc([]string{"cannot use", "mismatched types", "has no field or method"}, func(s string) bool { return strings.Contains(e.Msg, s) }) {
		return ""
	}
	for word := range strings.FieldsFuncSeq(e.Msg, func(r rune) bool { return !token.IsIdentifier("_" + string(r)) }) {
		if g := c.notebook.names[word]; g != nil && g.supersedes {
			return fmt.Sprintf("; the type %s has changed, so cells that ran before that may need to run again", word)
		}
	}
	return ""
}

// unknownName returns advice on a name that does not exist, or "".
func (c *checker) unknownName(e types.Error) string {
	if !strings.Contains(e.Msg, "undefined") && !strings.HasPrefix(e.Msg, "unknown field") || strings.Contains(e.Msg, "but ") {
		return ""
	}
	id, parent := c.identAt(e.Pos)
	if id == nil {
		return ""
	}
	var candidates []string
	if sel, ok := parent.(*ast.SelectorExpr); ok && sel.Sel == id {
		if x, ok := sel.X.(*ast.Ident); ok {
			if p, ok := c.Info.Uses[x].(*types.PkgName); ok {
				candidates = slices.DeleteFunc(p.Imported().Scope().Names(), func(name string) bool { return !token.IsExported(name) })
			} else if path := c.notebook.preloaded[x.Name]; path != "" {
				return fmt.Sprintf("; your %s hides the package: import %q brings it back", x.Name, path)
			}
		}
		candidates = append(candidates, c.memberNames(c.Info.TypeOf(sel.X))...)
	} else if literal, ok := parent.(*ast.CompositeLit); ok && strings.HasPrefix(e.Msg, "unknown field") {
		candidates = c.memberNames(c.Info.TypeOf(literal))
	} else {
		for _, path := range c.notebook.Paths() {
			if c.notebook.packages[path].Name == id.Name {
				return fmt.Sprintf("; add import %q", path)
			}
		}
		for def, obj := range c.Info.Defs {
			if v, isVar := obj.(*types.Var); obj != nil && (!isVar || !v.IsField()) {
				candidates = append(candidates, def.Name)
			}
		}
		slices.Sort(candidates)
		candidates = slices.Concat(candidates, c.notebook.Names(), c.notebook.Preloaded(), types.Universe.Names(), []string{Must, Context})
	}
	if near := nearest(id.Name, candidates); near != "" {
		return "; did you mean " + near + "?"
	}
	return ""
}

// identAt returns the identifier at pos and the selector or literal around it.
func (c *checker) identAt(pos token.Pos) (found *ast.Ident, parent ast.Node) {
	c.syntax.inspect(func(n ast.Node) bool {
		if n == nil || pos < n.Pos() || pos >= n.End() {
			return false
		}
		switch n := n.(type) {
		case *ast.Ident:
			found = n
		case *ast.SelectorExpr, *ast.CompositeLit:
			parent = n
		}
		return true
	})
	return found, parent
}

func (c *checker) memberNames(t types.Type) (names []string) {
	for _, member := range Members(t, c.notebook.Package) {
		names = append(names, member.Name())
	}
	return names
}

// Members returns the fields and methods that code in pkg can select from a variable of type t.
func Members(t types.Type, pkg *types.Package) (members []types.Object) {
	if t == nil {
		return nil
	}
	names, seen := map[string]bool{}, map[types.Type]bool{}
	var collect func(types.Type)
	collect = func(t types.Type) {
		if p, ok := t.Underlying().(*types.Pointer); ok {
			t = p.Elem()
		}
		if seen[t] {
			return
		}
		seen[t] = true
		for _, receiver := range []types.Type{t, types.NewPointer(t)} {
			for method := range types.NewMethodSet(receiver).Methods() {
				names[method.Obj().Name()] = true
			}
		}
		if fields, ok := t.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				if names[field.Name()] = true; field.Embedded() {
					collect(field.Type())
				}
			}
		}
	}
	collect(t)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if member, _, _ := types.LookupFieldOrMethod(t, true, pkg, name); member != nil {
			members = append(members, member)
		}
	}
	return members
}

// nearest returns the first of the candidates that are closest to name, if
// they are close enough to be a slip: one edit in three letters, case aside.
func nearest(name string, candidates []string) (best string) {
	limit := min(len(name)/3, 3)
	for _, candidate := range candidates {
		if candidate == name || candidate == "_" || max(len(name)-len(candidate), len(candidate)-len(name)) > limit || len(name) > 100 {
			continue
		}
		if d := editDistance(strings.ToLower(name), strings.ToLower(candidate)); d <= limit {
			best, limit = candidate, d-1
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			if a[i-1] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-1][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
