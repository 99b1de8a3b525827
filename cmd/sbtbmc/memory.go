package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/spf13/cobra"

	"sbtbmc/bmc"
	"sbtbmc/internal/crash"
)

// memoryMargin is the room, on top of the budget, for the models and their encodings.
const memoryMargin = 384 << 20

// limitMemory lets the garbage collector use the room up to the budget and the margin, and no more.
// It returns how much live data is too much.
func limitMemory(budget int64) (ceiling uint64) {
	const gcPercent, slack = 400, 8
	debug.SetMemoryLimit(budget + memoryMargin)
	debug.SetGCPercent(gcPercent)
	return uint64(budget + budget/slack + memoryMargin)
}

// withinMemory returns a context that ends with bmc.ErrMemory when the process holds more than the
// ceiling. The searches keep to their shares of the budget by themselves; this catches all the rest.
func withinMemory(ctx context.Context, ceiling uint64) (context.Context, context.CancelFunc) {
	const every = 20 * time.Millisecond
	ctx, cancel := context.WithCancelCause(ctx)
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	over := func() bool {
		metrics.Read(samples)
		return samples[0].Value.Uint64()+samples[1].Value.Uint64() > ceiling
	}
	go func() {
		for ticks := time.Tick(every); ctx.Err() == nil; <-ticks {
			if !over() {
				continue
			}
			// The figure is that of the last collection, and may be of a file that is done.
			if runtime.GC(); over() {
				cancel(bmc.ErrMemory)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

// budgeted gives --memory to a command whose work cannot be told to stop. Once the budget is spent the
// command ends without it, before the system runs out.
func budgeted(cmd *cobra.Command) *cobra.Command {
	size, work := cmd.Flags().String("memory", "3GiB", "`budget` for the whole command, such as 500MB"), cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		budget, err := memoryBudget(*size)
		if err != nil {
			return err
		}
		ctx, cancel := withinMemory(cmd.Context(), limitMemory(budget))
		defer cancel()
		done := make(chan error, 1)
		go func() {
			defer func() {
				if r := recover(); r != nil {
					fmt.Fprintln(os.Stderr, "sbtbmc: internal error:", crash.Error(r))
					done <- exitInternal
				}
			}()
			done <- work(cmd, args)
		}()
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			fmt.Fprintf(os.Stderr, "sbtbmc: %v; raise --memory\n", bmc.ErrMemory)
			return exitUnknown
		}
	}
	return cmd
}
