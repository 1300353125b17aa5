package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
)

// clauses lowers a switch or select. Test emits the jump to clause i's label,
// and reports false for a default. Body emits the clause and reports whether it falls through.
func (b *builder) clauses(name string, count int, test func(i int, label string) bool, body func(i int) bool) {
	exit := b.newLabel()
	labels, otherwise := make([]string, count), exit
	for i := range labels {
		if labels[i] = b.newLabel(); !test(i, labels[i]) {
			otherwise = labels[i]
		}
	}
	b.emit("goto %s", otherwise)
	b.within(breakable{name: name, exit: target{b, exit}}, func() {
		for i, label := range labels {
			if b.label(label); !body(i) {
				b.emit("goto %s", exit)
			}
		}
	})
	b.label(exit)
}

func (b *builder) switchStmt(s *ast.SwitchStmt, name string) {
	b.stmt(s.Init, "")
	var tag value
	if s.Tag != nil {
		tag = b.pin(b.eval(s.Tag))
	}
	b.clauses(name, len(s.Body.List), func(i int, label string) bool {
		cases := s.Body.List[i].(*ast.CaseClause).List
		for _, e := range cases {
			release := b.scope()
			switch {
			case s.Tag != nil:
				b.jumpIf(b.equality(token.EQL, tag, b.operand(b.eval(e))), true, label)
			case types.IsInterface(b.typeOf(e)):
				b.jumpIf(b.equality(token.EQL, b.symbol(boolType, true), b.operand(b.eval(e))), true, label)
			default:
				b.branch(e, true, label)
			}
			release()
		}
		return cases != nil
	}, func(i int) bool {
		body := s.Body.List[i].(*ast.CaseClause).Body
		b.block(body)
		return fallsThrough(body)
	})
}

func fallsThrough(body []ast.Stmt) bool {
	for _, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *ast.EmptyStmt:
			continue
		case *ast.LabeledStmt:
			return fallsThrough([]ast.Stmt{s.Stmt})
		case *ast.BranchStmt:
			return s.Tok == token.FALLTHROUGH
		}
		break
	}
	return false
}

func (b *builder) typeSwitch(s *ast.TypeSwitchStmt, name string) {
	b.stmt(s.Init, "")
	var guard ast.Expr
	if assign, ok := s.Assign.(*ast.AssignStmt); ok {
		guard = assign.Rhs[0]
	} else {
		guard = s.Assign.(*ast.ExprStmt).X
	}
	x := b.copy(b.eval(ast.Unparen(guard).(*ast.TypeAssertExpr).X))
	extracts := make([]func() value, len(s.Body.List))
	b.clauses(name, len(s.Body.List), func(i int, label string) bool {
		cases := s.Body.List[i].(*ast.CaseClause).List
		for _, e := range cases {
			if !b.info.Types[e].IsType() {
				b.jumpIf(b.equality(token.EQL, x, b.zero(types.Typ[types.UntypedNil])), true, label)
				continue
			}
			ok, extract := b.holds(x, b.typeOf(e))
			if b.jumpIf(ok, true, label); len(cases) == 1 {
				extracts[i] = extract
			}
		}
		return cases != nil
	}, func(i int) bool {
		clause := s.Body.List[i].(*ast.CaseClause)
		if v, ok := b.info.Implicits[clause].(*types.Var); ok {
			release, held := b.scope(), x
			if extracts[i] != nil {
				held = extracts[i]()
			}
			b.store(b.declare(v), held)
			release()
		}
		b.block(clause.Body)
		return false
	})
}

func (b *builder) selectStmt(s *ast.SelectStmt, name string) {
	var cases []ops.Case
	var args []value
	resultTypes, received := []types.Type{intType, boolType}, map[int]int{}
	for i, clause := range s.Body.List {
		var receive ast.Expr
		switch comm := clause.(*ast.CommClause).Comm.(type) {
		case nil:
			cases = append(cases, ops.Case{Dir: reflect.SelectDefault})
			continue
		case *ast.SendStmt:
			c, v := b.sendOperands(comm)
			cases, args = append(cases, ops.Case{Dir: reflect.SelectSend, Chan: b.channelType(c.typ)}), append(args, c, v)
			continue
		case *ast.ExprStmt:
			receive = comm.X
		case *ast.AssignStmt:
			receive = comm.Rhs[0]
		}
		c := b.pin(b.eval(ast.Unparen(receive).(*ast.UnaryExpr).X))
		cases, args = append(cases, ops.Case{Dir: reflect.SelectRecv, Chan: b.channelType(c.typ)}), append(args, c)
		received[i], resultTypes = len(resultTypes), append(resultTypes, c.typ.Underlying().(*types.Chan).Elem())
	}
	results := b.calls(static(ops.Select(cases), args...), resultTypes...)
	b.clauses(name, len(cases), func(i int, label string) bool {
		b.jumpIf(b.binary(token.EQL, results[0], b.integer(i)), true, label)
		return true
	}, func(i int) bool {
		clause := s.Body.List[i].(*ast.CommClause)
		if assign, ok := clause.Comm.(*ast.AssignStmt); ok {
			b.hoist(assign.Lhs...)
			b.assignAll(assign.Lhs, []value{results[received[i]], results[1]})
		}
		b.block(clause.Body)
		return false
	})
}
