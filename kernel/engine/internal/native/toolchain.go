package native

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

// A toolchain builds plugins that this process can load. That takes the very
// compiler and settings that built the process.
type toolchain struct {
	program string
	flags   []string
	env     []string // beyond the process's own
}

var findToolchain = sync.OnceValues(func() (*toolchain, error) {
	if unsupported != "" {
		return nil, errors.New(unsupported)
	}
	// No network, and none of the user's settings for modules.
	tc := &toolchain{env: []string{
		"GOTOOLCHAIN=local", "GOPROXY=off", "GOWORK=off", "GOENV=off", "GOFLAGS=", "GO111MODULE=on", "GOCACHEPROG=",
		"CGO_ENABLED=1", "GOEXPERIMENT=", "GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH, "GOAMD64=", "GOARM64=",
	}}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			switch s.Key {
			case "-race", "-trimpath", "-gcflags", "-asmflags", "-tags":
				tc.flags = append(tc.flags, s.Key+"="+s.Value)
			case "GOAMD64", "GOARM64", "GOEXPERIMENT", "GOFIPS140":
				tc.env = append(tc.env, s.Key+"="+s.Value)
			}
		}
	}
	var err error
	if tc.program, err = exec.LookPath("go"); err != nil {
		return nil, fmt.Errorf("there is no Go toolchain on PATH; install %s", runtime.Version())
	}
	out, err := tc.run(context.Background(), os.TempDir(), "env", "GOVERSION", "CC")
	if err != nil {
		return nil, fmt.Errorf("the Go toolchain does not work: %w", err)
	}
	version, cc, _ := strings.Cut(out, "\n")
	if release(version) != release(runtime.Version()) {
		return nil, fmt.Errorf("the Go toolchain is %s, and quantcell was built with %s; install that version, or build quantcell again", version, runtime.Version())
	}
	if words := strings.Fields(cc); len(words) > 0 {
		if _, err := exec.LookPath(words[0]); err != nil {
			return nil, fmt.Errorf("there is no C compiler (%s) on PATH, which Go needs to link a plugin", words[0])
		}
	}
	return tc, nil
})

// release strips the experiments from a version.
func release(version string) string {
	if i := strings.IndexAny(version, " -"); i >= 0 {
		return version[:i]
	}
	return version
}

func (tc *toolchain) run(ctx context.Context, dir string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, tc.program, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, append(os.Environ(), tc.env...), time.Second
	detach(cmd)
	out, err := cmd.CombinedOutput()
	text := strings.TrimSpace(string(out))
	if err != nil && text != "" {
		lines := strings.SplitN(text, "\n", 4)
		err = errors.New(strings.Join(lines[:min(len(lines), 3)], "; "))
	}
	return text, err
}

// build compiles source in the empty folder dir, and returns the plugin's path.
func (tc *toolchain) build(ctx context.Context, dir, source string) (string, error) {
	if err := os.WriteFile(filepath.Join(dir, "cell.go"), []byte(source), 0o600); err != nil {
		return "", err
	}
	// Its own module file hides any in the folders above.
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module cell\n\ngo 1.26\n"), 0o600); err != nil {
		return "", err
	}
	args := append([]string{"build", "-buildmode=plugin", "-buildvcs=false", "-ldflags=-w", "-o=cell.so"}, tc.flags...)
	_, err := tc.run(ctx, dir, append(args, "cell.go")...)
	return filepath.Join(dir, "cell.so"), err
}
