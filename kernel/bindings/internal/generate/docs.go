package generate

import (
	"go/ast"
	"go/token"
	"strings"
)

// docs holds doc comments under "", "Name" and "Type.Member".
type docs map[string]string

func collectDocs(files []*ast.File) docs {
	d := docs{}
	for _, file := range files {
		if text := strings.TrimSpace(file.Doc.Text()); len(text) > len(d[""]) {
			d[""] = text
		}
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				owner := ""
				if decl.Recv != nil {
					owner = baseName(decl.Recv.List[0].Type) + "."
				}
				d.add(owner, decl.Name.Name, decl.Doc)
			case *ast.GenDecl:
				d.addGroup(decl)
			}
		}
	}
	return d
}

func (d docs) addGroup(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				d.add("", name.Name, spec.Doc, spec.Comment, group.Doc)
			}
		case *ast.TypeSpec:
			d.add("", spec.Name.Name, spec.Doc, spec.Comment, group.Doc)
			switch t := spec.Type.(type) {
			case *ast.StructType:
				d.addMembers(spec.Name.Name+".", t.Fields)
			case *ast.InterfaceType:
				d.addMembers(spec.Name.Name+".", t.Methods)
			}
		}
	}
}

func (d docs) addMembers(owner string, members *ast.FieldList) {
	for _, member := range members.List {
		if len(member.Names) == 0 {
			d.add(owner, baseName(member.Type), member.Doc, member.Comment)
		}
		for _, name := range member.Names {
			d.add(owner, name.Name, member.Doc, member.Comment)
		}
	}
}

// add records comments, the closest first. Members of unexported types count,
// because embedding promotes them.
func (d docs) add(owner, name string, comments ...*ast.CommentGroup) {
	if !token.IsExported(name) {
		return
	}
	var paragraphs []string
	for _, comment := range comments {
		if text := strings.TrimRight(comment.Text(), "\n"); text != "" {
			paragraphs = append(paragraphs, text)
		}
	}
	if len(paragraphs) > 0 {
		d[owner+name] = strings.Join(paragraphs, "\n\n")
	}
}

// baseName returns T for a receiver or an embedded field such as *pkg.T[E].
func baseName(t ast.Expr) string {
	switch t := ast.Unparen(t).(type) {
	case *ast.Ident:
		return t.Name
	case *ast.SelectorExpr:
		return t.Sel.Name
	case *ast.StarExpr:
		return baseName(t.X)
	case *ast.IndexExpr:
		return baseName(t.X)
	case *ast.IndexListExpr:
		return baseName(t.X)
	}
	return ""
}
