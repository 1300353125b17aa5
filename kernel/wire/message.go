package wire

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

// A Request is a message from a client, with a signature that is right and new.
type Request struct {
	Type    string          // such as "execute_request"
	Content json.RawMessage // as sent: it may be malformed
	Sent    time.Time       // by the sender's clock; zero if the header has no readable date
	Arrived time.Time

	header []byte
	route  [][]byte // the frames before the delimiter, which an answer repeats
	from   *peer
}

// A Message is what the kernel sends.
type Message struct {
	Type              string
	Content, Metadata json.RawMessage // JSON objects; nil stands for {}
}

var (
	delimiter   = []byte("<IDS|MSG>")
	emptyObject = []byte("{}")
)

// A codec turns frames into requests, and messages into signed packets.
type codec struct {
	hash    func() hash.Hash
	key     []byte // empty turns signing off, as the protocol says
	session string
	sent    atomic.Uint64

	mu sync.Mutex
	// seen has the start of every signature accepted. None is ever forgotten,
	// or an old message could be replayed; only the key's holder can add one.
	seen map[[12]byte]struct{}
}

func newCodec(hash func() hash.Hash, key string) *codec {
	return &codec{hash: hash, key: []byte(key), session: rand.Text(), seen: map[[12]byte]struct{}{}}
}

// digest is the HMAC of header, parent header, metadata and content.
func (c *codec) digest(parts [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(c.hash, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return mac.Sum(nil)
}

// decode reads: route..., delimiter, signature, header, parent header,
// metadata, content, buffers... It parses nothing until the signature is checked.
func (c *codec) decode(frames [][]byte) (*Request, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return bytes.Equal(frame, delimiter) })
	if at < 0 || len(frames) < at+6 {
		return nil, errors.New("it lacks the frames of a Jupyter message")
	}
	parts := frames[at+2 : at+6]
	if err := c.verify(frames[at+1], parts); err != nil {
		return nil, err
	}
	if len(parts[0]) > maxHeaderBytes {
		return nil, fmt.Errorf("its header is over %d bytes", maxHeaderBytes)
	}
	var header struct {
		Type string          `json:"msg_type"`
		Date json.RawMessage `json:"date"`
	}
	if !utf8.Valid(parts[0]) || json.Unmarshal(parts[0], &header) != nil || header.Type == "" {
		return nil, errors.New("its header is not a JSON object with a msg_type")
	}
	var sent time.Time
	_ = sent.UnmarshalJSON(header.Date) // a request is good without one
	// The route is cloned so that it does not keep the buffers alive.
	return &Request{Type: header.Type, Sent: sent, Content: parts[3], header: parts[0], route: slices.Clone(frames[:at])}, nil
}

func (c *codec) verify(signature []byte, parts [][]byte) error {
	digest := c.digest(parts)
	if digest == nil {
		return nil
	}
	if !hmac.Equal(signature, hex.AppendEncode(nil, digest)) {
		return errors.New("its signature is wrong or missing")
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, replayed := c.seen[[12]byte(digest)]; replayed {
		return errors.New("its signature has been used before")
	}
	c.seen[[12]byte(digest)] = struct{}{}
	return nil
}

func (c *codec) encode(route [][]byte, parent *Request, m Message) []byte {
	header := fmt.Appendf(nil, `{"msg_id":"%s_%d","session":"%[1]s","username":"kernel","date":"%[3]s","msg_type":%s,"version":"%s"}`,
		c.session, c.sent.Add(1), time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), quote(m.Type), ProtocolVersion)
	parts := [][]byte{header, nil, m.Metadata, m.Content}
	if parent != nil {
		parts[1] = parent.header
	}
	for i, part := range parts {
		if len(part) == 0 {
			parts[i] = emptyObject
		}
	}
	return pack(slices.Concat(route, [][]byte{delimiter, hex.AppendEncode(nil, c.digest(parts))}, parts))
}

// quote returns text as a JSON string.
func quote(text string) []byte {
	quoted, _ := json.Marshal(text) // a string always encodes
	return quoted
}
