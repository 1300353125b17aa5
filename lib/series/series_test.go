package series

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// days makes a series from pairs of a day, counted from 1 January 2020, and a value.
func days(name string, pairs ...float64) Series {
	s := Series{Name: name}
	for i := 0; i < len(pairs); i += 2 {
		s.Dates, s.Values = append(s.Dates, january(int(pairs[i]))), append(s.Values, pairs[i+1])
	}
	return s
}

func TestOperations(t *testing.T) {
	s := days("s", 5, 4, 6, 5, 31, 10, 32, 5, 92, 5) // the 5th is a Sunday
	both := ok(Align(s, days("u", 1, 0, 6, 1, 32, 2, 33, 3)))
	for want, got := range map[string]Series{
		"2020-01-06=0.25 2020-01-31=1 2020-02-01=-0.5 2020-04-01=0": ok(s.Returns()),
		"2020-01-06=1 2020-01-31=5 2020-02-01=-5 2020-04-01=0":      ok(s.Diff()),
		"2020-01-06=10 2020-01-31=20":                               ok(s.Between("2020-01-06", "2020-01")).Scale(2),
		"2020-02-01=5 2020-04-01=5":                                 ok(s.Between("2020-02", "")),
		"2020-01-01=10 2020-02-01=5 2020-04-01=5":                   ok(s.Resample(Monthly, Last)),
		"2019-12-30=4 2020-01-06=5 2020-01-27=15 2020-03-30=5":      ok(s.Resample(Weekly, Sum)),
		"2020-01-01=6 2020-04-01=5":                                 ok(s.Resample(Quarterly, Mean)),
		"2020-01-01=4":                                              ok(s.Resample(Yearly, First)),
		"2020-02-01=10 2020-04-01=10":                               ok(s.Rolling(4, Max)),
		"2020-01-06=5 2020-02-01=5":                                 both[0],
		"2020-01-06=1 2020-02-01=2":                                 both[1],
	} {
		if show(got) != want {
			t.Errorf("%s: got %s, want %s", got.Name, show(got), want)
		}
		got.Values[0], got.Dates[0] = -1, time.Time{}
	}
	if show(s) != show(days("s", 5, 4, 6, 5, 31, 10, 32, 5, 92, 5)) {
		t.Errorf("the source became %s", show(s))
	}
}

func TestLogReturnsKeepTheirDigits(t *testing.T) {
	got := ok(Series{Values: []float64{1 << 40, 1<<40 + 1, 4<<40 + 4}}.LogReturns()).Values
	if want := []float64{0x1p-40 - 0x1p-81, 2 * math.Ln2}; math.Abs(got[0]/want[0]-1) > 1e-15 || math.Abs(got[1]-want[1]) > 1e-14 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRollingAgainstGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	s := Series{Values: make([]float64, 60)}
	for i := range s.Values {
		s.Values[i] = 1e6 + r.NormFloat64()
	}
	s.Values[10] = 1e18 // a running sum would never recover
	for statistic, direct := range map[Statistic]func([]float64) float64{
		Sum: floats.Sum, Min: floats.Min, Max: floats.Max,
		First: func(x []float64) float64 { return x[0] }, Last: func(x []float64) float64 { return x[len(x)-1] },
		Mean:   func(x []float64) float64 { return stat.Mean(x, nil) },
		StdDev: func(x []float64) float64 { return stat.StdDev(x, nil) },
	} {
		for _, window := range []int{2, 7, 30, 60} {
			got := ok(s.Rolling(window, statistic))
			if got.Len() != 61-window {
				t.Fatalf("%s has %d values", got.Name, got.Len())
			}
			for i, v := range got.Values {
				if want := direct(s.Values[i : i+window]); !(math.Abs(v/want-1) < 1e-13) {
					t.Errorf("%s, index %d: got %v, want %v", got.Name, i, v, want)
				}
			}
		}
	}
}

func TestDescribe(t *testing.T) {
	// By hand: the deviations are -3, -2, -1, 6, with sums of powers 50, 180 and 1394.
	d := ok(Series{Values: []float64{10, 1, 3, 2}}.Describe())
	variance := 50.0 / 3
	got := []float64{d.Mean, d.StdDev, d.Skewness, d.ExcessKurtosis, d.Min, d.Q1, d.Median, d.Q3, d.Max}
	want := []float64{4, math.Sqrt(variance), 4.0 / 6 * 180 / math.Pow(variance, 1.5), 20.0/6*1394/(variance*variance) - 13.5, 1, 1.75, 2.5, 4.75, 10}
	if !floats.EqualApprox(got, want, 1e-13) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func failure[T any](_ T, err error) error { return err }

func TestOperationErrors(t *testing.T) {
	s, undated := days("s", 1, 1, 2, 0), Series{Values: []float64{1, math.NaN()}}
	for want, err := range map[string]error{
		"index 1 (2020-01-02) is 0": failure(s.LogReturns()),
		"not oldest first":          failure(days("s", 2, 1, 1, 1).Returns()),
		"2 dates for 1 values":      failure(Series{Dates: s.Dates, Values: []float64{1}}.Diff()),
		"has no dates":              failure(undated.Between("2020", "")),
		"runs from 2020-01-01":      failure(s.Between("2021", "")),
		`"1/2/2020" is not`:         failure(s.Between("1/2/2020", "")),
		"needs at least 3":          failure(s.Rolling(3, Mean)),
		"too few":                   failure(s.Rolling(1, StdDev)),
		"Statistic(0)":              failure(s.Resample(Daily, 0)),
		"Period(0)":                 failure(s.Resample(0, Last)),
		"no date in common":         failure(Align(s, days("u", 3, 1))),
		"repeats a date":            failure(Align(s, days("u", 1, 1, 1, 2))),
		"no series":                 failure(Align()),
		"index 1 is NaN":            failure(undated.Describe()),
		"cannot be paired":          WriteCSV(new(strings.Builder), undated, Series{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWriteKeepsTextAsText(t *testing.T) {
	var out strings.Builder
	ok(0, WriteCSV(&out, days("=SUM(A1)", 1, -1.5), days(" @x;+1", 2, 1e-7), days(`a,"b"`, 1, math.NaN())))
	if want := "Date,'=SUM(A1),\" '@x;'+1\",\"a,\"\"b\"\"\"\n2020-01-01,-1.5,,\n2020-01-02,,1e-07,\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestWriteThenRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	for _, s := range []Series{
		days("a", 1, 1.234, 2, 4.567), days("=b", 1, 0.1+0.7, 2, -1e300), days("10", 1, 2020, 2, 2021),
		{Name: "c", Values: []float64{1, 234}}, {Name: "Date of sale", Values: []float64{1.5, 2.5}},
		{Name: "d", Dates: []time.Time{january(1).Add(1500 * time.Millisecond)}, Values: []float64{math.Pi}},
	} {
		ok(0, WriteFile(path, s))
		got, err := ok(ReadFile(path, Options{})).Column(s.Name)
		if err != nil || !slices.Equal(got.Values, s.Values) || !slices.Equal(got.Dates, s.Dates) {
			t.Errorf("%s: wrote %s, read %s, %v", s.Name, show(s), show(got), err)
		}
	}
	if err := WriteFile(path, days("bad", 2, 1, 1, 1)); err == nil || !strings.HasPrefix(string(ok(os.ReadFile(path))), "Date,d\n") {
		t.Errorf("a failed write (%v) must keep the file", err)
	}
}

func TestSeriesReport(t *testing.T) {
	s := Series{Name: "x", Values: make([]float64, 100), Missing: 2}
	s.Values[99] = 7
	r := s.Report()
	if rows := r.Tables[0].Rows; len(rows) != 11 || rows[10][0] != 99 || rows[10][1] != 7.0 || len(r.Figures[0].Layers[0].Y) != 100 {
		t.Errorf("got %v", r)
	}
	if s.Dates = []time.Time{january(1)}; len(s.Report().Warnings) != 1 {
		t.Error("no warning of too few dates")
	}
}
