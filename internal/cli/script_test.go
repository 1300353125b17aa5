package cli_test

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

func TestScripts(t *testing.T) {
	u := newUser(t)
	for _, c := range []struct {
		script, args string
		want         outcome
	}{
		{"x := 6\nx * 7", "", outcome{0, "42\n", ""}},
		{"must(romberg.Table(math.Sin, 0, 0.499, 6))", "", outcome{0, "0.12193", ""}},
		{"fmt.Println(os.Args)", "-n 3 --help", outcome{0, "[s.go -n 3 --help]", ""}},
		{"fmt.Println(os.Args)", "-- --out x", outcome{0, "[s.go --out x]", ""}},
		{"import \"flag\"\nn := flag.Int(\"n\", 1, \"\")\nflag.Parse()\nfmt.Println(*n, flag.Args())", "-n 3 a", outcome{0, "3 [a]\n", ""}},
		{"package main\nimport \"fmt\"\nfunc main() { fmt.Println(\"once\") }", "", outcome{0, "once\n", ""}},
		{`fmt.Fprintln(os.Stderr, "aside")`, "", outcome{0, "", "aside"}},
		{"fmt.Print(1)\nos.Exit(3)", "", outcome{3, "1", ""}},
		{"os.Exit(0)\nfmt.Print(1)", "", outcome{0, "", ""}},
		{`log.Fatal("no data")`, "", outcome{1, "", "no data"}},
		{"\ufeff#!/usr/bin/env quantcell\r\nfmt.Print(1)\r\nx := y\r\n", "", outcome{1, "", "s.go:3:6: undefined: y"}},
		{"var xs []int\nfmt.Print(1)\nxs[2] = 0", "", outcome{1, "1", "s.go:3:"}},
		{`must(strconv.Atoi("x"))`, "", outcome{1, "", "s.go:1:"}},
		{"", "", outcome{0, "", ""}},
	} {
		u.write("s.go", c.script)
		u.expect(c.want, append([]string{"run", "s.go"}, strings.Fields(c.args)...)...)
	}
}

func TestScriptsAndStandardInput(t *testing.T) {
	u := newUser(t)
	if got := u.run("fmt.Print(1)\nnope", "run", "-"); got.status != 1 || !strings.HasPrefix(got.stderr, "<stdin>:2:1:") {
		t.Errorf("a script from standard input: %+v", got)
	}
	const data = "1\n\n\xff\n"
	u.write("cat.go", "must(io.Copy(os.Stdout, os.Stdin));")
	if got := u.run(data, "run", "cat.go"); got != (outcome{0, data, ""}) {
		t.Errorf("copying standard input: %#v", got)
	}
}

func TestChartsAreSaved(t *testing.T) {
	u := newUser(t)
	u.write("s.go", "os.Chdir(os.TempDir())\nchart.Line([]float64{1, 2, 3}, []float64{1, 4, 9}, chart.Options{})")
	if got := u.run("", "run", "s.go"); got.status != 0 || !strings.Contains(got.stderr, "--out DIR") {
		t.Errorf("without --out: %+v", got)
	}
	for dir, args := range map[string]string{"a": "run --out a s.go", "b": "run s.go --out b"} {
		got := u.run("", strings.Fields(args)...)
		if got.status != 0 || !strings.Contains(u.read(dir+"/chart-001.svg"), "<svg") || !strings.HasPrefix(u.read(dir+"/chart-001.png"), "\x89PNG") {
			t.Errorf("%s saves no chart: %+v", args, got)
		}
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs #! lines, signals or a pseudo-terminal")
	}
}

func TestShebang(t *testing.T) {
	needUnix(t)
	u := newUser(t)
	u.write("price", "#!/usr/bin/env quantcell\nfmt.Print(os.Args[1:])")
	cmd := exec.Command(filepath.Join(u.home, "price"), "a", "b")
	cmd.Env = append(u.env, "PATH="+filepath.Dir(u.binary))
	if out, err := cmd.CombinedOutput(); err != nil || string(out) != "[a b]" {
		t.Errorf("got %q, %v", out, err)
	}
}

// signalled runs quantcell, signals it after its first line, and returns its status.
func (u *user) signalled(signal os.Signal, args ...string) int {
	u.t.Helper()
	cmd := u.command(args...)
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		u.t.Fatal(err)
	}
	lines := bufio.NewScanner(stdout)
	lines.Scan()
	if err := cmd.Process.Signal(signal); err != nil {
		u.t.Fatal(err)
	}
	for lines.Scan() {
	}
	_ = cmd.Wait()
	return cmd.ProcessState.ExitCode()
}

func TestSignalsStopAScript(t *testing.T) {
	needUnix(t)
	for signal, want := range map[os.Signal]int{os.Interrupt: 130, syscall.SIGTERM: 143} {
		u := newUser(t)
		u.write("s.go", "defer os.WriteFile(\"tidied\", []byte(\"yes\"), 0o666)\nfmt.Println(\"started\")\nfor {}")
		if got := u.signalled(signal, "run", "s.go"); got != want || u.read("tidied") != "yes" {
			t.Errorf("%v: status %d, deferred call %q", signal, got, u.read("tidied"))
		}
	}
}

func TestPipedREPL(t *testing.T) {
	got := newUser(t).run("func twice(x int) int {\n\n\treturn 2 * x\n}\nnope\ntwice(21)\n", "repl")
	if got.status != 1 || got.stdout != "42\n" || !strings.Contains(got.stderr, "In[2]:1:1: undefined: nope") {
		t.Errorf("got %+v", got)
	}
}

func TestREPLInATerminal(t *testing.T) {
	needUnix(t)
	u := newUser(t)
	session, err := filepath.Abs("testdata/repl_session.py")
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Python(t), session, u.binary)
	cmd.Env = append(u.env, "TERM=xterm")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
