package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"

	"golang.org/x/sys/cpu"
)

// The yardsticks of these rows are fixed figures, in seconds, of bare loops on
// one core of the development machine. They are not measured in the run.
const (
	barePass       = 10e-6
	bareScalarStep = 13.5e-9
	bareAVX2Step   = 4.5e-9
	bareAVX512Step = 2.6e-9
)

func coreRows() []row {
	return []row{{"core/likelihood", likelihoodPass}, {"core/path-step", pathStep}}
}

func (t tables) addCore(title, yardstick string, ours, theirs float64) {
	t.add(coreTable, title, duration(ours), yardstick, duration(theirs), times(ours/theirs))
}

// likelihoodPass runs a Go benchmark, since no cell can call a single pass.
func likelihoodPass(s *session) error {
	cmd := exec.Command("go", "test", "-run=^$", "-bench=^BenchmarkPassWithGradient$", "-cpu=1",
		fmt.Sprint("-count=", s.rounds), fmt.Sprint("-benchtime=", s.sample), "./lib/garch/internal/likelihood")
	cmd.Dir = s.root
	out, err := cmd.CombinedOutput()
	found := regexp.MustCompile(`([\d.]+) ns/op`).FindAllSubmatch(out, -1)
	if err != nil || len(found) != s.rounds {
		return fmt.Errorf("%s: %v\n%s", cmd, err, out)
	}
	nanoseconds, err := median(s.rounds, func() (float64, error) {
		text := string(found[0][1])
		found = found[1:]
		return strconv.ParseFloat(text, 64)
	})
	if err == nil {
		s.tables.addCore("GARCH likelihood pass with gradient, 1,974 returns", "plain Go", nanoseconds/1e9, barePass)
	}
	return err
}

// pathStep times a step of an antithetic pair. That takes one normal draw, as a
// step of the yardsticks does, though it moves two paths.
func pathStep(s *session) error {
	in, err := s.save(bondTerms(1))
	if err != nil {
		return err
	}
	type way struct {
		name, godebug, yardstick string
		bare                     float64
	}
	ways := []way{{"portable Go", "cpu.avx2=off", "scalar Go", bareScalarStep}}
	if runtime.GOARCH != "amd64" {
		ways[0].godebug = ""
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		ways = append(ways, way{"AVX2", "cpu.avx512f=off", "C with AVX2", bareAVX2Step})
		if cpu.X86.HasAVX512F {
			ways = append(ways, way{"AVX-512", "", "C with AVX-512", bareAVX512Step})
		}
	}
	var entrants []entrant
	for _, w := range ways {
		entrants = append(entrants, s.inCell(mode{name: w.name, env: interpreted.env + " GOMAXPROCS=1 GODEBUG=" + w.godebug}, "Bond", in))
	}
	got, err := s.race(absolute(1e-12), entrants...)
	if err != nil {
		return err
	}
	for i, w := range ways {
		s.tables.addCore("A step of the bond's antithetic pair, "+w.name, w.yardstick, got[i].Seconds/(bondPaths/2*bondSteps), w.bare)
	}
	return nil
}
