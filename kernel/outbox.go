package kernel

import (
	"context"
	"slices"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

const (
	kindStream  = "stream"
	kindDisplay = "display_data"
	kindUpdate  = "update_display_data"
	kindClear   = "clear_output"

	batchDelay = 25 * time.Millisecond // how long output waits for more to join it
	chunkBytes = 32 << 10              // the most text in one message
	floodItems = 8                     // from here on, a clear drops the queued output that it would wipe

	// Writers wait once the queue holds this much. It is little, because all of
	// it is sent at once, whatever the pace, when a cell ends or is interrupted.
	roomyItems     = 64
	roomyText      = chunkBytes
	roomyDisplayed = 4 << 20
	// An interrupted cell cannot be made to wait, yet its deferred calls may
	// print. It may queue this many times as much, and the rest is dropped.
	overdraft = 4

	droppedNote = "\n[some output of the stopped cell was dropped]\n"
)

// An item is a message that waits to be published. A stream's is built when it
// leaves, because more text may join it until then.
type item struct {
	parent    *wire.Request
	message   wire.Message
	displayID string
	stream    frontend.Stream
	text      []byte
}

// A textStream is one request's stdout or stderr. Its outbox's lock guards it.
type textStream struct {
	parent  *wire.Request
	name    frontend.Stream
	partial []byte // the start of a character that the next write should finish
}

// An outbox publishes all output in order. It joins small writes, merges
// updates that nobody would see, and slows a writer that outruns the pace.
type outbox struct {
	publish func(*wire.Request, wire.Message) int
	wake    chan struct{}
	closed  chan struct{}

	sending sync.Mutex // held from taking an item until it is published; guards pace
	pace    pace

	mu        sync.Mutex
	queue     []*item
	text      int           // bytes of stream text in queue
	displayed int           // bytes of all else
	room      chan struct{} // closed when an item leaves; nil if no writer waits
	dropping  bool          // droppedNote is queued, and there has been no room since
}

func newOutbox(publish func(*wire.Request, wire.Message) int) *outbox {
	o := &outbox{publish: publish, wake: make(chan struct{}, 1), closed: make(chan struct{})}
	go o.run()
	return o
}

// fits reports whether the queue is within a multiple of its roomy size.
func (o *outbox) fits(times int) bool {
	return len(o.queue) < times*roomyItems && o.text < times*roomyText && o.displayed < times*roomyDisplayed
}

// admit waits for room, without the lock, and reports whether to queue the
// output of parent. If not, the notebook is told, once.
func (o *outbox) admit(ctx context.Context, parent *wire.Request) bool {
	for !o.fits(1) && ctx.Err() == nil {
		if isClosed(o.closed) {
			return false
		}
		if o.room == nil {
			o.room = make(chan struct{})
		}
		room := o.room
		o.signal()
		o.mu.Unlock()
		select {
		case <-room:
		case <-ctx.Done():
		case <-o.closed:
		}
		o.mu.Lock()
	}
	o.dropping = o.dropping && !o.fits(1)
	if o.fits(overdraft) {
		return true
	}
	if !o.dropping {
		o.dropping = true
		o.appendText(parent, frontend.Stderr, []byte(droppedNote))
	}
	return false
}

// write queues text, in chunks that end between characters.
func (o *outbox) write(ctx context.Context, s *textStream, text []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(text) > 0 && o.admit(ctx, s.parent) {
		chunk := text[:min(len(text), chunkBytes)]
		text = text[len(chunk):]
		if len(s.partial) > 0 {
			chunk = slices.Concat(s.partial, chunk)
		}
		whole := wholeCharacters(chunk)
		s.partial = append(s.partial[:0], chunk[whole:]...)
		o.appendText(s.parent, s.name, chunk[:whole])
	}
}

// finishText queues a character that was never finished, which shows as U+FFFD.
func (o *outbox) finishText(s *textStream) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.appendText(s.parent, s.name, s.partial)
	s.partial = nil
}

// wholeCharacters returns the length of text without an unfinished last character.
func wholeCharacters(text []byte) int {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax+1); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return i
			}
			break
		}
	}
	return len(text)
}

func (o *outbox) appendText(parent *wire.Request, stream frontend.Stream, text []byte) {
	if len(text) == 0 {
		return
	}
	if n := len(o.queue); n > 0 {
		if last := o.queue[n-1]; last.parent == parent && last.stream == stream && len(last.text) < chunkBytes {
			last.text = append(last.text, text...)
			o.text += len(text)
			return
		}
	}
	o.append(&item{parent: parent, stream: stream, text: slices.Clone(text)})
}

// add queues a message from a cell, waiting for room until ctx is done.
func (o *outbox) add(ctx context.Context, it *item) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if it.message.Type == kindUpdate && o.replaceUpdate(it) {
		return
	}
	if it.message.Type == kindClear && (len(o.queue) >= floodItems || !o.fits(1)) {
		o.dropCleared(it.parent)
	}
	if o.admit(ctx, it.parent) {
		o.append(it)
	}
}

// push queues a message without waiting.
func (o *outbox) push(it *item) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.append(it)
}

func (o *outbox) append(it *item) {
	o.queue = append(o.queue, it)
	o.count(it, +1)
	if len(o.queue) == 1 {
		o.signal()
	}
}

func (o *outbox) count(it *item, sign int) {
	o.text += sign * len(it.text)
	o.displayed += sign * len(it.message.Content)
}

// replaceUpdate puts an update in the place of the same display's last one, if
// that has not left yet.
func (o *outbox) replaceUpdate(update *item) bool {
	for i, old := range slices.Backward(o.queue) {
		if old.displayID != update.displayID {
			continue
		}
		if old.message.Type != kindUpdate {
			return false
		}
		o.count(old, -1)
		o.count(update, +1)
		o.queue[i] = update
		return true
	}
	return false
}

// dropCleared skips frames of an animation: it removes the output of parent
// that a queued clear and the output after it would wipe at once.
func (o *outbox) dropCleared(parent *wire.Request) {
	shown, cleared := false, false
	for i, it := range slices.Backward(o.queue) {
		output, clears := it.stream != "" || it.message.Type == kindDisplay, it.message.Type == kindClear
		switch {
		case it.parent != parent:
		case cleared && (output || clears) && it.displayID == "":
			o.count(it, -1)
			o.queue = slices.Delete(o.queue, i, i+1)
		case output:
			shown = true
		case clears && shown:
			cleared = true
		}
	}
}

func (o *outbox) signal() {
	select {
	case o.wake <- struct{}{}:
	default:
	}
}

// run publishes in the background, so that output shows while a cell runs.
func (o *outbox) run() {
	for {
		select {
		case <-o.wake:
		case <-o.closed:
			return
		}
		o.gather()
		waiting, _ := o.state()
		for range waiting {
			time.Sleep(o.delay())
			o.sendNext()
		}
		if waiting, _ = o.state(); waiting > 0 {
			o.signal()
		}
	}
}

// gather gives more output a moment to join what is queued, unless the queue fills.
func (o *outbox) gather() {
	for timeout := time.After(batchDelay); ; {
		if _, crowded := o.state(); crowded {
			return
		}
		select {
		case <-o.wake:
		case <-timeout:
			return
		}
	}
}

func (o *outbox) state() (waiting int, crowded bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return len(o.queue), !o.fits(1)
}

func (o *outbox) delay() time.Duration {
	o.sending.Lock()
	defer o.sending.Unlock()
	return o.pace.delay(time.Now())
}

// flush publishes all that is queued now, without regard to the pace.
func (o *outbox) flush() {
	// With nothing waiting, sendNext still lets an item on its way out go first.
	waiting, _ := o.state()
	for range max(waiting, 1) {
		o.sendNext()
	}
}

// refill follows an idle status, at which Jupyter's server starts its count anew.
func (o *outbox) refill() {
	o.sending.Lock()
	defer o.sending.Unlock()
	o.pace = pace{}
}

func (o *outbox) sendNext() {
	o.sending.Lock()
	defer o.sending.Unlock()
	it := o.take()
	if it == nil {
		return
	}
	if it.stream != "" {
		it.message = message(kindStream, object{"name": it.stream, "text": string(it.text)})
	}
	o.pace.spend(time.Now(), it.stream != "", o.publish(it.parent, it.message))
}

func (o *outbox) take() *item {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.queue) == 0 {
		return nil
	}
	it := o.queue[0]
	o.queue = slices.Delete(o.queue, 0, 1)
	o.count(it, -1)
	if o.room != nil {
		close(o.room)
		o.room = nil
	}
	return it
}

func (o *outbox) close() {
	o.flush()
	close(o.closed)
}
