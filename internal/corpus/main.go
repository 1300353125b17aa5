// Corpus runs a folder of Go programs that others wrote, where they lie, both
// compiled and in the engine, and compares their output and their success.
//
//	go run ./internal/corpus [-cache DIR] [FOLDER or FILE ...]
//
// With no argument it runs the _test folder of the yaegi module.
package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"go/parser"
	"go/token"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// refusedStatus is the exit status of a child whose program did not compile.
const refusedStatus = 99

const timeLimit = 2 * time.Minute

// Programs that import these could reach beyond the test, and are not run.
var outward = []string{"net", "net/http", "net/http/httptest", "os/exec", "os/signal", "syscall"}

func main() {
	cache := flag.String("cache", "", "a `folder` that keeps the compiled programs' output between runs")
	child := flag.String("child", "", "run this one `file` in the engine")
	flag.Parse()
	if *child != "" {
		os.Exit(interpret(*child))
	}
	paths, err := programs(flag.Args())
	if err != nil {
		log.Fatal(err)
	}
	counts := map[string]int{}
	for _, path := range paths {
		verdict, detail := judge(path, *cache)
		if counts[verdict]++; detail != "" {
			fmt.Printf("%s: %s: %.300s\n", verdict, filepath.Base(path), detail)
		}
	}
	fmt.Printf("right %d, refused %d, wrong %d, too slow %d; left out %d that are no runnable, repeatable program\n",
		counts["right"], counts["refused"], counts["wrong"], counts["slow"], counts["left out"])
	if counts["wrong"] > 0 {
		os.Exit(1)
	}
}

func programs(args []string) (paths []string, err error) {
	if len(args) == 0 {
		dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/traefik/yaegi").Output()
		if err != nil {
			return nil, fmt.Errorf("finding the yaegi module: %w", err)
		}
		args = []string{filepath.Join(strings.TrimSpace(string(dir)), "_test")}
	}
	for _, arg := range args {
		if arg, err = filepath.Abs(arg); err != nil {
			return nil, err
		}
		found := []string{arg}
		if filepath.Ext(arg) != ".go" {
			if found, err = filepath.Glob(filepath.Join(arg, "*.go")); err != nil {
				return nil, err
			}
		}
		paths = append(paths, found...)
	}
	return paths, nil
}

// An outcome is what a program did.
type outcome struct {
	Output string // both streams
	Status int
	Usable bool
}

func judge(path, cache string) (verdict, detail string) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
	if err != nil || file.Name.Name != "main" {
		return "left out", ""
	}
	for _, spec := range file.Imports {
		if slices.Contains(outward, strings.Trim(spec.Path.Value, `"`)) {
			return "left out", ""
		}
	}
	want := remembered(path, cache)
	if !want.Usable {
		return "left out", ""
	}
	self, err := os.Executable()
	if err != nil {
		log.Fatal(err)
	}
	got := execute(self, "-child", path)
	before, _, _ := strings.Cut(want.Output, "panic: ") // Go's traceback is not compared
	switch {
	case !got.Usable:
		return "slow", "not finished in " + timeLimit.String()
	case got.Status == refusedStatus:
		line, _, _ := strings.Cut(got.Output, "\n")
		return "refused", strings.TrimPrefix(line, path)
	case got == want, got.Status == want.Status && want.Status != 0 && strings.HasPrefix(got.Output, before):
		return "right", ""
	}
	same := 0
	for same < min(len(got.Output), len(want.Output)) && got.Output[same] == want.Output[same] {
		same++
	}
	same = strings.LastIndexByte(got.Output[:same], '\n') + 1
	return "wrong", fmt.Sprintf("status %d, want %d; got %.120q, want %.120q", got.Status, want.Status, got.Output[same:], want.Output[same:])
}

func remembered(path, cache string) (o outcome) {
	file := filepath.Join(cache, fmt.Sprintf("%x.json", sha256.Sum256([]byte(path))))
	if data, err := os.ReadFile(file); cache != "" && err == nil && json.Unmarshal(data, &o) == nil {
		return o
	}
	o = compiled(path)
	if data, err := json.Marshal(o); cache != "" && err == nil {
		if err := os.WriteFile(file, data, 0o600); err != nil {
			log.Fatal(err)
		}
	}
	return o
}

func compiled(path string) outcome {
	dir, err := os.MkdirTemp("", "corpus")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary := filepath.Join(dir, "program")
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", binary, path)
	if build.Dir = dir; build.Run() != nil {
		return outcome{}
	}
	first := execute(binary)
	if second := execute(binary); first.Status == 0 && first != second {
		return outcome{}
	}
	return first
}

// execute runs a program in an empty folder.
func execute(program string, args ...string) outcome {
	dir, err := os.MkdirTemp("", "corpus")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	ctx, cancel := context.WithTimeout(context.Background(), timeLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput() // the status tells of a failure
	return outcome{strings.ToValidUTF8(string(out), "\ufffd"), cmd.ProcessState.ExitCode(), ctx.Err() == nil}
}

// interpret runs a program in the engine, and returns the status that Go's would have.
func interpret(path string) int {
	code, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	e, err := engine.New(engine.Options{Args: []string{path}, Script: true})
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	_, err = e.Run(context.Background(), engine.Cell{Code: string(code), Name: path}, plain{os.Stdout})
	failure, failed := errors.AsType[*engine.Error](err)
	switch {
	case !failed:
		return 0
	case failure.Kind == engine.Exit:
		return failure.Status
	}
	if fmt.Println(failure); failure.Kind == engine.CompileError {
		return refusedStatus
	}
	return 2
}

// plain is a front end that joins both streams, and has no input.
type plain struct{ io.Writer }

func (p plain) Write(_ context.Context, _ frontend.Stream, text []byte) { _, _ = p.Writer.Write(text) }
func (plain) Display(string, frontend.Bundle)                           {}
func (plain) Update(string, frontend.Bundle)                            {}
func (plain) Clear()                                                    {}
func (plain) ReadLine(context.Context) (string, error)                  { return "", io.EOF }
