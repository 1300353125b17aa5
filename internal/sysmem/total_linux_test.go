package sysmem

import (
	"fmt"
	"math"
	"os"
	"testing"
	"testing/fstest"
)

func TestTotalAgreesWithMeminfo(t *testing.T) {
	text, err := os.ReadFile("/proc/meminfo")
	if err != nil {
		t.Skip(err)
	}
	var kib uint64
	if _, err := fmt.Sscanf(string(text), "MemTotal: %d", &kib); err != nil {
		t.Fatal(err)
	}
	if got, want := Total(), min(kib<<10, cgroupLimit(os.DirFS("/"))); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

func TestCgroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"no groups": {nil, math.MaxUint64},
		"v2, limited by a parent": {map[string]string{
			"proc/self/cgroup":             "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max": "max\n",
			"sys/fs/cgroup/a/memory.max":   "1000\n",
			"sys/fs/cgroup/memory.max":     "3000\n",
		}, 1000},
		"v1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
		}, 2000},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
