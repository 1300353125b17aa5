// Package difftest runs generated programs through the Go compiler and through
// the engine, and compares what they print.
//
// A binary that calls Compare must first call ServeIfChild, since the engine
// runs in copies of that binary.
package difftest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/internal/difftest/generate"
)

// Options say how the engine runs the programs.
type Options struct {
	Native bool // compile every cell before it runs
	Group  int  // programs to a notebook; 0 means 1
}

// A Verdict says how the engine did on a program.
type Verdict string

// The verdicts. All but Right are failures.
const (
	Right   Verdict = "right"
	Wrong   Verdict = "wrong"   // it ran, and printed something else
	Refused Verdict = "refused" // a cell did not compile
	Crashed Verdict = "crashed" // a cell failed or hung, or the process died
)

// A Result is the comparison of one program.
type Result struct {
	Seed    uint64
	Verdict Verdict
	Detail  string   // the first line that differs, or the error
	Cells   []string // what the engine ran
}

// Programs returns the programs of count seeds in a row.
func Programs(first uint64, count int) []generate.Program {
	programs := make([]generate.Program, count)
	for i := range programs {
		programs[i] = generate.New(first + uint64(i))
	}
	return programs
}

// Compare runs a batch of programs both ways. An error means that the test
// could not be made, for instance because the compiler refused a program.
func Compare(ctx context.Context, programs []generate.Program, options Options) ([]Result, error) {
	dir, err := os.MkdirTemp("", "difftest")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	output, err := runCompiled(ctx, dir, generate.Source(programs...))
	if err != nil {
		return nil, err
	}
	return check(ctx, dir, programs, bySeed(output), options)
}

// check runs programs in the engine, and judges them by the wanted output of each seed.
func check(ctx context.Context, dir string, programs []generate.Program, want map[uint64]string, options Options) ([]Result, error) {
	groups := slices.Collect(slices.Chunk(programs, max(options.Group, 1)))
	notebooks := make([][]string, len(groups))
	for i, group := range groups {
		if rand.NewPCG(group[0].Seed, 3).Uint64()%2 == 0 {
			notebooks[i] = generate.Cells(group...)
		} else {
			notebooks[i] = []string{generate.Source(group...)}
		}
	}
	runs, err := runNotebooks(ctx, dir, notebooks, options.Native)
	if err != nil {
		return nil, err
	}
	var results []Result
	for i, group := range groups {
		got := bySeed(string(runs[i].Output))
		for _, p := range group {
			if want[p.Seed] == "" {
				return nil, fmt.Errorf("difftest: seed %d printed nothing when compiled", p.Seed)
			}
			result := Result{Seed: p.Seed, Verdict: runs[i].Verdict, Detail: runs[i].Detail, Cells: notebooks[i]}
			if result.Verdict == Right && got[p.Seed] != want[p.Seed] {
				result.Verdict, result.Detail = Wrong, firstDifference(want[p.Seed], got[p.Seed])
			}
			results = append(results, result)
		}
	}
	return results, nil
}

// bySeed splits the output of several programs at their markers.
func bySeed(output string) map[uint64]string {
	parts := map[uint64]string{}
	for part := range strings.SplitSeq(output, generate.Marker) {
		head, rest, _ := strings.Cut(part, "\n")
		if seed, err := strconv.ParseUint(head, 10, 64); err == nil {
			parts[seed] += rest
		}
	}
	return parts
}

func firstDifference(want, got string) string {
	const end = "(no more output)"
	wantLines, gotLines := append(strings.Split(want, "\n"), end), append(strings.Split(got, "\n"), end)
	i := 0
	for i < min(len(wantLines), len(gotLines))-1 && wantLines[i] == gotLines[i] {
		i++
	}
	return fmt.Sprintf("line %d of the output\n    go: %q\nengine: %q", i+1, wantLines[i], gotLines[i])
}
