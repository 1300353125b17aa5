package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/quantcell/quantcell/lib/report"
)

const (
	samplePaths    = 5  // drawn over a fan
	labelledLevels = 11 // a deeper lattice has no room for its values
	drawnLevels    = 51 // nor one deeper than this for its edges
)

// Fan draws the spread of many paths: at each x their median, the bands that
// hold the middle 50% and 90% of them, and the first five paths themselves.
// Each path has one value for each x. A nil x means 0, 1, 2 and so on.
//
//	chart.Fan(nil, [][]float64{{0, 1, 3}, {0, -1, -2}, {0, 0.5, 0}}, chart.Options{})
func Fan(x []float64, paths [][]float64, opts Options) (report.Figure, error) {
	if len(paths) == 0 {
		return report.Figure{}, errors.New("chart: there are no paths")
	}
	xLabel := "Time"
	if x == nil {
		xLabel = "Step"
	}
	x, err := abscissae(x, len(paths[0]), "the path at index 0")
	if err != nil {
		return report.Figure{}, err
	}
	for i, path := range paths {
		if len(path) != len(x) {
			return report.Figure{}, fmt.Errorf("chart: the path at index %d has %d values, and the first has %d", i, len(path), len(x))
		}
		if slices.ContainsFunc(path, isInfinite) {
			return report.Figure{}, noInfinity(fmt.Sprintf("the path at index %d", i), path)
		}
	}
	q := pathQuantiles(paths, 0.05, 0.25, 0.5, 0.75, 0.95)
	prefix := ""
	if opts.Name != "" {
		prefix = opts.Name + ": "
	}
	layers := []report.Layer{
		{Mark: report.Band, Name: prefix + "5% to 95%", X: x, Y: q[0], Upper: q[4]},
		{Mark: report.Band, Name: prefix + "25% to 75%", X: x, Y: q[1], Upper: q[3]},
	}
	for _, path := range paths[:min(len(paths), samplePaths)] {
		layers = append(layers, report.Layer{Mark: report.Faint, Name: "Sample paths", X: x, Y: slices.Clone(path)})
	}
	return opts.figure(xLabel, "Value", append(layers, report.Layer{Name: prefix + "Median", X: x, Y: q[2]})...)
}

// pathQuantiles returns, for each level, that quantile of the paths at each step.
func pathQuantiles(paths [][]float64, levels ...float64) [][]float64 {
	result := make([][]float64, len(levels))
	section := make([]float64, 0, len(paths))
	for step := range paths[0] {
		section = section[:0]
		for _, path := range paths {
			if !math.IsNaN(path[step]) {
				section = append(section, path[step])
			}
		}
		slices.Sort(section)
		for i, p := range levels {
			value := math.NaN()
			if len(section) > 0 {
				value = quantile(section, p)
			}
			result[i] = append(result[i], value)
		}
	}
	return result
}

// Lattice draws a recombining tree, in which levels[k] holds the values of the
// nodes at x[k], in order. A level of one node more than the last is binomial:
// node j leads to j and j+1. With two more it is trinomial, and with as many
// node j leads to j-1, j and j+1. A nil x means 0, 1, 2 and so on.
//
// Up to 11 levels, nodes show their values. Over 51, no edges are drawn.
//
//	chart.Lattice(nil, [][]float64{{100}, {90, 110}, {81, 99, 121}}, chart.Options{})
func Lattice(x []float64, levels [][]float64, opts Options) (report.Figure, error) {
	xLabel := "Time"
	if x == nil {
		xLabel = "Step"
	}
	x, err := abscissae(x, len(levels), "the list of levels")
	if err != nil {
		return report.Figure{}, err
	}
	edges, nodes := report.Layer{Mark: report.Faint}, report.Layer{Mark: report.Points, Name: opts.Name}
	for k, level := range levels {
		if err := cmp.Or(noInfinity(fmt.Sprintf("the level at index %d", k), level), checkLevel(levels, k)); err != nil {
			return report.Figure{}, err
		}
		for j, value := range level {
			nodes.X, nodes.Y = append(nodes.X, x[k]), append(nodes.Y, value)
			if len(levels) <= labelledLevels {
				nodes.Labels = append(nodes.Labels, nodeLabel(value))
			}
			if k == 0 || len(levels) > drawnLevels {
				continue
			}
			before := levels[k-1]
			first, last := j-(len(level)-len(before)), j
			if len(level) == len(before) {
				first, last = j-1, j+1
			}
			for _, parent := range before[max(first, 0):min(last+1, len(before))] {
				edges.X, edges.Y = append(edges.X, x[k-1], x[k], math.NaN()), append(edges.Y, parent, value, math.NaN())
			}
		}
	}
	return opts.figure(xLabel, "Value", edges, nodes)
}

func checkLevel(levels [][]float64, k int) error {
	if len(levels[k]) == 0 {
		return fmt.Errorf("chart: the level at index %d is empty", k)
	}
	if k > 0 {
		if growth := len(levels[k]) - len(levels[k-1]); growth < 0 || growth > 2 {
			return fmt.Errorf("chart: the level at index %d has %d nodes after %d; a lattice grows by 0, 1 or 2", k, len(levels[k]), len(levels[k-1]))
		}
	}
	return nil
}

// nodeLabel gives four significant digits, and all of a whole part.
func nodeLabel(v float64) string {
	if size := math.Abs(v); size >= 1000 && size < 1e9 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}
