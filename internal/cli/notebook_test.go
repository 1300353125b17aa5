package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quantcell/quantcell/internal/testenv"
)

// notebookOf returns a notebook whose code cells are written "tag|source" or
// "source". It has stale outputs, and fields that nbformat leaves open.
func notebookOf(cells ...string) string {
	list := []string{`{"cell_type": "markdown", "id": "m", "metadata": {}, "source": "<b>é</b>", "attachments": {}}`}
	for i, source := range cells {
		tags := "[]"
		if tag, rest, ok := strings.Cut(source, "|"); ok {
			tags, source = `["`+tag+`"]`, rest
		}
		quoted, _ := json.Marshal(source)
		list = append(list, fmt.Sprintf(`{"cell_type": "code", "id": "c%d", "metadata": {"tags": %s, "slide": "x"}, "source": %s,
			"execution_count": 99, "outputs": [{"output_type": "stream", "name": "stdout", "text": "stale"}]}`, i, tags, quoted))
	}
	return `{"cells": [` + strings.Join(list, ",") + `], "nbformat": 4, "nbformat_minor": 5,
		"metadata": {"course": {"id": 12345678901234567890, "fee": 1.50}}}`
}

// saved validates a notebook with nbformat, and returns a line for each code
// cell: its count and its outputs.
func (u *user) saved(name string) []string {
	u.t.Helper()
	const summarise = `
import json, sys
sys.modules["rfc3987_syntax"] = None  # optional, and seconds to import
import nbformat
nbformat.validate(json.load(open(sys.argv[1], encoding="utf-8")))  # its warnings are output too
for cell in nbformat.read(sys.argv[1], 4).cells:
    if cell.cell_type == "code":
        texts = [o.get("text") or o.get("ename") or o.data["text/plain"] for o in cell.outputs]
        print(cell.execution_count, *map(ascii, texts))`
	out, err := exec.Command(testenv.Python(u.t), "-c", summarise, filepath.Join(u.home, name)).CombinedOutput()
	if err != nil {
		u.t.Fatalf("%v\n%s", err, out)
	}
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(string(out), "\r", "")), "\n")
}

func (u *user) expectSaved(name string, want ...string) {
	u.t.Helper()
	if got := u.saved(name); !slices.Equal(got, want) {
		u.t.Errorf("%s\n got %q\nwant %q", name, got, want)
	}
}

func TestNotebookWithParameters(t *testing.T) {
	u := newUser(t)
	original := notebookOf("parameters|n := 2\nlabel := \"a\"\nkind := option.Call", "", `fmt.Print(label, " "); fmt.Println(kind == option.Put); n * n`)
	u.write("in.ipynb", original)
	u.expect(outcome{0, "a false\n4\n", ""}, "run", "in.ipynb")
	u.expect(outcome{}, "run", "in.ipynb", "-o", "out.ipynb", "-p", "n=3", "-p", `label="; os.Exit(9); "`, "-p", "kind=Put")
	u.expectSaved("out.ipynb", "1", "2", "None", `3 '"; os.Exit(9); " true\n' '9'`)
	for _, kept := range []string{"12345678901234567890", "1.50", `"slide": "x"`, "<b>é</b>", `"attachments": {}`, `"injected-parameters"`} {
		if !strings.Contains(u.read("out.ipynb"), kept) {
			t.Errorf("the result lacks %s", kept)
		}
	}
	if u.read("in.ipynb") != original {
		t.Error("the input has changed")
	}

	u.expect(outcome{}, "run", "-p", "n=4", "out.ipynb", "-o", "out.ipynb")
	u.expectSaved("out.ipynb", "1", "2", "None", `3 'a false\n' '16'`)

	good := u.read("out.ipynb")
	for parameter, want := range map[string]string{"n=1+1": "not a number", "n=2.5": "does not fit", "m=1": "no such variable", "kind=Putt": "Putt"} {
		u.expect(outcome{2, "", want}, "run", "in.ipynb", "-o", "out.ipynb", "-p", parameter)
	}
	if u.read("out.ipynb") != good {
		t.Error("a bad parameter has replaced the earlier result")
	}
}

func TestFailedCellKeepsTheOutputsSoFar(t *testing.T) {
	u := newUser(t)
	u.write("in.ipynb", notebookOf("1 + 1", "raises-exception|nope", "skip-execution|os.Exit(1)", "fmt.Print(\"half\")\npanic(\"boom\")", "3"))
	u.expect(outcome{1, "", "In[3]:2:"}, "run", "in.ipynb", "-o", "out.ipynb")
	u.expectSaved("out.ipynb", "1 '2'", "2 'CompileError'", "None", "3 'half' 'Panic'", "None")
}

func TestInterruptedNotebookIsSaved(t *testing.T) {
	needUnix(t)
	u := newUser(t)
	u.write("in.ipynb", notebookOf("1", `os.WriteFile("started", []byte("yes"), 0o666); for {}`, "3"))
	cmd := u.command("run", "in.ipynb", "-o", "out.ipynb")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	waitFor(t, func() bool { return u.read("started") != "" })
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 {
		t.Errorf("the status is %d", cmd.ProcessState.ExitCode())
	}
	u.expectSaved("out.ipynb", "1 '1'", "2 'Interrupt'", "None")
}

func waitFor(t *testing.T, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting")
		}
	}
}

func TestBadNotebooks(t *testing.T) {
	u := newUser(t)
	for content, want := range map[string]string{
		"{\n\"cells\": [,":              "line 2",
		"":                              "not a notebook",
		"[]":                            "not a notebook",
		`{"nbformat": 3}`:               "nbformat 3",
		`{"nbformat": 4}`:               `"cells"`,
		`{"nbformat": 4, "cells": [1]}`: "cell 1",
		`{"nbformat": 4, "cells": [], "metadata": {"kernelspec": {"language": "python"}}}`: "python, not Go",
	} {
		u.write("in.ipynb", content)
		u.expect(outcome{1, "", want}, "run", "in.ipynb")
	}
	u.write("in.ipynb", notebookOf(`os.WriteFile("ran", []byte("yes"), 0o666)`))
	u.expect(outcome{2, "", `tagged "parameters"`}, "run", "in.ipynb", "-p", "n=1")
	u.expect(outcome{1, "", "cannot write"}, "run", "in.ipynb", "-o", "missing/out.ipynb")
	if u.read("ran") != "" {
		t.Error("the notebook ran although it could not succeed")
	}
}
