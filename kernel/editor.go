package kernel

import (
	"unicode/utf8"

	"github.com/quantcell/quantcell/kernel/engine"
)

// codeAtCursor reads a request about a place in unfinished code. The protocol
// counts code points and the engine bytes; the cursor returned is in bytes.
func (t *task) codeAtCursor() (code string, cursor int, err error) {
	var request struct {
		Code   string `json:"code"`
		Cursor *int   `json:"cursor_pos"`
	}
	if err := t.decode(&request); err != nil {
		return "", 0, err
	}
	if request.Cursor != nil {
		points := 0
		for offset := range request.Code {
			if points >= *request.Cursor {
				return request.Code, offset, nil
			}
			points++
		}
	}
	return request.Code, len(request.Code), nil
}

func (k *kernel) complete(t *task) (object, error) {
	code, cursor, err := t.codeAtCursor()
	if err != nil {
		return nil, err
	}
	completion := k.engine.Complete(code, cursor)
	if len(completion.Matches) == 0 {
		completion.Start, completion.End = cursor, cursor
	}
	start, end := utf8.RuneCountInString(code[:completion.Start]), utf8.RuneCountInString(code[:completion.End])
	matches, details := []string{}, []object{}
	for _, match := range completion.Matches {
		matches = append(matches, match.Text)
		details = append(details, object{"start": start, "end": end, "text": match.Text, "type": match.Kind, "signature": match.Signature})
	}
	return object{
		"status":       "ok",
		"matches":      matches,
		"cursor_start": start,
		"cursor_end":   end,
		"metadata":     object{"_jupyter_types_experimental": details},
	}, nil
}

func (k *kernel) inspect(t *task) (object, error) {
	code, cursor, err := t.codeAtCursor()
	if err != nil {
		return nil, err
	}
	help, found := k.engine.Inspect(code, cursor)
	reply := withStatus("ok", bundleContent(help))
	reply["found"] = found
	return reply, nil
}

func (k *kernel) isComplete(t *task) (object, error) {
	code, _, err := t.codeAtCursor()
	if err != nil {
		return nil, err
	}
	readiness, indent := k.engine.Ready(code)
	reply := object{"status": readiness}
	if readiness == engine.Incomplete {
		reply["indent"] = indent
	}
	return reply, nil
}
