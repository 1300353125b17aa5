package render

import (
	"crypto/rand"
	"fmt"
	"html"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/lib/report"
)

const (
	progressDelay    = 500 * time.Millisecond // a task's age when its bar appears
	progressInterval = 100 * time.Millisecond // the least time between two drawings
	maxTasks         = 8                      // unfinished tasks remembered
	barWidth         = 20                     // characters of a bar in plain text
)

// Progress returns a listener that draws a bar on f for each task that has run
// for half a second, and a function that removes the bars for good.
func Progress(f frontend.Frontend) (report.ProgressFunc, func()) {
	b := &bars{frontend: f}
	return b.hear, b.close
}

// bars is one display that holds the bars of all running tasks.
type bars struct {
	frontend frontend.Frontend

	mu      sync.Mutex
	tasks   []task
	id      string // of the display; empty until there is one
	drawn   time.Time
	visible bool
	closed  bool
}

type task struct {
	name         string
	done, total  int
	start, heard time.Time
	shown        bool
}

func (b *bars) hear(name string, done, total int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed {
		return
	}
	now := time.Now()
	i := slices.IndexFunc(b.tasks, func(t task) bool { return t.name == name })
	if total > 0 && done >= total {
		if i >= 0 {
			shown := b.tasks[i].shown
			b.tasks = slices.Delete(b.tasks, i, i+1)
			if shown {
				b.draw(now)
			}
		}
		return
	}
	if i < 0 {
		i = b.add(task{name: name, start: now})
	}
	t := &b.tasks[i]
	t.done, t.total, t.heard = max(done, 0), total, now
	if now.Sub(t.start) >= progressDelay && now.Sub(b.drawn) >= progressInterval {
		t.shown = true
		b.draw(now)
	}
}

// add returns the index of a new task. When there are too many it takes the
// place of the one silent for longest, which has most likely stopped early.
func (b *bars) add(t task) int {
	if len(b.tasks) == maxTasks {
		stale := slices.MinFunc(b.tasks, func(a, b task) int { return a.heard.Compare(b.heard) })
		b.tasks = slices.DeleteFunc(b.tasks, func(t task) bool { return t.name == stale.name })
	}
	b.tasks = append(b.tasks, t)
	return len(b.tasks) - 1
}

func (b *bars) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed, b.tasks = true, nil
	if b.visible {
		b.draw(time.Now())
	}
}

func (b *bars) draw(now time.Time) {
	var lines []string
	var markup string
	for _, t := range b.tasks {
		if t.shown {
			text, element := t.bar()
			lines = append(lines, text)
			markup += element
		}
	}
	b.drawn, b.visible = now, lines != nil
	bundle := Rich(strings.Join(lines, "\n"), HTML, markup)
	if b.id == "" {
		b.id = rand.Text()
		b.frontend.Display(b.id, bundle)
	} else {
		b.frontend.Update(b.id, bundle)
	}
}

// bar draws the task as text and as HTML. An unknown total shows as a count.
func (t task) bar() (text, markup string) {
	name := strings.Join(strings.Fields(t.name), " ")
	elapsed := t.heard.Sub(t.start).Round(time.Second)
	status, gauge, attributes := fmt.Sprintf("%d, %v", t.done, elapsed), "", ""
	if t.total > 0 {
		share := float64(t.done) / float64(t.total)
		status = fmt.Sprintf("%d%% (%d of %d), %v", int(100*share), t.done, t.total, elapsed)
		gauge = fmt.Sprintf("[%-*s] ", barWidth, strings.Repeat("#", int(share*barWidth)))
		attributes = fmt.Sprintf(` value="%d" max="%d"`, t.done, t.total)
	}
	return name + " " + gauge + status,
		fmt.Sprintf(`<div class="tex2jax_ignore mathjax_ignore">%s <progress%s></progress> %s</div>`, html.EscapeString(name), attributes, status)
}
