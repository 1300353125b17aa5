package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
)

// A target is a label, perhaps of an enclosing function.
type target struct {
	in    *builder
	label string
}

// A breakable is a loop, switch or select that is being lowered.
type breakable struct {
	name       string
	exit, next target // next is unset for a switch or select
}

func (b *builder) declareLabels(stmts []ast.Stmt) {
	for _, s := range stmts {
		for labeled, ok := s.(*ast.LabeledStmt); ok; labeled, ok = labeled.Stmt.(*ast.LabeledStmt) {
			b.labels[labeled.Label.Name] = target{b, b.newLabel()}
		}
	}
}

func (b *builder) block(stmts []ast.Stmt) {
	b.declareLabels(stmts)
	for _, s := range stmts {
		b.stmt(s, "")
	}
}

// stmt lowers a statement, which may have a label.
func (b *builder) stmt(s ast.Stmt, name string) {
	if s == nil {
		return
	}
	defer b.scope()()
	defer b.at(s.Pos())()
	switch s := s.(type) {
	case *ast.LabeledStmt:
		b.label(b.labels[s.Label.Name].label)
		b.stmt(s.Stmt, s.Label.Name)
	case *ast.BlockStmt:
		b.block(s.List)
	case *ast.ExprStmt:
		b.eval(s.X)
	case *ast.DeclStmt:
		b.varDecl(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
			b.assign(s.Lhs, s.Rhs)
			return
		}
		b.hoist(s.Lhs[0], s.Rhs[0])
		defer b.at(s.TokPos)()
		b.update(s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, func() value { return b.expr(s.Rhs[0]) })
	case *ast.IncDecStmt:
		b.hoist(s.X)
		op := map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[s.Tok]
		b.update(s.X, op, func() value { return b.constant(constant.MakeInt64(1), b.typeOf(s.X)) })
	case *ast.SendStmt:
		c, v := b.sendOperands(s)
		b.calls(static(ops.Send(b.channelType(c.typ)), c, v))
	case *ast.GoStmt:
		b.postpone(s.Call, false)
	case *ast.DeferStmt:
		b.postpone(s.Call, true)
	case *ast.ReturnStmt:
		b.returnValues(b.evalAll(s.Results))
	case *ast.BranchStmt:
		b.branchStmt(s)
	case *ast.IfStmt:
		b.ifStmt(s)
	case *ast.ForStmt:
		b.forStmt(s, name)
	case *ast.RangeStmt:
		b.rangeStmt(s, name)
	case *ast.SwitchStmt:
		b.switchStmt(s, name)
	case *ast.TypeSwitchStmt:
		b.typeSwitch(s, name)
	case *ast.SelectStmt:
		b.selectStmt(s, name)
	}
}

func (b *builder) sendOperands(s *ast.SendStmt) (c, v value) {
	values := b.evalAll([]ast.Expr{s.Chan, s.Value})
	return b.pin(values[0]), b.pin(b.convert(values[1], values[0].typ.Underlying().(*types.Chan).Elem()))
}

func (b *builder) returnValues(values []value) {
	for i, v := range values {
		if values[i] = b.convert(v, b.subst.Apply(b.results[i].Type())); len(values) > 1 {
			values[i] = b.pin(values[i])
		}
	}
	for i, v := range values {
		b.store(b.lookup(b.results[i]), v)
	}
	b.jump(b.exit)
}

func (b *builder) jump(to target) {
	if to.in == b {
		b.emit("goto %s", to.label)
		return
	}
	b.leaveLoopBody(to)
}

func (b *builder) branchStmt(s *ast.BranchStmt) {
	switch s.Tok {
	case token.FALLTHROUGH: // the switch sees to it
	case token.GOTO:
		b.poll(rt.PollInLoop)
		b.jump(b.labels[s.Label.Name])
	default:
		for _, loop := range slices.Backward(b.loops) {
			to := loop.exit
			if s.Tok == token.CONTINUE {
				to = loop.next
			}
			if to.in != nil && (s.Label == nil || s.Label.Name == loop.name) {
				b.jump(to)
				return
			}
		}
	}
}

// within lowers the inside of a loop, switch or select.
func (b *builder) within(loop breakable, inside func()) {
	b.loops = append(b.loops, loop)
	inside()
	b.loops = b.loops[:len(b.loops)-1]
}

func (b *builder) ifStmt(s *ast.IfStmt) {
	b.stmt(s.Init, "")
	otherwise, end := b.newLabel(), b.newLabel()
	b.branch(s.Cond, false, otherwise)
	b.block(s.Body.List)
	if s.Else != nil {
		b.emit("goto %s", end)
	}
	b.label(otherwise)
	b.stmt(s.Else, "")
	b.label(end)
}

// loop lowers a loop. Test emits what comes before the body and may jump to
// the exit, and step what comes after it.
func (b *builder) loop(name string, body *ast.BlockStmt, test func(exit string), step func()) {
	top, next, exit := b.newLabel(), b.newLabel(), b.newLabel()
	b.loopDepth++
	defer func() { b.loopDepth-- }()
	b.label(top)
	b.poll(rt.PollInLoop)
	release := b.scope()
	test(exit)
	release()
	b.within(breakable{name, target{b, exit}, target{b, next}}, func() { b.block(body.List) })
	b.label(next)
	step()
	b.emit("goto %s", top)
	b.label(exit)
}

func (b *builder) forStmt(s *ast.ForStmt, name string) {
	b.stmt(s.Init, "")
	b.loop(name, s.Body, func(exit string) {
		if s.Cond != nil {
			b.branch(s.Cond, false, exit)
		}
	}, func() {
		if init, ok := s.Init.(*ast.AssignStmt); ok && init.Tok == token.DEFINE {
			for _, lhs := range init.Lhs { // each turn has its own copy of a variable that can escape
				if v, ok := b.info.Defs[lhs.(*ast.Ident)].(*types.Var); ok && b.vars[v].pointer != "" {
					fresh := b.allocate(b.vars[v].typ)
					b.store(fresh, b.vars[v])
					b.emit("%s = %s", b.vars[v].pointer, fresh.pointer)
				}
			}
		}
		b.stmt(s.Post, "")
	})
}
