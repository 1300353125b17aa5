package kernel

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"
)

func printCycle(*crashRecord) {
	debug.SetMaxStack(1 << 20)
	ring := []any{nil}
	ring[0] = ring
	fmt.Println(ring)
}

var deaths = map[string]struct {
	die  func(*crashRecord)
	want string
}{
	"map": {func(*crashRecord) {
		runtime.GOMAXPROCS(4)
		shared := map[int]int{}
		for range 4 {
			go func() {
				for i := 0; ; i++ {
					shared[i%1000] = i
				}
			}()
		}
	}, "while running In[7].\nCause: concurrent map writes"},
	"stack": {printCycle, "Cause: stack overflow"},
	"mutex": {func(*crashRecord) { new(sync.Mutex).Unlock() }, "Cause: unlock of a mutex"},
	"panic": {func(r *crashRecord) { r.end(); go panic("boom") }, "in the background, after In[7].\nCause: panic: boom\n"},
	"exit":  {func(*crashRecord) { os.Exit(1) }, "Cause: it was ended from outside"},
	"rest":  {func(r *crashRecord) { r.end(); os.Exit(1) }, ""},
	"tidy":  {func(r *crashRecord) { r.close(); os.Exit(1) }, ""},
}

// TestCrashRecord has a copy of the test program die in each way.
func TestCrashRecord(t *testing.T) {
	const variable, connectionFile = "QUANTCELL_TEST_DEATH", "kernel.json"
	if name := os.Getenv(variable); name != "" {
		record := openCrashRecord(connectionFile)
		record.begin("In[7]")
		deaths[name].die(record)
		time.Sleep(time.Minute)
	}
	for _, cache := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(cache, t.TempDir())
	}
	for name, death := range deaths {
		victim := exec.Command(os.Args[0], "-test.run=^TestCrashRecord$")
		victim.Env = append(os.Environ(), variable+"="+name)
		if victim.Run() == nil {
			t.Fatalf("%s: the process lived", name)
		}
		record := openCrashRecord(connectionFile)
		if info, err := record.file.Stat(); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("the record is not private: %v, %v", info, err)
		}
		report := record.takeReport()
		if !strings.Contains(report, death.want) || (report == "") != (death.want == "") || strings.Contains(report, ".go:") {
			t.Errorf("%s: the report is %q, want %q", name, report, death.want)
		}
		if record.takeReport() != "" {
			t.Errorf("%s: the report is given twice", name)
		}
		record.close()
	}
}
