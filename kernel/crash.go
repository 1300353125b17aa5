package kernel

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"
)

const (
	crashNoteBytes = 512 // the start of the file: what is running. The runtime writes after it
	crashRetention = 7 * 24 * time.Hour
	noteRunning    = "while running "
	noteIdle       = "in the background, after "
)

// A crashRecord is a private file through which a kernel that dies tells the
// next one why. A restart keeps the connection file, so the record is named
// after that. An orderly end removes it. A nil record does nothing.
type crashRecord struct {
	file    *os.File
	running string
	report  string // on the previous kernel, until it has been shown
}

// openCrashRecord returns nil if there is nowhere to keep one.
func openCrashRecord(connectionFile string) *crashRecord {
	path, err := crashRecordPath(connectionFile)
	if err != nil {
		return nil
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil
	}
	previous, _ := io.ReadAll(io.LimitReader(file, 1<<20))
	r := &crashRecord{file: file, report: explainCrash(string(previous))}
	_ = file.Truncate(0)
	r.note("")
	// A file of its own, since appending must not depend on where notes are written.
	if output, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0); err == nil {
		_ = debug.SetCrashOutput(output, debug.CrashOptions{})
		output.Close()
	}
	go removeOldRecords(filepath.Dir(path))
	return r
}

func crashRecordPath(connectionFile string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	absolute, err := filepath.Abs(connectionFile)
	if err != nil {
		return "", err
	}
	dir, sum := filepath.Join(cache, "quantcell", "crash"), sha256.Sum256([]byte(absolute))
	return filepath.Join(dir, fmt.Sprintf("%x", sum[:16])), os.MkdirAll(dir, 0o700)
}

// removeOldRecords removes those of kernels that were never restarted.
func removeOldRecords(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > crashRetention {
			os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func (r *crashRecord) note(text string) {
	var block [crashNoteBytes]byte
	copy(block[:], text)
	_, _ = r.file.WriteAt(block[:], 0) // a full disk must not fail the cell
}

func (r *crashRecord) begin(what string) {
	if r != nil {
		r.running = what
		r.note(noteRunning + what)
	}
}

func (r *crashRecord) end() {
	if r != nil {
		r.note(noteIdle + r.running)
	}
}

// takeReport returns, the first time only, what to say of the previous kernel.
func (r *crashRecord) takeReport() (report string) {
	if r != nil {
		report, r.report = r.report, ""
	}
	return report
}

func (r *crashRecord) close() {
	if r != nil {
		_ = debug.SetCrashOutput(nil, debug.CrashOptions{})
		r.file.Close()
		os.Remove(r.file.Name())
	}
}

// explainCrash turns a record into words for the user, without the kernel's stack.
func explainCrash(record string) string {
	if len(record) < crashNoteBytes {
		return ""
	}
	when, dump := strings.TrimRight(record[:crashNoteBytes], "\x00"), strings.TrimSpace(record[crashNoteBytes:])
	if dump == "" && !strings.HasPrefix(when, noteRunning) {
		return "" // killed at rest, which is no news
	}
	if when == "" {
		when = "before it ran a cell"
	}
	return fmt.Sprintf("The previous kernel died %s.\nCause: %s\nIts variables are gone: run the cells that you need again.\n", when, crashCause(dump))
}

// fatalCauses knows a fatal error by a frame of the goroutine that failed: the
// runtime copies the stacks to the record, but not its "fatal error" line.
var fatalCauses = []struct{ frame, cause string }{
	{"maps.fatal(", "concurrent map writes. Guard a map that goroutines share with a sync.Mutex."},
	{"sync.fatal(", "unlock of a mutex that was not locked."},
	{"runtime.newstack(", "stack overflow: compiled code recursed without end, perhaps on a value that contains itself."},
	{"runtime.sysMap", "out of memory."},
	{"runtime.(*mcache).", "out of memory."},
	{"runtime.stackalloc(", "out of memory."},
	{"runtime.newm1(", "too many threads."},
	{"runtime.checkmcount(", "too many threads."},
}

func crashCause(dump string) string {
	if dump == "" {
		return "it was ended from outside, by a forced restart or by the system when memory ran out."
	}
	headline, _, _ := strings.Cut(dump, "\n")
	if strings.HasPrefix(headline, "panic: ") || strings.HasPrefix(headline, "fatal error: ") || strings.HasPrefix(headline, "SIG") {
		return fmt.Sprintf("%.300s", headline)
	}
	failed := dump // up to the second goroutine
	if parts := strings.SplitN("\n"+dump, "\ngoroutine ", 3); len(parts) == 3 {
		failed = parts[0] + parts[1]
	}
	for _, known := range fatalCauses {
		if strings.Contains(failed, known.frame) {
			return known.cause
		}
	}
	return "a fatal error of the Go runtime. Jupyter's log has the details."
}
