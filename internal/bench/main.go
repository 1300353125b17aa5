// Bench runs quantcell and its Python peers in turn on the same inputs, checks
// that their answers agree, and prints medians and ratios as Markdown.
//
//	go run ./internal/bench [-quick] [-rows REGEXP] [-list]
//
// It keeps a Python environment with the current peers in the user's cache
// folder. QUANTCELL_BENCH_PYTHON names a Python to use instead.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"time"
)

func main() {
	log.SetFlags(0)
	pattern := flag.String("rows", "", "run only the rows whose names match this regular expression")
	quick := flag.Bool("quick", false, "take three short samples, and leave out the tenfold sizes")
	list := flag.Bool("list", false, "print the names of the rows")
	flag.Parse()
	rows, err := pick(*pattern)
	switch {
	case err != nil:
	case flag.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; choose rows with -rows", flag.Arg(0))
	case *list:
		for _, r := range rows {
			fmt.Println(r.name)
		}
	case *quick:
		err = run(rows, pace{rounds: 3, slowRounds: 1, sample: 30 * time.Millisecond, quick: true})
	default:
		err = run(rows, pace{rounds: 11, slowRounds: 3, sample: 150 * time.Millisecond, rest: 20 * time.Millisecond})
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

// A row measures one thing, and adds its lines to the session's tables.
type row struct {
	name    string
	measure func(*session) error
}

func pick(pattern string) ([]row, error) {
	chosen, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-rows: %w", err)
	}
	rows := slices.Concat(kernelRows(), libraryRows(), coreRows(), ownRows())
	rows = slices.DeleteFunc(rows, func(r row) bool { return !chosen.MatchString(r.name) })
	if len(rows) == 0 {
		return nil, fmt.Errorf("no row matches %q; -list prints their names", pattern)
	}
	return rows, nil
}

// run goes on past a row that fails, so that the others' figures are not lost.
func run(rows []row, p pace) (err error) {
	s, err := openSession(p)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.close()) }()
	heading, err := s.describeMachine()
	if err != nil {
		return err
	}
	start := time.Now()
	for _, r := range rows {
		log.Printf("%4.0f s  %s", time.Since(start).Seconds(), r.name)
		if failure := r.measure(s); failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", r.name, failure))
		}
	}
	_, failure := fmt.Fprint(os.Stdout, heading, s.tables.markdown())
	return errors.Join(err, failure)
}
