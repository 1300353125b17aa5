package tooltest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// python runs Python with the kernelspec installed, and logs what it prints.
func python(t testing.TB, args ...string) {
	cmd := testenv.NewJupyter(t).Command(args...)
	path := filepath.Dir(testenv.Binary(t)) + string(os.PathListSeparator) + os.Getenv("PATH")
	cmd.Env = append(cmd.Env, "PATH="+filepath.Dir(cmd.Path)+string(os.PathListSeparator)+path)
	out, err := cmd.CombinedOutput()
	t.Logf("%s", out)
	if err != nil {
		t.Error(err)
	}
}

// TestTools runs the Python tests. PYTEST_ADDOPTS="-k papermill" chooses among them.
func TestTools(t *testing.T) {
	python(t, "-m", "pytest", "-q", "-rs", "--tb=short", "-p", "no:cacheprovider", ".")
}

// BenchmarkMemory logs the memory of 30 kernels, idle and after a lesson's work. It needs Linux.
func BenchmarkMemory(b *testing.B) {
	for b.Loop() {
		python(b, "memory.py")
	}
}
