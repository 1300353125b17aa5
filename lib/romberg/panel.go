package romberg

import "math"

const (
	panelRows  = 6                    // rows of each panel's tableau
	panelSteps = 1 << (panelRows - 1) // steps of its finest trapezoid rule

	epsilon = 0x1p-52
)

// probeSites are where a panel is probed, one in each half, as shares of its
// width. They are irrational, so no period fits both them and the grid.
var probeSites = [2]float64{1 / (2 * math.Phi), 1 / math.Sqrt2}

// A probe is a sample off the grid.
type probe struct{ u, y float64 }

// A panel is one piece of the range, with its own tableau.
type panel struct {
	axis     axis
	from, to float64 // on the axis
	y        [panelSteps + 1]float64
	probes   [2]probe
	depth    int // the number of halvings that made it
	stalls   int // how many of the last ones brought no gain

	value float64 // R(6,6)
	mass  float64 // ∫|f|, roughly
	err   float64 // estimated error of value
	final bool    // err is rounding error or noise, which halving cannot reduce
}

func (p *panel) step() float64 { return (p.to - p.from) / panelSteps }

func (p *panel) node(i int) float64 {
	if i == panelSteps {
		return p.to
	}
	return p.from + float64(i)*p.step()
}

// fill samples a new panel.
func (p *panel) fill(s *sampler) {
	p.sample(s, 0, 1)
	p.y[panelSteps] = s.at(p.axis, p.to)
	p.probe(s, 0)
	p.probe(s, 1)
	p.assess()
}

// sample evaluates every stride-th node from first, short of the last.
func (p *panel) sample(s *sampler, first, stride int) {
	h := p.step()
	for i := first; i < panelSteps; i += stride {
		p.y[i] = s.at(p.axis, p.from+float64(i)*h)
	}
}

func (p *panel) probe(s *sampler, half int) {
	u := p.from + probeSites[half]*(p.to-p.from)
	p.probes[half] = probe{u, s.at(p.axis, u)}
}

// splitCost is the number of calls of the integrand that both halves take.
const splitCost = panelSteps + 2

// split returns the two halves of p. If halving has left the same faint error
// in both, three times running, that error is noise in f and they are final.
// height is the mean of |f| over the whole range.
func (p *panel) split(s *sampler, height float64) (left, right panel) {
	left, right = p.half(s, 0), p.half(s, 1)
	faint := p.err <= roundingLimit/10*max(p.mass, height*(p.to-p.from))
	if faint && min(left.err, right.err) >= p.err/6 && max(left.err, right.err) <= 2*p.err {
		left.stalls, right.stalls = p.stalls+1, p.stalls+1
		if p.stalls >= 2 {
			left.final, right.final = true, true
		}
	}
	return left, right
}

// half returns the left (0) or the right (1) half of p. It inherits the samples
// and the probe in that half, so that nothing once seen is forgotten.
func (p *panel) half(s *sampler, side int) panel {
	const middle = panelSteps / 2
	child := panel{axis: p.axis, from: p.node(side * middle), to: p.node((side + 1) * middle), depth: p.depth + 1}
	for i := range middle + 1 {
		child.y[2*i] = p.y[side*middle+i]
	}
	child.sample(s, 1, 2)
	kept := 0
	if p.probes[side].u > child.node(middle) {
		kept = 1
	}
	child.probes[kept] = p.probes[side]
	child.probe(s, 1-kept)
	child.assess()
	return child
}

// assess builds the tableau and judges it three ways: by its last
// entries, by the smoothness of the samples, and by the probes.
func (p *panel) assess() {
	h, y := p.step(), &p.y
	var storage [panelRows]float64
	samples := y[0]/2 + y[panelSteps]/2
	row := extrapolate(storage[:0], samples*h*panelSteps)
	var diagonal float64 // R(5,5) in the end
	for stride := panelSteps / 2; stride > 0; stride /= 2 {
		for i := stride; i < panelSteps; i += 2 * stride {
			samples += y[i]
		}
		diagonal = row[len(row)-1]
		row = extrapolate(row, samples*h*float64(stride))
	}
	p.value = row[panelRows-1]

	size, variation := (math.Abs(y[0])-math.Abs(y[panelSteps]))/2, 0.0
	for i := 1; i <= panelSteps; i++ {
		size += math.Abs(y[i])
		variation += math.Abs(y[i] - y[i-1])
	}
	p.mass = h * size

	// The last correction is the error only once the tableau has settled.
	// Until then there may be a cusp, which is deeper than its samples show.
	change, caution := math.Abs(p.value-diagonal), 4.0
	if change <= 1e-9*p.mass {
		change, caution = math.Abs(p.value-row[panelRows-2]), 1
	}
	surprise := (p.surprise(p.probes[0]) + p.surprise(p.probes[1])) * panelSteps / 2
	p.err = caution * max(change, h*p.roughness(), h*surprise, 2*epsilon*p.mass)

	// Rounding disturbs both the samples and their positions, and the tests above magnify it.
	reach := p.axis.reach(max(math.Abs(p.from), math.Abs(p.to)))
	p.final = p.err <= 32*epsilon*(p.mass+reach*variation) || h <= 2*epsilon*reach
}

// roughness sums the absolute tenth differences of the samples. They vanish
// where f is smooth on the scale of the grid, and unlike the entries of the
// tableau they cannot cancel at a kink, a jump or the foot of a peak. The first
// and the last two count in full, since they alone see the ends.
func (p *panel) roughness() float64 {
	const order = 10
	total := 0.0
	for i := 0; i+order <= panelSteps; i++ {
		w := p.y[i : i+order+1]
		d := math.Abs((w[0] + w[10]) - 10*(w[1]+w[9]) + 45*(w[2]+w[8]) - 120*(w[3]+w[7]) + 210*(w[4]+w[6]) - 252*w[5])
		if i > 1 && i+order < panelSteps-1 {
			d /= 16
		}
		total += d
	}
	return total
}

// barycentric holds the weights of interpolation through ten equally spaced points.
var barycentric = [...]float64{1, -9, 36, -84, 126, -126, 84, -36, 9, -1}

// surprise is how far a probe lies from the polynomial through the nearest samples.
func (p *panel) surprise(q probe) float64 {
	const points = len(barycentric)
	at := (q.u - p.from) / p.step()
	if !finite(at) {
		return 0 // the panel has no width
	}
	first := max(0, min(int(at)-points/2+1, panelSteps+1-points))
	var top, bottom float64
	for i, weight := range barycentric {
		distance := at - float64(first+i)
		if distance == 0 {
			return math.Abs(p.y[first+i] - q.y)
		}
		weight /= distance
		top += weight * (p.y[first+i] - q.y)
		bottom += weight
	}
	return math.Abs(top / bottom)
}

// peak returns the place and the size of the panel's largest sample.
func (p *panel) peak() (x, size float64) {
	best := panelSteps / 2
	for i, y := range p.y {
		if math.Abs(y) > math.Abs(p.y[best]) {
			best = i
		}
	}
	x, _ = p.axis.locate(p.node(best))
	return x, math.Abs(p.y[best])
}
