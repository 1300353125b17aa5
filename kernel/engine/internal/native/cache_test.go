package native

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestTrimKeepsTheLatestUsed(t *testing.T) {
	dir := t.TempDir()
	for age, name := range []string{"new.so", "recent.so", "old.so"} {
		path, used := filepath.Join(dir, name), time.Now().Add(-time.Duration(age)*time.Minute)
		if err := os.WriteFile(path, make([]byte, 100), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Chtimes(path, used, used); err != nil {
			t.Fatal(err)
		}
	}
	cache(dir).trim(250)
	left, _ := filepath.Glob(filepath.Join(dir, "*"))
	if want := []string{filepath.Join(dir, "new.so"), filepath.Join(dir, "recent.so")}; !slices.Equal(left, want) {
		t.Errorf("left %v", left)
	}
}
