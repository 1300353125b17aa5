package jupytertest

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// TestClients runs each Python test file as a subtest. PYTEST_ADDOPTS passes
// options on, as in PYTEST_ADDOPTS="-k interrupt".
func TestClients(t *testing.T) {
	files, err := filepath.Glob("test_*.py")
	if err != nil || len(files) == 0 {
		t.Fatal("no test files: ", err)
	}
	jupyter := testenv.NewJupyter(t)
	for _, file := range files {
		t.Run(strings.TrimSuffix(strings.TrimPrefix(file, "test_"), ".py"), func(t *testing.T) {
			out, err := jupyter.Command("-m", "pytest", "-q", "-rs", "--tb=short", "-p", "no:cacheprovider", file).CombinedOutput()
			t.Logf("%s", out)
			if err != nil {
				t.Error(err)
			}
		})
	}
}

// measure reports the figures that one job of measure.py prints, by unit.
func measure(b *testing.B, job string) {
	jupyter := testenv.NewJupyter(b)
	var figures map[string]float64
	for b.Loop() {
		var log bytes.Buffer
		cmd := jupyter.Command("measure.py", job)
		cmd.Stderr = &log
		out, err := cmd.Output()
		if err == nil {
			err = json.Unmarshal(out, &figures)
		}
		if err != nil {
			b.Fatalf("%v\n%s%s", err, out, &log)
		}
	}
	b.ReportMetric(0, "ns/op")
	for unit, figure := range figures {
		b.ReportMetric(figure, unit)
	}
}

// BenchmarkInterrupt gives the time from an interrupt to the cell's reply, as
// the client sees it, over every kind of stuck cell. The aim is under 100 ms.
func BenchmarkInterrupt(b *testing.B) { measure(b, "interrupt") }

// BenchmarkSoak runs 10,000 mixed cells with 200 interrupts and 20
// reconnections. It fails if a reply is lost, if goroutines or descriptors
// grow, or if a cell that is run again keeps 50 KB.
func BenchmarkSoak(b *testing.B) { measure(b, "soak") }
