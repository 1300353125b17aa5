package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/internal/bench/work"
	"github.com/quantcell/quantcell/lib/garch"
)

// A job is a call of the library from a cell, beside the fastest of its peers.
type job struct {
	name, title string
	function    string // of package work
	mode        mode
	source      source
	size        string  // what grows tenfold; empty for no tenfold run
	parts       float64 // the steps or prices in a call, if the time is given for one
	peers       []peer
	agree       agreement
	agreeLarge  agreement // in the tenfold run, if it differs
	exact       string    // a function of the worker that ours must match to 1e-10
	target      float64
}

func libraryJobs() []job {
	gjr := garch.Model{Kind: garch.GJR, Omega: 0.03, Alpha: []float64{0.04}, Gamma: []float64{0.08}, Beta: []float64{0.89}}
	egarch := garch.Model{Kind: garch.EGARCH, Alpha: []float64{0.15}, Gamma: []float64{-0.08}, Beta: []float64{0.97}}
	fit := func(name, title, function, size string, returns source, target float64) job {
		return job{
			name: name, title: title, function: function, mode: interpreted, source: returns, size: size,
			peers: []peer{{"arch", "peers." + name}}, agree: sameFit, target: target,
		}
	}
	compound := func(m mode, size string) job {
		return job{
			name: "compound-" + m.name, title: "Compound option to 1e-10, a price, " + m.name + " loop", function: "Compound",
			mode: m, source: compoundTerms, size: size, parts: spots,
			peers: []peer{{"QuantLib", "peers.compound"}}, agree: absolute(1e-4), exact: "peers.compound_exact", target: 10,
		}
	}
	integral := func(upper float64, size string) job {
		return job{
			name: fmt.Sprint("romberg-", upper), title: fmt.Sprintf("Romberg to 1e-12 on [0, %g], compiled exp(-x²)·sin x", upper),
			function: "Integrate", mode: compiled, source: rangeTo(upper), size: size,
			peers: []peer{{"scipy quad", "peers.quad"}}, agree: relative(1e-12), target: 1,
		}
	}
	exponential := fit("egarch", "EGARCH with t errors, 5,000 returns", "EGARCH", "5,000 returns", simulatedReturns(egarch), 15)
	exponential.agreeLarge = sameLongEGARCHFit
	return []job{
		fit("garch", "GARCH(1,1) on DEM/GBP, with standard errors", "GARCH", "1,974 returns", exchangeReturns, 30),
		fit("gjr", "GJR with t errors, 5,000 returns", "GJR", "5,000 returns", simulatedReturns(gjr), 15),
		exponential,
		{
			name: "ekf", title: "EKF with 4 states and 2 measurements, a step, compiled model", function: "Steps",
			mode: compiled, source: radarEchoes, size: "1,000 steps", parts: radarSteps,
			peers: []peer{{"filterpy", "peers.steps"}}, agree: relative(1e-9), target: 30,
		},
		{
			name: "bond", title: "Rendleman-Bartter bond, 200,000 paths of 252 steps", function: "Bond",
			mode: interpreted, source: bondTerms, size: "200,000 paths",
			peers: []peer{{"NumPy", "peers.bond_numpy"}, {"parallel Numba", "peers.bond_numba"}}, agree: sameEstimate, target: 6,
		},
		compound(compiled, "100 prices"), compound(interpreted, ""),
		integral(1, "128 steps"), integral(3, ""), integral(10, ""),
	}
}

func libraryRows() (rows []row) {
	for _, j := range libraryJobs() {
		rows = append(rows, row{"library/" + j.name, j.measure})
	}
	return append(rows, row{"memory/ekf", stepAllocations}, row{"memory/bond", bondMemory})
}

func (j job) measure(s *session) error {
	ours, theirs, err := j.race(s, 1)
	if err != nil {
		return err
	}
	name, best := j.peers[slices.Index(theirs, slices.Min(theirs))].name, slices.Min(theirs)
	for i, seconds := range theirs {
		if seconds != best {
			name += fmt.Sprintf(" (%s: %s)", j.peers[i].name, duration(seconds))
		}
	}
	parts := cmp.Or(j.parts, 1)
	s.tables.addPeer(j.title, name, ours/parts, best/parts, j.target, duration)
	if s.quick || j.size == "" {
		return nil
	}
	if j.agreeLarge != nil {
		j.agree = j.agreeLarge
	}
	large, theirs, err := j.race(s, 10)
	if err != nil {
		return fmt.Errorf("at ten times the size: %w", err)
	}
	s.tables.add(tenfoldTable, "`"+j.name+"`", j.size, duration(ours), duration(large), times(large/ours), times(slices.Min(theirs)/large))
	return nil
}

// race returns the seconds of a call, ours and each peer's.
func (j job) race(s *session, scale int) (ours float64, theirs []float64, err error) {
	in, err := s.save(j.source(scale))
	if err != nil {
		return 0, nil, err
	}
	entrants := []entrant{s.inCell(j.mode, j.function, in)}
	for _, p := range j.peers {
		entrants = append(entrants, s.inPython(p, in))
	}
	got, err := s.race(j.agree, entrants...)
	if err != nil {
		return 0, nil, err
	}
	if j.exact != "" {
		exact, err := s.inPython(peer{function: j.exact}, in).run(1)
		if err = cmp.Or(err, absolute(1e-10).check(got[0].Answer, exact.Answer)); err != nil {
			return 0, nil, fmt.Errorf("beside %s: %w", j.exact, err)
		}
	}
	for _, sample := range got[1:] {
		theirs = append(theirs, sample.Seconds)
	}
	return got[0].Seconds, theirs, nil
}

// stepAllocations takes the difference of a long and a short run, which leaves out making the filter.
func stepAllocations(s *session) error {
	var samples [2]work.Sample
	for i, scale := range []int{1, 10} {
		in, err := s.save(radarEchoes(scale))
		if err == nil {
			samples[i], err = s.inCell(compiled, "Steps", in).run(10)
		}
		if err != nil {
			return err
		}
	}
	// The rest of the kernel allocates a little meanwhile.
	each := math.Abs(samples[1].Allocations-samples[0].Allocations) / (9 * radarSteps)
	s.tables.add(limitsTable, "Allocations in an EKF step, compiled model", fmt.Sprintf("%.2f", each), "none", met(each < 0.005))
	return nil
}

// bondMemory gives each size a new kernel, and as many paths in all, so that
// the garbage collector has reached the same state in both.
func bondMemory(s *session) error {
	var peaks [2]float64
	for i, scale := range []int{1, 10} {
		in, err := s.save(bondTerms(scale))
		if err != nil {
			return err
		}
		nb, err := s.newNotebook(interpreted)
		if err != nil {
			return err
		}
		cell, err := nb.timingCell("Bond", in, 10/scale)
		if err != nil {
			return err
		}
		if peaks[i], err = ask[float64](s, "kernels.peak_memory", nb.number, cell); err != nil {
			return err
		}
	}
	s.tables.add(limitsTable, "The kernel's peak memory, pricing the bond on 200,000 and on 2,000,000 paths",
		mebibytes(peaks[0])+" and "+mebibytes(peaks[1]), "within 10%", met(peaks[1] <= 1.1*peaks[0]))
	return nil
}
