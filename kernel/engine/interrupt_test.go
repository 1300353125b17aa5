package engine_test

import (
	"context"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/quantcell/quantcell/kernel/bindings"
	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// withHooks returns options under which cells can call the test's own functions, as hook.Name.
func withHooks(t *testing.T, native engine.Native, hooks map[string]any) engine.Options {
	symbols := map[string]reflect.Value{}
	for name, f := range hooks {
		symbols[name] = reflect.ValueOf(f)
	}
	p, err := bindings.FromSymbols("example.com/hook", symbols)
	if err != nil {
		t.Fatal(err)
	}
	return engine.Options{Packages: []bindings.Package{p}, Native: native}
}

// endless holds statements that only an interrupt ends.
var endless = map[string]string{
	"loop":       `for {}`,
	"goto":       `again: goto again`,
	"recursion":  `var fib func(int) int; fib = func(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }; fib(100)`,
	"iterator":   `for range func(yield func() bool) { for yield() {} } {}`,
	"sleep":      `time.Sleep(time.Hour)`,
	"receive":    `<-make(chan int)`,
	"send":       `make(chan int) <- 1`,
	"range":      `for range make(chan int) {}`,
	"select":     `select {}`,
	"mutex":      `var mu sync.Mutex; mu.Lock(); mu.Lock()`,
	"writer":     `var mu sync.RWMutex; mu.RLock(); mu.Lock()`,
	"reader":     `var mu sync.RWMutex; mu.Lock(); mu.RLock()`,
	"wait group": `var wg sync.WaitGroup; wg.Go(func() { for {} }); wg.Wait()`,
	"condition":  `c := sync.NewCond(&sync.Mutex{}); c.L.Lock(); for { c.Wait() }`,
	"context":    `<-ctx.Done()`,
	"callback":   `romberg.Table(func(x float64) float64 { for {} }, 0, 1, 3)`,
	"formula":    `hook.Forever(func(x float64) float64 { return math.Cos(x) })`,
	"simulation": `shortrate.SimulateBond(ctx, shortrate.RendlemanBartter{R0: 0.05, Sigma: 0.2}, shortrate.Simulation{Horizon: 1, Steps: 1000, Paths: 1 << 34})`,
}

func testInterrupts(t *testing.T, native engine.Native) {
	var interrupt context.CancelFunc
	nb := newNotebook(t, withHooks(t, native, map[string]any{
		"InterruptSoon": func() { time.AfterFunc(20*time.Millisecond, interrupt) },
		"Forever": func(f func(float64) float64) {
			for x := 0.0; ; x = f(x) { // only an interrupt inside f ends it
			}
		},
	}))
	var code strings.Builder
	code.WriteString("next := func() func() int { n := 0; return func() int { n++; return n } }()\nvar log []string\ntasks := map[string]func(){\n")
	for name, statements := range endless {
		code.WriteString(`"` + name + `": func() {
			defer func() { log = append(log, fmt.Sprint("deferred ", recover())) }()
			hook.InterruptSoon()
			` + statements + `
			log = append(log, "resumed")
		},` + "\n")
	}
	nb.must(code.String() + "}")
	for name := range endless {
		var ctx context.Context
		ctx, interrupt = context.WithCancel(t.Context())
		o := nb.runWith(ctx, &recorder{}, `log = nil; before := next(); tasks["`+name+`"](); log = append(log, "swallowed")`)
		if interrupt(); o.err == nil || o.err.Kind != engine.Interrupt {
			t.Fatalf("%s: the cell ended with %v", name, o.err)
		}
		// On a busy machine the reply can come before the goroutine has had its turn.
		if got := nb.must(`for len(log) == 0 && next() > 0 { before++; time.Sleep(time.Millisecond) }; fmt.Print(log, next()-before)`).stdout; got != "[deferred <nil>] 1" {
			t.Errorf("%s: afterwards the notebook has %s", name, got)
		}
	}
}

func TestInterruptLeavesTheNotebookWhole(t *testing.T) { testInterrupts(t, engine.NativeOff) }

func TestAbandonedCallNeverResumes(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	release, returned := make(chan struct{}), make(chan struct{})
	nb := newNotebook(t, withHooks(t, engine.NativeOff, map[string]any{
		"Block": func() int {
			interrupt()
			<-release
			return 2
		},
		"Leave": func() { close(returned) },
	}))
	out := &recorder{}
	if o := nb.runWith(ctx, out, "x := 1\ndefer hook.Leave()\nx = hook.Block()\nfmt.Println(`resumed`)"); o.err == nil || o.err.Kind != engine.Interrupt {
		t.Fatalf("the cell ended with %v", o.err)
	}
	close(release)
	<-returned
	if got := nb.must("x").value; got != "1" || out.text(frontend.Stdout) != "" {
		t.Errorf("x is %s and the cell printed %q", got, out.text(frontend.Stdout))
	}
}

func TestEndlessDeferredCallIsGivenUp(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	nb := newNotebook(t, withHooks(t, engine.NativeOff, map[string]any{"Interrupt": func() { interrupt() }}))
	if o := nb.runWith(ctx, &recorder{}, "defer func() { for {} }()\nhook.Interrupt()\nfor {}"); o.err == nil || o.err.Kind != engine.Interrupt {
		t.Fatalf("the cell ended with %v", o.err)
	}
	nb.must("1")
}

func TestGoroutineOutlivesItsCellAndLaterInterrupts(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	nb := newNotebook(t, withHooks(t, engine.NativeOff, map[string]any{"Interrupt": func() { interrupt() }}))
	first := &recorder{}
	nb.runWith(t.Context(), first, `ask, answer := make(chan int), make(chan int)
go func() {
	for n := range ask {
		fmt.Println("asked", n)
		answer <- 100 / n
	}
}()`)
	nb.runWith(ctx, &recorder{}, "hook.Interrupt()\nselect {}")
	if got := nb.must("ask <- 4\n<-answer").value; got != "25" || first.text(frontend.Stdout) != "asked 4\n" {
		t.Errorf("got %s, and the first cell printed %q", got, first.text(frontend.Stdout))
	}
	later := &recorder{}
	nb.runWith(t.Context(), later, "ask <- 0")
	for !strings.Contains(later.text(frontend.Stderr), "integer divide by zero") { // the test's timeout is the failure
		time.Sleep(time.Millisecond)
	}
}

func TestInputPrompts(t *testing.T) {
	nb := newNotebook(t, engine.Options{})
	o := nb.runWith(t.Context(), &recorder{input: []string{"3 4", "a line", "the last"}}, `var a, b int
fmt.Scan(&a, &b)
lines := bufio.NewScanner(os.Stdin)
for lines.Scan() {
	fmt.Println(a*b, lines.Text())
}`)
	if want := "12 a line\n12 the last\n"; o.stdout != want || o.err != nil {
		t.Errorf("printed %q, want %q; error %v", o.stdout, want, o.err)
	}
}
