// Package std replaces the few compiled functions that would harm a notebook:
// those that use the process's streams, wait beyond an interrupt's reach, or
// end the process.
package std

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/kernel/engine/internal/ops"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
)

// Replacement returns the function that stands in for the one with this
// types.Func.FullName, or nil. A method's takes the receiver first.
func Replacement(fullName string) any { return replacements()[fullName] }

var replacements = sync.OnceValue(func() map[string]any {
	return map[string]any{
		"fmt.Print":   func(a ...any) (int, error) { return fmt.Fprint(stream(os.Stdout), a...) },
		"fmt.Println": func(a ...any) (int, error) { return fmt.Fprintln(stream(os.Stdout), a...) },
		"fmt.Printf":  func(format string, a ...any) (int, error) { return fmt.Fprintf(stream(os.Stdout), format, a...) },
		"fmt.Scan":    func(a ...any) (int, error) { return fmt.Fscan(stream(os.Stdin), a...) },
		"fmt.Scanln":  func(a ...any) (int, error) { return fmt.Fscanln(stream(os.Stdin), a...) },
		"fmt.Scanf":   func(format string, a ...any) (int, error) { return fmt.Fscanf(stream(os.Stdin), format, a...) },

		"(*os.File).Write":       func(f *os.File, p []byte) (int, error) { return stream(f).Write(p) },
		"(*os.File).WriteString": func(f *os.File, s string) (int, error) { return stream(f).WriteString(s) },
		"(*os.File).Read":        func(f *os.File, p []byte) (int, error) { return stream(f).Read(p) },
		"(*os.File).Close":       func(f *os.File) error { return stream(f).Close() },

		"os.Exit":               func(status int) { exit(status, fmt.Sprintf("os.Exit(%d) ended the cell", status)) },
		"log.Fatal":             func(a ...any) { fatal(log.Default(), fmt.Sprint(a...)) },
		"log.Fatalln":           func(a ...any) { fatal(log.Default(), fmt.Sprintln(a...)) },
		"log.Fatalf":            func(format string, a ...any) { fatal(log.Default(), fmt.Sprintf(format, a...)) },
		"(*log.Logger).Fatal":   func(l *log.Logger, a ...any) { fatal(l, fmt.Sprint(a...)) },
		"(*log.Logger).Fatalln": func(l *log.Logger, a ...any) { fatal(l, fmt.Sprintln(a...)) },
		"(*log.Logger).Fatalf":  func(l *log.Logger, format string, a ...any) { fatal(l, fmt.Sprintf(format, a...)) },

		"time.Sleep": sleep,
		"time.AfterFunc": func(d time.Duration, f func()) *time.Timer {
			run := rt.Current()
			return time.AfterFunc(d, func() { run.Go(f) })
		},
		"(*sync.Mutex).Lock":      func(m *sync.Mutex) { poll(m.TryLock) },
		"(*sync.Mutex).Unlock":    unlock,
		"(*sync.RWMutex).Lock":    lockForWriting,
		"(*sync.RWMutex).RLock":   func(m *sync.RWMutex) { poll(m.TryRLock) },
		"(*sync.RWMutex).Unlock":  unlockWriter,
		"(*sync.RWMutex).RUnlock": unlockReader,
		"(*sync.WaitGroup).Wait":  waitForGroup,
		"(*sync.WaitGroup).Go":    goInGroup,
		"(*sync.Cond).Wait":       waitForCondition,

		"strings.Repeat": func(s string, count int) string {
			ops.Reserve("strings.Repeat", float64(count), uintptr(len(s)))
			return strings.Repeat(s, count)
		},
		"bytes.Repeat": func(b []byte, count int) []byte {
			ops.Reserve("bytes.Repeat", float64(count), uintptr(len(b)))
			return bytes.Repeat(b, count)
		},
		"gonum.org/v1/gonum/mat.NewDense": func(rows, columns int, data []float64) *mat.Dense {
			ops.Reserve("mat.NewDense", float64(rows)*float64(columns), 8)
			return mat.NewDense(rows, columns, data)
		},
		"gonum.org/v1/gonum/mat.NewSymDense": func(n int, data []float64) *mat.SymDense {
			ops.Reserve("mat.NewSymDense", float64(n)*float64(n), 8)
			return mat.NewSymDense(n, data)
		},
		"gonum.org/v1/gonum/mat.NewVecDense": func(n int, data []float64) *mat.VecDense {
			ops.Reserve("mat.NewVecDense", float64(n), 8)
			return mat.NewVecDense(n, data)
		},
	}
})

func exit(status int, message string) {
	rt.Abort(&rt.Failure{Kind: rt.Exited, Status: status, Message: message})
}

func fatal(l *log.Logger, message string) {
	l.Print(message)
	exit(1, "log.Fatal ended the cell: "+strings.TrimSpace(message))
}
