package garch

import (
	"fmt"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// The bounds of an estimate. Omega's is a share of the returns' variance.
const (
	minOmega     = 1e-10
	minLambda    = 1e-6
	minNu, maxNu = 2.05, 500
	maxSkew      = 1 - 1e-7
)

// A bound is a constraint, and what a warning says of an estimate that lies on
// it. A text with %d takes the index of the lag.
type bound struct {
	newton.Constraint
	text string
	lag  int
}

// bounds lists the constraints on the parameters, those on a single one first.
func (e *estimator) bounds() []bound {
	list := make([]bound, 0, e.Len()+4)
	// add appends the constraint weight·Σθ(indices) ≥ limit, and returns it.
	add := func(text string, lag int, weight, limit float64, indices ...int) *bound {
		normal := make([]float64, e.Len())
		for _, i := range indices {
			normal[i] = weight
		}
		list = append(list, bound{newton.Constraint{Normal: normal, Bound: limit}, text, lag})
		return &list[len(list)-1]
	}
	if e.Shapes > 0 {
		add("Nu is on its upper bound of 500: the errors look normal", -1, 1, 1.0/maxNu, e.Shape())
		add("Nu is on its lower bound of 2.05: the errors may have no variance", -1, -1, -1/minNu, e.Shape())
	}
	if e.Shapes > 1 {
		add("Skew is on its lower bound of -1", -1, 1, -maxSkew, e.Shape()+1)
		add("Skew is on its upper bound of 1", -1, -1, -maxSkew, e.Shape()+1)
	}
	if e.spec.Kind == EWMA {
		add("", -1, 1, 0, e.Omega()).Equal = true
		if e.spec.Lambda != 0 {
			add("", -1, 1, e.spec.Lambda, e.Beta()).Equal = true
		} else {
			add("Lambda is on its lower bound of 0", -1, 1, minLambda, e.Beta())
			add("Lambda is on its upper bound of 1: the variance does not move", -1, 1, 0, e.Alpha())
		}
		add("", -1, 1, 1, e.Alpha(), e.Beta()).Equal = true
		return list
	}
	for j := range e.Q {
		add("Beta[%d] is on its bound of 0", j, 1, 0, e.Beta()+j)
	}
	if !e.Log {
		add("Omega is on its bound of 0", -1, 1, minOmega, e.Omega())
		for i := range e.P {
			add("Alpha[%d] is on its bound of 0", i, 1, 0, e.Alpha()+i)
		}
		for i := range e.O {
			add("Alpha[%[1]d] + Gamma[%[1]d] is on its bound of 0", i, 1, 0, e.Alpha()+i, e.Gamma()+i)
		}
	}
	text := "the persistence is on its bound of 1"
	if e.spec.Kind == GJR { // its persistence differs from this sum under a skew
		text = "Alpha + Gamma/2 + Beta is on its bound of 1"
	}
	persistence := add(text, -1, 0, -1).Normal
	for i := e.Alpha(); i < e.Shape(); i++ {
		switch {
		case i >= e.Beta(), i < e.Gamma() && !e.Log:
			persistence[i] = -1
		case !e.Log:
			persistence[i] = -0.5
		}
	}
	return list
}

func (e *estimator) constraints() []newton.Constraint {
	bounds := e.bounds()
	list := make([]newton.Constraint, len(bounds))
	for i, b := range bounds {
		list[i] = b.Constraint
	}
	return list
}

func (b bound) String() string {
	if b.lag < 0 {
		return b.text
	}
	return fmt.Sprintf(b.text, b.lag)
}
