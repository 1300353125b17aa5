package main

import (
	"bufio"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/quantcell/quantcell/internal/testenv"
)

//go:embed requirements.txt
var requirements string

const pythonOverride = "QUANTCELL_BENCH_PYTHON"

// A session is one run: the Python worker, which holds the peers and the
// Jupyter clients, and the figures so far.
type session struct {
	pace
	tables tables

	root, scratch string
	worker        *exec.Cmd
	requests      io.WriteCloser
	replies       *json.Decoder
	notebooks     map[mode]*notebook
	inputs        int
}

func openSession(p pace) (*session, error) {
	root, err := testenv.ModuleRoot()
	if err != nil {
		return nil, err
	}
	log.Print("setting up the peers and building quantcell")
	python, err := currentPeers()
	if err != nil {
		return nil, err
	}
	s := &session{pace: p, tables: tables{}, root: root, notebooks: map[mode]*notebook{}}
	if s.scratch, err = os.MkdirTemp("", "quantcell-bench"); err != nil {
		return nil, err
	}
	if err := s.startWorker(python); err != nil {
		return nil, errors.Join(err, os.RemoveAll(s.scratch))
	}
	return s, nil
}

// currentPeers returns a Python that has the peers, brought up to date unless it is the user's own.
func currentPeers() (string, error) {
	python, err := testenv.PythonWith(requirements, pythonOverride, "internal/bench/requirements.txt")
	if err != nil || os.Getenv(pythonOverride) != "" {
		return python, err
	}
	upgrade := []string{"-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--retries=0", "--upgrade"}
	if out, err := exec.Command(python, append(upgrade, strings.Fields(requirements)...)...).CombinedOutput(); err != nil {
		log.Printf("the peers could not be upgraded, so they run as they are: %v\n%s", err, out)
	}
	return python, nil
}

func (s *session) startWorker(python string) error {
	jupyter, err := testenv.Install(python, s.scratch, "--no-warm")
	if err != nil {
		return err
	}
	s.worker = jupyter.Command("-B", filepath.Join(s.root, "internal", "bench", "python", "worker.py"))
	// ipykernel starts more slowly if it may not cache its bytecode.
	s.worker.Env = slices.DeleteFunc(s.worker.Env, func(setting string) bool {
		return strings.HasPrefix(setting, "PYTHONDONTWRITEBYTECODE=") || strings.HasPrefix(setting, "QUANTCELL_NATIVE=")
	})
	s.worker.Dir, s.worker.Stderr = s.scratch, os.Stderr
	if s.requests, err = s.worker.StdinPipe(); err != nil {
		return err
	}
	replies, err := s.worker.StdoutPipe()
	if err != nil {
		return err
	}
	s.replies = json.NewDecoder(bufio.NewReader(replies))
	return s.worker.Start()
}

func (s *session) close() error {
	return errors.Join(s.requests.Close(), s.worker.Wait(), os.RemoveAll(s.scratch))
}

// ask calls a function of the Python worker.
func ask[T any](s *session, function string, args ...any) (T, error) {
	var reply struct {
		Result T
		Error  string
	}
	err := json.NewEncoder(s.requests).Encode(map[string]any{"call": function, "args": args})
	if err == nil {
		err = s.replies.Decode(&reply)
	}
	if err != nil {
		return reply.Result, fmt.Errorf("the Python worker: %w", err)
	}
	if reply.Error != "" {
		err = errors.New(reply.Error)
	}
	return reply.Result, err
}

// An input is a job's data, in memory and in the file that cells and peers read.
type input struct {
	rows [][]float64
	file string
}

func (s *session) save(rows [][]float64) (input, error) {
	s.inputs++
	in := input{rows, filepath.Join(s.scratch, fmt.Sprintf("input%d.json", s.inputs))}
	text, err := json.Marshal(rows)
	if err != nil {
		return in, err
	}
	return in, os.WriteFile(in.file, text, 0o600)
}

func (s *session) describeMachine() (string, error) {
	hardware, err := ask[string](s, "machine.hardware")
	if err != nil {
		return "", err
	}
	versions, err := ask[string](s, "machine.versions", strings.Fields(requirements))
	switch {
	case cpu.X86.HasAVX512F:
		hardware += ", AVX-512"
	case cpu.X86.HasAVX2:
		hardware += ", AVX2 and no AVX-512"
	}
	text := fmt.Sprintf("- Hardware: %d cores of %s, %s/%s.\n- Versions: %s, %s.\n",
		runtime.NumCPU(), hardware, runtime.GOOS, runtime.GOARCH, runtime.Version(), versions)
	if s.quick {
		text += "- A quick run: the figures are rough.\n"
	}
	return text, err
}
