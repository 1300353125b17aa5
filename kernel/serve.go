// Package kernel serves an engine to Jupyter clients: requests in, replies and
// outputs out. It speaks version 5.5 of the messaging protocol and knows
// nothing of what a cell means.
package kernel

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/wire"
)

// A Config says what to serve, and where.
type Config struct {
	// ConnectionFile is the path of the JSON file that Jupyter passes to a kernel.
	ConnectionFile string
	// Engine runs the cells, and is the caller's to close. If it is nil, Serve
	// makes one with the default options.
	Engine *engine.Engine
	// Version is shown to clients as the version of quantcell.
	Version string
}

// Serve runs a kernel until a client shuts it down, the process that started
// it ends, SIGTERM arrives or ctx is done. None of these is an error.
//
// A process can run one kernel at a time. Until it returns, Serve takes over
// SIGINT (which interrupts the running cell), os.Stdout and os.Stderr (which
// lead to the notebook) and debug.SetCrashOutput.
func Serve(ctx context.Context, config Config) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()

	// A client that finds no socket waits 0.1 s or more to try again, so the
	// sockets come before all else.
	started := time.Now()
	server, err := wire.Listen(config.ConnectionFile)
	if err != nil {
		return fmt.Errorf("kernel: %w", err)
	}
	defer server.Close()

	if config.Engine == nil {
		if config.Engine, err = engine.New(engine.Options{}); err != nil {
			return fmt.Errorf("kernel: %w", err)
		}
		defer closeBriefly(config.Engine)
	}
	k := newKernel(server, notebook{config.Engine}, config.Version, started)
	k.crashes = openCrashRecord(config.ConnectionFile)
	defer k.crashes.close()
	if k.stdio, err = captureStdio(k.writeStray); err != nil {
		return fmt.Errorf("kernel: %w", err)
	}
	defer k.stdio.restore()

	go func() {
		if parentEnds(ctx, os.Getenv("JPY_PARENT_PID")) {
			stop()
		}
	}()
	k.run(ctx, interrupts)
	return nil
}

// closeBriefly does not let a cell that cannot be stopped hold up the shutdown.
func closeBriefly(e *engine.Engine) {
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		e.Close()
	}()
	select {
	case <-closed:
	case <-time.After(shutdownGrace):
	}
}

// An evaluator is what the kernel needs of an engine.
type evaluator interface {
	Run(context.Context, engine.Cell, frontend.Frontend) (engine.Result, error)
	Do(context.Context, frontend.Frontend, func(context.Context)) error
	Complete(code string, cursor int) engine.Completion
	Inspect(code string, cursor int) (frontend.Bundle, bool)
	Ready(code string) (readiness engine.Readiness, indent string)
}

// A notebook is the real engine as an evaluator.
type notebook struct{ *engine.Engine }

func (notebook) Ready(code string) (engine.Readiness, string) { return engine.Ready(code) }
