package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
)

// A ZMTP 3 stream (https://rfc.zeromq.org/spec/23/) is a greeting and then
// frames: a byte of flags, a length of 1 or 8 bytes, and the body.
const (
	greetingBytes = 64
	flagMore      = 1 // another frame of this message follows
	flagLong      = 2 // the length has 8 bytes
)

// pack lays out a message for the wire, once, however many peers receive it.
func pack(frames [][]byte) []byte {
	size := 0
	for _, frame := range frames {
		size += 9 + len(frame)
	}
	packet := make([]byte, 0, size)
	for i, frame := range frames {
		var flags byte
		if i < len(frames)-1 {
			flags = flagMore
		}
		if len(frame) > 255 {
			packet = binary.BigEndian.AppendUint64(append(packet, flags|flagLong), uint64(len(frame)))
		} else {
			packet = append(packet, flags, byte(len(frame)))
		}
		packet = append(packet, frame...)
	}
	return packet
}

var errLimit = errors.New("it is over the limit")

// A guard is the connection as zmq4 sees it. zmq4 allocates whatever length a
// frame claims, so the guard checks each frame's header before passing it on.
// And zmq4 writes without a lock (its handshake, and a PONG while reading), so
// the guard gathers those writes and queues them when zmq4 next reads.
type guard struct {
	net.Conn
	reader   *bufio.Reader
	queue    func(packet []byte) bool
	maxBytes uint64 // in one message

	written []byte
	checked uint64 // bytes that may pass before the next header
	bytes   uint64 // of the present message, so far
	frames  int
}

func newGuard(conn net.Conn, queue func([]byte) bool) *guard {
	return &guard{Conn: conn, reader: bufio.NewReader(conn), queue: queue, maxBytes: maxGreetBytes, checked: greetingBytes}
}

func (g *guard) Write(p []byte) (int, error) {
	g.written = append(g.written, p...)
	return len(p), nil
}

func (g *guard) Read(p []byte) (int, error) {
	if len(g.written) > 0 {
		g.queue(g.written)
		g.written = nil
	}
	if g.checked == 0 {
		if err := g.checkFrame(); err != nil {
			return 0, err
		}
	}
	n, err := g.reader.Read(p[:min(uint64(len(p)), g.checked)])
	g.checked -= uint64(n)
	return n, err
}

func (g *guard) checkFrame() error {
	header, err := g.reader.Peek(2)
	if err != nil {
		return err
	}
	size := uint64(header[1])
	if header[0]&flagLong != 0 {
		if header, err = g.reader.Peek(9); err != nil {
			return err
		}
		size = binary.BigEndian.Uint64(header[1:])
	}
	if size > g.maxBytes-g.bytes {
		return fmt.Errorf("%w of %d bytes", errLimit, g.maxBytes)
	}
	if g.frames == maxFrames {
		return fmt.Errorf("%w of %d frames", errLimit, maxFrames)
	}
	g.checked = uint64(len(header)) + size
	g.bytes, g.frames = g.bytes+size, g.frames+1
	if header[0]&flagMore == 0 {
		g.bytes, g.frames = 0, 0
	}
	return nil
}
