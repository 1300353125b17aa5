// Package wire is the kernel's side of Jupyter's five ZeroMQ sockets: it
// listens, frames, signs and checks. It passes on only messages whose signature
// is right and new, and no peer, however slow or malformed, can make it block.
package wire

import (
	"fmt"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// ProtocolVersion is the version of the Jupyter messaging protocol spoken here.
const ProtocolVersion = "5.5"

// The limits that docs/security.md states.
const (
	maxMessageBytes = 64 << 20 // all frames of a message on shell, control or stdin
	maxGreetBytes   = 64 << 10 // a handshake, a subscription or a heartbeat
	maxHeaderBytes  = 16 << 10 // a request's header, which every answer repeats
	maxFrames       = 1024     // in one message
	maxPeers        = 128      // on one socket
	maxTopics       = 64       // that one peer subscribes to
	maxRequests     = 4096     // waiting on one channel; then its senders wait
	maxQueueBytes   = 64 << 20 // waiting for one peer; then it is disconnected
	maxParked       = 1024     // replies kept for clients that are away
	maxParkedBytes  = 16 << 20

	handshakeTimeout = 10 * time.Second
	lingerTimeout    = 500 * time.Millisecond // for the last messages, on Close
)

// A Server holds the sockets of one kernel. Its methods may be called from
// several goroutines, and none of them waits for a peer.
type Server struct {
	// Shell, Control and Stdin deliver what clients send on those channels.
	Shell, Control, Stdin <-chan *Request

	codec   *codec
	sockets []*socket
	stdin   *socket
	iopub   *socket
	done    chan struct{}
	closing sync.Once
}

// Listen opens the sockets that a Jupyter connection file describes.
func Listen(connectionFile string) (*Server, error) {
	conn, err := readConnection(connectionFile)
	if err != nil {
		return nil, fmt.Errorf("connection file %s: %w", connectionFile, err)
	}
	shell, control, stdin := make(chan *Request, maxRequests), make(chan *Request, maxRequests), make(chan *Request, maxRequests)
	s := &Server{Shell: shell, Control: control, Stdin: stdin, codec: newCodec(conn.hash(), *conn.Key), done: make(chan struct{})}
	s.stdin = &socket{kind: zmq4.Router, maxBytes: maxMessageBytes, receive: s.deliverTo(stdin)}
	s.iopub = &socket{kind: zmq4.XPub, maxBytes: maxGreetBytes, receive: s.subscribe}
	sockets := map[string]*socket{
		"shell":   {kind: zmq4.Router, maxBytes: maxMessageBytes, receive: s.deliverTo(shell)},
		"control": {kind: zmq4.Router, maxBytes: maxMessageBytes, receive: s.deliverTo(control)},
		"stdin":   s.stdin,
		"iopub":   s.iopub,
		"hb":      {kind: zmq4.Router, maxBytes: maxGreetBytes, receive: func(p *peer, frames [][]byte) { p.send(pack(frames)) }},
	}
	for _, port := range conn.ports() {
		listener, err := conn.listen(port.number)
		if err != nil {
			s.Close()
			return nil, fmt.Errorf("connection file %s: %s_port: %w", connectionFile, port.channel, err)
		}
		sockets[port.channel].start(listener)
		s.sockets = append(s.sockets, sockets[port.channel])
	}
	return s, nil
}

func (s *Server) deliverTo(queue chan<- *Request) func(*peer, [][]byte) {
	return func(p *peer, frames [][]byte) {
		request, err := s.codec.decode(frames)
		if err != nil {
			p.complain(err)
			return
		}
		p.signed.Store(true)
		request.from, request.Arrived = p, time.Now()
		select {
		case queue <- request:
		case <-s.done:
		}
	}
}

// subscribe takes an XPUB message: 1 to subscribe or 0 to cancel, then a topic.
func (s *Server) subscribe(p *peer, frames [][]byte) {
	if len(frames) != 1 || len(frames[0]) == 0 {
		return
	}
	switch topic := string(frames[0][1:]); frames[0][0] {
	case 0:
		p.unsubscribe(topic)
	case 1:
		welcome := Message{Type: "iopub_welcome", Content: fmt.Appendf(nil, `{"subscription":%s}`, quote(topic))}
		p.subscribe(topic, s.codec.encode([][]byte{[]byte(topic)}, nil, welcome))
	}
}

// Reply answers a request on the channel by which it came. If the client has
// gone, the reply waits for its identity to connect again.
func (s *Server) Reply(to *Request, m Message) {
	to.from.socket.reply(to, s.codec.encode(to.route, to, m))
}

// Ask sends m on the stdin channel to the client that made a request. It
// reports whether that client is connected there.
func (s *Server) Ask(parent *Request, m Message) bool {
	p := s.stdin.newest(parent.from.identity)
	return p != nil && p.send(s.codec.encode(parent.route, parent, m))
}

// Publish sends m to every subscriber of iopub and returns its size on the
// wire, in bytes. Parent is the request that caused it, or nil.
func (s *Server) Publish(parent *Request, m Message) int {
	topic := "kernel." + s.codec.session + "." + m.Type
	packet := s.codec.encode([][]byte{[]byte(topic)}, parent, m)
	s.iopub.broadcast(topic, packet)
	return len(packet)
}

// Close gives queued messages half a second to leave, and closes the sockets.
func (s *Server) Close() {
	s.closing.Do(func() {
		close(s.done)
		var all sync.WaitGroup
		for _, socket := range s.sockets {
			all.Go(socket.close)
		}
		all.Wait()
	})
}
