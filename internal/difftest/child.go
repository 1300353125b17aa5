package difftest

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// The engine runs in child processes: the types that it makes are never freed,
// and a fault of its own can end the process.

// childVariable holds the file to which a child writes its runs. Its job comes on standard input.
const childVariable = "QUANTCELL_DIFFTEST_RUNS"

// patience is how long a notebook may take before it counts as hung.
const patience = 5 * time.Minute

type job struct {
	Notebooks [][]string
	Native    bool
}

// A run is what a notebook did. Its verdict is Right if no cell failed.
type run struct {
	Output  []byte
	Verdict Verdict
	Detail  string
}

// runNotebooks runs each notebook in an engine of its own. If a child dies, another takes the rest.
func runNotebooks(ctx context.Context, dir string, notebooks [][]string, native bool) ([]run, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	var runs []run
	for len(runs) < len(notebooks) {
		var input bytes.Buffer
		if err := gob.NewEncoder(&input).Encode(job{notebooks[len(runs):], native}); err != nil {
			return nil, err
		}
		path := filepath.Join(dir, fmt.Sprint("runs", len(runs)))
		cmd := exec.CommandContext(ctx, self)
		cmd.Env, cmd.Stdin = append(os.Environ(), childVariable+"="+path, "GOGC=300"), &input
		log, exit := cmd.CombinedOutput()
		written, err := os.ReadFile(path)
		if err := errors.Join(ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("difftest: the engine's process: %w\n%s", errors.Join(err, exit), log)
		}
		for decoder := gob.NewDecoder(bytes.NewReader(written)); ; {
			var r run
			if decoder.Decode(&r) != nil {
				break
			}
			runs = append(runs, r)
		}
		if len(runs) < len(notebooks) {
			runs = append(runs, run{Verdict: Crashed, Detail: fmt.Sprintf("the process ended: %v\n%.3000s", exit, log)})
		}
	}
	return runs, nil
}

// ServeIfChild does a child's job and exits, if Compare started this process.
func ServeIfChild() {
	path := os.Getenv(childVariable)
	if path == "" {
		return
	}
	stderr := os.Stderr // the engine takes over the standard streams
	if err := serve(path); err != nil {
		fmt.Fprintln(stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func serve(path string) error {
	var j job
	if err := gob.NewDecoder(os.Stdin).Decode(&j); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	encoder := gob.NewEncoder(file)
	for _, cells := range j.Notebooks {
		watchdog := time.AfterFunc(patience, func() { panic("the notebook hangs") })
		r, err := runNotebook(cells, j.Native)
		watchdog.Stop()
		if err != nil {
			return err
		}
		if err := encoder.Encode(r); err != nil {
			return err
		}
	}
	return nil
}

func runNotebook(cells []string, native bool) (run, error) {
	options := engine.Options{Native: engine.NativeOff}
	if native {
		options.Native = engine.NativeAlways
	}
	e, err := engine.New(options)
	if err != nil {
		return run{}, err
	}
	defer e.Close()
	out, result := &transcript{streams: map[frontend.Stream][]byte{}}, run{Verdict: Right}
	for i, code := range cells {
		_, err := e.Run(context.Background(), engine.Cell{Code: code, Name: fmt.Sprintf("In[%d]", i+1)}, out)
		if failure, ok := errors.AsType[*engine.Error](err); ok {
			result = run{Verdict: Crashed, Detail: strings.Join(failure.Traceback(), "\n")}
			if failure.Kind == engine.CompileError {
				result.Verdict = Refused
			}
			break
		}
	}
	out.mu.Lock()
	defer out.mu.Unlock()
	result.Output = out.streams[frontend.Stdout]
	// A failed build never fails a cell, but then the run shows nothing about compiled code.
	if _, reason, ok := bytes.Cut(out.streams[frontend.Stderr], []byte("runs interpreted: ")); ok && result.Verdict == Right {
		result.Verdict, result.Detail = Refused, fmt.Sprintf("not compiled: %.1000s", reason)
	}
	return result, nil
}

// A transcript is a front end that keeps the text streams alone.
type transcript struct {
	mu      sync.Mutex
	streams map[frontend.Stream][]byte
}

func (t *transcript) Write(_ context.Context, stream frontend.Stream, text []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.streams[stream] = append(t.streams[stream], text...)
}

func (*transcript) Display(string, frontend.Bundle)          {}
func (*transcript) Update(string, frontend.Bundle)           {}
func (*transcript) Clear()                                   {}
func (*transcript) ReadLine(context.Context) (string, error) { return "", frontend.ErrNoInput }
