// Package leap checks runs that repeat a pattern of steps too often to take them one by one.
//
// It is told only the pattern and the count. It takes some rounds, fits a polynomial in the number of
// the round to every variable, and then has it proved that a round from any point of that curve is
// not blocked, gives every atom the same truth, and ends in the next point. Only then are the rounds
// in the middle skipped. The interpreter replays those before and after.
package leap

import (
	"context"
	"errors"
	"maps"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	// WrittenOut is the length up to which a run is shown in full.
	WrittenOut = 20_000
	// maxTaken bounds the steps of patterns that are taken one by one, where no leap can be proved.
	maxTaken = 200_000
	// A pattern with no more steps left than this is not worth a leap.
	leastLeap = 64
)

// ErrNoClosedForm means that a run is too long to take, and its rounds cannot be skipped either.
var ErrNoClosedForm = errors.New("it is too long to replay, and the effect of its repeated ticks has no closed form")

// ErrBlocked means that a run is none of the system's.
var ErrBlocked = errors.New("a repeated pattern of ticks cannot be taken as often as claimed")

// Repeat says that the steps of a run from From up to To are taken Times times in all.
type Repeat struct {
	From, To int
	Times    int64
}

// Length counts the steps of a run with its repeats.
func Length(run *task.Run, repeats []Repeat) int64 {
	length := int64(len(run.Steps))
	for _, r := range repeats {
		length += int64(r.To-r.From) * (r.Times - 1)
	}
	return length
}

type plotter struct {
	task.Run
	ctx     context.Context
	command smt.Command
	solver  *smt.Solver // started when the terms alone do not settle a claim
	b       *smt.Builder
	system  *smt.System
	// watched must be the same in every round. Then a formula cannot tell how many rounds there
	// are, once there are more than it has temporal operators; shown is such a number.
	watched []*smt.Term
	shown   int
	inFull  bool
	landing smt.Valuation // the state after a leap, until the next step takes it along
	eval    smt.Evaluator
}

// Abridge takes a run of a product and its repeats, in order, all before any loop. It returns the
// run with the middle rounds of each left out, or written out in full if that is short enough.
func Abridge(ctx context.Context, solver smt.Command, b *smt.Builder, product *task.Product, run *task.Run, repeats []Repeat) (*task.Run, error) {
	if len(repeats) == 0 {
		return run, nil
	}
	// Every variable must come along, and not only those of the cone, since a counterexample shows them.
	system := product.Whole
	p := &plotter{Run: task.Run{Initial: run.Initial, Loop: task.NoLoop}, ctx: ctx, command: solver, b: b, system: system,
		watched: slices.Clone(product.Atoms), shown: len(product.Monitor.States) + 2}
	defer func() {
		if p.solver != nil {
			p.solver.Close()
		}
	}()
	if system.TickEnds != nil {
		p.watched = append(p.watched, system.TickEnds)
	}
	// A formula that counts ticks would miss the ones that are left out.
	length, counts := Length(run, repeats), slices.ContainsFunc(product.Monitor.States, func(s smt.State) bool { return s.Var.Sort != smt.Bool })
	if p.inFull = length <= WrittenOut || counts; p.inFull && length > maxTaken {
		return nil, ErrNoClosedForm
	}
	if !system.Start(&p.eval, run.Initial) {
		return nil, ErrBlocked
	}
	done := 0
	for _, r := range repeats {
		if r.From < done || r.To <= r.From || r.Times < 1 || run.Loop != task.NoLoop && run.Loop < r.To {
			return nil, ErrBlocked
		}
		if err := p.take(run.Steps[done:r.From]); err != nil {
			return nil, err
		}
		if err := p.repeat(run.Steps[r.From:r.To], r.Times); err != nil {
			return nil, err
		}
		done = r.To
	}
	if run.Loop != task.NoLoop {
		p.Loop = len(p.Steps) + run.Loop - done
	}
	p.Steps = append(p.Steps, run.Steps[done:]...)
	return &p.Run, nil
}

func (p *plotter) take(steps []smt.Valuation) error {
	for _, inputs := range steps {
		if !p.system.Step(&p.eval, inputs) {
			if p.eval.TooLarge {
				return ErrNoClosedForm
			}
			return ErrBlocked
		}
		if p.landing != nil {
			maps.Copy(p.landing, inputs)
			inputs, p.landing = p.landing, nil
		}
		p.Steps = append(p.Steps, inputs)
	}
	return p.ctx.Err()
}

// repeat leaps where it can. Where it cannot, it takes more and more steps before it tries again,
// since a variable may need some rounds to settle into its stride.
func (p *plotter) repeat(pattern []smt.Valuation, times int64) error {
	const maxTries = 24
	left, turn := times*int64(len(pattern)), 0
	advance := func(steps int64) error {
		for steps = min(steps, left); steps > 0; steps-- {
			if err := p.take(pattern[turn:][:1]); err != nil {
				return err
			}
			left, turn = left-1, (turn+1)%len(pattern)
		}
		return nil
	}
	for try, pause := 0, int64(len(pattern)); left > leastLeap && !p.inFull; try++ {
		if try == maxTries || len(p.Steps) > maxTaken {
			return ErrNoClosedForm
		}
		if err := advance(p.toEndOfTick(pattern, turn)); err != nil {
			return err
		}
		c := p.fit(slices.Concat(pattern[turn:], pattern[:turn]), left)
		rounds, err := p.provenRounds(c, left)
		if err != nil {
			return err
		}
		// The last round is shown too.
		if skipped := rounds - int64(p.shown) - 1; c != nil && skipped*int64(len(c.steps)) > leastLeap/2 {
			if err = advance(int64(p.shown * len(c.steps))); err != nil {
				return err
			}
			p.landing, left = c.at(p.system, rounds-1), left-skipped*int64(len(c.steps))
			p.eval.Reset()
			p.eval.Give(p.landing)
			p.Leaps = append(p.Leaps, task.Leap{Before: len(p.Steps), Period: len(c.steps), Rounds: skipped})
			pause = int64(len(c.steps))
		} else {
			pause = min(4*pause, maxTaken/4)
		}
		if err = advance(pause); err != nil {
			return err
		}
	}
	return advance(left)
}

// toEndOfTick returns how many steps of a pattern, from the given one on, finish the tick under way.
func (p *plotter) toEndOfTick(pattern []smt.Valuation, turn int) (steps int64) {
	if p.system.TickEnds == nil {
		return 0
	}
	eval := p.copyOfState()
	for ended := false; !ended && steps < int64(len(pattern)); steps++ {
		inputs := pattern[(turn+int(steps))%len(pattern)]
		eval.Give(inputs)
		ended = eval.Holds(p.system.TickEnds)
		p.system.Step(eval, inputs)
	}
	return steps
}

func (p *plotter) copyOfState() *smt.Evaluator {
	eval := new(smt.Evaluator)
	for _, state := range p.system.States {
		eval.Set(state.Var, p.eval.Value(state.Var))
	}
	return eval
}
