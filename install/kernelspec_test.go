package install

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o777)); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestWriteRenewsTheProgramAndKeepsEnv(t *testing.T) {
	spec := Kernelspec{DataDir: t.TempDir()}
	writeFile(t, filepath.Join(spec.Dir(), executable("quantcell")), "an older build")
	writeFile(t, filepath.Join(spec.Dir(), specFile), `{"argv": ["{resource_dir}/quantcell"], "env": {"GOMAXPROCS": "2"}}`)
	if _, current, err := spec.Program(); err != nil || current {
		t.Errorf("before: current %t, %v", current, err)
	}
	if err := spec.Write(); err != nil {
		t.Fatal(err)
	}
	if program, current, err := spec.Program(); err != nil || !current || filepath.Dir(program) != spec.Dir() {
		t.Errorf("after: %s, current %t, %v", program, current, err)
	}
	if text := readFile(t, filepath.Join(spec.Dir(), specFile)); !strings.Contains(text, `"GOMAXPROCS": "2"`) {
		t.Errorf("the env is lost:\n%s", text)
	}
}

func TestRemoveDeletesOnlyItsOwnFiles(t *testing.T) {
	spec := Kernelspec{DataDir: t.TempDir(), Name: "Desk"}
	if err := spec.Write(); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(spec.Dir(), "notes.txt"), "mine")
	if err := spec.Remove(); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(spec.Dir()); len(left) != 1 || left[0].Name() != "notes.txt" {
		t.Errorf("left: %v", left)
	}
	if err := spec.Remove(); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("removing twice: %v", err)
	}
}

func TestOtherKernelsAndFoldersAreSafe(t *testing.T) {
	data := t.TempDir()
	const python = `{"argv": ["python", "-m", "ipykernel_launcher"]}`
	path := filepath.Join(data, "kernels", "python3", specFile)
	writeFile(t, path, python)
	for name, want := range map[string]string{"python3": "another kernel", "..": "no kernel name", "a/b": "no kernel name"} {
		spec := Kernelspec{DataDir: data, Name: name}
		for _, err := range []error{spec.Write(), spec.Remove()} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", name, err, want)
			}
		}
	}
	if readFile(t, path) != python {
		t.Error("the other kernelspec has changed")
	}
}

func TestUserDataDir(t *testing.T) {
	for _, c := range []struct{ goos, variable, want string }{
		{"linux", "", "home/.local/share/jupyter"},
		{"linux", "XDG_DATA_HOME", "set/jupyter"},
		{"linux", "JUPYTER_DATA_DIR", "set"},
		{"darwin", "XDG_DATA_HOME", "home/Library/Jupyter"},
		{"windows", "APPDATA", "set/jupyter"},
	} {
		t.Setenv("HOME", "home")
		t.Setenv("USERPROFILE", "home")
		for _, variable := range []string{"XDG_DATA_HOME", "JUPYTER_DATA_DIR", "APPDATA"} {
			if t.Setenv(variable, ""); variable == c.variable {
				t.Setenv(variable, "set")
			}
		}
		if got, err := userDataDir(c.goos); err != nil || filepath.ToSlash(got) != c.want {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}
