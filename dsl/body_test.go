package dsl_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

// memory has x, y, z and a[0] to a[2], in the order of declaration.
type memory struct {
	cells  [6]int
	rounds []int // of the loops around
}

// piece is a random part of a body: its text, and what a programmer would take it to mean.
type piece[T any] struct {
	text string
	run  func(*memory) T
}

type bodyMaker struct {
	*rand.Rand
	loops   int
	returns bool
}

func (g *bodyMaker) place() piece[*int] {
	if i := g.IntN(4); i < 3 {
		return piece[*int]{"xyz"[i : i+1], func(m *memory) *int { return &m.cells[i] }}
	}
	index := g.value()
	return piece[*int]{"a[(" + index.text + ") mod 3]", func(m *memory) *int { return &m.cells[3+index.run(m)%3] }}
}

func (g *bodyMaker) value() piece[int] {
	switch n := g.IntN(4); g.IntN(5) {
	case 0:
		return piece[int]{fmt.Sprint(n), func(*memory) int { return n }}
	case 1:
		if g.loops > 0 {
			loop := g.IntN(g.loops)
			return piece[int]{fmt.Sprint("i", loop), func(m *memory) int { return m.rounds[loop] }}
		}
	case 2:
		v := g.value()
		return piece[int]{fmt.Sprintf("(%s + %d) mod 5", v.text, n), func(m *memory) int { return (v.run(m) + n) % 5 }}
	}
	p := g.place()
	return piece[int]{p.text, func(m *memory) int { return *p.run(m) }}
}

func (g *bodyMaker) condition() piece[bool] {
	a, b := g.value(), g.value()
	return piece[bool]{a.text + " <= " + b.text, func(m *memory) bool { return a.run(m) <= b.run(m) }}
}

func (g *bodyMaker) exit() piece[sbt.Status] {
	yes, no, c := sbt.Status(1+g.IntN(3)), sbt.Status(1+g.IntN(3)), g.condition()
	if g.IntN(3) > 0 {
		return piece[sbt.Status]{fmt.Sprint("return ", yes), func(*memory) sbt.Status { return yes }}
	}
	return piece[sbt.Status]{fmt.Sprintf("return if %s then %s else %s", c.text, yes, no), func(m *memory) sbt.Status {
		return map[bool]sbt.Status{true: yes, false: no}[c.run(m)]
	}}
}

// block runs until a statement gives a status. Only if it is asked to does it end in a return.
func (g *bodyMaker) block(depth int, exits bool) piece[sbt.Status] {
	var list []piece[sbt.Status]
	for range g.IntN(4) {
		list = append(list, g.statement(depth))
	}
	if exits && g.returns {
		list = append(list, g.exit())
	}
	text := "{\n"
	for _, s := range list {
		text += s.text + "\n"
	}
	return piece[sbt.Status]{text + "}", func(m *memory) sbt.Status {
		for _, s := range list {
			if status := s.run(m); status != sbt.Invalid {
				return status
			}
		}
		return sbt.Invalid
	}}
}

func (g *bodyMaker) statement(depth int) piece[sbt.Status] {
	switch kind := g.IntN(7); {
	case depth > 0 && kind < 3:
		exits := g.IntN(4)
		c, yes, no := g.condition(), g.block(depth-1, exits == 0), g.block(depth-1, exits == 1)
		return piece[sbt.Status]{"if " + c.text + " " + yes.text + " else " + no.text, func(m *memory) sbt.Status {
			return map[bool]piece[sbt.Status]{true: yes, false: no}[c.run(m)].run(m)
		}}
	case depth > 0 && kind == 3:
		g.loops++
		body := g.block(depth-1, false)
		g.loops--
		return piece[sbt.Status]{fmt.Sprintf("for i%d in 0..2 %s", g.loops, body.text), func(m *memory) (status sbt.Status) {
			for i := 0; i < 3 && status == sbt.Invalid; i++ {
				m.rounds = append(m.rounds, i)
				status = body.run(m)
				m.rounds = m.rounds[:len(m.rounds)-1]
			}
			return status
		}}
	case kind == 4 && g.IntN(2) == 0:
		a, b, c := g.value(), g.value(), g.value()
		return piece[sbt.Status]{fmt.Sprintf("a := [%s, %s, %s]", a.text, b.text, c.text), func(m *memory) sbt.Status {
			m.cells[3], m.cells[4], m.cells[5] = a.run(m), b.run(m), c.run(m)
			return sbt.Invalid
		}}
	}
	p, v := g.place(), g.value()
	return piece[sbt.Status]{p.text + " := " + v.text, func(m *memory) sbt.Status {
		*p.run(m) = v.run(m)
		return sbt.Invalid
	}}
}

// Bodies are lowered before the interpreter sees them, so it cannot check that step. This does.
func TestBodiesRunAsWritten(t *testing.T) {
	for seed := range uint64(200) {
		g := &bodyMaker{Rand: rand.New(rand.NewPCG(seed, 1))}
		before, later, last, after := g.block(2, false), g.block(2, false), g.block(1, false), g.block(2, false)
		g.returns = true
		action := g.block(3, true)
		source := fmt.Sprintf("var x: 0..4 = 0\nvar y: 0..4 = 1\nvar z: 0..4 = 3\nvar a: 0..4[3] = [2, 0, 4]\n"+
			"environment {\n%s\ninstant %s\n}\naction act {\nlater %s\n%s\nfinally %s\n}\ntree act\n",
			after.text[1:len(after.text)-1], before.text, later.text, action.text[1:len(action.text)-1], last.text)
		m, diagnostics := dsl.Load("m", []byte(source), dsl.Options{})
		if m == nil {
			t.Fatal(source, diagnostics.Err())
		}
		run, _ := sbt.Start(m, sbt.RandomChooser(0))
		want, status := &memory{cells: [6]int{0, 1, 3, 2, 0, 4}}, sbt.Invalid
		for i := range 6 {
			tick, err := run.Tick()
			for _, change := range tick.Changes {
				status = change.Status
			}
			before.run(want)
			wantStatus := action.run(want)
			last.run(want)
			later.run(want)
			after.run(want)
			got := strings.NewReplacer("[", "", "]", "").Replace(fmt.Sprint(tick.End[:4]))
			if err != nil || status != wantStatus || "["+got+"]" != fmt.Sprint(want.cells) {
				t.Fatalf("seed %d, tick %d: %v, %s and %s; want %s and %v\n%s", seed, i, err, status, got, wantStatus, want.cells, source)
			}
			for _, v := range m.Variables {
				if v.Hidden && !tick.End[v.Index][0].Equal(tick.Start[v.Index][0]) {
					t.Fatalf("seed %d: %s is not cleared, and so adds states", seed, v.Name)
				}
			}
		}
		if seed%4 == 0 {
			checkConversions(t, fmt.Sprint("seed ", seed), []byte(source), dsl.FullForm, dsl.ShortForm)
		}
	}
}
