package kernel

import (
	"bytes"
	"crypto/rand"
	"log"
	"os"
	"sync"

	"github.com/quantcell/quantcell/kernel/frontend"
)

// A stdio leads os.Stdout and os.Stderr to the notebook, for compiled code that
// prints by itself. The descriptors 1 and 2 stay as they are, so that the Go
// runtime's last words still reach Jupyter's log.
type stdio struct {
	stdout, stderr *capture
	loggerMoved    bool
}

func captureStdio(write func(frontend.Stream, []byte)) (*stdio, error) {
	stdout, err := newCapture(&os.Stdout, func(text []byte) { write(frontend.Stdout, text) })
	if err != nil {
		return nil, err
	}
	stderr, err := newCapture(&os.Stderr, func(text []byte) { write(frontend.Stderr, text) })
	if err != nil {
		stdout.restore()
		return nil, err
	}
	s := &stdio{stdout, stderr, log.Writer() == stderr.original}
	if s.loggerMoved {
		log.SetOutput(stderr.pipe)
	}
	return s, nil
}

// drain returns once all that has been written so far is passed on.
func (s *stdio) drain() {
	if s != nil {
		s.stdout.drain()
		s.stderr.drain()
	}
}

func (s *stdio) restore() {
	if s.loggerMoved {
		log.SetOutput(s.stderr.original)
	}
	s.stdout.restore()
	s.stderr.restore()
}

// A capture has put a pipe in the place of one of the standard files.
type capture struct {
	variable       **os.File
	original, pipe *os.File
	mark           []byte // sent through the pipe to learn that all before it was read
	draining       sync.Mutex
	marked         chan struct{}
}

func newCapture(variable **os.File, write func([]byte)) (*capture, error) {
	reader, pipe, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	// No text holds the byte 0xFF, so text is never held back as a mark's start.
	c := &capture{variable: variable, original: *variable, pipe: pipe, mark: []byte("\xff" + rand.Text()), marked: make(chan struct{}, 1)}
	*variable = pipe
	go c.copy(reader, write)
	return c, nil
}

func (c *capture) copy(reader *os.File, write func([]byte)) {
	defer close(c.marked)
	defer reader.Close()
	buffer, held := make([]byte, chunkBytes), 0
	for {
		n, err := reader.Read(buffer[held:])
		if err != nil {
			return
		}
		text := buffer[:held+n]
		if before, after, found := bytes.Cut(text, c.mark); found {
			write(before)
			c.marked <- struct{}{}
			text = after
		}
		cut := bytes.LastIndexByte(text, c.mark[0])
		if cut < 0 || !bytes.HasPrefix(c.mark, text[cut:]) {
			cut = len(text)
		}
		write(text[:cut])
		held = copy(buffer, text[cut:])
	}
}

func (c *capture) drain() {
	c.draining.Lock()
	defer c.draining.Unlock()
	if _, err := c.pipe.Write(c.mark); err == nil { // a cell may have closed it
		<-c.marked
	}
}

func (c *capture) restore() {
	*c.variable = c.original
	c.pipe.Close()
}
