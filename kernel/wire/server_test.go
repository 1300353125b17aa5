package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/quantcell/quantcell/kernel/internal/testclient"
)

func TestMain(m *testing.M) {
	logger.SetOutput(io.Discard)
	os.Exit(m.Run())
}

func listen(t *testing.T, transport string) (*Server, testclient.Connection) {
	t.Helper()
	conn := testclient.NewConnection(t, transport)
	server, err := Listen(conn.Path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	return server, conn
}

func next(t *testing.T, server *Server, kind string) *Request {
	t.Helper()
	select {
	case request := <-server.Shell:
		if request.Type != kind {
			t.Fatalf("got a %s, want a %s", request.Type, kind)
		}
		return request
	case <-time.After(30 * time.Second):
		t.Fatalf("no %s arrived", kind)
		return nil
	}
}

func roundTrip(t *testing.T, server *Server, client *testclient.Socket) {
	t.Helper()
	id := client.Send("good_request", `{"n":1}`)
	request := next(t, server, "good_request")
	server.Reply(request, Message{Type: "good_reply", Content: request.Content})
	if reply := client.Receive(); reply.Type != "good_reply" || reply.ParentID != id || reply.Content["n"] != 1.0 {
		t.Fatalf("reply: %+v", reply)
	}
}

func wantDisconnect(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal("the connection stayed open")
	}
}

func TestChannels(t *testing.T) {
	for _, transport := range []string{"tcp", "ipc"} {
		t.Run(transport, func(t *testing.T) {
			server, conn := listen(t, transport)
			roundTrip(t, server, conn.Open(t, "shell", "a"))
			roundTrip(t, server, conn.Open(t, "shell", ""))

			iopub := conn.Open(t, "iopub", "")
			server.Publish(nil, Message{Type: "status"})
			if got := iopub.Receive(); got.Type != "status" || got.ParentID != "" {
				t.Errorf("published: %+v", got)
			}

			heart, ping := conn.Open(t, "hb", ""), [][]byte{{}, []byte("ping")}
			heart.SendFrames(ping)
			if echo, err := heart.ZMTP.RecvMsg(); err != nil || !slices.EqualFunc(echo.Frames, ping, bytes.Equal) {
				t.Errorf("heartbeat: %v, %v", echo, err)
			}
			if err := heart.ZMTP.SendCmd(zmq4.CmdPing, []byte{0, 0}); err != nil {
				t.Fatal(err)
			}
			if pong, err := heart.ZMTP.RecvCmd(); err != nil || pong.Name != zmq4.CmdPong {
				t.Errorf("answer to PING: %v, %v", pong, err)
			}
		})
	}
}

func TestOnlyRightAndNewSignaturesPass(t *testing.T) {
	server, conn := listen(t, "tcp")
	client := conn.Open(t, "shell", "a")
	once, _ := testclient.Frames("once_request", "{}")
	client.SendFrames(once)
	next(t, server, "once_request")

	const header = `{"msg_type":"bad_request"}`
	with := func(frames [][]byte, i int, frame []byte) [][]byte {
		frames = slices.Clone(frames)
		frames[i] = frame
		return frames
	}
	fresh := testclient.Sign(testclient.Key, header, "{}", "{}", "{}")
	for _, frames := range [][][]byte{
		once,
		with(once, 1, bytes.ToUpper(once[1])),
		append([][]byte{[]byte("another route")}, once...),
		testclient.Sign("another key", header, "{}", "{}", "{}"),
		with(fresh, 1, nil),
		with(fresh, 1, fresh[1][:32]),
		with(fresh, 5, []byte(`{"code":"changed"}`)),
		fresh[:5], fresh[1:], {{}},
		testclient.Sign(testclient.Key, "{", "{}", "{}", "{}"),
		testclient.Sign(testclient.Key, "null", "{}", "{}", "{}"),
		testclient.Sign(testclient.Key, `{"msg_type":7}`, "{}", "{}", "{}"),
		testclient.Sign(testclient.Key, header+strings.Repeat(" ", maxHeaderBytes), "{}", "{}", "{}"),
	} {
		client.SendFrames(frames)
		roundTrip(t, server, client) // a connection keeps its order, so the bad one would come first
	}
	other := conn.Open(t, "shell", "b")
	other.SendFrames(once)
	roundTrip(t, server, other)
}

var greeting = slices.Concat([]byte("\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL"), make([]byte, 48))

func longFrame(flags byte, size uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{flags | flagLong}, size)
}

func TestMalformedPeersAreDisconnected(t *testing.T) {
	server, conn := listen(t, "tcp")
	ready := func(properties string) []byte {
		return slices.Concat(greeting, []byte{4, byte(6 + len(properties))}, []byte("\x05READY"+properties))
	}
	dealer := ready("\x0bSocket-Type\x00\x00\x00\x06DEALER")
	for name, stream := range map[string][]byte{
		"another protocol":    bytes.Repeat([]byte("GET / HTTP/1.1\r\n"), 5),
		"huge handshake":      slices.Concat(greeting, longFrame(4, 1<<40)),
		"cut property":        ready("\x0bSocket-Type\x00"),
		"unknown socket type": ready("\x0bSocket-Type\x00\x00\x00\x03ODD"),
		"no socket type":      ready(""),
		"huge frame":          slices.Concat(dealer, longFrame(0, 1<<62)),
		"overflowing frame":   slices.Concat(dealer, []byte{flagMore, 1, 0}, longFrame(0, 1<<64-1)),
		"one byte too many":   slices.Concat(dealer, []byte{flagMore, 1, 0}, longFrame(0, maxMessageBytes)),
		"too many frames":     slices.Concat(dealer, bytes.Repeat([]byte{flagMore, 0}, maxFrames+1)),
		"empty command":       slices.Concat(dealer, []byte{4, 0}),
	} {
		t.Run(name, func(t *testing.T) {
			for _, channel := range []string{"shell", "control", "stdin", "iopub", "hb"} {
				bad := conn.Dial(t, channel)
				if _, err := bad.Write(stream); err != nil {
					t.Fatal(err)
				}
				wantDisconnect(t, bad)
			}
			roundTrip(t, server, conn.Open(t, "shell", "a"))
		})
	}
}

func TestLargeMessagePasses(t *testing.T) {
	server, conn := listen(t, "tcp")
	frames, _ := testclient.Frames("large_request", "{}")
	buffers := slices.Repeat([][]byte{make([]byte, 60<<10)}, maxFrames-len(frames))
	conn.Open(t, "shell", "a").SendFrames(append(frames, buffers...))
	next(t, server, "large_request")
}

func TestIdlePeersKeepNobodyOut(t *testing.T) {
	server, conn := listen(t, "tcp")
	early := conn.Open(t, "shell", "early")
	roundTrip(t, server, early)
	for range maxPeers + 10 {
		conn.Dial(t, "shell")
	}
	for range maxPeers + 10 {
		conn.Open(t, "shell", "")
	}
	roundTrip(t, server, conn.Open(t, "shell", "late"))
	roundTrip(t, server, early)
}

func TestStalledReaderHoldsUpNobody(t *testing.T) {
	server, conn := listen(t, "ipc")
	stalled, reader := conn.Open(t, "iopub", ""), conn.Open(t, "iopub", "")
	large := Message{Type: "stream", Content: fmt.Appendf(nil, `{"text":"%s"}`, strings.Repeat("x", 4<<20))}
	for sent := 0; sent < maxQueueBytes+(12<<20); {
		sent += server.Publish(nil, large)
		if _, err := reader.ZMTP.RecvMsg(); err != nil {
			t.Fatal(err)
		}
	}
	wantDisconnect(t, stalled.Raw)
}

func TestTopics(t *testing.T) {
	server, conn := listen(t, "tcp")
	iopub, topic := conn.Open(t, "iopub", ""), "kernel."+server.codec.session+".status"
	iopub.SendFrames([][]byte{{0}})
	iopub.SendFrames([][]byte{{}})
	iopub.SendFrames([][]byte{[]byte("\x01" + topic)})
	if got := iopub.Receive(); got.Type != "iopub_welcome" || got.Content["subscription"] != topic {
		t.Fatalf("welcome: %+v", got)
	}
	server.Publish(nil, Message{Type: "stream"})
	server.Publish(nil, Message{Type: "status"})
	if got := iopub.Receive(); got.Type != "status" {
		t.Errorf("got a %s, which was not subscribed to", got.Type)
	}
}

func TestReplyFindsAClientThatReconnects(t *testing.T) {
	server, conn := listen(t, "tcp")
	old := conn.Open(t, "shell", "a")
	id := old.Send("slow_request", "{}")
	request := next(t, server, "slow_request")

	// The old connection still looks alive.
	again := conn.Open(t, "shell", "a")
	roundTrip(t, server, again)
	server.Reply(request, Message{Type: "slow_reply"})
	if again.Receive().ParentID != id || old.Receive().ParentID != id {
		t.Error("the reply went astray")
	}
	roundTrip(t, server, old)
	roundTrip(t, server, again)

	// The client is away when the reply is sent.
	old.Raw.Close()
	again.Raw.Close()
	for request.from.socket.newest("a") != nil {
		time.Sleep(time.Millisecond)
	}
	server.Reply(request, Message{Type: "slow_reply"})
	roundTrip(t, server, conn.Open(t, "shell", "b"))
	if conn.Open(t, "shell", "a").Receive().ParentID != id {
		t.Error("the reply did not wait")
	}
}

func TestCloseFlushesAndLeavesNothing(t *testing.T) {
	before := runtime.NumGoroutine()
	server, conn := listen(t, "ipc")
	iopub := conn.Open(t, "iopub", "")
	conn.Dial(t, "shell")
	for range 20 {
		server.Publish(nil, Message{Type: "last"})
	}
	server.Close()
	for range 20 {
		iopub.Receive()
	}
	if _, err := os.Lstat(conn.Fields["ip"].(string) + "-1"); err == nil {
		t.Error("a socket's file is left")
	}
	for start := time.Now(); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			t.Fatalf("%d goroutines, from %d", runtime.NumGoroutine(), before)
		}
	}
}
