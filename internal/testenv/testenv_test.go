package testenv

import (
	"os/exec"
	"testing"
)

func TestPythonHasTheClients(t *testing.T) {
	const check = `import importlib.util, sys
sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))`
	if err := run(exec.Command(Python(t), "-c", check, "jupyter_kernel_test", "jupyterlab", "nbclient", "playwright")); err != nil {
		t.Fatal(err)
	}
}
