package check

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// A Unit is a checked cell. It must be committed or rolled back before the
// notebook checks another.
type Unit struct {
	*Source
	Info *types.Info
	// Globals are the notebook's names that the cell declares or mentions.
	Globals map[types.Object]*Global
	Funcs   []*Func
	// Steps are the cell's top-level statements, in the order in which they run.
	Steps []Step
	// Shown is the last statement, if it is an expression. Quiet says that a
	// semicolon follows it.
	Shown *ast.ExprStmt
	Quiet bool
	// Regrown are types of earlier cells whose method sets this cell changes.
	Regrown []*types.Named
	// Unread are the error variables that the cell sets and does not read.
	Unread map[types.Object]token.Pos

	notebook *Notebook
	declared []declaration
	undo     []func()
}

// A Func is a declared function or method.
type Func struct {
	Global *Global
	Decl   *ast.FuncDecl
	// Signature holds the parameters and type parameters that the body mentions.
	Signature *types.Signature
	// Needs is the last step that first declares a variable which the body mentions, or -1.
	Needs    int
	NeedsVar string
}

// A Step is a statement, or else a call of init or main.
type Step struct {
	Stmt ast.Stmt
	Call *Func
}

// A declaration binds a name once the cell has finished the given step.
type declaration struct {
	name   string
	object types.Object
	global *Global
	offset int
	step   int // -1 if the name needs no step
}

// Commit makes the cell's names the notebook's, after it has finished that
// many steps. A variable whose declaration did not run stays undeclared.
func (u *Unit) Commit(finished int) {
	slices.SortStableFunc(u.declared, func(a, b declaration) int { return a.offset - b.offset })
	for _, d := range u.declared {
		if d.step < finished {
			if old := u.notebook.names[d.name]; old != nil && isTypeName(old.Object) && isTypeName(d.object) {
				d.global.supersedes = old.supersedes || !types.Identical(old.Object.Type(), d.object.Type())
			}
			d.global.Object = d.object
			u.notebook.names[d.name] = d.global
		}
	}
}

func isTypeName(obj types.Object) bool {
	_, ok := obj.(*types.TypeName)
	return ok
}

// Rollback undoes the cell's changes to the methods of earlier types.
func (u *Unit) Rollback() {
	for _, undo := range slices.Backward(u.undo) {
		undo()
	}
	u.undo = nil
}

// declare binds obj to the Global that its name already has, if the type is the same.
func (u *Unit) declare(obj types.Object, pos token.Pos, previous *Global) *Global {
	g := &Global{Object: obj}
	if previous != nil && sameEntity(previous.Object, obj) {
		g = previous
	}
	u.Globals[obj] = g
	if obj.Name() != "_" {
		u.declared = append(u.declared, declaration{obj.Name(), obj, g, u.offset(pos), -1})
	}
	return g
}

// sameEntity reports whether declaring obj assigns to old. A function and a
// variable of its type can take each other's place.
func sameEntity(old, obj types.Object) bool {
	role := func(obj types.Object) token.Token {
		switch obj.(type) {
		case *types.Var, *types.Func:
			return token.VAR
		case *types.Const:
			return token.CONST
		}
		return token.ILLEGAL
	}
	return role(old) == role(obj) && role(obj) != token.ILLEGAL && types.Identical(old.Type(), obj.Type())
}

// Revalued returns the constants of earlier cells that the unit gives another value.
func (u *Unit) Revalued() map[*Global]*types.Const {
	revalued := map[*Global]*types.Const{}
	for _, d := range u.declared {
		if c, ok := d.object.(*types.Const); ok && !constant.Compare(c.Val(), token.EQL, d.global.Object.(*types.Const).Val()) {
			revalued[d.global] = c
		}
	}
	return revalued
}
