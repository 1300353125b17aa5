package chisq

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

func TestAgainstSciPy(t *testing.T) {
	text, err := os.ReadFile("testdata/oracle.txt")
	if err != nil || len(text) == 0 {
		t.Fatal("no cases: ", err)
	}
	for line := range strings.Lines(string(text)) {
		var d Noncentral
		var x, cdf, pdf float64
		if _, err := fmt.Sscan(line, &d.DF, &d.Lambda, &x, &cdf, &pdf); err != nil {
			t.Fatal(err)
		}
		if got := d.CDF(x); !(math.Abs(got-cdf) < 1e-11) {
			t.Errorf("%+v: CDF(%v) = %v, want %v", d, x, got, cdf)
		}
		if got := d.LogPDF(x); !(math.Abs(got-math.Log(pdf)) < 1e-9) {
			t.Errorf("%+v: LogPDF(%v) = %v, want %v", d, x, got, math.Log(pdf))
		}
		if got, err := d.Quantile(cdf); err != nil || !(math.Abs(got/x-1) < 1e-8) {
			t.Errorf("%+v: Quantile(%v) = %v, %v; want %v", d, cdf, got, err, x)
		}
	}
}

func TestNoDegreesOfFreedomLeaveAnAtomAtZero(t *testing.T) {
	d := Noncentral{Lambda: 2}
	if got := d.CDF(0); math.Abs(got-math.Exp(-1)) > 1e-15 {
		t.Errorf("CDF(0) = %v", got)
	}
	if got, err := d.Quantile(0.3); got != 0 || err != nil {
		t.Errorf("Quantile(0.3) = %v, %v", got, err)
	}
	if got, want := d.LogPDF(1), (Noncentral{DF: 1e-9, Lambda: 2}).LogPDF(1); math.Abs(got-want) > 1e-8 {
		t.Errorf("LogPDF(1) = %v, want the limit %v", got, want)
	}
}
