package smt

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestAWatchStopsEndlessBuilding(t *testing.T) {
	b, looks := NewBuilder(), 0
	err := b.Watched(func() error {
		if looks++; looks == 3 {
			return io.EOF
		}
		return nil
	}, func() {
		for x := b.Var("x", Int, Everything); ; {
			x = b.Mul(x, x)
		}
	})
	if !errors.Is(err, io.EOF) || looks != 3 {
		t.Errorf("got %v after %d looks", err, looks)
	}
}

func TestAHugeNumberIsNoSignOfABrokenSolver(t *testing.T) {
	huge := sexpr{list: []sexpr{{atom: "-"}, {atom: strings.Repeat("9", MaxBits)}}}
	if _, err := huge.number(); !errors.Is(err, errHugeNumber) {
		t.Errorf("got %v", err)
	}
}

func TestAWatchRefusesATermThatIsTooDeep(t *testing.T) {
	b := NewBuilder()
	x := b.Var("x", Int, Everything)
	x.height = maxWatchedHeight - 1
	for depth, want := range []error{nil, ErrTooDeep} {
		if err := b.Watched(func() error { return nil }, func() { x = b.Mul(x, x) }); !errors.Is(err, want) {
			t.Errorf("%d past the limit: got %v", depth, err)
		}
	}
}
