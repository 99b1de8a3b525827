package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// measurement is one whole process. Its zero value was not run.
type measurement struct {
	seconds, megabytes float64
	exit               int
	timedOut           bool
	secondTry          bool
	output             []byte
}

func (m measurement) ok() bool { return m.seconds > 0 && !m.timedOut && m.exit == 0 }

func (m measurement) String() string {
	switch {
	case m.seconds == 0:
		return "–"
	case m.timedOut:
		return fmt.Sprintf("> %.0f", m.seconds)
	case m.exit != 0:
		return "fails"
	case m.secondTry:
		return figure(m.seconds) + "†"
	}
	return figure(m.seconds)
}

// figure has two or three significant digits.
func figure(x float64) string {
	return fmt.Sprintf("%.*f", max(0, 1-int(math.Floor(math.Log10(x)))), x)
}

func once(timeout time.Duration, command ...string) measurement {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	var output bytes.Buffer
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Stdout, process.WaitDelay = &output, time.Second
	began := time.Now()
	_ = process.Run() // a process that did not start has the exit code -1
	return measurement{time.Since(began).Seconds(), peakMegabytes(process.ProcessState), process.ProcessState.ExitCode(), ctx.Err() != nil, false, output.Bytes()}
}

// measure gives the median of five runs, or of as many as start within two seconds.
func measure(timeout time.Duration, command ...string) measurement {
	var runs []measurement
	for began := time.Now(); len(runs) < 5 && time.Since(began) < 2*time.Second; {
		runs = append(runs, once(timeout, command...))
	}
	slices.SortFunc(runs, func(a, b measurement) int { return int(1e9 * (a.seconds - b.seconds)) })
	return runs[len(runs)/2]
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func table(title string, header ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(header...)
	fmt.Println("|---" + strings.Repeat("|--:", len(header)-1) + "|")
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}

func summarise(what string, ratios []float64) {
	if len(ratios) > 0 {
		fmt.Printf("- %s: geometric mean %s, from %s to %s, over %d models.\n", what,
			figure(geometricMean(ratios)), figure(slices.Min(ratios)), figure(slices.Max(ratios)), len(ratios))
	}
}
