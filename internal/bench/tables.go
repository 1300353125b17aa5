package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A table is one of the printed tables, which come in this order.
type table int

const (
	peersTable table = iota
	tenfoldTable
	coreTable
	ownTimesTable
	ownRatiosTable
	limitsTable
)

var layouts = [...]struct{ title, columns string }{
	peersTable:     {"Beside the peers", "Work | quantcell | Peer | Its figure | Ratio | Target | Met"},
	tenfoldTable:   {"At ten times the size", "Work | Size | Time | Time at ten times | Growth | Ratio to the peer"},
	coreTable:      {"On one core", "Work | quantcell | Yardstick | Its figure (fixed, not from this run) | quantcell over it"},
	ownTimesTable:  {"A user's own code", "Work | Interpreted | Raw yaegi | Compiled | `go build` | CPython | Numba"},
	ownRatiosTable: {"A user's own code, as ratios", "Work | CPython over compiled (target: 10 or more) | Compiled over `go build` (1.5 or less) | Interpreted over raw yaegi (1 or less) | Numba over compiled"},
	limitsTable:    {"Memory and compiling", "Measure | quantcell | Target | Met"},
}

// tables holds the lines of each table.
type tables map[table][]string

func (t tables) add(to table, cells ...string) { t[to] = append(t[to], strings.Join(cells, " | ")) }

// addPeer adds a line in which less is better, and the peer's figure should be target times ours.
func (t tables) addPeer(title, peer string, ours, theirs, target float64, format func(float64) string) {
	t.add(peersTable, title, format(ours), peer, format(theirs), times(theirs/ours), fmt.Sprintf("%g×", target), met(theirs/ours >= target))
}

func (t tables) markdown() string {
	var b strings.Builder
	for which, layout := range layouts {
		if lines := t[table(which)]; len(lines) > 0 {
			rule := strings.Repeat("|---", strings.Count(layout.columns, "|")+1)
			fmt.Fprintf(&b, "\n## %s\n\n| %s |\n%s|\n| %s |\n", layout.title, layout.columns, rule, strings.Join(lines, " |\n| "))
		}
	}
	return b.String()
}

// figure gives three significant digits and no exponent.
func figure(x float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", x), 64)
	if !(rounded > 0) || math.IsInf(rounded, 0) {
		return fmt.Sprint(rounded)
	}
	return strconv.FormatFloat(rounded, 'f', max(0, 2-int(math.Floor(math.Log10(rounded)+1e-9))), 64)
}

func duration(seconds float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if seconds >= 0.9995 {
			return figure(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return figure(seconds) + " ns"
}

func mebibytes(bytes float64) string { return figure(bytes/(1<<20)) + " MiB" }

func times(ratio float64) string { return figure(ratio) + "×" }

func met(ok bool) string {
	if ok {
		return "yes"
	}
	return "**no**"
}

// judged gives a ratio, marked if it misses its target.
func judged(ratio float64, ok bool) string {
	if ok {
		return times(ratio)
	}
	return "**" + times(ratio) + ", missed**"
}
