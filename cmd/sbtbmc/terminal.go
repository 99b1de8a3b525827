package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"

	"sbtbmc/bmc"
)

const defaultWidth = 100

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func wantsColor(file *os.File) bool { return isTerminal(file) && os.Getenv("NO_COLOR") == "" }

func widthOf(file *os.File) int {
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width
	} else if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && width > 0 {
		return width
	}
	return defaultWidth
}

func screenWidth(outputPath string) int {
	if outputPath != "" {
		return defaultWidth
	}
	return widthOf(os.Stdout)
}

// statusLine shares standard error between messages and a progress line that overwrites itself.
type statusLine struct {
	mutex   sync.Mutex
	began   time.Time
	showing bool
}

func newStatusLine() *statusLine { return &statusLine{began: time.Now()} }

// print clears the progress line and writes text.
func (s *statusLine) print(text string) { s.replace(text, false) }

func (s *statusLine) replace(text string, temporary bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.showing {
		text = "\r\x1b[K" + text
	}
	s.showing = temporary
	fmt.Fprint(os.Stderr, text)
}

func (s *statusLine) progress(name string) func(bmc.Progress) {
	if !isTerminal(os.Stderr) {
		return nil
	}
	return func(p bmc.Progress) {
		if elapsed := time.Since(s.began); elapsed > time.Second {
			line := fmt.Sprintf("%.0f s, %d of %d decided, %s (%q)", elapsed.Seconds(), p.Decided, p.Total, p.Activity, name)
			s.replace(runewidth.Truncate(line, widthOf(os.Stderr)-1, "…"), true)
		}
	}
}
