package notebook

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/terminal"
)

// The tags of papermill and nbclient that change how a cell runs.
const (
	tagParameters = "parameters"
	tagInjected   = "injected-parameters"
	tagSkip       = "skip-execution"
	tagMayFail    = "raises-exception"
)

// Run runs the code cells in order until one fails, and replaces their outputs.
// The cells after a failure are left with none, since theirs would belong to
// another run. The screen sees the outputs too.
//
// As in papermill, parameters are set by a new cell after the one tagged
// "parameters", which replaces the cell of an earlier run's parameters.
func (nb *Notebook) Run(ctx context.Context, eng *engine.Engine, parameters []Parameter, screen *terminal.Screen) error {
	injected, err := nb.inject(parameters)
	if err != nil {
		return err
	}
	for _, c := range nb.cells {
		if c.isCode() {
			c.reset, c.fields["execution_count"] = true, nil
		}
	}
	count := 0
	for _, c := range nb.cells {
		if c == injected { // only now are the types known
			if c.source, err = assignments(eng, parameters); err != nil {
				return err
			}
			c.fields["source"] = splitLines(c.source)
		}
		if !c.isCode() || c.hasTag(tagSkip) || strings.TrimSpace(c.source) == "" {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		count++
		err := recorder{screen, nb, c}.run(ctx, eng, count)
		failure, failed := errors.AsType[*engine.Error](err)
		switch {
		case failed && c == injected && failure.Kind == engine.CompileError:
			return &ParameterError{errors.New(failure.Message)}
		case failed && c.hasTag(tagMayFail) && failure.Kind != engine.Interrupt:
		case err != nil:
			return err
		}
	}
	return nil
}

func (r recorder) run(ctx context.Context, eng *engine.Engine, count int) error {
	r.cell.fields["execution_count"] = count
	result, err := eng.Run(ctx, engine.Cell{Name: fmt.Sprintf("In[%d]", count), Code: r.cell.source}, r)
	if result.Page.Data != nil {
		r.add(bundleOutput("display_data", result.Page))
	}
	if result.Value.Data != nil {
		o := bundleOutput("execute_result", result.Value)
		o.fields["execution_count"] = count
		r.add(o)
	}
	if failure, ok := errors.AsType[*engine.Error](err); ok {
		r.add(&output{fields: object{
			"output_type": "error", "ename": failure.Kind, "evalue": failure.Message, "traceback": failure.Traceback(),
		}})
	}
	if unsaved := r.Finish(result); unsaved != nil {
		return unsaved
	}
	return err
}

// inject adds and returns the cell for parameters, still empty. There is none
// if there are no parameters.
func (nb *Notebook) inject(parameters []Parameter) (*cell, error) {
	if len(parameters) == 0 {
		return nil, nil
	}
	nb.cells = slices.DeleteFunc(nb.cells, func(c *cell) bool { return c.hasTag(tagInjected) })
	at := slices.IndexFunc(nb.cells, func(c *cell) bool { return c.isCode() && c.hasTag(tagParameters) })
	if at < 0 {
		return nil, &ParameterError{fmt.Errorf("no code cell is tagged %q", tagParameters)}
	}
	injected := &cell{fields: object{"cell_type": "code", "source": []string{}, "metadata": object{"tags": []any{tagInjected}}}}
	minor, _ := nb.document["nbformat_minor"].(json.Number)
	if n, _ := minor.Int64(); n >= 5 { // cells must have ids from 4.5 on, and must not before
		id := tagInjected
		for slices.ContainsFunc(nb.cells, func(c *cell) bool { return c.fields["id"] == id }) {
			id += "_"
		}
		injected.fields["id"] = id
	}
	nb.cells = slices.Insert(nb.cells, at+1, injected)
	return injected, nil
}
