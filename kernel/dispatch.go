package kernel

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

// A kernel handles shell requests one at a time on one goroutine, and control
// requests on another.
type kernel struct {
	server  *wire.Server
	engine  evaluator
	version string
	started time.Time // just before the sockets opened
	outbox  *outbox
	comms   commTable
	crashes *crashRecord // nil if none is kept
	stdio   *stdio       // nil if the process's streams are left alone

	current   atomic.Pointer[task] // the shell request in hand, or the last one
	printing  atomic.Pointer[task] // the last task that ran code
	stdinTurn chan struct{}        // holds a token while a prompt is open
	stopping  chan struct{}
	stop      func()

	// These belong to the shell goroutine.
	count   int
	history history
	doomed  []*wire.Request // were waiting when a cell failed
}

func newKernel(server *wire.Server, engine evaluator, version string, started time.Time) *kernel {
	k := &kernel{
		server: server, engine: engine, version: version, started: started,
		outbox:    newOutbox(server.Publish),
		stdinTurn: make(chan struct{}, 1),
		stopping:  make(chan struct{}),
	}
	k.stop = sync.OnceFunc(func() { close(k.stopping) })
	none := k.newTask(nil)
	k.current.Store(none)
	k.printing.Store(none)
	return k
}

// A handler does what a request asks, and returns the content of the reply, or
// nil if this type of message has none.
type handler func(*kernel, *task) (object, error)

var shellHandlers = map[string]handler{
	"execute_request":     (*kernel).execute,
	"complete_request":    (*kernel).complete,
	"inspect_request":     (*kernel).inspect,
	"is_complete_request": (*kernel).isComplete,
	"history_request":     (*kernel).recall,
	"kernel_info_request": (*kernel).info,
	"comm_info_request":   commHandler((*kernel).commInfo),
	"comm_open":           commHandler((*kernel).commOpen),
	"comm_msg":            commHandler((*kernel).commMessage),
	"comm_close":          commHandler((*kernel).commClose),
	"shutdown_request":    (*kernel).shutdown, // as clients before protocol 5.4 send it
}

var controlHandlers = map[string]handler{
	"kernel_info_request": (*kernel).info,
	"shutdown_request":    (*kernel).shutdown,
	"interrupt_request": func(k *kernel, t *task) (object, error) {
		if isLeftover(t.request, k.started) {
			return nil, errLeftover
		}
		k.interrupt()
		return object{"status": "ok"}, nil
	},
}

var (
	statusBusy = message("status", object{"execution_state": "busy"})
	statusIdle = message("status", object{"execution_state": "idle"})
)

// shutdownGrace is the time for an interrupted cell's deferred calls and its reply.
const shutdownGrace = time.Second

// run serves until ctx is done or a client asks for a shutdown.
func (k *kernel) run(ctx context.Context, interrupts <-chan os.Signal) {
	defer k.outbox.close()
	shellDone := make(chan struct{})
	go func() {
		defer close(shellDone)
		k.serveShell()
	}()
	k.serveControl(ctx, interrupts)
	k.stop()
	k.interrupt()
	select {
	case <-shellDone:
	case <-time.After(shutdownGrace):
	}
}

func (k *kernel) serveControl(ctx context.Context, interrupts <-chan os.Signal) {
	for {
		select {
		case request := <-k.server.Control:
			// Output is not flushed here: it belongs to the shell's request.
			k.server.Publish(request, statusBusy)
			k.answer(request, k.handle(k.newTask(request), controlHandlers))
			k.server.Publish(request, statusIdle)
		case <-interrupts:
			k.interrupt()
		case <-k.stopping:
			return
		case <-ctx.Done():
			return
		}
	}
}

func (k *kernel) serveShell() {
	for !isClosed(k.stopping) {
		if len(k.doomed) > 0 {
			request := k.doomed[0]
			k.doomed[0], k.doomed = nil, k.doomed[1:]
			k.dispatch(request, true)
			continue
		}
		select {
		case request := <-k.server.Shell:
			k.dispatch(request, false)
		case <-k.stopping:
		}
	}
}

// dispatch alone sends busy and idle for the shell, and flushes output, so that
// no handler can forget to.
func (k *kernel) dispatch(request *wire.Request, doomed bool) {
	t := k.newTask(request)
	k.current.Store(t) // before busy, so that an interrupt which follows busy finds it
	k.server.Publish(request, statusBusy)
	reply := object{"status": "aborted"}
	if request.Type != "execute_request" || !doomed && !isClosed(k.stopping) {
		reply = k.handle(t, shellHandlers)
	}
	t.end()
	k.outbox.flush()
	if t.abortsQueue {
		k.doomQueue(request)
	}
	k.answer(request, reply)
	k.server.Publish(request, statusIdle)
	k.outbox.refill()
}

// handle returns the content of a request's reply. A malformed request, or a
// fault in its handler, costs that request and no more.
func (k *kernel) handle(t *task, handlers map[string]handler) (reply object) {
	refuse := func(name string, cause any) object {
		text := fmt.Sprintf("%s: %v", t.request.Type, cause)
		reply := withStatus("error", errorContent(name, text, []string{text}))
		if t.request.Type == "execute_request" && k.current.Load() == t {
			reply["execution_count"] = k.count
		}
		return reply
	}
	defer func() {
		if fault := recover(); fault != nil {
			reply = refuse("InternalError", fault)
		}
	}()
	do, known := handlers[t.request.Type]
	if !known {
		return refuse("UnknownRequest", "this kernel does not take such a request on this channel")
	}
	reply, err := do(k, t)
	if err != nil {
		return refuse("BadRequest", err)
	}
	return reply
}

func (k *kernel) answer(request *wire.Request, reply object) {
	if name, wanted := strings.CutSuffix(request.Type, "_request"); wanted {
		k.server.Reply(request, message(name+"_reply", reply))
	}
}

// doomQueue takes the requests that were sent before the client could know of
// a failure. A cell can fail sooner than the rest of a Run All arrives, so it
// waits for a pause in the arrivals. It must precede the reply, after which a
// request is the client's informed choice.
func (k *kernel) doomQueue(failed *wire.Request) {
	const pause, patience = 50 * time.Millisecond, 2 * time.Second
	last, deadline := failed.Arrived, time.Now().Add(patience)
	for len(k.server.Shell) > 0 || time.Since(last) < pause {
		select {
		case request := <-k.server.Shell:
			k.doomed, last = append(k.doomed, request), request.Arrived
		case <-time.After(time.Until(last.Add(pause))):
		}
		if time.Now().After(deadline) {
			return
		}
	}
}

// interrupt cancels the shell's request. While idle it does nothing: the
// goroutines of a cell that has ended keep their context.
func (k *kernel) interrupt() {
	if t := k.current.Load(); !isClosed(t.ended) {
		t.cancel()
	}
}

func (k *kernel) shutdown(t *task) (object, error) {
	var request struct {
		Restart bool `json:"restart"`
	}
	if err := t.decode(&request); err != nil {
		return nil, err
	}
	if request.Restart && isLeftover(t.request, k.started) {
		return nil, errLeftover
	}
	reply := object{"status": "ok", "restart": request.Restart}
	k.server.Publish(t.request, message("shutdown_reply", reply)) // for the other clients
	k.stop()
	return reply, nil
}

func (k *kernel) info(*task) (object, error) {
	version, goVersion := k.version, strings.TrimPrefix(runtime.Version(), "go")
	if version == "" {
		version = "devel"
	}
	return object{
		"status":                 "ok",
		"protocol_version":       wire.ProtocolVersion,
		"implementation":         "quantcell",
		"implementation_version": version,
		"banner":                 fmt.Sprintf("quantcell %s: Go %s for finance and numerics. Type %%help for help.", version, goVersion),
		"debugger":               false,
		"supported_features":     []string{},
		"language_info": object{
			"name":            "go",
			"version":         goVersion,
			"mimetype":        "text/x-go",
			"file_extension":  ".go",
			"pygments_lexer":  "go",
			"codemirror_mode": "go",
		},
		"help_links": []object{
			{"text": "The Go language", "url": "https://go.dev/ref/spec"},
			{"text": "Go's standard library", "url": "https://pkg.go.dev/std"},
			{"text": "Gonum", "url": "https://pkg.go.dev/gonum.org/v1/gonum"},
		},
	}, nil
}

// writeStray takes what compiled code wrote to the process's own streams.
func (k *kernel) writeStray(stream frontend.Stream, text []byte) {
	t := k.printing.Load()
	t.Write(t.ctx, stream, text)
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
