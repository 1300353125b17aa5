package main

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quantcell/quantcell/internal/bench/work"
)

var testPace = pace{rounds: 5, slowRounds: 3, sample: time.Millisecond}

// scripted is an entrant that reports the given seconds in turn, and then the last for ever.
func scripted(name string, answer func(call int) []float64, seconds ...float64) entrant {
	call := -1
	return entrant{name, func(int) (work.Sample, error) {
		call++
		return work.Sample{Seconds: seconds[min(call, len(seconds)-1)], Answer: answer(call)}, nil
	}}
}

func always(answer ...float64) func(int) []float64 { return func(int) []float64 { return answer } }

func TestRaceRefusesAnswersThatDisagree(t *testing.T) {
	for name, answer := range map[string]func(int) []float64{
		"another value": always(1, 2.001),
		"NaN":           always(1, math.NaN()),
		"infinite":      always(math.Inf(1), 2),
		"too short":     always(1),
		"empty":         always(),
		"wrong later":   func(call int) []float64 { return []float64{1, 2 + float64(call/5)} },
	} {
		_, err := testPace.race(relative(1e-6), scripted("ours", always(1, 2), 0.01), scripted("peer", answer, 0.01))
		if err == nil || !strings.Contains(err.Error(), "ours and peer disagree") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRaceGivesMediansWithoutTheWarmUp(t *testing.T) {
	got, err := testPace.race(relative(1e-6),
		scripted("ours", always(1), 90, 0.9, 0.5, 0.1, 0.3, 0.2, 0.4),
		scripted("slow", always(1+1e-7), 90, 80, 4, 2, 3, 70))
	if err != nil || got[0].Seconds != 0.3 || got[1].Seconds != 3 {
		t.Errorf("got %v, %v", got, err)
	}
}

// Each row's own tolerance must notice a change of a twentieth in any value of a real answer.
func TestEveryLibraryCheckCanFail(t *testing.T) {
	functions := map[string]work.Func{
		"GARCH": work.GARCH, "GJR": work.GJR, "EGARCH": work.EGARCH, "Steps": work.Steps,
		"Bond": work.Bond, "Compound": work.Compound, "Integrate": work.Integrate,
	}
	for _, j := range libraryJobs() {
		answer, err := functions[j.function](t.Context(), j.source(1))
		if err != nil || j.agree.check(answer, answer) != nil {
			t.Fatalf("%s: %v, %v", j.name, answer, err)
		}
		for i := range answer {
			wrong := slices.Clone(answer)
			if wrong[i] += max(0.05*math.Abs(wrong[i]), 1e-3); j.agree.check(answer, wrong) == nil {
				t.Errorf("%s: %g passes for %g", j.name, wrong[i], answer[i])
			}
		}
	}
}

func TestRawYaegiAgreesWithGo(t *testing.T) {
	for _, c := range ownCodes() {
		if c.name == "roots" {
			c.input = [][]float64{{1000}}
		}
		raw, err := rawYaegi(c.function)
		if err != nil {
			t.Fatal(err)
		}
		in := input{rows: c.input}
		if _, err := (pace{rounds: 1, slowRounds: 1}).race(c.agree, inProcess("go build", c.built, in), inProcess("raw yaegi", raw, in)); err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

func TestPick(t *testing.T) {
	if rows, err := pick("/g(arch|jr)$"); err != nil || len(rows) != 2 {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
	for _, pattern := range []string{"nothing", "("} {
		if _, err := pick(pattern); err == nil {
			t.Errorf("%q is accepted", pattern)
		}
	}
}

func TestTableShowsAMiss(t *testing.T) {
	all := tables{}
	all.addPeer("Work", "peer", 0.00099996, 0.0299, 30, duration)
	if got, want := all.markdown(), "| Work | 1.00 ms | peer | 29.9 ms | 29.9× | 30× | **no** |\n"; !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s\nwant it to end in\n%s", got, want)
	}
}
