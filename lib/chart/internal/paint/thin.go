package paint

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Long data are reduced to what a column of the page can show.
const (
	columnWidth = 0.5 // points
	columns     = int(Width / columnWidth)
	fewPoints   = 2 * columns // up to here nothing is gained
)

func columnOf(x vg.Length) int { return min(max(int(x/columnWidth), 0), columns) }

// unbroken splits items at their gaps.
func unbroken[T any](items []T, isGap func(T) bool) [][]T {
	var runs [][]T
	start := 0
	for i := 0; i <= len(items); i++ {
		if i == len(items) || isGap(items[i]) {
			if i > start {
				runs = append(runs, items[start:i])
			}
			start = i + 1
		}
	}
	return runs
}

// thinLine returns the unbroken runs of a line in about budget points. It
// keeps every spike of a line that runs from left to right, and the outermost
// points of any other.
func thinLine(points []vg.Point, budget int) [][]vg.Point {
	if len(points) > fewPoints {
		points = thinByColumn(points)
	}
	runs := unbroken(points, isGap)
	if len(points) <= budget {
		return runs
	}
	if 2*len(runs) > budget {
		runs = thinRuns(runs, budget/2)
	}
	total := 0
	for _, run := range runs {
		total += len(run)
	}
	if total <= budget {
		return runs
	}
	for i, run := range runs {
		kept := []vg.Point{run[0]}
		for stretch := range slices.Chunk(run, 4*total/budget+1) {
			kept = appendExtremes(kept, stretch, true)
		}
		runs[i] = slices.Compact(append(kept, run[len(run)-1]))
	}
	return runs
}

// thinByColumn keeps the extremes of each stretch that stays in one column. A
// gap inside a column is too narrow to see, and is closed.
func thinByColumn(points []vg.Point) []vg.Point {
	var kept, stretch []vg.Point
	gap, broken := vg.Point{X: vg.Length(math.NaN())}, false
	flush := func(last bool) {
		kept = appendExtremes(kept, stretch, false)
		if end := stretch[len(stretch)-1]; last && kept[len(kept)-1] != end {
			kept = append(kept, end)
		}
		stretch = stretch[:0]
	}
	for _, p := range points {
		if isGap(p) {
			broken = true
			continue
		}
		if len(stretch) == 0 {
			kept = append(kept, p)
		} else if leap := columnOf(p.X) - columnOf(stretch[0].X); leap != 0 {
			// The ends matter where they border a gap or a long segment.
			apart := broken || leap > 1 || leap < -1
			if flush(apart); broken {
				kept = append(kept, gap)
			}
			if apart {
				kept = append(kept, p)
			}
		}
		stretch, broken = append(stretch, p), false
	}
	if len(stretch) > 0 {
		flush(true)
	}
	return slices.Compact(kept)
}

// appendExtremes appends the lowest and the highest point in their order, and
// if sideways also the leftmost and the rightmost.
func appendExtremes(kept, stretch []vg.Point, sideways bool) []vg.Point {
	var low, high, left, right int
	for i, p := range stretch {
		if p.Y < stretch[low].Y {
			low = i
		}
		if p.Y > stretch[high].Y {
			high = i
		}
		if p.X < stretch[left].X {
			left = i
		}
		if p.X > stretch[right].X {
			right = i
		}
	}
	order := []int{low, high, left, right}
	if !sideways {
		order = order[:2]
	}
	slices.Sort(order)
	for _, i := range slices.Compact(order) {
		kept = append(kept, stretch[i])
	}
	return kept
}

// thinRuns keeps about most runs: of each group of neighbours, those that
// reach lowest and highest.
func thinRuns(runs [][]vg.Point, most int) [][]vg.Point {
	var kept [][]vg.Point
	for group := range slices.Chunk(runs, 2*len(runs)/most+1) {
		low, high := 0, 0
		bottom, top := group[0][0].Y, group[0][0].Y
		for i, run := range group {
			for _, p := range run {
				if p.Y < bottom {
					low, bottom = i, p.Y
				}
				if p.Y > top {
					high, top = i, p.Y
				}
			}
		}
		if kept = append(kept, group[low]); high != low {
			kept = append(kept, group[high])
		}
	}
	return kept
}

// thinDots keeps one dot in each square of the finest grid that leaves at most
// budget of them, so that no outlier is lost. It returns the squares' side.
func thinDots(points []vg.Point, budget int) ([]vg.Point, vg.Length) {
	var side vg.Length
	for len(points) > budget {
		side = max(1.25*side, 1)
		across := int(Width/side) + 1
		taken := make([]bool, across*across)
		points = slices.DeleteFunc(points, func(p vg.Point) bool {
			// Stacked figures lie above Height, but each spans less than Width.
			square := &taken[int(p.Y/side)%across*across+int(p.X/side)%across]
			seen := *square
			*square = true
			return seen
		})
	}
	return points, side
}

// An upright is a bar, or a band's cross-section.
type upright struct{ x, low, high vg.Length }

func (u upright) isGap() bool { return math.IsNaN(float64(u.x + u.low + u.high)) }

// thinUprights merges those of each column into one that covers them.
func thinUprights(all []upright) []upright {
	if len(all) <= columns {
		return all
	}
	merged := make([]upright, columns+1)
	seen := make([]bool, columns+1)
	column := 0
	for _, u := range all {
		if math.IsNaN(float64(u.x)) {
			column = min(column+1, columns)
		} else {
			column = columnOf(u.x)
		}
		switch m := &merged[column]; {
		case !seen[column] || m.isGap():
			*m, seen[column] = u, true
		case !u.isGap():
			m.low, m.high = min(m.low, u.low), max(m.high, u.high)
		}
	}
	var kept []upright
	for i, u := range merged {
		if seen[i] {
			kept = append(kept, u)
		}
	}
	return kept
}
