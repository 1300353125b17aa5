package magic

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

// RunShell runs a command with no input. Its two streams share one pipe, which
// alone keeps their order. Cancelling ctx kills it and all that it started.
func RunShell(ctx context.Context, command string, write func([]byte)) error {
	cmd := shellCommand(ctx, command)
	reader, writer, err := os.Pipe()
	if err != nil {
		return err
	}
	cmd.Stdout, cmd.Stderr = writer, writer
	err = cmd.Start()
	writer.Close()
	if err != nil {
		reader.Close()
		return err
	}
	r := &relay{done: make(chan struct{})}
	go r.copy(reader, write)
	err = cmd.Wait()
	if r.drain(ctx); ctx.Err() != nil {
		_ = cmd.Cancel() // jobs that have outlived the shell, if any
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return fmt.Errorf("the command failed: %s", exit.ProcessState)
	}
	return err
}

// A relay passes on a pipe's text until all writers have closed it.
type relay struct {
	writing atomic.Bool
	copied  atomic.Int64
	done    chan struct{}
}

func (r *relay) copy(pipe io.ReadCloser, write func([]byte)) {
	defer close(r.done)
	defer pipe.Close()
	buffer := make([]byte, 32<<10)
	for {
		n, err := pipe.Read(buffer)
		if err != nil {
			return
		}
		r.writing.Store(true)
		write(buffer[:n])
		r.copied.Add(int64(n))
		r.writing.Store(false)
	}
}

// drain waits for the text of a command that has ended. A job in the background
// may hold the pipe open, so a pause counts as the end too, and so does more
// text than a pipe can have held.
func (r *relay) drain(ctx context.Context) {
	const pause, pipeBytes = 50 * time.Millisecond, 1 << 20
	for start := r.copied.Load(); r.copied.Load()-start <= pipeBytes; {
		before := r.copied.Load()
		select {
		case <-r.done:
			return
		case <-ctx.Done():
			return
		case <-time.After(pause):
			if !r.writing.Load() && r.copied.Load() == before {
				return
			}
		}
	}
}

// Path returns the file that an argument names, which may be quoted or begin with ~.
func Path(argument string) string {
	path := unquote(argument)
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

func unquote(text string) string {
	if n := len(text); n >= 2 && text[0] == text[n-1] && strings.ContainsAny(text[:1], "\"'`") {
		return text[1 : n-1]
	}
	return text
}

// ChangeFolder is %cd. It returns the line to print.
func ChangeFolder(argument string) (string, error) {
	if argument != "" {
		if err := os.Chdir(Path(argument)); err != nil {
			return "", err
		}
	}
	return os.Getwd()
}

var (
	assignment = regexp.MustCompile(`^([^=\s]*)(?:\s*=\s*|\s+)(.*)$`)
	secret     = regexp.MustCompile(`(?i)key|token|secret|passw|credential`)
)

// Environment is %env. It returns the lines to print. The full list hides what
// looks secret, because notebooks are saved and shared with their output.
func Environment(argument string) (string, error) {
	if parts := assignment.FindStringSubmatch(argument); parts != nil {
		if err := os.Setenv(parts[1], unquote(parts[2])); err != nil {
			return "", fmt.Errorf("cannot set the variable %q: %w", parts[1], err)
		}
		return "", nil
	}
	if argument != "" {
		value, ok := os.LookupEnv(argument)
		if !ok {
			return "", fmt.Errorf("the environment has no variable %s", argument)
		}
		return value, nil
	}
	all := os.Environ()
	slices.Sort(all)
	for i, pair := range all {
		if name, _, _ := strings.Cut(pair, "="); secret.MatchString(name) {
			all[i] = name + "=<hidden>"
		}
	}
	return strings.Join(all, "\n"), nil
}
