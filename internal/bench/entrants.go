package main

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/traefik/yaegi/interp"
	"github.com/traefik/yaegi/stdlib"

	"github.com/quantcell/quantcell/internal/bench/work"
	"github.com/quantcell/quantcell/kernel/bindings"
)

// A mode is a way to run the kernel.
type mode struct {
	name   string
	env    string // settings, apart by spaces
	header string // goes before each cell of package work
}

var (
	interpreted = mode{name: "interpreted", env: "QUANTCELL_NATIVE=off"}
	compiled    = mode{name: "compiled", header: "%%native\n"}
)

// A notebook is a running quantcell kernel.
type notebook struct {
	s      *session
	number int
	loaded map[string]string // the variable that holds each input file
}

func (s *session) newNotebook(m mode) (*notebook, error) {
	env := map[string]string{}
	for setting := range strings.FieldsSeq(m.env) {
		name, value, _ := strings.Cut(setting, "=")
		env[name] = value
	}
	number, err := ask[int](s, "kernels.open_kernel", "quantcell", env)
	nb := &notebook{s, number, map[string]string{}}
	for _, cell := range work.Cells() {
		if err == nil {
			_, err = nb.run(m.header + cell)
		}
	}
	return nb, err
}

// notebook returns the kernel that the rows share for a mode.
func (s *session) notebook(m mode) (*notebook, error) {
	if s.notebooks[m] == nil {
		nb, err := s.newNotebook(m)
		if err != nil {
			return nil, err
		}
		s.notebooks[m] = nb
	}
	return s.notebooks[m], nil
}

// run returns a cell's output. A warning is an error, so a cell that could not
// be compiled never passes for one that was.
func (nb *notebook) run(code string) (string, error) {
	return ask[string](nb.s, "kernels.run", nb.number, code)
}

// timingCell loads the input, and returns a cell that prints a work.Sample as JSON.
func (nb *notebook) timingCell(function string, in input, calls int) (string, error) {
	if nb.loaded[in.file] == "" {
		name := fmt.Sprint("input", len(nb.loaded))
		load := fmt.Sprintf("var %s [][]float64\njson.Unmarshal(must(os.ReadFile(%q)), &%[1]s)", name, in.file)
		if _, err := nb.run(load); err != nil {
			return "", err
		}
		nb.loaded[in.file] = name
	}
	return fmt.Sprintf("fmt.Println(string(must(json.Marshal(must(Repeat(ctx, %s, %s, %d))))))", function, nb.loaded[in.file], calls), nil
}

// inCell runs a function of package work in the kernel, timed from inside the cell.
func (s *session) inCell(m mode, function string, in input) entrant {
	return entrant{"quantcell " + m.name, func(calls int) (sample work.Sample, err error) {
		nb, err := s.notebook(m)
		if err != nil {
			return sample, err
		}
		cell, err := nb.timingCell(function, in, calls)
		if err != nil {
			return sample, err
		}
		out, err := nb.run(cell)
		if err != nil {
			return sample, err
		}
		err = json.Unmarshal([]byte(out), &sample)
		return sample, err
	}}
}

// A peer is a function of the worker that makes a job from an input.
type peer struct{ name, function string }

func (s *session) inPython(p peer, in input) entrant {
	return s.inWorker(p.name, "repeat", p.function, in.file)
}

// inWorker runs a function of the worker whose last argument is the number of calls.
func (s *session) inWorker(name, function string, args ...any) entrant {
	return entrant{name, func(calls int) (work.Sample, error) {
		return ask[work.Sample](s, function, append(args, calls)...)
	}}
}

func inProcess(name string, job work.Func, in input) entrant {
	return entrant{name, func(calls int) (work.Sample, error) {
		return work.Repeat(context.Background(), job, in.rows, calls)
	}}
}

// rawYaegi returns a function of the user's own code, as yaegi runs it with no engine.
func rawYaegi(function string) (work.Func, error) {
	i := interp.New(interp.Options{})
	for _, symbols := range []interp.Exports{stdlib.Symbols, bindings.Library()} {
		if err := i.Use(symbols); err != nil {
			return nil, err
		}
	}
	if _, err := i.Eval(work.OwnSource()); err != nil {
		return nil, err
	}
	value, err := i.Eval("work." + function)
	if err != nil {
		return nil, err
	}
	return value.Interface().(work.Func), nil
}
