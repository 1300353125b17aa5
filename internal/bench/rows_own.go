package main

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/internal/bench/work"
)

// An ownCode is code that a user writes in a cell, run in six ways.
type ownCode struct {
	name, title string
	function    string // the name of built, which in lower case is that of its Python versions
	built       work.Func
	input       [][]float64
	parts       float64 // the steps in a call, if the time is given for one; else 1
	agree       agreement
}

func ownCodes() []ownCode {
	returnsAndParameters := append(exchangeReturns(1), []float64{-0.006, 0.0108, 0.153, 0.806})
	return []ownCode{
		{"roots", "Ten million turns of `s += math.Sqrt(float64(i))`", "Roots", work.Roots, [][]float64{{1e7}}, 1, relative(1e-12)},
		{"likelihood", "A GARCH likelihood, 1,974 returns", "Likelihood", work.Likelihood, returnsAndParameters, 1, relative(1e-12)},
		{"romberg", "`romberg.Table` on a cell's function, 1,025 points", "Tableau", work.Tableau, [][]float64{{3, 11}}, 1, relative(1e-12)},
		{"ekf", "`kalman.Run` on a cell's functions, a step", "Track", work.Track, radarEchoes(1), radarSteps, relative(1e-9)},
	}
}

func ownRows() (rows []row) {
	for _, c := range ownCodes() {
		rows = append(rows, row{"own/" + c.name, c.measure})
	}
	return append(rows, row{"own/hot", hotToCompiled})
}

func (c ownCode) measure(s *session) error {
	in, err := s.save(c.input)
	if err != nil {
		return err
	}
	raw, err := rawYaegi(c.function)
	if err != nil {
		return err
	}
	python := "own." + strings.ToLower(c.function)
	got, err := s.race(c.agree,
		s.inCell(interpreted, c.function, in), inProcess("raw yaegi", raw, in),
		s.inCell(compiled, c.function, in), inProcess("go build", c.built, in),
		s.inPython(peer{"CPython", python}, in), s.inPython(peer{"Numba", python + "_numba"}, in))
	if err != nil {
		return err
	}
	cells := []string{c.title}
	for _, sample := range got {
		cells = append(cells, duration(sample.Seconds/c.parts))
	}
	s.tables.add(ownTimesTable, cells...)
	slow, yaegi, fast, built, cpython, numba := got[0].Seconds, got[1].Seconds, got[2].Seconds, got[3].Seconds, got[4].Seconds, got[5].Seconds
	s.tables.add(ownRatiosTable, "`"+c.name+"`",
		judged(cpython/fast, cpython >= 10*fast), judged(fast/built, fast <= 1.5*built), judged(slow/yaegi, slow <= yaegi), times(numba/fast))
	return nil
}

// hotCell calls a new function until a call is eight times faster than the best
// of the first three, and gives the seconds since the first. The random
// constant keeps the function out of every cache of builds.
const hotCell = `func fresh(n int) float64 {
	s := %d.0
	for i := 0; i < n; i++ {
		s += math.Sqrt(float64(i))
	}
	return s
}
start, slow, first := time.Now(), time.Hour, 0.0
for call := 0; ; call++ {
	before := time.Now()
	value := fresh(20_000)
	took := time.Since(before)
	if call < 3 {
		slow, first = min(slow, took), value
	} else if value != first {
		panic("the function's value changed")
	} else if took < slow/8 {
		break
	} else if time.Since(start) > time.Minute {
		panic("the function was not compiled in a minute")
	}
}
time.Since(start).Seconds()`

// hotToCompiled runs in a kernel where nothing asks for compiling.
func hotToCompiled(s *session) error {
	// This fills Go's build cache, as installing does.
	if _, err := s.notebook(compiled); err != nil {
		return err
	}
	nb, err := s.notebook(mode{name: "by default"})
	if err != nil {
		return err
	}
	seconds, err := median(s.rounds, func() (float64, error) {
		out, err := ask[string](s, "kernels.run", nb.number, fmt.Sprintf(hotCell, rand.Int32()), true)
		if err != nil {
			return 0, err
		}
		return strconv.ParseFloat(out, 64)
	})
	if err == nil {
		s.tables.add(limitsTable, "From a hot function's first call to its first compiled call", duration(seconds), "2 s", met(seconds <= 2))
	}
	return err
}
