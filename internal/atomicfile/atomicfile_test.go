package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/quantcell/quantcell/internal/atomicfile"
)

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "result")
	if err := atomicfile.Write(path, strings.NewReader("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	full := errors.New("disk full")
	if err := atomicfile.Write(path, io.MultiReader(strings.NewReader("ne"), iotest.ErrReader(full)), 0o600); !errors.Is(err, full) {
		t.Errorf("got the error %v", err)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(content) != "old" || len(entries) != 1 {
		t.Errorf("the file holds %q, and the folder %v", content, entries)
	}
}

func TestLinkAndModeStay(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges")
	}
	dir := t.TempDir()
	path, link := filepath.Join(dir, "result"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	if err := atomicfile.Write(link, strings.NewReader("new"), 0o666); err != nil {
		t.Fatal(err)
	}
	content, _ := os.ReadFile(path)
	if info, _ := os.Stat(path); string(content) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the file holds %q with the mode %v", content, info.Mode())
	}
}
