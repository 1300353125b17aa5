package editor

import (
	"fmt"
	"go/constant"
	"go/doc/comment"
	"go/format"
	"go/types"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/frontend"
)

const (
	plainText = "text/plain"
	markdown  = "text/markdown"
)

// A page is help on one object. Its signature and members are Go, and its doc is a doc comment.
type page struct {
	signature, doc string
	members        []string
}

func (p page) bundle() frontend.Bundle {
	fenced := func(code string) string { return "```go\n" + code + "\n```" }
	plain, rich := []string{p.signature}, []string{fenced(p.signature)}
	if doc := strings.TrimRight(p.doc, "\n"); doc != "" {
		printer := comment.Printer{
			HeadingID:  func(*comment.Heading) string { return "" },
			DocLinkURL: func(*comment.DocLink) string { return "" },
		}
		parser := comment.Parser{LookupSym: func(_, name string) bool { return len(name) > 1 }} // [N] is an index
		plain, rich = append(plain, doc), append(rich, strings.TrimRight(string(printer.Markdown(parser.Parse(doc))), "\n"))
	}
	if members := strings.Join(p.members, "\n"); members != "" {
		plain, rich = append(plain, members), append(rich, fenced(members))
	}
	return frontend.Bundle{Data: map[string]any{plainText: strings.Join(plain, "\n\n"), markdown: strings.Join(rich, "\n\n")}}
}

// JoinPages puts the answers to several questions one under another.
func JoinPages(pages []frontend.Bundle) frontend.Bundle {
	var plain, rich []string
	for _, p := range pages {
		text, ok := p.Data[markdown].(string)
		if !ok {
			text = "```\n" + p.Text() + "\n```"
		}
		plain, rich = append(plain, p.Text()), append(rich, text)
	}
	return frontend.Bundle{Data: map[string]any{plainText: strings.Join(plain, "\n\n\n"), markdown: strings.Join(rich, "\n\n---\n\n")}}
}

func (s *site) describe(obj types.Object) page {
	if name := s.notebook.Builtin(obj); name != "" {
		return builtins[name]
	}
	if p, ok := builtins[obj.Name()]; ok && obj.Parent() == types.Universe {
		return p
	}
	p := page{signature: s.declaration(obj), doc: s.doc(obj)}
	switch obj := obj.(type) {
	case *types.PkgName:
		for _, member := range exported(obj.Imported()) {
			p.members = append(p.members, s.declaration(member))
		}
		slices.Sort(p.members)
	case *types.TypeName:
		p.signature = s.definition(obj)
		for _, member := range check.Members(obj.Type(), s.notebook.Package) {
			if _, isMethod := member.(*types.Func); isMethod && !types.IsInterface(obj.Type()) {
				p.members = append(p.members, s.declaration(member))
			}
		}
	case *types.Var:
		t := obj.Type()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem()
		}
		if t, ok := t.(*types.Named); ok && p.doc == "" && t.Obj().Pkg() != nil {
			p.doc, p.members = s.doc(t.Obj()), []string{s.definition(t.Obj())}
		}
	}
	return p
}

func (s *site) typeString(t types.Type) string { return types.TypeString(t, s.notebook.Qualifier) }

// declaration writes an object on one line, with names as a cell would write them.
func (s *site) declaration(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.PkgName:
		return fmt.Sprintf("package %s // %q", obj.Imported().Name(), obj.Imported().Path())
	case *types.TypeName:
		if _, isParameter := obj.Type().(*types.TypeParam); obj.IsAlias() || isParameter {
			break
		}
		if obj.Pkg() == nil {
			return "type " + obj.Name()
		}
		return "type " + s.typeString(obj.Type()) + " " + shape(s.notebook, obj.Type())
	case *types.Const:
		head, _, _ := strings.Cut(types.ObjectString(obj, s.notebook.Qualifier), " untyped ")
		return head + " = " + constantText(obj.Val())
	case *types.Func:
		if receiver := obj.Signature().Recv(); receiver != nil {
			return fmt.Sprintf("func (%s) %s", strings.TrimSpace(receiver.Name()+" "+s.typeString(receiver.Type())), s.member(obj))
		}
	case *types.Var:
		if !isValid(obj.Type()) {
			return "var " + obj.Name()
		}
	}
	return types.ObjectString(obj, s.notebook.Qualifier)
}

// constantText writes a float with all the digits that a float64 holds.
func constantText(v constant.Value) string {
	if v.Kind() == constant.Float {
		if x, _ := constant.Float64Val(v); x != 0 && !math.IsInf(x, 0) {
			return fmt.Sprint(x)
		}
	}
	return v.String()
}

// member writes a field or a method as its type's definition does.
func (s *site) member(obj types.Object) string {
	t := s.typeString(obj.Type())
	if field, ok := obj.(*types.Var); ok && field.Embedded() {
		return t
	} else if ok {
		return obj.Name() + " " + t
	}
	return obj.Name() + strings.TrimPrefix(t, "func")
}

// definition writes a type with its fields or its interface's methods, and their comments.
func (s *site) definition(obj *types.TypeName) string {
	head, members := s.declaration(obj), ownMembers(obj.Type(), s.notebook.Package)
	if len(members) == 0 || !strings.HasSuffix(head, " "+shape(s.notebook, obj.Type())) {
		return head
	}
	var body strings.Builder
	for _, member := range members {
		doc := strings.TrimSpace(s.doc(member))
		if strings.Contains(doc, "\n") {
			fmt.Fprintf(&body, "// %s\n%s\n", strings.ReplaceAll(doc, "\n", "\n// "), s.member(member))
		} else if doc != "" {
			fmt.Fprintf(&body, "%s // %s\n", s.member(member), doc)
		} else {
			fmt.Fprintln(&body, s.member(member))
		}
	}
	text := []byte("type _ " + shape(s.notebook, obj.Type()) + " {\n" + body.String() + "}")
	if aligned, err := format.Source(text); err == nil {
		text = aligned
	}
	_, braced, _ := strings.Cut(string(text), "{")
	return head + " {" + strings.ReplaceAll(braced, "\t", indentation)
}

// doc returns an object's doc comment, or "".
func (s *site) doc(obj types.Object) string {
	if p, ok := obj.(*types.PkgName); ok {
		bound, _ := s.notebook.Bound(p.Imported().Path())
		return bound.Doc("")
	}
	if obj.Pkg() == nil {
		return ""
	}
	key, isMember := obj.Name(), false
	if owner := s.owner(obj); owner != "" {
		key, isMember = owner+"."+key, true
	}
	if obj.Pkg() != s.notebook.Package {
		bound, _ := s.notebook.Bound(obj.Pkg().Path())
		return bound.Doc(key)
	}
	if !isMember && s.Globals[obj] == nil { // a local
		return ""
	}
	if text, declared := comments(s.Syntax)[key]; declared {
		return text
	}
	return s.notebook.Comments()[key]
}

// owner returns the name of the type that declares a field or a method, or "".
func (s *site) owner(member types.Object) string {
	switch m := member.(type) {
	case *types.Func:
		if m.Signature().Recv() == nil {
			return ""
		}
		if owner, _ := check.Owner(m); owner != nil {
			return owner.Obj().Name()
		}
		member = m.Origin()
	case *types.Var:
		if !m.IsField() {
			return ""
		}
		member = m.Origin()
	default:
		return ""
	}
	candidates := slices.Collect(maps.Values(s.visible))
	if scope := member.Pkg().Scope(); member.Pkg() != s.notebook.Package {
		candidates = nil
		for _, name := range scope.Names() {
			candidates = append(candidates, scope.Lookup(name))
		}
	}
	for _, candidate := range candidates {
		if t, ok := candidate.(*types.TypeName); ok && !t.IsAlias() && slices.Contains(ownMembers(t.Type(), s.notebook.Package), member) {
			return t.Name()
		}
	}
	return "_" // a type without a name
}
