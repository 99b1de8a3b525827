package leap

import (
	"math/big"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/smt"
)

const (
	maxDegree = 3
	// A variable that the pattern was not chosen for, such as a slow blinker, may take several
	// turns of the pattern to come round. A round is at most this many turns, and this many steps.
	maxTurns, maxRoundSteps = 1024, 10_000
	queryLimit              = 20 * time.Second
)

// curve gives the state at the start of round i as the sum over k of differences[k] * (i choose k).
type curve struct {
	steps       []smt.Valuation // of one round
	differences [][]smt.Number  // by order, and then by state variable
}

func choose(n int64, k int) smt.Number {
	return smt.FromRat(new(big.Rat).SetInt(new(big.Int).Binomial(n, int64(k))))
}

func (c *curve) at(s *smt.System, round int64) smt.Valuation {
	values := smt.Valuation{}
	for k, row := range c.differences {
		for i, state := range s.States {
			values[state.Var] = values[state.Var].Add(row[i].Mul(choose(round, k)))
		}
	}
	return values
}

// fit guesses the curve with the shortest round from the next steps, or returns nil.
func (p *plotter) fit(pattern []smt.Valuation, left int64) *curve {
	const points = maxDegree + 4
	eval := p.copyOfState()
	states := [][]smt.Number{unroll.Read(eval, p.system.States)}
	for turns := 1; turns <= maxTurns && (turns == 1 || turns*len(pattern) <= maxRoundSteps) && int64(points*turns*len(pattern)) <= left; turns++ {
		for len(states) < points*turns {
			for _, inputs := range pattern {
				if !p.system.Step(eval, inputs) || p.ctx.Err() != nil {
					return nil
				}
			}
			states = append(states, unroll.Read(eval, p.system.States))
		}
		var rows [][]smt.Number
		for i := range points {
			rows = append(rows, states[i*turns])
		}
		if found := differences(rows, p.system.States); found != nil {
			return &curve{slices.Repeat(pattern, turns), found}
		}
	}
	return nil
}

// differences returns the first of each order of differences, if they vanish after maxDegree orders.
func differences(rows [][]smt.Number, states []smt.State) (firsts [][]smt.Number) {
	for range maxDegree + 1 {
		firsts = append(firsts, rows[0])
		var next [][]smt.Number
		vanish := true
		for i, row := range rows[1:] {
			change := make([]smt.Number, len(row))
			for j := range row {
				change[j] = row[j].Sub(rows[i][j])
				if vanish = vanish && change[j].IsZero(); !change[j].IsZero() && states[j].Var.Sort == smt.Bool {
					return nil
				}
			}
			next = append(next, change)
		}
		if rows = next; vanish {
			return firsts
		}
	}
	return nil
}

// provenRounds returns how many rounds within so many steps are proved to keep to a curve.
func (p *plotter) provenRounds(c *curve, steps int64) (int64, error) {
	if c == nil {
		return 0, nil
	}
	good, bad := int64(0), steps/int64(len(c.steps))+1
	for rounds := bad - 1; bad-good > 1; rounds = (good + bad) / 2 {
		switch strays, err := p.possible(p.strays(c, rounds)); {
		case err != nil:
			return 0, err
		case strays:
			bad = rounds
		default:
			good = rounds
		}
	}
	return good, nil
}

// strays says that one of the first rounds is blocked, differs from the very first in what is watched,
// or ends off the curve. Each binomial coefficient is a variable of its own, which keeps that linear.
func (p *plotter) strays(c *curve, rounds int64) *smt.Term {
	b, s := p.b, p.system
	weights, nextWeights := []*smt.Term{b.Int(1)}, []*smt.Term{b.Int(1)}
	for k := 1; k < len(c.differences); k++ {
		within := smt.Interval{Hi: smt.Infinity}
		if most, small := choose(rounds-1, k).Int64(); small && most < smt.Infinity/2 {
			within.Hi = most
		}
		weights = append(weights, b.Var("round", smt.Int, within))
		nextWeights = append(nextWeights, b.Add(weights[k], weights[k-1]))
	}
	point := func(weights []*smt.Term) (state []*smt.Term) {
		for i, v := range s.States {
			value := b.Const(v.Var.Sort, c.differences[0][i])
			for k := 1; k < len(weights) && v.Var.Sort != smt.Bool; k++ {
				value = b.Add(value, b.Mul(b.Const(v.Var.Sort, c.differences[k][i]), weights[k]))
			}
			state = append(state, value)
		}
		return state
	}
	var wrong []*smt.Term
	now, first := point(weights), p.copyOfState()
	for _, inputs := range c.steps {
		first.Give(inputs)
		at := unroll.Given(b, s.States, now, func(input *smt.Term) *smt.Term { return b.Const(input.Sort, first.Value(input)) })
		wrong, now = append(wrong, at.Apply(s.Blocked)), nil
		for _, t := range p.watched {
			wrong = append(wrong, b.Eq(at.Apply(t), smt.Truth(!first.Holds(t))))
		}
		for _, state := range s.States {
			now = append(now, at.Apply(state.Next))
		}
		s.Step(first, inputs)
	}
	return b.Or(append(wrong, b.Not(unroll.Same(b, now, point(nextWeights))))...)
}

// possible needs no solver where the ranges of the terms settle the matter, as they mostly do.
func (p *plotter) possible(t *smt.Term) (bool, error) {
	if err := p.ctx.Err(); t.IsConst() || err != nil {
		return t == smt.True, err
	}
	if p.solver == nil {
		solver, err := p.command.Start(p.ctx)
		if err != nil {
			return false, err
		}
		p.solver, solver.Limit = solver, queryLimit
	}
	return p.solver.Check(t)
}
