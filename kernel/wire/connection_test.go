package wire

import (
	"net"
	"os"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/internal/testclient"
)

func wantRefusal(t *testing.T, path, want string) {
	t.Helper()
	server, err := Listen(path)
	if err == nil {
		server.Close()
		t.Fatalf("no error, want %q", want)
	}
	if !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %q, want the file's name and %q", err, want)
	}
}

func TestBrokenConnectionFile(t *testing.T) {
	for _, c := range []struct {
		field string
		value any
		want  string
	}{
		{"transport", "udp", `transport is "udp"`},
		{"ip", "", "ip is missing"},
		{"key", nil, "key is missing"},
		{"signature_scheme", "hmac-md4", `signature_scheme is "hmac-md4"`},
		{"curve_secretkey", "x", "CurveZMQ"},
		{"hb_port", nil, "hb_port is missing"},
		{"hb_port", "5", "hb_port cannot be a JSON string"},
		{"hb_port", 70000, "hb_port is 70000"},
		{"hb_port", 1, "shell_port and hb_port are both 1"},
	} {
		conn := testclient.NewConnection(t, "ipc")
		conn.Fields[c.field] = c.value
		conn.Write(t)
		wantRefusal(t, conn.Path, c.want)
	}
	path := testclient.NewConnection(t, "ipc").Path
	for text, want := range map[string]string{"": "not valid JSON", `{"ip": `: "not valid JSON", "[]": "not a JSON object"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		wantRefusal(t, path, want)
	}
	wantRefusal(t, path+".missing", "connection file")
}

func TestEmptyKeyNeedsLoopback(t *testing.T) {
	for ip, allowed := range map[string]bool{"127.0.0.1": true, "::1": true, "localhost": true, "0.0.0.0": false, "*": false} {
		c := connection{Transport: "tcp", IP: ip, Key: new(""), ShellPort: 1, ControlPort: 2, StdinPort: 3, IOPubPort: 4, HBPort: 5}
		if err := c.check(); (err == nil) != allowed {
			t.Errorf("%s: %v", ip, err)
		}
	}
}

func TestOnlyAStaleSocketIsReplaced(t *testing.T) {
	conn := testclient.NewConnection(t, "ipc")
	path := conn.Fields["ip"].(string) + "-1"
	if err := os.WriteFile(path, []byte("a user's file"), 0o600); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, conn.Path, "shell_port")
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}

	other, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	if err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, conn.Path, "shell_port")
	other.SetUnlinkOnClose(false)
	other.Close()

	server, err := Listen(conn.Path)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	roundTrip(t, server, conn.Open(t, "shell", "a"))
}
