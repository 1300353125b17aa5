package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// A user has an empty home folder, which is the working directory, and nothing on PATH.
type user struct {
	t            *testing.T
	binary, home string
	env          []string
}

func newUser(t *testing.T) *user {
	home := t.TempDir()
	return &user{t, testenv.Binary(t), home, []string{
		"HOME=" + home, "USERPROFILE=" + home, "APPDATA=" + home, "LOCALAPPDATA=" + home, "PATH=", "SYSTEMROOT=" + os.Getenv("SYSTEMROOT"),
	}}
}

func (u *user) write(name, content string) {
	u.t.Helper()
	if err := os.WriteFile(filepath.Join(u.home, name), []byte(content), 0o777); err != nil {
		u.t.Fatal(err)
	}
}

// read returns "" for a missing file.
func (u *user) read(name string) string {
	content, _ := os.ReadFile(filepath.Join(u.home, name))
	return string(content)
}

func (u *user) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(u.t.Context(), u.binary, args...)
	cmd.Dir, cmd.Env = u.home, u.env
	return cmd
}

type outcome struct {
	status         int
	stdout, stderr string
}

func (u *user) run(stdin string, args ...string) outcome {
	u.t.Helper()
	var stdout, stderr strings.Builder
	cmd := u.command(args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		u.t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// expect checks the status, and that each stream holds the wanted text, or is
// empty if that is.
func (u *user) expect(want outcome, args ...string) {
	u.t.Helper()
	holds := func(got, want string) bool { return strings.Contains(got, want) && (want != "" || got == "") }
	if got := u.run("", args...); got.status != want.status || !holds(got.stdout, want.stdout) || !holds(got.stderr, want.stderr) {
		u.t.Errorf("quantcell %s\n got %+v\nwant %+v", strings.Join(args, " "), got, want)
	}
}

func TestHelpVersionAndMistakes(t *testing.T) {
	u := newUser(t)
	u.write("broken.json", "{")
	for args, want := range map[string]outcome{
		"--help":                       {0, "Commands:", ""},
		"help run":                     {0, "Usage: quantcell run", ""},
		"install -h":                   {0, "--prefix DIR", ""},
		"run x.ipynb --help":           {0, "-p NAME=VALUE", ""},
		"version":                      {0, "quantcell 0.", ""},
		"--version":                    {0, "quantcell 0.", ""},
		"":                             {2, "", "Commands:"},
		"instal":                       {2, "", `unknown command "instal"`},
		"install --frob":               {2, "", "-frob"},
		"install --user --prefix p":    {2, "", "only one"},
		"install --prefix=":            {2, "", "no folder"},
		"install --sys-prefix":         {1, "", "no Python"},
		"install --prefix broken.json": {1, "", "broken.json"},
		"lab a b":                      {2, "", `"b"`},
		"lab":                          {1, "", "Install Python 3"},
		"kernel":                       {2, "", "connection file"},
		"kernel broken.json":           {1, "", "broken.json"},
		"run":                          {2, "", "name a script"},
		"run missing.go":               {1, "", "missing.go"},
		"run -p n=1 a.go":              {2, "", "for notebooks"},
		"run a.ipynb -p n":             {2, "", "NAME=VALUE"},
	} {
		u.expect(want, strings.Fields(args)...)
	}
}

func TestInstallDoctorUninstall(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "JUPYTER_DATA_DIR="+filepath.Join(u.home, "data"))
	spec := filepath.Join(u.home, "data", "kernels", "desk")
	u.expect(outcome{1, "Install Python 3", ""}, "doctor", "--name", "desk")
	u.expect(outcome{1, "run: quantcell install --name desk", ""}, "doctor", "--name", "desk")
	u.expect(outcome{0, spec, ""}, "install", "--name", "desk")
	u.expect(outcome{1, "ok       kernelspec   " + spec, ""}, "doctor", "--name", "desk")

	programs, _ := filepath.Glob(filepath.Join(spec, "quantcell*"))
	if err := os.Remove(programs[0]); err != nil {
		t.Fatal(err)
	}
	u.expect(outcome{1, "cannot start its program", ""}, "doctor", "--name", "desk")
	u.expect(outcome{0, "There is one in " + spec, ""}, "uninstall", "--name", "desk", "--prefix", "elsewhere")
	u.expect(outcome{0, "Removed", ""}, "uninstall", "--name", "desk")
	if _, err := os.Stat(spec); err == nil {
		t.Error("the kernelspec's folder is still there")
	}
}

func TestDoctorIsContentWithAWorkingJupyter(t *testing.T) {
	u := newUser(t)
	u.env = testenv.NewJupyter(t).Env
	u.expect(outcome{0, "ok       JupyterLab", ""}, "doctor")
}
