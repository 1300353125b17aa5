package kernel

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	maxHistoryBytes = 16 << 20 // then the oldest cells are forgotten
	historySession  = 1        // nothing is saved, so this session is the only one
)

// A history holds the cells that were run with store_history, oldest first.
type history struct {
	entries []historyEntry
	bytes   int
}

type historyEntry struct {
	count         int
	input, output string
}

func (e historyEntry) size() int { return 64 + len(e.input) + len(e.output) }

func (h *history) add(count int, input, output string) {
	entry := historyEntry{count, input, output}
	h.entries, h.bytes = append(h.entries, entry), h.bytes+entry.size()
	for h.bytes > maxHistoryBytes && len(h.entries) > 1 {
		h.bytes -= h.entries[0].size()
		h.entries[0], h.entries = historyEntry{}, h.entries[1:]
	}
}

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"` // 0 is the present one
	Start   int    `json:"start"`
	Stop    int    `json:"stop"` // not included; 0 is no end
	N       *int   `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

func (k *kernel) recall(t *task) (object, error) {
	request := historyRequest{Pattern: "*"}
	if err := t.decode(&request); err != nil {
		return nil, err
	}
	entries, err := k.history.find(request)
	if err != nil {
		return nil, err
	}
	rows := [][]any{}
	for _, entry := range entries {
		var text any = entry.input
		if request.Output && entry.output == "" {
			text = []any{entry.input, nil}
		} else if request.Output {
			text = []any{entry.input, entry.output}
		}
		rows = append(rows, []any{historySession, entry.count, text})
	}
	return object{"status": "ok", "history": rows}, nil
}

func (h *history) find(request historyRequest) ([]historyEntry, error) {
	var wanted func(historyEntry) bool
	switch request.Access {
	case "tail":
		wanted = func(historyEntry) bool { return true }
	case "range":
		request.N = nil
		wanted = func(e historyEntry) bool {
			return (request.Session == 0 || request.Session == historySession) &&
				e.count >= request.Start && (request.Stop == 0 || e.count < request.Stop)
		}
	case "search":
		pattern, err := compileGlob(request.Pattern)
		if err != nil {
			return nil, err
		}
		seen := map[string]bool{}
		wanted = func(e historyEntry) bool {
			repeated := request.Unique && seen[e.input]
			seen[e.input] = true
			return !repeated && pattern.MatchString(e.input)
		}
	default:
		return nil, fmt.Errorf("hist_access_type is %q, and must be tail, range or search", request.Access)
	}
	var found []historyEntry
	for _, entry := range slices.Backward(h.entries) {
		if request.N != nil && len(found) >= *request.N {
			break
		}
		if wanted(entry) {
			found = append(found, entry)
		}
	}
	slices.Reverse(found)
	return found, nil
}

// compileGlob reads a pattern in which * is any text and ? any one character.
func compileGlob(glob string) (*regexp.Regexp, error) {
	wildcards := strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)
	return regexp.Compile(`(?s)^` + wildcards.Replace(regexp.QuoteMeta(glob)) + `$`)
}
