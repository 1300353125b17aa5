package engine

import (
	"context"

	"github.com/quantcell/quantcell/kernel/frontend"
)

// dispatch runs a cell.
func (e *Engine) dispatch(ctx context.Context, cell Cell, out frontend.Frontend) (Result, error) {
	return e.runGo(ctx, cell, out)
}
