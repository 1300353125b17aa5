package terminal

import (
	"bufio"
	"context"
	"io"
	"os"

	"golang.org/x/term"
)

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// A lineReader reads lines on demand, for callers that may stop waiting. The
// line that such a caller asked for goes to the next one.
type lineReader struct {
	read     func() (string, error)
	turn     chan struct{} // held by the one caller that waits
	underWay chan line     // nil if no read is under way
}

type line struct {
	text string
	err  error
}

func newLineReader(source io.Reader) *lineReader {
	buffered := bufio.NewReader(source)
	return &lineReader{turn: make(chan struct{}, 1), read: func() (string, error) {
		text, err := buffered.ReadString('\n')
		if text != "" { // the last line need not end
			err = nil
		}
		return text, err
	}}
}

func (r *lineReader) next(ctx context.Context) (string, error) {
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if r.underWay == nil {
		result := make(chan line, 1)
		r.underWay = result
		go func() {
			text, err := r.read()
			result <- line{text, err}
		}()
	}
	select {
	case l := <-r.underWay:
		r.underWay = nil
		return l.text, l.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
