package wire

import (
	"errors"
	"log"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// logger writes to the standard error that the process started with, which is
// Jupyter's log, and not to a cell.
var logger = log.New(os.Stderr, "quantcell: ", 0)

// A peer is one connection to a socket. It has a goroutine that reads and one
// that writes, so it can hold up nobody but itself.
type peer struct {
	socket *socket
	conn   net.Conn
	signed atomic.Bool // it has shown that it holds the key

	// These are set once, under socket.mu, when the handshake ends.
	identity string
	joined   time.Time

	complained bool // used by the reading goroutine alone

	mu      sync.Mutex
	changed sync.Cond
	queue   net.Buffers
	queued  int // bytes in queue or being written
	closed  bool
	topics  map[string]bool
}

func newPeer(s *socket, conn net.Conn) *peer {
	p := &peer{socket: s, conn: conn, topics: map[string]bool{}}
	p.changed.L = &p.mu
	return p
}

// read shakes hands and passes on messages, until the connection fails.
func (p *peer) read() {
	defer p.drop()
	defer func() {
		if recover() != nil { // zmq4 panics on a malformed handshake
			p.complain(errors.New("it is not valid ZMTP"))
		}
	}()
	guard := newGuard(p.conn, p.send)
	_ = p.conn.SetReadDeadline(time.Now().Add(handshakeTimeout))
	conn, err := zmq4.Open(guard, null.Security(), p.socket.kind, nil, true, nil)
	if err != nil {
		return
	}
	_ = p.conn.SetReadDeadline(time.Time{})
	guard.maxBytes = p.socket.maxBytes
	p.socket.join(p, conn.Peer.Meta["Identity"])
	for {
		msg, err := conn.RecvMsg()
		if err != nil {
			if errors.Is(err, errLimit) {
				p.complain(errors.Unwrap(err))
			}
			return
		}
		if msg.Type == zmq4.UsrMsg {
			p.socket.receive(p, msg.Frames)
		}
	}
}

// complain logs a peer's first bad message only, so that it cannot fill the log.
func (p *peer) complain(reason error) {
	if !p.complained {
		p.complained = true
		logger.Printf("refused a message on %s: %v", p.conn.LocalAddr(), reason)
	}
}

// write sends what is queued, many packets to a system call, until the peer is
// closed and its queue is empty.
func (p *peer) write() {
	defer p.drop()
	for written := int64(0); ; {
		batch := p.nextBatch(int(written))
		if len(batch) == 0 {
			return
		}
		var err error
		if written, err = batch.WriteTo(p.conn); err != nil {
			return
		}
	}
}

func (p *peer) nextBatch(written int) net.Buffers {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queued -= written
	for len(p.queue) == 0 && !p.closed {
		p.changed.Wait()
	}
	batch := p.queue
	p.queue = nil
	return batch
}

// send queues a packet, and reports whether the peer is still there to take it.
func (p *peer) send(packet []byte) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sendLocked(packet)
}

func (p *peer) sendLocked(packet []byte) bool {
	if p.closed {
		return false
	}
	if p.queued > maxQueueBytes {
		// A gap in the middle of its messages would go unnoticed; a lost
		// connection does not, and ZeroMQ connects again by itself.
		logger.Printf("disconnected a client of %s that left %d MiB unread", p.conn.LocalAddr(), p.queued>>20)
		p.dropLocked()
		return false
	}
	p.queue = append(p.queue, packet)
	p.queued += len(packet)
	p.changed.Signal()
	return true
}

// subscribe adds a topic. The welcome comes before any message of that topic.
func (p *peer) subscribe(topic string, welcome []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.topics) < maxTopics {
		p.topics[topic] = true
		p.sendLocked(welcome)
	}
}

func (p *peer) unsubscribe(topic string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.topics, topic)
}

func (p *peer) publish(topic string, packet []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for prefix := range p.topics {
		if strings.HasPrefix(topic, prefix) {
			p.sendLocked(packet)
			return
		}
	}
}

// finish lets the queue empty for a short while, and then ends the connection.
func (p *peer) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.changed.Signal()
	_ = p.conn.SetWriteDeadline(time.Now().Add(lingerTimeout))
}

// drop ends the connection at once.
func (p *peer) drop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.dropLocked()
}

func (p *peer) dropLocked() {
	p.closed, p.queue = true, nil
	p.changed.Signal()
	p.conn.Close()
}
