package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

// A task is one request while it is handled. It is also the Frontend of the
// code that the request runs, whose goroutines may keep it for longer.
type task struct {
	kernel  *kernel
	request *wire.Request
	ctx     context.Context // cancelled by an interrupt, and by nothing else
	cancel  context.CancelFunc
	ended   chan struct{}

	// These are set by the handler; the first two before any code runs.
	silent      bool
	allowStdin  bool
	abortsQueue bool

	stdout, stderr textStream
}

var _ frontend.CommOpener = (*task)(nil)

func (k *kernel) newTask(request *wire.Request) *task {
	t := &task{kernel: k, request: request, ended: make(chan struct{})}
	t.ctx, t.cancel = context.WithCancel(context.Background())
	t.stdout = textStream{parent: request, name: frontend.Stdout}
	t.stderr = textStream{parent: request, name: frontend.Stderr}
	return t
}

// decode reads the request's content into fields.
func (t *task) decode(fields any) error {
	err := json.Unmarshal(t.request.Content, fields)
	t.request.Content = nil // a goroutine that keeps the task need not keep this
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return errors.New("the content is not a JSON object")
		}
		return fmt.Errorf("%s cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	return err
}

// runCode calls run, which runs the user's code, with the process's own streams
// leading to this task, and with a note of what is running in case it dies.
func (t *task) runCode(what string, run func()) {
	k := t.kernel
	if previous := k.printing.Swap(t); t.silent {
		defer k.printing.Store(previous)
	}
	k.crashes.begin(what)
	defer k.crashes.end()
	defer t.finishText()
	defer k.stdio.drain()
	run()
}

func (t *task) finishText() {
	t.kernel.outbox.finishText(&t.stdout)
	t.kernel.outbox.finishText(&t.stderr)
}

func (t *task) end() { close(t.ended) }

// announce queues one of the kernel's own messages, of which a request has
// only a few, so it never waits.
func (t *task) announce(kind string, content object) {
	if !t.silent {
		t.kernel.outbox.push(&item{parent: t.request, message: message(kind, content)})
	}
}

func (t *task) Write(ctx context.Context, stream frontend.Stream, text []byte) {
	switch {
	case t.silent:
	case stream == frontend.Stderr:
		t.kernel.outbox.write(ctx, &t.stderr, text)
	default:
		t.kernel.outbox.write(ctx, &t.stdout, text)
	}
}

func (t *task) Display(id string, value frontend.Bundle) { t.show(kindDisplay, id, value) }

func (t *task) Update(id string, value frontend.Bundle) {
	if id != "" {
		t.show(kindUpdate, id, value)
	}
}

func (t *task) show(kind, id string, value frontend.Bundle) {
	if t.silent {
		return
	}
	content := bundleContent(value)
	content["transient"] = object{}
	if id != "" {
		content["transient"] = object{"display_id": id}
	}
	t.kernel.outbox.add(t.ctx, &item{parent: t.request, displayID: id, message: message(kind, content)})
}

func (t *task) Clear() {
	if !t.silent {
		t.kernel.outbox.add(t.ctx, &item{parent: t.request, message: message(kindClear, object{"wait": true})})
	}
}

// ReadLine opens a prompt in the client that sent the cell. It gives up when
// the cell ends, as the client then closes the prompt.
func (t *task) ReadLine(ctx context.Context) (string, error) {
	if !t.allowStdin || isClosed(t.ended) {
		return "", frontend.ErrNoInput
	}
	k := t.kernel
	select {
	case k.stdinTurn <- struct{}{}:
		defer func() { <-k.stdinTurn }()
	case <-ctx.Done():
		return "", ctx.Err()
	case <-t.ended:
		return "", frontend.ErrNoInput
	}
	for len(k.server.Stdin) > 0 {
		<-k.server.Stdin // a late answer to a prompt that was interrupted
	}
	k.stdio.drain()
	k.outbox.flush() // the question is usually the text printed last
	return t.prompt(ctx)
}

func (t *task) prompt(ctx context.Context) (string, error) {
	// A client that has just started may not have connected its stdin yet.
	const retry, patience = 20 * time.Millisecond, 5 * time.Second
	const endOfInput = "\x04" // what a console sends for Ctrl+D
	question := message("input_request", object{"prompt": "", "password": false})
	server, start, ask := t.kernel.server, time.Now(), time.After(0)
	for {
		select {
		case <-ask:
			if server.Ask(t.request, question) {
				continue
			}
			if time.Since(start) > patience {
				return "", frontend.ErrNoInput
			}
			ask = time.After(retry)
		case answer := <-server.Stdin:
			var reply struct {
				Value *string `json:"value"`
			}
			if answer.Type != "input_reply" || json.Unmarshal(answer.Content, &reply) != nil || reply.Value == nil {
				continue
			}
			if *reply.Value == endOfInput {
				return "", io.EOF
			}
			return *reply.Value, nil
		case <-ctx.Done():
			return "", ctx.Err()
		case <-t.ended:
			return "", frontend.ErrNoInput
		}
	}
}
