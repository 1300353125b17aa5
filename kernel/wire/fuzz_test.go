package wire

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"io"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/quantcell/quantcell/kernel/internal/testclient"
)

// FuzzDecode checks that a message passes only with its own signature, only
// once, and with a header that is fit to repeat in an answer.
func FuzzDecode(f *testing.F) {
	for _, header := range []string{`{"msg_type":"a"}`, `{"msg_type":"\ud800"}`, "{\"msg_type\":\"\xff\"}", `{"msg_type":[]}`, "null", "{", ""} {
		f.Add(header, `{"code":"1"}`, []byte("0f"), uint8(6))
		f.Add(header, "{", []byte{}, uint8(3))
	}
	f.Fuzz(func(t *testing.T, header, content string, signature []byte, keep uint8) {
		c := newCodec(sha256.New, testclient.Key)
		signed := testclient.Sign(testclient.Key, header, "{}", "{}", content)
		forged := slices.Clone(signed)
		forged[1] = signature
		if _, err := c.decode(forged[:min(int(keep), len(forged))]); err == nil && !bytes.Equal(signature, signed[1]) {
			t.Fatal("a forged message passed")
		}
		request, err := c.decode(signed)
		if err != nil {
			return
		}
		if !json.Valid(request.header) || request.Type == "" || string(request.Content) != content {
			t.Fatalf("decoded %+v", request)
		}
		if _, err := c.decode(signed); err == nil {
			t.Fatal("a replayed message passed")
		}
	})
}

// A recording is a connection that plays bytes back.
type recording struct {
	net.Conn
	io.Reader
}

func (r recording) Read(p []byte) (int, error)    { return r.Reader.Read(p) }
func (recording) Close() error                    { return nil }
func (recording) SetReadDeadline(time.Time) error { return nil }
func (recording) LocalAddr() net.Addr             { return &net.UnixAddr{} }

// FuzzStream checks that no stream of bytes gets a panic out of a peer, or a
// message over the limits through it.
func FuzzStream(f *testing.F) {
	const maxBytes = 1000
	ready := slices.Concat(greeting, []byte("\x04\x1c\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER"))
	frames, _ := testclient.Frames("a_request", "{}")
	for _, rest := range [][]byte{
		pack(frames), pack([][]byte{make([]byte, 600), make([]byte, 600)}), pack(make([][]byte, maxFrames+1)),
		longFrame(0, 1<<63), []byte("\x04\x07\x04PING\x00\x00"), {4, 1, 9},
	} {
		f.Add(slices.Concat(ready, rest))
		f.Add(slices.Concat(greeting, rest))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		c := newCodec(sha256.New, testclient.Key)
		s := &socket{kind: zmq4.Router, maxBytes: maxBytes, receive: func(p *peer, frames [][]byte) {
			if size := len(bytes.Join(frames, nil)); size > maxBytes || len(frames) > maxFrames {
				t.Errorf("%d bytes passed in %d frames", size, len(frames))
			}
			defer func() { // the peer would recover from it
				if fault := recover(); fault != nil {
					t.Error(fault)
				}
			}()
			_, _ = c.decode(frames)
		}}
		newPeer(s, recording{Reader: bytes.NewReader(stream)}).read()
	})
}
