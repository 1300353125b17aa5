package grid

import (
	"bytes"
	"fmt"
)

// Whole is the separator of a file that has one column.
const Whole = '\n'

// split cuts text into cells. It is more lenient than encoding/csv, because
// titles and notes follow no rules: any line ending does, and a quote that does
// not enclose a whole cell is plain text. A space separates by runs of blanks.
func split(text []byte, separator byte) (*Grid, error) {
	lines := bytes.Count(text, []byte("\n"))
	b := newBuilder(len(text), lines, lines+bytes.Count(text, []byte{separator}), false)
	b.Separator = rune(separator)
	var stops [256]bool
	stops['\n'], stops['\r'], stops[separator] = true, true, true
	stops['\t'] = stops['\t'] || separator == ' '
	skipBlanks := func(i int) int {
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && separator == ' ') {
			i++
		}
		return i
	}
	line, column, innerLines := 1, 0, 0
	for i := 0; i <= len(text) && b.err == nil; {
		i = skipBlanks(i)
		content, end, ok := quoted(text, i, &stops)
		if !ok {
			for end = i; end < len(text) && !stops[text[end]]; {
				end++
			}
			content = text[i:end]
		} else if n := bytes.Count(content, []byte("\n")); n > 0 {
			if innerLines += n; separator != Whole && column > 0 && bytes.Count(content, []byte{separator}) >= n*column {
				b.Multiline = line
			}
		}
		if separator != ' ' || ok || len(content) > 0 {
			b.set(column, content, false)
		}
		column, i = column+1, end+1
		if end == len(text) || text[end] == '\n' || text[end] == '\r' {
			if end < len(text) && text[end] == '\r' {
				i = afterReturn(text, i)
			}
			b.endRow(line)
			line, column, innerLines = line+1+innerLines, 0, 0
		}
	}
	if b.err != nil {
		return nil, fmt.Errorf("near row %d: %w", line, b.err)
	}
	return b.finish()
}

// afterReturn skips the rest of CR LF, or of the CR CR LF that Python's csv
// module writes on Windows.
func afterReturn(text []byte, i int) int {
	for _, rest := range [...]string{"\n", "\r\n"} {
		if bytes.HasPrefix(text[i:], []byte(rest)) {
			return i + len(rest)
		}
	}
	return i
}

// quoted reads "a cell" or ="a cell" at i, and returns where its separator is.
func quoted(text []byte, i int, stops *[256]bool) (content []byte, end int, ok bool) {
	if i < len(text) && text[i] == '=' {
		i++
	}
	if i >= len(text) || text[i] != '"' {
		return nil, 0, false
	}
	doubled := false
	for end = i + 1; ; end += 2 {
		n := bytes.IndexByte(text[end:], '"')
		if n < 0 {
			return nil, 0, false
		}
		if end += n; end+1 == len(text) || text[end+1] != '"' {
			break
		}
		doubled = true
	}
	content = text[i+1 : end]
	for end++; end < len(text) && !stops[text[end]]; end++ {
		if text[end] != ' ' && text[end] != '\t' {
			return nil, 0, false
		}
	}
	if doubled {
		content = bytes.ReplaceAll(content, []byte(`""`), []byte(`"`))
	}
	return content, end, true
}
