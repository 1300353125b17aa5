package coursetest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// TestJupyterLabInABrowser runs the steps of browser.py. With -artifacts, the
// go command keeps a screenshot of where they ended.
func TestJupyterLabInABrowser(t *testing.T) {
	browser := findChromium(t)
	screenshot := filepath.Join(t.ArtifactDir(), "jupyterlab.png")
	cmd := testenv.NewJupyter(t).Command(script(t, "browser.py"), testenv.Binary(t), browser, screenshot)
	// The script gives JupyterLab a home of its own; the kernel keeps Go's warm caches.
	for _, name := range []string{"GOCACHE", "GOMODCACHE"} {
		value, err := exec.Command("go", "env", name).Output()
		if err != nil {
			t.Fatal(err)
		}
		cmd.Env = append(cmd.Env, name+"="+strings.TrimSpace(string(value)))
	}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("QUANTCELL_REQUIRE_BROWSER") == "1" {
		t.Fatal("QUANTCELL_REQUIRE_BROWSER is set, and there is no Chromium on PATH")
	}
	t.Skip("there is no Chromium on PATH")
	return ""
}
