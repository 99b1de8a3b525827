package tabulate

import (
	"context"
	"errors"
	"iter"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// search visits the states that bear on the networks' inputs, breadth first. A step that needs an
// answer that is not known yet is put off until there is a batch of those.
type search struct {
	*Tables
	system *smt.System
	uses   map[*smt.Term]use // by output and probe
	// watched has the probes in the specifications, which count in every step.
	watched []*smt.Term
	// blocking has the probes that the faults of a start (true) and of a step test.
	blocking map[bool][]*smt.Term

	eval    smt.Evaluator
	choices []choice
	depth   int  // of the choices read in this step
	waiting bool // this step needs an answer that is pending

	codec   codec
	seen    map[string]bool
	queue   []string
	putOff  []job
	scratch []smt.Number
	bytes   int64

	allowance int64
	finished  bool
	setback   error
}

// use says which cell of which call an input of the system is; a probe has the cell -1.
type use struct {
	*sbt.Call
	network *network
	cell    int
}

type choice struct{ value, last int64 }

// job is the steps from a state that begin with some choices, or the starts that do.
type job struct {
	start   bool
	state   string
	choices []choice
}

func newSearch(t *Tables, e *sbt.Encoding) *search {
	s := &search{Tables: t, uses: map[*smt.Term]use{}, seen: map[string]bool{}}
	var faults, operands []*smt.Term
	for _, spec := range slices.Concat(e.Model.Specs, e.Model.Assumptions) {
		faults = appendFaults(faults, e, spec.Formula, spec.Formula.TemporalParts())
	}
	for _, call := range e.Calls() {
		n := t.network(call.Network)
		n.cover(call)
		for i, input := range append([]*smt.Term{call.Probe}, call.Outputs...) {
			s.uses[input] = use{call, n, i - 1}
		}
		operands = append(operands, call.Operands...)
	}
	s.watched, s.blocking = s.probesIn(faults...), map[bool][]*smt.Term{true: s.probesIn(e.System.InitBlocked), false: s.probesIn(e.System.Blocked)}
	s.system, s.eval.Ask = e.System.Cone(operands...), s.ask
	return s
}

func (s *search) probesIn(terms ...*smt.Term) []*smt.Term {
	return slices.DeleteFunc(smt.Variables(terms...), func(v *smt.Term) bool { return s.uses[v].cell >= 0 })
}

// appendFaults adds the terms in which the atoms of a formula test their probes.
func appendFaults(faults []*smt.Term, e *sbt.Encoding, formula *sbt.Expr, temporal map[*sbt.Expr]bool) []*smt.Term {
	if !temporal[formula] {
		_, fault := e.Atom(formula)
		return append(faults, fault)
	}
	for _, arg := range formula.Args {
		faults = appendFaults(faults, e, arg, temporal)
	}
	return faults
}

// slices runs the search, and yields whenever the allowance is used up.
func (s *search) slices(ctx context.Context) iter.Seq[struct{}] {
	const batch = 1 << 13
	return func(yield func(struct{}) bool) {
		proceed := func() bool {
			if s.allowance -= tickWork; s.bytes > s.memory {
				s.setback = errors.New("the memory budget ran out in the search for them")
			}
			return s.setback == nil && ctx.Err() == nil && (s.allowance > 0 || s.answerAll(ctx) && yield(struct{}{}))
		}
		defer func() { s.seen, s.queue, s.putOff = nil, nil, nil }()
		for jobs := []job{{start: true}}; len(jobs)+len(s.queue)+len(s.putOff) > 0; {
			switch {
			case len(jobs) > 0:
				if !s.run(jobs[0], proceed) {
					return
				}
				jobs = jobs[1:]
			case len(s.queue) > 0 && len(s.putOff) < batch:
				jobs, s.queue = append(jobs, job{state: s.queue[0]}), s.queue[1:]
			case !s.answerAll(ctx):
				return
			default:
				jobs, s.putOff = s.putOff, nil
			}
		}
		s.finished = true
	}
}

func (s *search) answerAll(ctx context.Context) bool {
	const bytesPerRow, bytesPerOperand = 200, 100
	for _, n := range s.networks {
		rows := int64(n.answer(ctx))
		s.allowance, s.bytes = s.allowance-rows*n.work(), s.bytes+rows*int64(bytesPerRow+bytesPerOperand*len(n.operands))
	}
	return ctx.Err() == nil
}

// run takes a job's step for each combination of the choices that it reads.
func (s *search) run(j job, proceed func() bool) bool {
	s.scratch, s.choices = s.codec.unpack(s.scratch[:0], j.state), append(s.choices[:0], j.choices...)
	for {
		if s.step(j); !proceed() {
			return false
		}
		last := len(s.choices) - 1
		for last >= len(j.choices) && s.choices[last].value == s.choices[last].last {
			last--
		}
		if last < len(j.choices) {
			return true
		}
		s.choices = s.choices[:last+1]
		s.choices[last].value++
	}
}

func (s *search) step(j job) {
	const bytesPerState, maxBits = 100, 1024
	s.depth, s.waiting = 0, false
	s.eval.Reset()
	for i, value := range s.scratch {
		s.eval.Set(s.system.States[i].Var, value)
	}
	blocked := s.system.InitBlocked
	if !j.start {
		blocked = s.system.Blocked
		for _, probe := range s.watched {
			s.eval.Value(probe)
		}
	}
	key := make([]byte, 0, 64)
	allowed := !s.eval.Holds(blocked)
	if !allowed { // the calls before the fault must have answers, for the run to be replayed
		for _, probe := range s.blocking[j.start] {
			s.eval.Value(probe)
		}
	}
	for i := 0; i < len(s.system.States) && allowed && !s.waiting; i++ {
		term := s.system.States[i].Next
		if j.start {
			term = s.system.States[i].Init
		}
		value := s.eval.Value(term)
		if key, s.bytes = s.codec.pack(key, value), s.bytes+int64(value.Bits()); value.Bits() > maxBits || s.eval.TooLarge {
			s.setback = errors.New("the numbers that they depend on grow without end")
		}
	}
	switch {
	case s.waiting:
		s.putOff = append(s.putOff, job{j.start, j.state, slices.Clone(s.choices)})
	case allowed && !s.seen[string(key)]:
		state := string(key)
		s.seen[state], s.queue, s.bytes = true, append(s.queue, state), s.bytes+int64(bytesPerState+len(state))
	}
}

// ask gives an input of the system its value.
func (s *search) ask(input *smt.Term) smt.Number {
	if u := s.uses[input]; u.Call != nil {
		return s.output(u)
	}
	if s.waiting {
		return smt.N(0)
	} else if !input.Range.Finite() {
		s.setback = errors.New("they depend on a choice with infinitely many values")
		return smt.N(0)
	}
	if s.depth++; s.depth > len(s.choices) {
		s.choices = append(s.choices, choice{input.Range.Lo, input.Range.Hi})
	}
	return smt.N(s.choices[s.depth-1].value)
}

func (s *search) output(u use) smt.Number {
	row := operandsOf(u.Call, &s.eval)
	if s.waiting {
		return smt.N(0)
	}
	outcome := u.network.ask(row)
	if s.waiting = outcome == unanswered; s.waiting || u.cell < 0 {
		return smt.N(0)
	}
	return smt.FromRat(u.network.values[outcome][u.cell])
}

func operandsOf(call *sbt.Call, eval *smt.Evaluator) []smt.Number {
	row := make([]smt.Number, len(call.Operands))
	for i, operand := range call.Operands {
		row[i] = eval.Value(operand)
	}
	return row
}
