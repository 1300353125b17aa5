//go:build unix

package install

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// Stand-ins for the programs that Lab calls. Each works offline.
const (
	fakeLab = `echo 4.4.0`
	// fakeUV makes an environment, or the widgets' folder, where it is told to.
	fakeUV = `export PATH=/usr/bin:/bin
case "$*" in
venv*) for dir; do :; done; mkdir -p "$dir/bin"; touch "$dir/bin/python"
	printf '#!/bin/sh\necho 4.4.0' >"$dir/bin/jupyter-lab"; chmod +x "$dir/bin/jupyter-lab";;
*--target*) mkdir -p "$5/share/jupyter/labextensions/@jupyter-widgets/jupyterlab-manager";;
esac`
	offlinePython = `case "$2" in
-c) echo "{\"Path\": \"$0\"}";;
-m) [ "$3" = venv ] && /bin/mkdir -p "$5/bin" && /bin/cp "$0" "$5/bin/python";;
esac`
)

// machine gives the test an empty home, and a PATH of shell scripts alone.
func machine(t *testing.T, programs map[string]string) (home string) {
	home = t.TempDir()
	for name, script := range programs {
		writeFile(t, filepath.Join(home, "bin", name), "#!/bin/sh\n"+script)
	}
	t.Setenv("HOME", home)
	t.Setenv("PATH", filepath.Join(home, "bin"))
	for _, variable := range []string{"XDG_CACHE_HOME", "XDG_DATA_HOME", "JUPYTER_DATA_DIR", "JUPYTER_PATH"} {
		t.Setenv(variable, "")
	}
	return home
}

func labCommand(t *testing.T, lab Lab) (cmd *exec.Cmd, log string) {
	t.Helper()
	var progress strings.Builder
	lab.Log = &progress
	cmd, _, err := lab.Command(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return cmd, progress.String()
}

func jupyterPath(cmd *exec.Cmd) []string {
	i := slices.IndexFunc(cmd.Env, func(v string) bool { return strings.HasPrefix(v, "JUPYTER_PATH=") })
	return filepath.SplitList(strings.TrimPrefix(cmd.Env[i], "JUPYTER_PATH="))
}

func TestLabUsesJupyterOnPathAndKeepsUsersFiles(t *testing.T) {
	home := machine(t, map[string]string{"jupyter-lab": fakeLab, "jupyter": `echo '{"data": []}'`, "uv": fakeUV})
	t.Setenv("JUPYTER_PATH", "/theirs")
	dir := filepath.Join(home, "my work")
	writeFile(t, filepath.Join(dir, "02-bonds.ipynb"), "edited")
	lessons := fstest.MapFS{"01-tour.ipynb": {Data: []byte("tour")}, "02-bonds.ipynb": {Data: []byte("bonds")}}
	cmd, _ := labCommand(t, Lab{Dir: dir, Lessons: lessons, Args: []string{"--no-browser", "--allow-root"}})

	want := []string{filepath.Join(home, "bin", "jupyter-lab"), dir, "--LabApp.default_url=/lab/tree/01-tour.ipynb", "--no-browser", "--allow-root"}
	if !slices.Equal(cmd.Args, want) {
		t.Errorf("got %q, want %q", cmd.Args, want)
	}
	if got := readFile(t, filepath.Join(dir, "01-tour.ipynb")) + " " + readFile(t, filepath.Join(dir, "02-bonds.ipynb")); got != "tour edited" {
		t.Errorf("the lessons hold %q", got)
	}
	path := jupyterPath(cmd)
	if len(path) != 3 || !exists(filepath.Join(path[0], "kernels", "quantcell", specFile)) || path[1] != "/theirs" || !exists(widgetsIn(path[2])) {
		t.Errorf("JUPYTER_PATH is %q", path)
	}
}

func TestLabMakesItsEnvironmentOnce(t *testing.T) {
	home := machine(t, map[string]string{"jupyter-lab": "exit 127", "uv": fakeUV})
	first, log := labCommand(t, Lab{Dir: home})
	if !strings.Contains(log, "$ uv pip install") {
		t.Errorf("the first start says %q", log)
	}
	second, log := labCommand(t, Lab{Dir: home})
	if second.Path != first.Path || strings.Contains(log, "uv") {
		t.Errorf("the second start runs %s, not %s, and says %q", second.Path, first.Path, log)
	}
}

func TestLabStartsWithoutSlidersIfItMust(t *testing.T) {
	home := machine(t, map[string]string{"jupyter-lab": fakeLab, "jupyter": `echo '{"data": []}'`, "python3": offlinePython})
	if _, log := labCommand(t, Lab{Dir: home}); !strings.Contains(log, "pip install jupyterlab_widgets") {
		t.Errorf("it says %q", log)
	}
}

func TestLabSaysWhatToDo(t *testing.T) {
	for want, programs := range map[string]map[string]string{
		"Install Python 3":  nil,
		"needs the network": {"python3": offlinePython},
		"python3-venv":      {"python3": `[ "$2" = -c ] && echo "{\"Path\": \"$0\"}"`},
	} {
		home := machine(t, programs)
		if _, _, err := (Lab{Dir: home}).Command(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		environments, _ := privateDir("environment")
		if left, _ := os.ReadDir(environments); len(left) > 0 {
			t.Errorf("%s: half an environment is left", want)
		}
	}
}
