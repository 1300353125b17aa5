package report

// A Figure is a chart as plain data: layers drawn in order on one pair of axes.
type Figure struct {
	Title  string
	XLabel string
	YLabel string
	Dates  bool // X holds Unix seconds, and the axis shows dates
	LogY   bool // the vertical axis is logarithmic
	Layers []Layer
}

// Report returns a report of this figure alone.
func (f Figure) Report() Report { return Report{Figures: []Figure{f}} }

// A Layer is one set of marks. NaN in X or Y leaves a gap.
type Layer struct {
	Mark   Mark
	Name   string // the legend entry; none if empty
	X, Y   []float64
	Upper  []float64 // the upper edge of a Band, whose lower edge is Y
	Labels []string  // text beside each of Points; optional
}

// A Mark says how a layer is drawn.
type Mark int

// The marks.
const (
	Line   Mark = iota // a solid line through the points
	Dashed             // a dashed line, for a reference or a bound
	Faint              // a thin, pale line, for one of many paths or a lattice's edges
	Points             // a dot at each point
	Bars               // a bar from zero to Y, centred on X
	Band               // a translucent area between Y and Upper; bands nest into a fan
)
