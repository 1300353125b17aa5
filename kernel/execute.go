package kernel

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

type executeRequest struct {
	Code         *string           `json:"code"`
	Silent       bool              `json:"silent"`
	StoreHistory bool              `json:"store_history"`
	Expressions  map[string]string `json:"user_expressions"`
	AllowStdin   bool              `json:"allow_stdin"`
	StopOnError  bool              `json:"stop_on_error"`
}

func (k *kernel) execute(t *task) (object, error) {
	request := executeRequest{StoreHistory: true, StopOnError: true}
	if err := t.decode(&request); err != nil {
		return nil, err
	}
	if request.Code == nil {
		return nil, errors.New("code is missing")
	}
	t.silent, t.allowStdin = request.Silent, request.AllowStdin
	cell := engine.Cell{Code: *request.Code, Name: "In[-]"}
	stored := request.StoreHistory && !request.Silent
	if stored {
		k.count++
		cell.Name = fmt.Sprintf("In[%d]", k.count)
	}
	if !t.silent {
		k.server.Publish(t.request, message("execute_input", object{"code": cell.Code, "execution_count": k.count}))
		t.Write(t.ctx, frontend.Stderr, []byte(k.crashes.takeReport()))
	}

	result, err := t.runCell(cell)
	if stored {
		k.history.add(k.count, cell.Code, result.Value.Text())
	}
	if err != nil {
		content := failureContent(err)
		t.announce("error", content)
		t.abortsQueue = request.StopOnError && !request.Silent
		content["execution_count"] = k.count
		return withStatus("error", content), nil
	}
	if result.Value.Data != nil {
		content := bundleContent(result.Value)
		content["execution_count"] = k.count
		t.announce("execute_result", content)
	}
	payload := []object{}
	if result.Page.Data != nil {
		payload = append(payload, object{"source": "page", "data": bundleContent(result.Page)["data"], "start": 0})
	}
	return object{
		"status":           "ok",
		"execution_count":  k.count,
		"payload":          payload,
		"user_expressions": k.evaluate(t, request.Expressions),
	}, nil
}

func (t *task) runCell(cell engine.Cell) (result engine.Result, err error) {
	firstLine, _, more := strings.Cut(strings.TrimSpace(cell.Code), "\n")
	what := fmt.Sprintf("%s (%.60s)", cell.Name, firstLine)
	if more || len(firstLine) > 60 {
		what = fmt.Sprintf("%s (%.60s …)", cell.Name, firstLine)
	}
	t.runCode(what, func() { result, err = t.kernel.engine.Run(t.ctx, cell, t) })
	return result, err
}

// evaluate returns the value or the error of each of a request's user_expressions.
func (k *kernel) evaluate(t *task, expressions map[string]string) object {
	values := object{}
	for _, name := range slices.Sorted(maps.Keys(expressions)) {
		quiet := &task{kernel: k, request: t.request, ctx: t.ctx, ended: t.ended, silent: true}
		result, err := quiet.runCell(engine.Cell{Code: expressions[name], Name: name})
		if err != nil {
			values[name] = withStatus("error", failureContent(err))
		} else {
			values[name] = withStatus("ok", bundleContent(result.Value))
		}
	}
	return values
}
