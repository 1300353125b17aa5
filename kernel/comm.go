package kernel

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

// A commTable holds the open comms by id.
type commTable struct {
	mu   sync.Mutex
	open map[string]commEntry
}

type commEntry struct {
	target  string
	receive frontend.Receiver
}

func (c *commTable) add(id string, entry commEntry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.open == nil {
		c.open = map[string]commEntry{}
	}
	c.open[id] = entry
}

func (c *commTable) find(id string) (commEntry, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	entry, open := c.open[id]
	return entry, open
}

// remove reports whether the comm was open.
func (c *commTable) remove(id string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, open := c.open[id]
	delete(c.open, id)
	return open
}

// describe lists the comms of a target, or all of them if it is empty.
func (c *commTable) describe(target string) object {
	c.mu.Lock()
	defer c.mu.Unlock()
	comms := object{}
	for id, entry := range c.open {
		if target == "" || entry.target == target {
			comms[id] = object{"target_name": entry.target}
		}
	}
	return comms
}

// A comm is the handle that a cell's code holds.
type comm struct {
	kernel *kernel
	id     string
}

func (t *task) OpenComm(target string, data, metadata object, receive frontend.Receiver) frontend.Comm {
	c := comm{t.kernel, rand.Text()}
	t.kernel.comms.add(c.id, commEntry{target, receive})
	if !t.sendComm("comm_open", object{"comm_id": c.id, "target_name": target, "data": orEmpty(data)}, metadata) {
		t.kernel.comms.remove(c.id)
	}
	return c
}

func (c comm) ID() string { return c.id }

func (c comm) Send(data object) {
	if _, open := c.kernel.comms.find(c.id); open {
		c.kernel.current.Load().sendComm("comm_msg", object{"comm_id": c.id, "data": orEmpty(data)}, nil)
	}
}

func (c comm) Close() {
	if c.kernel.comms.remove(c.id) {
		c.kernel.current.Load().sendComm("comm_close", object{"comm_id": c.id, "data": object{}}, nil)
	}
}

// sendComm queues a comm message, and reports whether JSON could hold it.
func (t *task) sendComm(kind string, content, metadata object) bool {
	contentText, contentErr := encode(content)
	metadataText, metadataErr := encode(orEmpty(metadata))
	if err := errors.Join(contentErr, metadataErr); err != nil {
		t.Write(t.ctx, frontend.Stderr, fmt.Appendf(nil, "A message to a widget was not sent: %v\n", err))
		return false
	}
	// A lost message would leave a widget wrong, so this one waits for room
	// even after an interrupt. The outbox always moves on, so the wait is short.
	m := wire.Message{Type: kind, Content: contentText, Metadata: metadataText}
	t.kernel.outbox.add(context.Background(), &item{parent: t.request, message: m})
	return true
}

type commRequest struct {
	ID     string `json:"comm_id"`
	Target string `json:"target_name"`
	Data   object `json:"data"`
}

// commHandler makes a handler of a function that takes the decoded request.
func commHandler(do func(*kernel, *task, commRequest) object) handler {
	return func(k *kernel, t *task) (object, error) {
		var request commRequest
		if err := t.decode(&request); err != nil {
			return nil, err
		}
		return do(k, t, request), nil
	}
}

func (k *kernel) commInfo(_ *task, request commRequest) object {
	return object{"status": "ok", "comms": k.comms.describe(request.Target)}
}

// commOpen refuses: comms are opened by cells, and the kernel has no targets.
func (k *kernel) commOpen(t *task, request commRequest) object {
	t.announce("comm_close", object{"comm_id": request.ID, "data": object{}})
	return nil
}

func (k *kernel) commClose(_ *task, request commRequest) object {
	k.comms.remove(request.ID)
	return nil
}

func (k *kernel) commMessage(t *task, request commRequest) object {
	entry, _ := k.comms.find(request.ID)
	if entry.receive == nil {
		return nil
	}
	var err error
	t.runCode("a widget's function", func() {
		err = k.engine.Do(t.ctx, t, func(ctx context.Context) { entry.receive(ctx, t, orEmpty(request.Data)) })
	})
	if err != nil {
		t.announce("error", failureContent(err))
	}
	return nil
}
