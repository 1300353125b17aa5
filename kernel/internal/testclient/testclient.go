// Package testclient is a small Jupyter client for tests that need to send
// what no real client would. It shares no code with package wire.
package testclient

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// Key signs the messages of every test.
const Key = "a key for tests"

// timeout is only there to end a test that has hung.
const timeout = 30 * time.Second

// A Connection is a connection file, and what it says.
type Connection struct {
	Path   string
	Fields map[string]any
}

// NewConnection writes a connection file for transport "tcp" (on free loopback
// ports) or "ipc".
func NewConnection(t testing.TB, transport string) Connection {
	t.Helper()
	dir, err := os.MkdirTemp("", "qc") // t.TempDir is too long for a socket's path
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	c := Connection{filepath.Join(dir, "kernel.json"), map[string]any{
		"transport": transport, "ip": filepath.Join(dir, "ipc"), "key": Key, "signature_scheme": "hmac-sha256",
	}}
	for i, channel := range []string{"shell", "control", "stdin", "iopub", "hb"} {
		c.Fields[channel+"_port"] = i + 1
		if transport == "tcp" {
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			check(t, err)
			defer listener.Close()
			c.Fields["ip"], c.Fields[channel+"_port"] = "127.0.0.1", listener.Addr().(*net.TCPAddr).Port
		}
	}
	c.Write(t)
	return c
}

// Write saves Fields in the file.
func (c Connection) Write(t testing.TB) {
	t.Helper()
	text, err := json.Marshal(c.Fields)
	check(t, err)
	check(t, os.WriteFile(c.Path, text, 0o600))
}

// Dial connects to a channel, such as "shell", and sends nothing.
func (c Connection) Dial(t testing.TB, channel string) net.Conn {
	t.Helper()
	network, format := "tcp", "%s:%d"
	if c.Fields["transport"] == "ipc" {
		network, format = "unix", "%s-%d"
	}
	conn, err := net.Dial(network, fmt.Sprintf(format, c.Fields["ip"], c.Fields[channel+"_port"]))
	check(t, err)
	t.Cleanup(func() { conn.Close() })
	check(t, conn.SetDeadline(time.Now().Add(timeout)))
	return conn
}

// A Socket is a connection to one channel, after the handshake.
type Socket struct {
	Raw  net.Conn
	ZMTP *zmq4.Conn
	t    testing.TB
}

// Open connects to a channel. On iopub it subscribes to everything, and waits
// for the welcome.
func (c Connection) Open(t testing.TB, channel, identity string) *Socket {
	t.Helper()
	kind := zmq4.Dealer
	if channel == "iopub" {
		kind = zmq4.Sub
	}
	raw := c.Dial(t, channel)
	conn, err := zmq4.Open(raw, null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	check(t, err)
	s := &Socket{raw, conn, t}
	if channel == "iopub" {
		s.SendFrames([][]byte{{1}})
		if welcome := s.Receive(); welcome.Type != "iopub_welcome" || welcome.Content["subscription"] != "" {
			t.Fatalf("the first message on iopub is %+v", welcome)
		}
	}
	return s
}

// Sign returns the frames of a message with these header, parent header,
// metadata and content.
func Sign(key string, parts ...string) [][]byte {
	frames := [][]byte{[]byte("<IDS|MSG>"), nil}
	mac := hmac.New(sha256.New, []byte(key))
	for _, part := range parts {
		mac.Write([]byte(part))
		frames = append(frames, []byte(part))
	}
	frames[1] = hex.AppendEncode(nil, mac.Sum(nil))
	return frames
}

// Frames returns a signed message and its id. Content is JSON, or is meant not to be.
func Frames(kind, content string) (frames [][]byte, id string) {
	id = rand.Text()
	return Sign(Key, fmt.Sprintf(`{"msg_id":%q,"msg_type":%q,"session":"test","version":"5.3"}`, id, kind), "{}", "{}", content), id
}

// Send sends a signed message and returns its id.
func (s *Socket) Send(kind, content string) string {
	s.t.Helper()
	frames, id := Frames(kind, content)
	s.SendFrames(frames)
	return id
}

// SendFrames sends frames as they are.
func (s *Socket) SendFrames(frames [][]byte) {
	s.t.Helper()
	check(s.t, s.ZMTP.SendMsg(zmq4.NewMsgFrom(frames...)))
}

// A Message is what the kernel sent.
type Message struct {
	Type, ParentID    string
	Content, Metadata map[string]any
}

// Receive waits for a message and checks its signature.
func (s *Socket) Receive() Message {
	s.t.Helper()
	msg, err := s.ZMTP.RecvMsg()
	check(s.t, err)
	at := slices.IndexFunc(msg.Frames, func(frame []byte) bool { return string(frame) == "<IDS|MSG>" })
	if at < 0 || len(msg.Frames) != at+6 {
		s.t.Fatalf("not a Jupyter message: %q", msg.Frames)
	}
	var texts [4]string
	var parts [4]map[string]any
	for i, frame := range msg.Frames[at+2:] {
		texts[i] = string(frame)
		if err := json.Unmarshal(frame, &parts[i]); err != nil || parts[i] == nil {
			s.t.Fatalf("not a JSON object: %q", frame)
		}
	}
	if !hmac.Equal(Sign(Key, texts[:]...)[1], msg.Frames[at+1]) {
		s.t.Fatalf("wrong signature on %q", texts)
	}
	parent, _ := parts[1]["msg_id"].(string)
	return Message{Type: parts[0]["msg_type"].(string), ParentID: parent, Metadata: parts[2], Content: parts[3]}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
