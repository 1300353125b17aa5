package display

import (
	"crypto/rand"
	"sync"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/render"
)

// An Output is a display that can be replaced in place, from any cell or
// goroutine. The zero value appears at its first Update.
type Output struct {
	mu     sync.Mutex
	origin screen
	ids    []string // one display for each part of the first value
}

// Live shows values as Show does, and returns the means to replace them.
//
//	out := display.Live("starting")
//	out.Update("done")
func Live(values ...any) *Output {
	out := new(Output)
	out.Update(values...)
	return out
}

// Update replaces what is shown. With no values it leaves a blank.
func (o *Output) Update(values ...any) { o.show(screenOr(nil), render.Parts(values...)) }

// Bundle is empty, so that a cell which ends with Live shows its values once.
func (o *Output) Bundle() frontend.Bundle { return frontend.Bundle{} }

// show sends parts through out, or if that is nil the way of the first ones.
func (o *Output) show(out screen, parts []frontend.Bundle) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.ids == nil {
		if o.origin = out; out == nil {
			o.origin = stdout{}
		}
		for _, part := range fitted(parts, max(len(parts), 1)) {
			id := rand.Text()
			o.ids = append(o.ids, id)
			o.origin.Display(id, part)
		}
		return
	}
	if out == nil {
		out = o.origin
	}
	for i, part := range fitted(parts, len(o.ids)) {
		out.Update(o.ids[i], part)
	}
}

// fitted returns exactly n parts, as no display can be added to a cell that
// has ended: it joins the last ones, or adds blanks.
func fitted(parts []frontend.Bundle, n int) []frontend.Bundle {
	if len(parts) > n {
		return append(parts[:n-1:n-1], render.Join(parts[n-1:]))
	}
	for len(parts) < n {
		parts = append(parts, render.Blank())
	}
	return parts
}
