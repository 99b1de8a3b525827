package smt

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// Solver is an incremental session with a solver process. Any error is final for the session,
// except a plain "unknown", and no error is ever taken for unsat.
type Solver struct {
	// Limit bounds each check, if it is not 0.
	Limit time.Duration
	// Linear promises that no query multiplies variables, which allows a quicker method for arithmetic.
	// It takes effect at the next Reset.
	Linear bool

	simplex bool // the option outlasts a reset
	process *process
	script  *Script
	guards  map[*Term]string // the Boolean that switches on each assumption
	assumed map[string]*Term
}

// Start runs a solver. The process dies when ctx ends; Close also waits for it.
func (c Command) Start(ctx context.Context) (*Solver, error) {
	p, err := c.start(ctx)
	if err != nil {
		return nil, err
	}
	s := &Solver{process: p}
	s.begin()
	return s, nil
}

func (s *Solver) begin() {
	s.script, s.guards, s.assumed = NewScript(s.process.in), map[*Term]string{}, map[string]*Term{}
	s.script.Line("(set-option :produce-unsat-cores true)")
}

// Reset forgets all assertions, which is quicker than starting another process.
func (s *Solver) Reset() {
	s.script.Line("(reset)")
	if s.Linear != s.simplex {
		s.script.Line("(set-option :smt.arith.solver ", map[bool]string{true: "2", false: "6"}[s.Linear], ")")
	}
	s.simplex = s.Linear
	s.begin()
}

// Close kills the process and waits for it.
func (s *Solver) Close() { s.process.close() }

// Ended reports whether the session is over, so that every check fails.
func (s *Solver) Ended() bool { return s.process.failure != nil }

// Assert adds facts for good.
func (s *Solver) Assert(facts ...*Term) {
	for _, fact := range facts {
		s.script.Assert(fact)
	}
}

// Check reports whether the assertions and the assumptions can all hold.
func (s *Solver) Check(assumptions ...*Term) (satisfiable bool, err error) {
	clear(s.assumed)
	var guards []string
	for _, t := range assumptions {
		if t == True {
			continue
		}
		if s.guards[t] == "" {
			s.guards[t] = fmt.Sprintf("assume%d", t.ID)
			s.script.declare(t)
			s.script.Line("(declare-fun ", s.guards[t], " () Bool)\n(assert (=> ", s.guards[t], " ", Formula(t), "))")
		}
		s.assumed[s.guards[t]], guards = t, append(guards, s.guards[t])
	}
	return s.decide("(check-sat-assuming (" + strings.Join(guards, " ") + "))")
}

func (s *Solver) decide(command string) (bool, error) {
	if s.Limit > 0 {
		const unlimited = 1<<32 - 1
		command = fmt.Sprintf("(set-option :timeout %d)\n%s\n(set-option :timeout %d)", s.Limit.Milliseconds()+1, command, unlimited)
	}
	began := time.Now()
	reply, err := s.process.ask(command, s.Limit)
	switch {
	case err != nil:
		return false, err
	case reply.atom == "unknown" && s.Limit > 0 && time.Since(began) >= s.Limit:
		return false, ErrSlow
	case reply.atom == "unknown":
		return false, fmt.Errorf("%w: it answered unknown", ErrGaveUp)
	case reply.atom != "sat" && reply.atom != "unsat":
		return false, s.process.nonsense(reply)
	}
	return reply.atom == "sat", nil
}

// Model returns the values of the variables under the terms, after a satisfiable check. A variable
// that the solver has never seen is left out.
func (s *Solver) Model(terms ...*Term) (Valuation, error) {
	var variables []*Term
	var names []string
	for _, v := range Variables(terms...) {
		if s.script.declared[v] {
			variables, names = append(variables, v), append(names, Symbol(v))
		}
	}
	model := Valuation{}
	if len(names) == 0 {
		return model, nil
	}
	reply, err := s.process.ask("(get-value ("+strings.Join(names, " ")+"))", 0)
	if err != nil {
		return nil, err
	}
	if len(reply.list) != len(names) {
		return nil, s.process.nonsense(reply)
	}
	for i, pair := range reply.list {
		if len(pair.list) != 2 || pair.head() != names[i] {
			return nil, s.process.nonsense(reply)
		}
		if model[variables[i]], err = pair.list[1].number(); errors.Is(err, ErrIrrational) || errors.Is(err, errHugeNumber) {
			return nil, fmt.Errorf("%w: %w", ErrGaveUp, err)
		} else if err != nil {
			return nil, s.process.nonsense(pair)
		}
	}
	return model, nil
}

// Core returns assumptions that were enough to make the last check unsatisfiable.
func (s *Solver) Core() (map[*Term]bool, error) {
	reply, err := s.process.ask("(get-unsat-core)", 0)
	core := map[*Term]bool{}
	for _, item := range reply.list {
		core[s.assumed[item.atom]] = true
	}
	return core, err
}
