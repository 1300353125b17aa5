package std

import (
	"fmt"
	"io"
	"log"
	"os"
	"reflect"
	"strconv"
	"sync"

	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/frontend"
)

// A Console stands for a standard stream of the process wherever a cell puts
// one in an interface. It leads to the front end of the cell that uses it.
type Console struct {
	*os.File
	stream frontend.Stream // empty for standard input
}

// consoles are fixed when the first cell is lowered, so that a cell can assign
// a file of its own to os.Stdout.
var consoles = sync.OnceValue(func() [3]*Console {
	all := [3]*Console{{os.Stdin, ""}, {os.Stdout, frontend.Stdout}, {os.Stderr, frontend.Stderr}}
	if log.Writer() == io.Writer(os.Stderr) || log.Writer() == io.Writer(startingStderr) {
		log.SetOutput(all[2])
	}
	return all
})

var startingStderr = os.Stderr

// Prepare fixes which files are the standard streams, and leads package log to the cells.
func Prepare() { consoles() }

// ConsoleOf returns the console that stands for f, or nil.
func ConsoleOf(f *os.File) *Console {
	for _, c := range consoles() {
		if c.File == f {
			return c
		}
	}
	return nil
}

type file interface {
	io.ReadWriteCloser
	io.StringWriter
}

func stream(f *os.File) file {
	if c := ConsoleOf(f); c != nil {
		return c
	}
	return f
}

func (c *Console) Write(p []byte) (int, error) {
	run := rt.Current()
	if run == nil || c.stream == "" {
		return c.File.Write(p)
	}
	run.Write(c.stream, p)
	return len(p), nil
}

func (c *Console) Read(p []byte) (int, error) {
	run := rt.Current()
	if run == nil || c.stream != "" {
		return c.File.Read(p)
	}
	return run.Read(p)
}

// WriteString is Write.
func (c *Console) WriteString(s string) (int, error) { return c.Write([]byte(s)) }

// ReadFrom hides the file's own, which would go round Write.
func (c *Console) ReadFrom(r io.Reader) (int64, error) { return io.Copy(struct{ io.Writer }{c}, r) }

// WriteTo hides the file's own, which would go round Read.
func (c *Console) WriteTo(w io.Writer) (int64, error) { return io.Copy(w, struct{ io.Reader }{c}) }

// Close leaves the stream open for the next cell.
func (c *Console) Close() error { return nil }

// Print is the built-in print, or println if line is set. Like them it writes to standard error.
func Print(line bool) func(args []any) {
	return func(args []any) {
		var text []byte
		for i, arg := range args {
			if line && i > 0 {
				text = append(text, ' ')
			}
			text = append(text, builtinFormat(reflect.ValueOf(arg))...)
		}
		if line {
			text = append(text, '\n')
		}
		_, _ = consoles()[2].Write(text)
	}
}

// builtinFormat prints a value as the runtime does: by its kind, never by its methods.
func builtinFormat(v reflect.Value) string {
	switch {
	case !v.IsValid():
		return "(0x0,0x0)"
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())
	}
	switch v.Kind() {
	case reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case reflect.String:
		return v.String()
	case reflect.Slice:
		return fmt.Sprintf("[%d/%d]%#x", v.Len(), v.Cap(), v.Pointer())
	case reflect.Pointer, reflect.Map, reflect.Chan, reflect.Func:
		return fmt.Sprintf("%#x", v.Pointer())
	}
	return fmt.Sprint(v)
}

// FileOf is the assertion of v to *os.File, which sees through a console.
func FileOf(v any) (*os.File, bool) {
	if c, ok := v.(*Console); ok {
		return c.File, true
	}
	f, ok := v.(*os.File)
	return f, ok
}
