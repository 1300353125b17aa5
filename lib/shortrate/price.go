package shortrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/report"
)

// A Method is a way for Price to evaluate the Feynman-Kac formula. Monte Carlo
// has its own call, SimulatePrice.
type Method int

// The methods.
const (
	Auto       Method = iota // the first of ClosedForm, Romberg and PDE that applies
	ClosedForm               // a Bond or a BondOption under Vasicek or CIR
	Romberg                  // any contract under a Deterministic rate
	PDE                      // any contract under a random rate, with Richardson extrapolation
	Binomial                 // any contract on the Lattice of a RendlemanBartter rate
)

// String returns the method's name.
func (m Method) String() string {
	return enumName("Method", int(m), "auto", "closed form", "Romberg", "PDE", "binomial lattice")
}

// Options are the settings of Price. The zero value works.
type Options struct {
	Method Method
	Tol    float64 // the error wanted of PDE or Romberg, relative for a price above 1; 0 means 1e-9
	Steps  int     // of the Binomial lattice, to the bond's maturity; 0 means 1,000, or more for an early expiry
}

const defaultTol = 1e-9

// A Valuation is a contract's price today.
type Valuation struct {
	Value    float64
	Error    float64 // an estimate of the method's absolute error; 0 for a closed form
	Method   Method  // the one that was used
	Warnings []string

	title, model string
	bondMaturity float64 // 0 unless the contract is a Bond whose price is exact enough for a yield
}

// Price returns E[ exp(-∫ r dt) · payoff ] for a contract under a model. It warns
// of a rate that looks like percent, and of an error above the tolerance.
//
//	call := shortrate.BondOption{Kind: option.Call, Strike: 0.85, Expiry: 1, Maturity: 5}
//	must(shortrate.Price(ctx, model, call, shortrate.Options{Method: shortrate.PDE}))
func Price(ctx context.Context, model Model, contract Contract, opts Options) (Valuation, error) {
	t, err := termsOf(model, contract)
	if err = cmp.Or(err, checkNonNegative("Tol", opts.Tol), checkNonNegative("Steps", float64(opts.Steps))); err != nil {
		return Valuation{}, err
	}
	opts.Tol = cmp.Or(opts.Tol, defaultTol)
	v := Valuation{Warnings: t.warnings(model), title: t.name, model: describe(model)}
	if err := v.evaluate(ctx, model, t, opts); err != nil {
		return Valuation{}, err
	}
	if !finite(v.Value) {
		return Valuation{}, fmt.Errorf("shortrate: the price is out of range (%v) for: %s; %s", v.Value, v.title, v.model)
	}
	if t.isBond || t.option != nil {
		v.Value = max(v.Value, 0)
	}
	if t.isBond && v.Error < v.Value/100 {
		v.bondMaturity = t.Maturity
	}
	if v.Method == PDE && !(v.Error <= opts.Tol*max(1, math.Abs(v.Value))) {
		v.Warnings = append(v.Warnings, fmt.Sprintf("the PDE's error is about %.1e on its finest grid, above the tolerance of %v", v.Error, opts.Tol))
	}
	if v.Method == Binomial && !(v.Error <= max(1e-9, math.Abs(v.Value)/20)) {
		v.Warnings = append(v.Warnings, fmt.Sprintf("the lattice's error is about %.1e, over 5%% of the price; take more steps, or use the PDE", v.Error))
	}
	return v, nil
}

func (v *Valuation) evaluate(ctx context.Context, model Model, t terms, opts Options) (err error) {
	allowed := func(m Method) bool {
		v.Method = m
		return opts.Method == m || opts.Method == Auto
	}
	if m, ok := model.(affine); ok && (t.isBond || t.option != nil) && allowed(ClosedForm) {
		v.Value = closedForm(m, t)
	} else if m, ok := model.(discounter); ok && allowed(Romberg) {
		v.Value, v.Error, err = priceByRomberg(ctx, m, t.Claim, opts.Tol/100)
	} else if m, ok := model.(framed); ok && allowed(PDE) {
		v.Value, v.Error, err = priceByPDE(ctx, m, t.Claim, opts.Tol)
	} else if m, ok := model.(latticed); ok && allowed(Binomial) {
		v.Value, v.Error, err = priceOnLattice(ctx, m, t.Claim, opts.Steps)
	} else {
		err = fmt.Errorf("shortrate: the method %q does not apply to this contract (%s) under the %s model; leave Method at Auto", opts.Method, t.name, model.name())
	}
	return err
}

// Report shows the price with its method and error, and a bond's yield.
func (v Valuation) Report() report.Report {
	table := report.Table{
		Title: v.title, Columns: []string{"Method", "Price", "Error"}, Digits: 10, Notes: []string{v.model},
		Rows: [][]any{{v.Method.String(), v.Value, fmt.Sprintf("%.2g", v.Error)}},
	}
	if v.bondMaturity > 0 {
		accumulated := -math.Log(v.Value)
		table.Columns = append(table.Columns, "-ln(price)", "Yield a year")
		table.Rows[0] = append(table.Rows[0], accumulated, accumulated/v.bondMaturity)
	}
	return report.Report{Warnings: v.Warnings, Tables: []report.Table{table}}
}

// BondPrice returns the price E[ exp(-∫ r dt) ] of 1 paid after maturity years:
// by closed form if the model has one, else by the PDE, or by Romberg for a
// Deterministic rate.
//
// A bare number cannot carry a warning, so BondPrice returns an error for a rate
// that looks like percent (beyond 0.5), and for a PDE error above 1e-7. Price
// gives the value with the warning.
//
//	must(shortrate.BondPrice(shortrate.RendlemanBartter{R0: 0.0472, Alpha: 0.03, Sigma: 0.25}, 1))
func BondPrice(model Model, maturity float64) (float64, error) {
	v, err := Price(context.Background(), model, Bond{Maturity: maturity}, Options{})
	if err != nil {
		return 0, err
	}
	if len(percentWarnings(model.parameters()...)) > 0 || v.Method == PDE && !(v.Error <= 1e-7*max(1, v.Value)) {
		return v.Value, errors.New("shortrate: " + strings.Join(v.Warnings, "; ") + " (shortrate.Price gives the value with this as a warning)")
	}
	return v.Value, nil
}

// An affine model prices a bond with tau years to run as A·e^(-B·r).
type affine interface {
	distributed
	bondTerms(tau float64) (logA, b float64)
	// exerciseOdds returns the chances that a call is exercised, with the bond to
	// Maturity and with the bond to Expiry as the unit of account.
	exerciseOdds(o BondOption) (bond, strike float64)
}

func affineBond(m affine, maturity float64) float64 {
	logA, b := m.bondTerms(maturity)
	return math.Exp(logA - b*startRate(m))
}

func closedForm(m affine, t terms) float64 {
	bond := affineBond(m, t.Maturity)
	if t.isBond {
		return bond
	}
	o, toExpiry := *t.option, affineBond(m, t.Expiry)
	if _, variance := m.moments(o.Expiry); variance == 0 || o.Expiry == o.Maturity || o.Strike == 0 {
		return toExpiry * o.payoff(bond/toExpiry)
	}
	bondOdds, strikeOdds := m.exerciseOdds(o)
	if o.Kind == option.Put {
		bondOdds, strikeOdds = bondOdds-1, strikeOdds-1
	}
	return bond*bondOdds - o.Strike*toExpiry*strikeOdds
}
