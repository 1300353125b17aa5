package wire

import (
	"errors"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// A socket is one listening port and its peers. It stands in for zmq4's own
// sockets, where one bad or slow peer crashes or blocks all the others.
type socket struct {
	kind     zmq4.SocketType
	maxBytes uint64                         // in one incoming message
	receive  func(p *peer, frames [][]byte) // called by p's reading goroutine
	listener net.Listener
	running  sync.WaitGroup

	mu          sync.Mutex
	peers       []*peer // oldest first
	parked      []parkedReply
	parkedBytes int
	closed      bool
}

// A parkedReply waits for a client that lost its connection.
type parkedReply struct {
	identity string
	packet   []byte
}

func (s *socket) start(listener net.Listener) {
	s.listener = listener
	s.running.Go(func() {
		for {
			conn, err := listener.Accept()
			switch {
			case err == nil:
				s.admit(conn)
			case errors.Is(err, net.ErrClosed):
				return
			default: // out of descriptors, for one, which may pass
				time.Sleep(20 * time.Millisecond)
			}
		}
	})
}

func (s *socket) admit(conn net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed || len(s.peers) >= maxPeers && !s.evict() {
		conn.Close()
		return
	}
	p := newPeer(s, conn)
	s.peers = append(s.peers, p)
	s.running.Go(p.write)
	s.running.Go(func() {
		p.read()
		s.mu.Lock()
		defer s.mu.Unlock()
		s.peers = slices.DeleteFunc(s.peers, func(q *peer) bool { return q == p })
	})
}

// evict makes room, so that idle strangers cannot keep a client out. It drops
// the oldest peer that has not shaken hands, or else the newest that has never
// signed a message, and reports whether there was one.
func (s *socket) evict() bool {
	at := slices.IndexFunc(s.peers, func(p *peer) bool { return p.joined.IsZero() })
	for i := len(s.peers) - 1; at < 0 && i >= 0; i-- {
		if !s.peers[i].signed.Load() {
			at = i
		}
	}
	if at < 0 {
		return false
	}
	s.peers[at].drop()
	s.peers = slices.Delete(s.peers, at, at+1)
	return true
}

// join records a finished handshake and hands over the replies that waited for it.
func (s *socket) join(p *peer, identity string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p.identity, p.joined = identity, time.Now()
	s.parked = slices.DeleteFunc(s.parked, func(reply parkedReply) bool {
		sent := reply.identity == identity && p.send(reply.packet)
		if sent {
			s.parkedBytes -= len(reply.packet)
		}
		return sent
	})
}

// newest returns the latest peer to connect under an identity, or nil.
func (s *socket) newest(identity string) *peer {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.newestLocked(identity)
}

func (s *socket) newestLocked(identity string) *peer {
	if identity == "" {
		return nil
	}
	for _, p := range slices.Backward(s.peers) {
		if p.identity == identity {
			return p
		}
	}
	return nil
}

// reply sends a packet to the peer that made a request. If its identity has
// connected again since, the old connection may be dead without a sign, so the
// newest one gets the packet too.
func (s *socket) reply(to *Request, packet []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	identity := to.from.identity
	sent := to.from.send(packet)
	if p := s.newestLocked(identity); p != nil && p != to.from && (!sent || p.joined.After(to.Arrived)) {
		sent = p.send(packet) || sent
	}
	if sent || identity == "" {
		return
	}
	s.parked = append(s.parked, parkedReply{identity, packet})
	s.parkedBytes += len(packet)
	for len(s.parked) > maxParked || s.parkedBytes > maxParkedBytes {
		s.parkedBytes -= len(s.parked[0].packet)
		s.parked = slices.Delete(s.parked, 0, 1)
	}
}

func (s *socket) broadcast(topic string, packet []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.peers {
		p.publish(topic, packet)
	}
}

func (s *socket) close() {
	s.listener.Close()
	s.mu.Lock()
	s.closed = true
	for _, p := range s.peers {
		p.finish()
	}
	s.mu.Unlock()
	s.running.Wait()
}
