// Package running lets compiled code find the cell that called it.
package running

import (
	"context"

	"github.com/quantcell/quantcell/kernel/frontend"
)

// A Cell is the cell on whose behalf a goroutine works.
type Cell interface {
	// Context is cancelled when the cell is interrupted or fails.
	Context() context.Context
	// Frontend receives the cell's output.
	Frontend() frontend.Frontend
}

// Current returns the cell of the calling goroutine, or nil outside a cell.
// The engine's run-time support sets it when the program starts.
var Current = func() Cell { return nil }
