package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
)

const editedNotebook = `
// A Bond pays its face at maturity.
type Bond struct {
	Face float64 // in pounds
	// Years to maturity.
	Years float64
	note string
}

// Price discounts the face.
func (b Bond) Price(rate float64) float64 { return b.Face * math.Exp(-rate*b.Years) }

type Box[T any] struct{ Item T }

// twice doubles <b>x</b>.
func twice(x float64) float64 { return 2 * x }

gilt := Bond{Face: 100, Years: 2} // the benchmark
returns := []float64{1, 2}
calls := 0
func counted() Bond { calls++; return gilt }
σ2 := 0.04
`

func edited(tb testing.TB) *notebook {
	nb := newNotebook(tb, engine.Options{})
	nb.must(editedNotebook)
	return nb
}

// atCursor takes the mark ‸ out of code.
func atCursor(marked string) (code string, cursor int) {
	before, after, _ := strings.Cut(marked, "‸")
	return before + after, len(before)
}

// Each case lists matches that must be there, and after - those that must not. "=" forbids all others.
var completions = []struct{ code, want string }{
	{"gi‸", "= gilt"},
	{"σ‸", "= σ2"},
	{"gilt.‸", "= Face Price Years note"},
	{"gilt.p‸", "= Price"},
	{"gilt.F‸ace + 1", "= Face"},
	{"counted().Y‸", "= Years"},
	{"gar‸", "= garch"},
	{"garch.F‸", "Fit -Spec"},
	{"must(garch.Fit(returns, garch.Spec{})).‸", "Omega Alpha Report"},
	{"must(garch.Fit(undefined, garch.Spec{})).Om‸", "= Omega"},
	{"fit := must(garch.Fit(returns, garch.Spec{}))\nfmt.Println(1, fit.Log‸", "LogLik"},
	{"x := option.European{‸", "Kind Strike Expiry -gilt -Price"},
	{"x := option.European{Kind: option.Call, ‸}", "Strike -Kind -gilt"},
	{"x := option.European{\n\tKind: option.Call,\n\tS‸\n}", "= Strike"},
	{"x := option.European{Kind: option.C‸", "Call"},
	{"Bond{Face: gi‸", "= gilt"},
	{"Bond{tw‸", "= twice"},
	{"[]*Bond{{Y‸", "= Years"},
	{"map[string]Bond{\"a\": {F‸}}", "= Face"},
	{"Box[Bond]{}.Item.F‸", "= Face"},
	{"alpha := 1\nal‸\nalso := 2", "= alpha"},
	{"func f(strike float64) {\n\tstrip := 1\n\tstri‸\n\tstride := 2\n}", "strike strip string -stride"},
	{"func f(strike float64) {}\nstri‸", "-strike"},
	{"func f(b *Bond) {\n\tfor i := range 3 {\n\t\tif b.Y‸", "= Years"},
	{"func f() float64 { return lat‸ }\nlater := 1.0", "= later"},
	{"func f() {\n\tx := twice(late().F‸\n}\nfunc late() Bond { return gilt }", "= Face"},
	{"f := func(b Bond) float64 { return b.F‸", "= Face"},
	{"gilt := time.Now()\ngilt.Ye‸", "= Year YearDay"},
	{"for _, b := range []Bond{gilt} { b.F‸", "= Face"},
	{"for i := 0; i < gilt.Y‸", "= Years"},
	{"for _, r := range retu‸", "returns return"},
	{"switch v := any(1).(type) {\ncase Bond:\n\tv.F‸", "= Face"},
	{"switch {\ncase gilt.F‸", "= Face"},
	{"defer gilt.P‸", "= Price"},
	{"func f(m option.Mar‸", "= Market"},
	{"type T struct {\n\tm option.Mar‸", "= Market"},
	{"var m map[option.Ki‸", "= Kind"},
	{"type T struct{ Bond; bad Nope }\nvar t T\nt.Fa‸", "= Face"},
	{"func (b Bond) Yield() float64 { return 0 }\ngilt.Y‸", "= Years Yield"},
	{"func bad(x Nope) {}\nfunc good() Bond { return gilt }\ngood().F‸", "= Face"},
	{"b := gilt\nx := := 3\ny := twice(1\nz := 1 +* /\nb.F‸\n)) oops", "= Face"},
	{"b := gilt\nfmt.Println(1,\nc := b\nc.F‸", "= Face"},
	{"b := gilt\nb.‸\nfmt.Println(b)", "Face"},
	{"import r \"math/rand/v2\"\nr.NormF‸", "= NormFloat64"},
	{"import \"encoding/js‸", "= encoding/json"},
	{"import (\n\t\"fmt\"\n\tj \"encoding/js‸\"\n)", "= encoding/json"},
	{"fu‸", "= func"},
	{"go‸", "go goto"},
	{"mu‸", "must"},
	{"%ti‸", "= %time %timeit"},
	{"%‸", "%who %%time"},
	{"%%‸", "%%time -%who"},
	{"%time gilt.F‸", "= Face"},
	{"!ls\n%timeit -n 3 twice(gi‸", "= gilt"},
	{"?gilt.F‸", "= Face"},
	{"%load editor_t‸", "= editor_test.go"},
	{"%cd inte‸", "= internal/"},
	{"os.ReadFile(\"internal/edi‸", "= internal/editor/"},
	{"// gi‸", "="},
	{"\"gi‸\"", "="},
	{"1.‸", "="},
	{"!A\x83\n0‸", "="},
	{"nothing.‸", "="},
	{"\ufeffgilt.F‸", "= Face"},
	{"b := gilt\r\nb.F‸\r\n", "= Face"},
}

func TestComplete(t *testing.T) {
	nb := edited(t)
	for _, c := range completions {
		code, cursor := atCursor(c.code)
		completion := nb.Complete(code, cursor)
		var got []string
		for _, m := range completion.Matches {
			got = append(got, m.Text)
			if typed := code[completion.Start:completion.End]; !strings.HasPrefix(strings.ToLower(m.Text), strings.ToLower(typed)) {
				t.Errorf("%q: %s would replace %q", c.code, m.Text, typed)
			}
		}
		want, ok := strings.Fields(c.want), true
		if want[0] == "=" {
			ok, want = slices.Equal(got, want[1:]), nil
		}
		for _, text := range want {
			text, banned := strings.CutPrefix(text, "-")
			ok = ok && slices.Contains(got, text) != banned
		}
		if !ok {
			t.Errorf("%q: got %v, want %s", c.code, got, c.want)
		}
	}
}

func TestMatchesHaveKindsAndSignatures(t *testing.T) {
	nb := edited(t)
	for code, want := range map[string]engine.Match{
		"gilt":      {Text: "gilt", Kind: "variable", Signature: "Bond"},
		"gilt.Pr":   {Text: "Price", Kind: "method", Signature: "func(rate float64) float64"},
		"gilt.Fa":   {Text: "Face", Kind: "field", Signature: "float64"},
		"math.Hyp":  {Text: "Hypot", Kind: "function", Signature: "func(p float64, q float64) float64"},
		"math.Pi":   {Text: "Pi", Kind: "constant", Signature: "untyped float"},
		"Bon":       {Text: "Bond", Kind: "type", Signature: "struct"},
		"strcon":    {Text: "strconv", Kind: "package", Signature: "strconv"},
		"dele":      {Text: "delete", Kind: "function", Signature: "func(m map[K]V, key K)"},
		"fallthrou": {Text: "fallthrough", Kind: "keyword"},
		"%loa":      {Text: "%load", Kind: "magic", Signature: "FILE.go"},
	} {
		if got := nb.Complete(code, len(code)).Matches; len(got) != 1 || got[0] != want {
			t.Errorf("%s: got %v, want %v", code, got, want)
		}
	}
}

// Each case lists what the help must hold, parted by |. Nothing means that there is no help.
var inspections = []struct{ code, want string }{
	{"math.Sq‸rt(2)", "func math.Sqrt(x float64) float64|square root"},
	{"garch.Fit‸", "func garch.Fit(|Fit "},
	{"garch.Fit(‸", "func garch.Fit("},
	{"must(garch.Fit(returns, ‸", "func garch.Fit("},
	{"must(garch.Fit(returns[:2], garch.Spec{}‸))", "func garch.Fit("},
	{"garch.Fit(returns, garch.Spec{‸", "type garch.Spec struct {"},
	{"twice(math.Sqrt(2) + 1‸", "func twice(x float64) float64|twice doubles"},
	{"twice(unkno‸", "func twice("},
	{"twice(1)‸", "func twice("},
	{"strings.Split(\"a(b‸", "func strings.Split("},
	{"slices.Max[[]int](‸", "func slices.Max["},
	{"time.Now().Add‸", "func (t time.Time) Add(d time.Duration) time.Time|t+d"},
	{"var w io.Writer\nw.Write(‸", "Write(p []byte)"},
	{"time.ParseError{Lay‸out: \"\"}", "field Layout string"},
	{"option.Market{Vo‸l: 1}", "field Vol float64|\n\n"},
	{"sort.Interface‸", "type sort.Interface interface {|Len() int|number of elements"},
	{"time.Duration‸", "type time.Duration int64|func (d time.Duration) Hours() float64"},
	{"math.Pi‸", "const math.Pi = 3.141592653589793"},
	{"math‸", "package math|Package math|func math.Abs("},
	{"import \"encoding/js‸on\"", "Package json"},
	{"len(‸", "func len("},
	{"mu‸st(os.Getwd())", "func must[|fails the cell"},
	{"mu‸st(os.Chdir(\".\"))", "func must["},
	{"ctx‸", "var ctx context.Context|interrupt"},
	{"gilt‸", "var gilt Bond|the benchmark"},
	{"gilt.Price(‸", "func (b Bond) Price(rate float64) float64|discounts"},
	{"gilt.Face‸", "field Face float64|in pounds"},
	{"Bond‸", "pays its face|// Years to maturity.|func (b Bond) Price"},
	{"// half halves.\nfunc half(x int) int { return x / 2 }\nhalf(‸", "func half(x int) int|half halves."},
	{"func (b Bond) Yi‸eld() int { return 0 }", "func (b Bond) Yield() int"},
	{"func f(rate float32) { _ = ra‸te", "var rate float32"},
	{"%time‸it 1", "%timeit [-n"},
	{"%time twice(‸", "func twice("},
	{"nothing‸", ""},
	{"gilt.twice‸", ""},
	{"‸", ""},
}

func TestInspect(t *testing.T) {
	nb := edited(t)
	for _, c := range inspections {
		help, found := nb.Inspect(atCursor(c.code))
		if found != (c.want != "") {
			t.Errorf("%q: found is %v: %s", c.code, found, help.Text())
			continue
		}
		for want := range strings.SplitSeq(c.want, "|") {
			if !strings.Contains(help.Text(), want) {
				t.Errorf("%q lacks %q:\n%s", c.code, want, help.Text())
			}
		}
	}
	help, _ := nb.Inspect("twice", 0)
	if got, want := help.Data["text/markdown"], "```go\nfunc twice(x float64) float64\n```\n\ntwice doubles \\<b>x\\</b>."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQuestionMark(t *testing.T) {
	nb := edited(t)
	for code, want := range map[string]string{
		"?twice":                   "twice doubles",
		"twice?":                   "twice doubles",
		"??twice":                  "twice doubles",
		"counted().Price?":         "discounts",
		"?Bond.Years":              "Years to maturity.",
		"?mat.Dense.At":            "func (m *mat.Dense) At(",
		"?encoding/json":           "Package json",
		"?tabwriter.NewWriter":     "func tabwriter.NewWriter(",
		"%who?":                    "List the notebook's names",
		"?":                        "%timeit",
		"?twice\n?gilt":            "x</b>.\n\n\nvar gilt",
		"// New.\nfunc g() {}\n?g": "New.",
		"func h() {}\nh ?":         "func h()",
	} {
		if got := nb.must(code).page; !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", code, want, got)
		}
	}
	if got := nb.run("?math.Sqtr").traceback(); !strings.Contains(got, "did you mean math.Sqrt?") {
		t.Error(got)
	}
	if got := nb.must("func twice(x float64) float64 { return x + x }\n?twice").page; strings.Contains(got, "doubles") {
		t.Errorf("the old comment stays: %s", got)
	}
}

func ask(t *testing.T, nb *notebook, code string, cursor int) {
	t.Helper()
	if c := nb.Complete(code, cursor); c.Start < 0 || c.Start > c.End || c.End > len(code) {
		t.Fatalf("%q at %d: the range is %d to %d", code, cursor, c.Start, c.End)
	}
	if help, found := nb.Inspect(code, cursor); found == (help.Text() == "") {
		t.Fatalf("%q at %d: found is %v, with %q", code, cursor, found, help.Text())
	}
	engine.Ready(code)
}

func TestEditorChangesNothing(t *testing.T) {
	nb := edited(t)
	before := nb.must("%who").stdout
	code := "import m \"math\"\nfunc (b Bond) Price() string { return \"é\" }\nfunc (b *Bond) Extra() {}\nfunc (b Box[T]) Get() T { return b.Item }\ngilt := counted().Face\n%time x := m.Abs(gilt)\n!echo hi\n"
	for cursor := -1; cursor <= len(code)+1; cursor++ {
		ask(t, nb, code, cursor)
		ask(t, nb, code[:min(max(cursor, 0), len(code))], cursor)
	}
	if after := nb.must("%who").stdout; after != before {
		t.Errorf("the names were\n%s\nand are\n%s", before, after)
	}
	if got := nb.must("fmt.Print(gilt.Price(0), calls)").stdout; got != "100 0" {
		t.Errorf("got %s", got)
	}
	if nb.run("gilt.Extra()").err == nil || nb.run("Box[int]{}.Get()").err == nil {
		t.Error("a method stayed")
	}
}

func FuzzEditor(f *testing.F) {
	for _, c := range slices.Concat(completions, inspections) {
		code, cursor := atCursor(c.code)
		f.Add(code, cursor)
	}
	nb := edited(f)
	f.Fuzz(func(t *testing.T, code string, cursor int) { ask(t, nb, code, cursor) })
}

func TestReady(t *testing.T) {
	for want, codes := range map[engine.Readiness][]string{
		engine.Complete: {"", "x := 1", "1 + 1 // sum", "func f() {\n}", "undefined(3)", "%who", "!echo it's (", "?x", "x?", "s := `a\n%b`",
			"%time f()", "%%time\nf()\n", "x++", `s := "a\\"`, "import \"fmt\""},
		engine.Incomplete: {"func f() {", "f(1,", "x := 1 +", "x :=", "x := 1 + // more", "s := `a", "/* note", "gilt.", "import (", "if x {\n\ty()\n} else",
			"%%time", "%%time\nf()", "%time for {", "func f() {\n\tx := := 1", "func f() {\n\n", "x := []int{\n1,\n", "type T struct {\n\tA int"},
		engine.Invalid: {"x := )", "}", "1 +/ 2", `f("a`, "x := 'a", "f(]", "func f() {\n\tx := := 1\n", "a b", "import 3"},
	} {
		for _, code := range codes {
			if got, _ := engine.Ready(code); got != want {
				t.Errorf("%q is %s, want %s", code, got, want)
			}
		}
	}
	for code, levels := range map[string]int{"func f() {": 1, "func f() {\n\tif x {": 2, "must(f(T{": 1, "f(`a": 0, "for {\n\tif x {\n\t}": 1} {
		if _, indent := engine.Ready(code); len(indent) != 4*levels {
			t.Errorf("%q: the indent is %q", code, indent)
		}
	}
}

func BenchmarkComplete(b *testing.B) {
	nb := edited(b)
	code := editedNotebook + "fmt.Println(must(garch.Fit(returns, garch.Spec{}))."
	for b.Loop() {
		nb.Complete(code, len(code))
	}
}

func BenchmarkInspect(b *testing.B) {
	nb := edited(b)
	code := editedNotebook + "must(garch.Fit(returns, "
	for b.Loop() {
		nb.Inspect(code, len(code))
	}
}
