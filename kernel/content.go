package kernel

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

// An object is a JSON object.
type object = map[string]any

// encode returns value as JSON, with U+FFFD for bytes that are not UTF-8.
func encode(value any) (json.RawMessage, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // six bytes for each < would swell every table and chart
	err := encoder.Encode(value)
	return bytes.TrimSuffix(text.Bytes(), []byte("\n")), err
}

// message is for content that always encodes: the kernel's own values, and
// bundles that came through bundleContent.
func message(kind string, content object) wire.Message {
	text, err := encode(content)
	if err != nil {
		panic(err)
	}
	return wire.Message{Type: kind, Content: text}
}

// bundleContent returns a bundle's data and metadata, never null. If JSON cannot
// hold them (a NaN, say), the plain text stands in and says so.
func bundleContent(b frontend.Bundle) object {
	data, dataErr := encode(orEmpty(b.Data))
	metadata, metadataErr := encode(orEmpty(b.Metadata))
	if err := errors.Join(dataErr, metadataErr); err != nil {
		text := fmt.Sprintf("%s\n(shown as text only: %v)", b.Text(), err)
		return object{"data": object{"text/plain": text}, "metadata": object{}}
	}
	return object{"data": data, "metadata": metadata}
}

func orEmpty(o object) object {
	if o == nil {
		return object{}
	}
	return o
}

func withStatus(status string, content object) object {
	reply := maps.Clone(content)
	reply["status"] = status
	return reply
}

func errorContent(name, value string, traceback []string) object {
	return object{"ename": name, "evalue": value, "traceback": traceback}
}

// failureContent describes an error from the engine.
func failureContent(err error) object {
	failure, ok := errors.AsType[*engine.Error](err)
	if !ok {
		failure = &engine.Error{Kind: engine.Failure, Message: err.Error()}
	}
	return errorContent(string(failure.Kind), failure.Message, styleTraceback(failure))
}

// sourceLine matches a line of the user's code in a traceback, as in "    3 | x := y".
var sourceLine = regexp.MustCompile(`^ *\d+ \| `)

// styleTraceback makes all but the source lines bold. No colour is easy to read
// on JupyterLab's background for errors in both of its themes.
func styleTraceback(failure *engine.Error) []string {
	const bold, reset = "\x1b[1m", "\x1b[0m"
	lines := failure.Traceback()
	for i, line := range lines {
		if i == 0 || !sourceLine.MatchString(line) {
			lines[i] = bold + line + reset
		}
	}
	return lines
}
