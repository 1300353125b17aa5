package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/engine/internal/rtypes"
)

// MaxLines is the most operations that one function may lower to.
const MaxLines = 50_000

// A job is the lowering of one declaration, with the literals inside it.
type job struct {
	*Lowerer
	*checked
	subst    *check.Substitution
	topLevel bool
	// What a first try finds out and a second needs from the start: which
	// variables live on the heap, and which functions defer.
	boxed   map[*types.Var]bool
	defers  map[ast.Node]bool
	learned bool
	made    []*flat.Func
}

// A builder writes one flat function.
type builder struct {
	*job
	*activation
	out    *flat.Func
	parent *builder
	pos    token.Pos

	vars      map[*types.Var]value
	captured  []*types.Var
	hoisted   map[ast.Expr]value
	free      map[reflect.Type][]string // temporaries that no statement is using
	busy      []flat.Var
	sites     map[token.Pos]int
	names     int
	loopDepth int
	// lengths are the lengths of local slices that have been read since the last label or store.
	lengths  map[string]*knownLength
	loopBody *loopBody // set if this is the body of a range over a function
}

// An activation is what a function shares with the bodies of its ranges over functions.
type activation struct {
	owner   *builder
	node    ast.Node
	results []*types.Var
	exit    target
	labels  map[string]target
	loops   []breakable
	frame   *types.Var // the owner's frame, for a defer inside such a body
}

func (j *job) newBuilder(parent *builder, name string, pos token.Pos) *builder {
	out := &flat.Func{Code: &rt.Code{Session: j.session, Name: name, Hidden: j.hidden}}
	out.Lowered = out
	j.made = append(j.made, out)
	if parent != nil {
		parent.out.Literals = append(parent.out.Literals, out)
	}
	b := &builder{
		job: j, out: out, parent: parent, pos: pos, vars: map[*types.Var]value{}, hoisted: map[ast.Expr]value{},
		free: map[reflect.Type][]string{}, sites: map[token.Pos]int{}, lengths: map[string]*knownLength{},
	}
	b.site()
	return b
}

// at notes the place that is being lowered, and returns a func that restores the last.
func (b *builder) at(pos token.Pos) func() {
	previous := b.pos
	if b.pos = pos; !b.hidden {
		b.position = b.source.At(pos)
	}
	return func() { b.pos = previous }
}

func refuse(format string, args ...any) { panic(rtypes.Unsupported(fmt.Sprintf(format, args...))) }

func (b *builder) emit(format string, args ...any) { b.emitBoth(fmt.Sprintf(format, args...), "") }

func (b *builder) emitBoth(interpreted, compiled string) {
	if len(b.out.Lines) > MaxLines {
		refuse("the code is too long: one function or cell may have about %d operations", MaxLines)
	}
	b.out.Lines = append(b.out.Lines, flat.Line{Text: interpreted, Compiled: compiled})
}

func (b *builder) newName(prefix string) string {
	b.names++
	return prefix + strconv.Itoa(b.names)
}

func (b *builder) newLabel() string { return b.newName("L") }

func (b *builder) label(name string) {
	b.out.Lines = append(b.out.Lines, flat.Line{Label: name})
	for _, known := range b.lengths {
		known.valid = false
	}
}

func (b *builder) newLocal(twin reflect.Type) string {
	name := b.newName("v")
	b.out.Locals = append(b.out.Locals, flat.Var{Name: name, Type: twin})
	return name
}

// temp returns a variable that is free until the current statement ends.
func (b *builder) temp(t types.Type, twin reflect.Type) value {
	var name string
	if n := len(b.free[twin]); n > 0 {
		name, b.free[twin] = b.free[twin][n-1], b.free[twin][:n-1]
	} else {
		name = b.newLocal(twin)
	}
	b.busy = append(b.busy, flat.Var{Name: name, Type: twin})
	return value{text: name, typ: t, twin: twin, class: fixed}
}

// scope returns a func that frees the temporaries taken from now on.
func (b *builder) scope() func() {
	mark := len(b.busy)
	return func() {
		for _, v := range b.busy[mark:] {
			b.free[v.Type] = append(b.free[v.Type], v.Name)
		}
		b.busy = b.busy[:mark]
	}
}

// site returns the number of the current position.
func (b *builder) site() int {
	n, ok := b.sites[b.pos]
	if !ok {
		n = len(b.out.Sites)
		b.sites[b.pos] = n
		b.out.Sites = append(b.out.Sites, b.source.At(b.pos))
	}
	return n
}

// actingSite is site, for code that tells its frame where it is.
func (b *builder) actingSite() int {
	b.out.Acts = true
	return b.site()
}

// mark records the position, before something that can panic or call.
func (b *builder) mark() { b.emit("*%s = %d", flat.Site, b.actingSite()) }

// guard calls fault, which panics, if a condition holds. The compiler may be
// given a condition of its own.
func (b *builder) guard(condition, compiled string, fault any, args ...string) {
	call := fmt.Sprintf("%s(%s)", b.helper(fault), strings.Join(append([]string{strconv.Itoa(b.actingSite())}, args...), ", "))
	if compiled == "" {
		compiled = condition
	}
	interpreted := fmt.Sprintf("if %s { %s }", condition, call)
	if b.loopDepth == 0 && !strings.Contains(condition, "||") { // yaegi allocates for a condition on each call, and not for a variable
		defer b.scope()()
		interpreted = fmt.Sprintf("%s = %s; if %[1]s { %[3]s }", b.temp(boolType, b.twin(boolType)), condition, call)
	}
	b.emitBoth(interpreted, fmt.Sprintf("if %s { %s; panic(0) }", compiled, call))
}

// poll gives an interrupt its chance.
func (b *builder) poll(handler func(site int32)) {
	call := fmt.Sprintf("%s(%d)", b.helper(handler), b.actingSite())
	b.emitBoth(fmt.Sprintf("if *%s { %s }", flat.Signal, call), fmt.Sprintf("if atomic.LoadUint32(%s) != 0 { %s }", flat.Signal, call))
}

func (b *builder) typeOf(e ast.Expr) types.Type {
	return b.subst.Apply(types.Default(b.info.TypeOf(e)))
}

func (b *builder) twin(t types.Type) reflect.Type {
	switch t.Underlying().(type) { // these need no run-time type
	case *types.Pointer, *types.Signature, *types.Map, *types.Chan:
		return rtypes.Word
	case *types.Interface:
		return rtypes.Words
	}
	return rtypes.Twin(b.universe.Of(t))
}

// signature returns the twin of a function's type, with a receiver first if one is given.
func (b *builder) signature(sig *types.Signature, receiver ...reflect.Type) reflect.Type {
	in, out := receiver, []reflect.Type(nil)
	for v := range sig.Params().Variables() {
		in = append(in, b.twin(v.Type()))
	}
	for v := range sig.Results().Variables() {
		out = append(out, b.twin(v.Type()))
	}
	return rtypes.FuncOf(in, out, false)
}
