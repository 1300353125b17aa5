package kernel

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

type published struct {
	at   time.Time
	kind string
	size int
	Name string
	Text string
	Data map[string]string
}

// publishing runs a cell under a simulated clock and returns what it published.
func publishing(t *testing.T, cell func(out *task)) (sent []published) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		const envelope = 600 // headers and signature, in bytes
		k := &kernel{outbox: newOutbox(func(_ *wire.Request, m wire.Message) int {
			p := published{at: time.Now(), kind: m.Type, size: envelope + len(m.Content)}
			if err := json.Unmarshal(m.Content, &p); err != nil {
				t.Error(err)
			}
			sent = append(sent, p)
			return p.size
		})}
		out := k.newTask(&wire.Request{})
		cell(out)
		out.finishText()
		k.outbox.close()
		time.Sleep(time.Minute) // the outbox's goroutine may be asleep
	})
	checkServerLimits(t, sent)
	return sent
}

// checkServerLimits counts as Jupyter's server does.
func checkServerLimits(t *testing.T, sent []published) {
	t.Helper()
	first, bytes := 0, 0
	streamBytes := func(p published) int {
		if p.kind != kindStream {
			return 0
		}
		return p.size
	}
	for i, p := range sent {
		for bytes += streamBytes(p); p.at.Sub(sent[first].at) > 3*time.Second; first++ {
			bytes -= streamBytes(sent[first])
		}
		if i-first >= 3000 || bytes > 3e6 {
			t.Fatalf("%d messages and %d bytes in three seconds", i-first+1, bytes)
		}
	}
}

func joined(sent []published) string {
	var text strings.Builder
	for _, p := range sent {
		text.WriteString(p.Text + p.Data["text/plain"])
	}
	return text.String()
}

func printf(out *task, stream frontend.Stream, format string, args ...any) {
	out.Write(out.ctx, stream, fmt.Appendf(nil, format, args...))
}

func TestManyLinesArriveWholeAndBatched(t *testing.T) {
	for _, line := range []string{"line %d of a simulation that prints a lot\n", "%d\x01\x02\x03\x04\x05\x06\x07\x01\x02\x03\n"} {
		var want strings.Builder
		sent := publishing(t, func(out *task) {
			for i := range 100_000 {
				fmt.Fprintf(&want, line, i)
				printf(out, frontend.Stdout, line, i)
			}
		})
		if joined(sent) != want.String() || len(sent) > 400 {
			t.Errorf("%d bytes of %d arrived, in %d messages", len(joined(sent)), want.Len(), len(sent))
		}
	}
}

func TestStreamsAndDisplaysKeepTheirOrder(t *testing.T) {
	const rounds = 3000
	sent := publishing(t, func(out *task) {
		for i := range rounds {
			printf(out, frontend.Stdout, "%d", i)
			printf(out, frontend.Stderr, "%d", i)
			out.Display("", plain(fmt.Sprint(i)))
		}
	})
	if len(sent) != 3*rounds {
		t.Fatalf("%d messages", len(sent))
	}
	for i, p := range sent {
		if p.Name != []string{"stdout", "stderr", ""}[i%3] || joined(sent[i:i+1]) != fmt.Sprint(i/3) {
			t.Fatalf("message %d is %+v", i, p)
		}
	}
}

func TestOutputShowsWhileTheCellRuns(t *testing.T) {
	var start time.Time
	sent := publishing(t, func(out *task) {
		start = time.Now()
		for range 3 {
			printf(out, frontend.Stdout, ".")
			time.Sleep(time.Second)
		}
	})
	if len(sent) != 3 || sent[2].at.Sub(start) != 2*time.Second+batchDelay {
		t.Errorf("sent %+v", sent)
	}
}

func TestCharactersSurviveAnySplit(t *testing.T) {
	want := strings.Repeat("aσ€😀", 20_000)
	random := rand.New(rand.NewPCG(1, 2))
	sent := publishing(t, func(out *task) {
		for rest := want; rest != ""; time.Sleep(time.Second) {
			n := min(len(rest), 1+random.IntN(1<<random.IntN(17)))
			printf(out, frontend.Stdout, "%s", rest[:n])
			rest = rest[n:]
		}
		printf(out, frontend.Stdout, "\xff|\xe2\x82|\xe2")
	})
	if got := joined(sent); got != want+"\uFFFD|\uFFFD\uFFFD|\uFFFD" {
		t.Errorf("the text ends in %q, and has %d replacements", got[len(got)-30:], strings.Count(got, "\uFFFD"))
	}
}

func TestInterruptFreesAWriterAndBoundsTheQueue(t *testing.T) {
	sent := publishing(t, func(out *task) {
		var writer sync.WaitGroup
		writer.Go(func() {
			for out.ctx.Err() == nil {
				printf(out, frontend.Stdout, "%999d\n", 0)
			}
			printf(out, frontend.Stdout, "deferred")
			out.Write(out.ctx, frontend.Stdout, make([]byte, 100<<20))
		})
		time.Sleep(2 * time.Second)
		out.cancel()
		interrupted := time.Now()
		writer.Wait()
		if waited := time.Since(interrupted); waited > 0 {
			t.Errorf("the writer waited %v after the interrupt", waited)
		}
	})
	if got := joined(sent); !strings.Contains(got, "0\ndeferred") || !strings.HasSuffix(got, droppedNote) {
		t.Errorf("the text ends in %q", got[len(got)-100:])
	}
}

func TestFloodsOfFramesAreMerged(t *testing.T) {
	for name, draw := range map[string]func(*task, frontend.Bundle){
		"update": func(out *task, frame frontend.Bundle) { out.Update("id", frame) },
		"clear":  func(out *task, frame frontend.Bundle) { out.Clear(); out.Display("", frame) },
		"print":  func(out *task, frame frontend.Bundle) { out.Clear(); printf(out, frontend.Stdout, "%s", frame.Text()) },
	} {
		sent := publishing(t, func(out *task) {
			out.Display("id", plain("first"))
			for i := range 10_000 {
				draw(out, plain(fmt.Sprint(i)))
				time.Sleep(10 * time.Microsecond)
			}
		})
		if len(sent) > 500 || joined(sent[:1]) != "first" || joined(sent[len(sent)-1:]) != "9999" {
			t.Errorf("%s: %d messages, ending in %+v", name, len(sent), sent[len(sent)-1])
		}
	}
}

func TestDisplayThatIsNotJSONShowsAsText(t *testing.T) {
	sent := publishing(t, func(out *task) {
		out.Display("", frontend.Bundle{Data: object{"text/plain": "a value", "application/json": math.NaN()}})
	})
	if got := joined(sent); !strings.HasPrefix(got, "a value\n") || !strings.Contains(got, "NaN") {
		t.Errorf("shown as %q", got)
	}
}

func TestCaptureDrainsAllThatWasWritten(t *testing.T) {
	var file *os.File
	var mu sync.Mutex
	var got []byte
	c, err := newCapture(&file, func(text []byte) {
		mu.Lock()
		defer mu.Unlock()
		got = append(got, text...)
	})
	if err != nil {
		t.Fatal(err)
	}
	defer c.restore()
	for size := chunkBytes - 40; size < chunkBytes+5; size++ { // some marks straddle two reads
		want := strings.Repeat("x", size) + "\xff"
		fmt.Fprint(file, want)
		c.drain()
		mu.Lock()
		if string(got) != want {
			t.Errorf("%d bytes of %d were passed on", len(got), len(want))
		}
		got = nil
		mu.Unlock()
	}
	file.Close()
	c.drain()
}
