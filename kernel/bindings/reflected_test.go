package bindings_test

import (
	"go/constant"
	"iter"
	"math"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/kernel/bindings"
)

type (
	Position struct {
		audit
		Ticker string `json:"ticker"`
		Opened time.Time
		Hedge  *Position
		Last   atomic.Pointer[Side]
		Lots   []float64
	}
	audit struct{ Trader string }
	Side  int
	Asset interface{ sealed() }
	Bond  struct{ coupons []float64 }
	Cash  struct{ amount float64 }
)

func (s Side) String() string       { return [...]string{"buy", "sell"}[s] }
func (p *Position) Add(...float64)  {}
func (Bond) sealed()                {}
func (b Bond) Coupons() int         { return len(b.coupons) }
func (c Cash) Amount() float64      { return c.amount }
func positions() iter.Seq[Position] { return nil }

func acme(t *testing.T) bindings.Package {
	t.Helper()
	rate := 0.05
	p, err := bindings.FromSymbols("example.com/acme/v2", map[string]reflect.Value{
		"Position":  reflect.ValueOf((*Position)(nil)),
		"Holding":   reflect.ValueOf((*Position)(nil)),
		"Asset":     reflect.ValueOf((*Asset)(nil)),
		"Gilt":      reflect.ValueOf((*Bond)(nil)),
		"Cash":      reflect.ValueOf((*Cash)(nil)),
		"Matrix":    reflect.ValueOf((*mat.Dense)(nil)),
		"Positions": reflect.ValueOf(positions),
		"Risk":      reflect.ValueOf(func(mat.Matrix, map[string][2]byte, <-chan any) (float64, error) { return 0, nil }),
		"Rate":      reflect.ValueOf(&rate).Elem(),
		"Sell":      reflect.ValueOf(Side(1)),
		"Days":      reflect.ValueOf(constant.MakeInt64(252)),
		"Missing":   reflect.ValueOf(math.NaN()),
		"Tickers":   reflect.ValueOf([]string{"A"}),
	})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestFromSymbolsDerivesTypes(t *testing.T) {
	pkgs := append(bindings.All(), acme(t))
	const imports = `import ("example.com/acme/v2"; "fmt"; "time"; "gonum.org/v1/gonum/mat")
var _, _, _ = fmt.Sprint, time.Now, mat.Sum
func _() {`
	for code, wantErr := range map[string]string{
		`var p acme.Holding; var _ time.Time = p.Opened; var _ *acme.Position = p.Hedge; p.Add(1, 2)`: "",
		`var p acme.Position; var _ string = p.Trader; var _ *acme.Side = p.Last.Load()`:              "",
		`for p := range acme.Positions() { _ = p.Ticker }`:                                            "",
		`var m *acme.Matrix = mat.NewDense(1, 1, nil); acme.Risk(m, nil, make(chan any))`:             "",
		`acme.Rate = acme.Days + acme.Missing; acme.Tickers = nil`:                                    "",
		`var _ fmt.Stringer = acme.Sell; var _ [1]int = [acme.Sell]int{}`:                             "",
		`var _ acme.Asset = acme.Gilt{}; _ = acme.Cash{} == acme.Cash{}`:                              "",
		`var _ acme.Asset = acme.Cash{}`:                                                              "does not implement",
		`_ = acme.Gilt{} == acme.Gilt{}`:                                                              "cannot be compared",
		`_ = acme.Cash{}.amount`:                                                                      "amount",
		`acme.Position{}.Add()`:                                                                       "pointer method",
		`_ = &acme.Sell`:                                                                              "cannot take address",
		`acme.Risk(1, nil, nil)`:                                                                      "mat.Matrix",
	} {
		err := check(pkgs, imports+code+"}")
		if (err != nil) != (wantErr != "") || err != nil && !strings.Contains(err.Error(), wantErr) {
			t.Errorf("%s\ngot the error %v, want %q", code, err, wantErr)
		}
	}
}

func TestFromSymbolsAddsMentionedTypes(t *testing.T) {
	symbols := acme(t).Symbols()
	if got := symbols["Side"].Type(); got != reflect.TypeFor[*Side]() {
		t.Errorf("Side is %v", got)
	}
	if !symbols["Tickers"].CanSet() {
		t.Error("a plain slice did not become a variable")
	}
}

func TestFromSymbolsRefusesBadInput(t *testing.T) {
	one := reflect.ValueOf(1)
	for _, c := range []struct {
		path, name string
		value      reflect.Value
		want       string
	}{
		{"", "X", one, "does not end in a name"},
		{"example.com/go-acme", "X", one, "does not end in a name"},
		{"math", "X", one, "built in"},
		{"acme", "x", one, `"x" is not an exported`},
		{"acme", "X", reflect.Value{}, "X has no usable value"},
		{"acme", "F", reflect.ValueOf((func())(nil)), "F has no usable value"},
	} {
		_, err := bindings.FromSymbols(c.path, map[string]reflect.Value{c.name: c.value})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q %q: got %v, want %q", c.path, c.name, err, c.want)
		}
	}
}
