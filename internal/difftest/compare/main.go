// Compare runs a range of generated programs through the Go compiler and the
// engine, prints each failure and the counts, and exits with 1 if any failed.
//
//	go run ./internal/difftest/compare -first 1 -count 20000
//	go run ./internal/difftest/compare -count 500 -native -group 10
//	go run ./internal/difftest/compare -keep failures 17 4096
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quantcell/quantcell/internal/difftest"
	"github.com/quantcell/quantcell/internal/difftest/generate"
)

var (
	first  = flag.Uint64("first", 1, "the first seed")
	count  = flag.Int("count", 1000, "how many seeds to run, unless the arguments list them")
	batch  = flag.Int("batch", 100, "programs to a binary")
	group  = flag.Int("group", 1, "programs to a notebook")
	native = flag.Bool("native", false, "compile every cell before it runs")
	keep   = flag.String("keep", "", "a `folder` for the cells of the programs that fail")
	source = flag.Bool("source", false, "print the programs as one main package, and run nothing")
)

func main() {
	difftest.ServeIfChild()
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	programs, err := chosen()
	if err != nil {
		return err
	}
	if *source {
		fmt.Print(generate.Source(programs...))
		return nil
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	counts, done := map[difftest.Verdict]int{}, 0
	for part := range slices.Chunk(programs, *batch) {
		results, err := difftest.Compare(ctx, part, difftest.Options{Native: *native, Group: *group})
		if err != nil {
			return fmt.Errorf("seeds %d to %d: %w", part[0].Seed, part[len(part)-1].Seed, err)
		}
		for _, result := range results {
			counts[result.Verdict]++
			if err := report(result); err != nil {
				return err
			}
		}
		done += len(part)
		fmt.Printf("%d programs: %d right, %d wrong, %d refused, %d crashed\n",
			done, counts[difftest.Right], counts[difftest.Wrong], counts[difftest.Refused], counts[difftest.Crashed])
	}
	if failed := done - counts[difftest.Right]; failed > 0 {
		return fmt.Errorf("%d programs failed", failed)
	}
	return nil
}

// chosen returns the programs that the command line asks for.
func chosen() ([]generate.Program, error) {
	if *count < 1 || *batch < 1 || *group < 1 {
		return nil, errors.New("-count, -batch and -group must be at least 1")
	}
	if flag.NArg() == 0 {
		return difftest.Programs(*first, *count), nil
	}
	var programs []generate.Program
	for _, arg := range flag.Args() {
		seed, err := strconv.ParseUint(arg, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a seed", arg)
		}
		if !slices.ContainsFunc(programs, func(p generate.Program) bool { return p.Seed == seed }) {
			programs = append(programs, generate.New(seed))
		}
	}
	return programs, nil
}

func report(result difftest.Result) error {
	if result.Verdict == difftest.Right {
		return nil
	}
	fmt.Printf("seed %d: %s: %s\n", result.Seed, result.Verdict, result.Detail)
	if *keep == "" {
		return nil
	}
	if err := os.MkdirAll(*keep, 0o755); err != nil {
		return err
	}
	const divider = "-- cell --\n"
	text := divider + strings.Join(result.Cells, "\n"+divider) + "\n"
	return os.WriteFile(filepath.Join(*keep, fmt.Sprint(result.Seed, ".txt")), []byte(text), 0o644)
}
