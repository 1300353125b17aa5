//go:build unix

package engine_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
)

func TestShell(t *testing.T) {
	runMagicCases(t, []magicCase{
		{code: "!echo a; echo b >&2; echo \"it's\" | tr a-z A-Z", stdout: "a\nb\nIT'S\n"},
		{code: "fmt.Println(1)\n  !echo 2 '`'\nfmt.Println(3)\n!echo 4", stdout: "1\n2 `\n3\n4\n"},
		{code: "x := 1\n!exit 3\nx = 2", failure: `exit status 3\nIn\[3\]:2:1\n.* !exit 3\n`},
		{code: "x", value: "1"},
		{code: "!false", failure: "exit status 1"},
		{code: "!echo ran\nnope", failure: "undefined: nope"},
		{code: "echo := 1\n!echo -n\n! echo", stdout: "(-n\n)?\n"},
		{code: "!sort", stdout: ""},
		{code: "!seq 50000 | cat", stdout: `1\n(\d+\n)*50000\n`},
		{code: "!sleep 2 & echo started", stdout: "started\n"},
		{code: "%%timeit -n 3 -r 2\n!true", stdout: timeitLine},
		{code: "!", failure: "usage"},
	})
}

// interruptShell interrupts a command whose child holds a pipe, and returns when that child has gone.
func interruptShell(nb *notebook, before, after string) (o outcome, took time.Duration) {
	fifo := filepath.Join(nb.tb.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		nb.tb.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	out, done := &recorder{}, make(chan outcome)
	go func() {
		done <- nb.runWith(ctx, out, before+"!trap '' INT TERM; (echo up; sleep 600) 3>'"+fifo+"' & wait"+after)
	}()
	pipe, err := os.Open(fifo)
	if err != nil {
		nb.tb.Fatal(err)
	}
	defer pipe.Close()
	for !strings.Contains(out.text(frontend.Stdout), "up") {
		time.Sleep(time.Millisecond)
	}
	start := time.Now()
	cancel()
	o = <-done
	_, _ = io.Copy(io.Discard, pipe) // ends when the child does
	return o, time.Since(start)
}

func TestInterruptKillsTheCommandsChildren(t *testing.T) {
	nb := newNotebook(t, engine.Options{})
	for _, around := range [][2]string{{"", ""}, {"x := 1\n", "\nx = 2"}} {
		if o, _ := interruptShell(nb, around[0], around[1]); o.err == nil || o.err.Kind != engine.Interrupt {
			t.Errorf("got %+v", o)
		}
	}
	if got := nb.must("x").value; got != "1" {
		t.Errorf("x is %s", got)
	}
}

func BenchmarkInterruptShell(b *testing.B) {
	nb := newNotebook(b, engine.Options{})
	var worst time.Duration
	for b.Loop() {
		_, took := interruptShell(nb, "x := 1\n", "\nx = 2")
		worst = max(worst, took)
	}
	b.ReportMetric(worst.Seconds()*1000, "worst-ms")
}
