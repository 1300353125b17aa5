package kalman

// A gram is a covariance written as W·diag(weight)·Wᵀ, with W of any width and
// no weight negative. Sums of covariances are formed by setting their columns
// side by side, so nothing is ever subtracted from a variance.
type gram struct {
	cols            int
	w, weight, work []float64
}

// newGram returns a gram with room for a W of the given size.
func newGram(rows, cols int) gram {
	return gram{cols, make([]float64, rows*cols), make([]float64, cols), make([]float64, cols)}
}

// reset makes W a matrix of zeros of the given size.
func (g *gram) reset(rows, cols int) {
	g.cols = cols
	clear(g.w[:rows*cols])
	clear(g.weight[:cols])
}

func (g *gram) row(i int) []float64 { return g.w[i*g.cols : (i+1)*g.cols] }

// putProduct puts A·P·Aᵀ in the first p.n columns, as A·L and D.
func (g *gram) putProduct(a []float64, p factor) {
	n, w, cols := p.n, g.w, g.cols
	for j, data := 0, p.data; j < n; j++ {
		below := data[1 : n-j]
		g.weight[j], data = data[0], data[n-j:]
		for from, to := j, j; from < len(a); from, to = from+n, to+cols {
			w[to] = a[from] + dot(below, a[from+1:])
		}
	}
}

// putFactor puts p's L and D at the given row and column of a W that was reset.
func (g *gram) putFactor(row, col int, p factor) {
	n, w, cols := p.n, g.w, g.cols
	for j, data := 0, p.data; j < n; j++ {
		to := (row+j)*cols + col + j
		g.weight[col+j], w[to] = data[0], 1
		for _, l := range data[1 : n-j] {
			to += cols
			w[to] = l
		}
		data = data[n-j:]
	}
}

// negligibleVariance is the share of a variance that is rounding noise in a
// factor: the square of a few thousand units in the last place.
const negligibleVariance = 1e-24

// reduce sets dst to the factor of the first dst.n rows by Thornton's weighted
// Gram-Schmidt, and destroys W. If W ends in a lower triangle of that size, as
// putFactor leaves it, triangle is dst.n and its zeros are skipped; else it is 0.
// A row that depends on those before it, to rounding, gets a D of exactly zero.
func (g *gram) reduce(dst factor, triangle int) {
	n, w, cols := dst.n, g.w, g.cols
	for j, data := 0, dst.data; j < n; j++ {
		width := min(cols, cols-triangle+j+1)
		row, weighted := w[j*cols:][:width], g.work[:width]
		d, explained := g.weigh(row), dst.explained(j)
		if d < faintVariance*explained {
			g.reorthogonalise(dst, j, width)
			d = g.weigh(row)
		}
		column := data[:n-j]
		data = data[n-j:]
		if d < smallestVariance || d < negligibleVariance*explained {
			clear(column)
			continue
		}
		column[0] = d
		inverse := 1 / d
		for i := 1; i < len(column); i++ {
			other := w[(j+i)*cols:][:width]
			l := dot(weighted, other) * inverse
			column[i] = l
			addScaled(other, -l, row)
		}
	}
}

// weigh sets g.work to the row times the weights, and returns the row's variance.
func (g *gram) weigh(row []float64) (variance float64) {
	weight, weighted := g.weight[:len(row)], g.work[:len(row)]
	for k, v := range row {
		weighted[k] = v * weight[k]
		variance += v * weighted[k]
	}
	return variance
}

// faintVariance is the share of a variance below which what is left of a row
// has lost so many digits that it is no longer orthogonal to the rows before it.
const faintVariance = 1e-6

// reorthogonalise takes the rows before j out of row j a second time.
func (g *gram) reorthogonalise(dst factor, j, width int) {
	row := g.row(j)[:width]
	for k := range j {
		if column, earlier := dst.column(k), g.row(k)[:width]; column[0] > 0 {
			g.weigh(earlier)
			l := dot(g.work[:width], row) / column[0]
			column[j-k] += l
			addScaled(row, -l, earlier)
		}
	}
}

// smallestVariance is the smallest normal float64; the inverse of less overflows.
const smallestVariance = 0x1p-1022

// explained returns the part of variance j that lies in the columns before j.
func (f factor) explained(j int) float64 {
	sum := 0.0
	for k, start := 0, 0; k < j; k, start = k+1, start+f.n-k {
		l := f.data[start+j-k]
		sum += l * l * f.data[start]
	}
	return sum
}

// propagate sets dst to the factor of A·P·Aᵀ + noise. dst may be p.
func (g *gram) propagate(dst factor, a []float64, p, noise factor) {
	g.reset(dst.n, p.n+dst.n)
	g.putProduct(a, p)
	g.putFactor(0, p.n, noise)
	g.reduce(dst, dst.n)
}
