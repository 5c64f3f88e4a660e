package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const interruptedMessage = "bigcover: interrupted; earlier files are as they were"

// watchInterrupts returns a context that the first Ctrl-C cancels. The second
// ends the process, which is safe at any moment: unfinished files have no name.
func (a *app) watchInterrupts() (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	signals, finished := make(chan os.Signal, 2), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-finished:
			return
		case <-signals:
		}
		cancel()
		// A read from a silent pipe cannot be cancelled, so patience is limited,
		// unless there is a cover to save.
		patience := time.After(2 * time.Second)
		if a.improving.Load() {
			patience = nil
			a.notice("interrupted: keeping the best cover so far; press Ctrl-C again to stop at once")
		}
		select {
		case <-finished:
			return
		case <-signals:
		case <-patience:
		}
		_, _ = fmt.Fprintln(a.stderr, interruptedMessage)
		os.Exit(exitInterrupted)
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(finished)
		cancel()
	}
}
