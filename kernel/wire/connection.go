package wire

import (
	"crypto/sha256"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// A connection is the content of a Jupyter connection file.
type connection struct {
	Transport   string  `json:"transport"`
	IP          string  `json:"ip"` // for ipc, the start of the sockets' paths
	Key         *string `json:"key"`
	Scheme      string  `json:"signature_scheme"`
	CurveKey    string  `json:"curve_secretkey"`
	ShellPort   int     `json:"shell_port"`
	ControlPort int     `json:"control_port"`
	StdinPort   int     `json:"stdin_port"`
	IOPubPort   int     `json:"iopub_port"`
	HBPort      int     `json:"hb_port"`
}

type port struct {
	channel string
	number  int
}

func (c connection) ports() []port {
	return []port{{"iopub", c.IOPubPort}, {"stdin", c.StdinPort}, {"control", c.ControlPort}, {"shell", c.ShellPort}, {"hb", c.HBPort}}
}

// hash returns the hash of the signature scheme, or nil if it is unknown.
func (c connection) hash() func() hash.Hash {
	switch c.Scheme {
	case "", "hmac-sha256":
		return sha256.New
	case "hmac-sha384":
		return sha512.New384
	case "hmac-sha512":
		return sha512.New
	}
	return nil
}

func readConnection(path string) (connection, error) {
	const maxFileBytes = 1 << 20
	c := connection{Transport: "tcp"}
	file, err := os.Open(path)
	if err != nil {
		return c, errors.Unwrap(err) // the caller names the file
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes))
	if err != nil {
		return c, errors.Unwrap(err)
	}
	err = json.Unmarshal(text, &c)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return c, errors.New("not a JSON object")
		}
		return c, fmt.Errorf("%s cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return c, fmt.Errorf("not valid JSON: %w", err)
	}
	return c, c.check()
}

func (c connection) check() error {
	switch {
	case c.Transport != "tcp" && c.Transport != "ipc":
		return fmt.Errorf("transport is %q, and must be tcp or ipc", c.Transport)
	case c.IP == "":
		return errors.New("ip is missing")
	case c.Key == nil:
		return errors.New("key is missing")
	case *c.Key == "" && c.Transport == "tcp" && c.IP != "localhost" && !net.ParseIP(c.IP).IsLoopback():
		return fmt.Errorf("key is empty, so anyone who reaches %s could run code; give a key, or a loopback ip", c.IP)
	case c.hash() == nil:
		return fmt.Errorf("signature_scheme is %q, and must be hmac-sha256, hmac-sha384 or hmac-sha512", c.Scheme)
	case c.CurveKey != "":
		return errors.New("curve_secretkey asks for CurveZMQ encryption, which this kernel does not offer")
	}
	channels := map[int]string{}
	for _, p := range c.ports() {
		switch {
		case p.number == 0:
			return fmt.Errorf("%s_port is missing or 0", p.channel)
		case p.number < 0 || p.number > 65535:
			return fmt.Errorf("%s_port is %d, and must be from 1 to 65535", p.channel, p.number)
		case channels[p.number] != "":
			return fmt.Errorf("%s_port and %s_port are both %d", channels[p.number], p.channel, p.number)
		}
		channels[p.number] = p.channel
	}
	return nil
}

func (c connection) listen(port int) (net.Listener, error) {
	if c.Transport == "ipc" {
		return listenIPC(c.IP + "-" + strconv.Itoa(port))
	}
	host := c.IP
	if host == "*" { // ZeroMQ's name for every interface
		host = ""
	}
	return net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
}

// An ipcListener removes its file by the absolute path, because a cell may
// have changed the working folder since.
type ipcListener struct {
	net.Listener
	path string
}

func (l ipcListener) Close() error {
	os.Remove(l.path)
	return l.Listener.Close()
}

func listenIPC(path string) (net.Listener, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	removeStaleSocket(path)
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	if err != nil {
		return nil, err
	}
	listener.SetUnlinkOnClose(false)
	_ = os.Chmod(path, 0o600) // abstract sockets and some file systems have no modes
	return ipcListener{listener, absolute}, nil
}

// removeStaleSocket removes what a kernel that died has left: a socket on
// which nobody listens. Anything else stays, and listening then fails.
func removeStaleSocket(path string) {
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSocket {
		return
	}
	if conn, err := net.DialTimeout("unix", path, time.Second); err == nil {
		conn.Close()
		return
	}
	os.Remove(path)
}
