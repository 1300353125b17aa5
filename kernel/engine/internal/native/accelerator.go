// Package native compiles hot functions with the Go toolchain and swaps them in.
//
// The compiler gets the same flat code as yaegi, so the meaning is the same.
// The result is loaded as a plugin.
package native

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
	"weak"

	"github.com/quantcell/quantcell/kernel/engine/internal/flat"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
)

const (
	// hotSamples is how many samples must find a function before it is compiled.
	hotSamples = 3
	// maxPlugins bounds the memory of a process, which can never unload one.
	maxPlugins = 1000
)

var pluginsLoaded atomic.Int32

// An Accelerator compiles the functions of one notebook.
type Accelerator struct {
	ctx      context.Context
	cancel   context.CancelFunc
	building sync.WaitGroup

	mu      sync.Mutex
	off     bool
	pending []*flat.Func
	working bool
	watched []weak.Pointer[flat.Func]
	pruneAt int
}

// notes is what the accelerator knows of a function.
type notes struct {
	samples int
	wanted  bool
	factory rt.Factory
	failure error
}

func notesOf(f *flat.Func) *notes {
	if f.Notes == nil {
		f.Notes = &notes{}
	}
	return f.Notes.(*notes)
}

// New returns an accelerator. It starts nothing until a function is hot.
func New() *Accelerator {
	a := &Accelerator{}
	a.ctx, a.cancel = context.WithCancel(context.Background())
	return a
}

// Close ends any build.
func (a *Accelerator) Close() {
	a.mu.Lock()
	a.cancel()
	a.mu.Unlock()
	a.building.Wait()
}

// Available returns why nothing can be compiled, or nil.
func Available() error {
	_, err := findToolchain()
	if err == nil {
		_, err = openCache()
	}
	return err
}

// Warm builds and loads an empty plugin, so that Go's build cache holds the
// runtime in the form that plugins need. That takes many seconds the first time.
func Warm(ctx context.Context) error {
	_, err := compile(ctx, nil, false)
	return err
}

// Watch adds functions to those that Status lists while they are in use.
func (a *Accelerator) Watch(funcs []*flat.Func) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.watched) > a.pruneAt {
		a.watched = slices.DeleteFunc(a.watched, func(p weak.Pointer[flat.Func]) bool { return p.Value() == nil })
		a.pruneAt = 2*len(a.watched) + 100
	}
	for _, f := range funcs {
		if !f.Once {
			a.watched = append(a.watched, weak.Make(f))
		}
	}
}

// Sampled notes that time was spent in code, and has it compiled in the background once it is hot.
func (a *Accelerator) Sampled(code *rt.Code) {
	f := code.Lowered.(*flat.Func)
	a.mu.Lock()
	defer a.mu.Unlock()
	n := notesOf(f)
	if n.samples++; n.samples < hotSamples || n.wanted || a.off || f.Once || a.ctx.Err() != nil {
		return
	}
	for _, g := range uncompiled([]*flat.Func{f}) {
		if n := notesOf(g); !n.wanted {
			n.wanted, a.pending = true, append(a.pending, g)
		}
	}
	if !a.working {
		a.working = true
		a.building.Go(a.work)
	}
}

func (a *Accelerator) work() {
	for {
		a.mu.Lock()
		batch := a.pending
		a.pending, a.working = nil, len(batch) > 0
		a.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		_ = a.install(a.ctx, batch) // Status tells of a failure
	}
}

// Compile compiles funcs and all that they call, and waits for that.
func (a *Accelerator) Compile(ctx context.Context, funcs []*flat.Func) error {
	a.mu.Lock()
	off, batch := a.off, uncompiled(funcs)
	a.mu.Unlock()
	if off {
		return errors.New("the accelerator is off; %native on turns it on")
	}
	return a.install(ctx, batch)
}

// uncompiled returns those of roots, their literals and their callees that have no compiled code.
func uncompiled(roots []*flat.Func) (found []*flat.Func) {
	seen := map[*flat.Func]bool{nil: true}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if f := queue[0]; !seen[f] {
			seen[f] = true
			if notesOf(f).factory == nil {
				found = append(found, f)
			}
			queue = append(queue, f.Literals...)
			for _, slot := range f.Calls {
				queue = append(queue, slot.Code.Load())
			}
		}
	}
	return found
}

func (a *Accelerator) install(ctx context.Context, batch []*flat.Func) error {
	factories, err := compile(ctx, batch, true)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	for i, f := range batch {
		n := notesOf(f)
		if n.wanted, n.failure = true, err; err == nil {
			if n.factory = factories[i]; !a.off {
				f.Swap(n.factory)
			}
		}
	}
	return err
}

func compile(ctx context.Context, funcs []*flat.Func, cached bool) ([]rt.Factory, error) {
	tc, err := findToolchain()
	if err != nil {
		return nil, err
	}
	folder, err := openCache()
	if err != nil {
		return nil, err
	}
	if pluginsLoaded.Load() >= maxPlugins {
		return nil, fmt.Errorf("%d builds have been loaded, which is the limit; restart the kernel", maxPlugins)
	}
	text, tables := source(funcs)
	path, err := folder.plugin(ctx, tc, text)
	if err != nil {
		return nil, fmt.Errorf("the build failed: %w", err)
	}
	lookup, err := load(path)
	if err != nil || !cached {
		_ = os.Remove(path) // so that the next try builds it again
	}
	if err != nil {
		return nil, fmt.Errorf("the build could not be loaded: %w", err)
	}
	pluginsLoaded.Add(1)
	var factories []rt.Factory
	for i, table := range tables {
		link, err := lookup(fmt.Sprint("Link", i))
		if err != nil {
			return nil, err
		}
		factories = append(factories, link.(linker)(unsafe.Pointer(&table[0])))
	}
	return factories, nil
}

// Switch turns the accelerator on or off. Off sends functions back to the interpreter.
func (a *Accelerator) Switch(on bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.off = !on
	for _, p := range a.watched {
		if f := p.Value(); f != nil && notesOf(f).factory != nil && on {
			f.Swap(notesOf(f).factory)
		} else if f != nil && f.Compiled() {
			f.Swap(nil)
		}
	}
}

// On reports whether the accelerator is switched on.
func (a *Accelerator) On() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return !a.off
}

// A Status says how one function runs, and why.
type Status struct {
	Code *rt.Code
	Text string
}

// Statuses returns those of the user's functions that have not been collected.
func (a *Accelerator) Statuses() (all []Status) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, p := range a.watched {
		f := p.Value()
		if f == nil || f.Hidden {
			continue
		}
		text := "interpreted: not hot yet"
		switch n := notesOf(f); {
		case f.Compiled():
			text = "compiled"
		case a.off:
			text = "interpreted: the accelerator is off"
		case n.failure != nil:
			text = "interpreted: " + n.failure.Error()
		case n.wanted:
			text = "being compiled"
		}
		all = append(all, Status{f.Code, text})
	}
	return all
}
