package invariant

import (
	"context"
	"math/rand/v2"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Point gives a value to each state variable of a system, in order.
type Point []smt.Number

// Simulator takes random steps. It is seeded, so that proofs are the same on every run.
type Simulator struct {
	// Scale is the size of the values drawn for inputs with no bounds.
	Scale int64
	// Hold keeps some inputs at their least value.
	Hold map[*smt.Term]bool

	system *smt.System
	random *rand.Rand
	eval   smt.Evaluator
}

// NewSimulator returns a simulator of a system.
func NewSimulator(s *smt.System) *Simulator {
	return &Simulator{Scale: 4, system: s, random: rand.New(rand.NewPCG(1, 2))}
}

func (s *Simulator) draw(inputs []*smt.Term) smt.Valuation {
	values := smt.Valuation{}
	for _, v := range inputs {
		r := v.Range
		switch {
		case s.Hold[v]:
			r.Hi = r.Lo
		case !r.Finite():
			near := max(r.Lo, min(r.Hi, 0))
			r = r.Meet(smt.Interval{Lo: near - s.Scale, Hi: near + s.Scale})
		case s.random.IntN(4) == 0: // the ends of a range are where bounds come from
			r.Lo += (r.Hi - r.Lo) * s.random.Int64N(2)
			r.Hi = r.Lo
		}
		if values[v] = smt.N(r.Lo + s.random.Int64N(r.Hi-r.Lo+1)); v.Sort == smt.Real {
			values[v] = values[v].Over(smt.N(2))
		}
	}
	return values
}

// Load makes an evaluator hold a point.
func Load(eval *smt.Evaluator, s *smt.System, p Point) {
	eval.Reset()
	for i, state := range s.States {
		eval.Set(state.Var, p[i])
	}
}

// Read returns the point that an evaluator holds, or nil if its values have grown too large to be
// worth following.
func Read(eval *smt.Evaluator, s *smt.System) Point {
	const maxBits = 512
	p := make(Point, len(s.States))
	for i, state := range s.States {
		if p[i] = eval.Value(state.Var); p[i].Bits() > maxBits {
			return nil
		}
	}
	return p
}

// Next returns a successor of a point, or an initial point for nil, and the inputs that lead to it.
// The result is nil if the steps it tried were blocked.
func (s *Simulator) Next(from Point) (Point, smt.Valuation) {
	const tries = 4
	for range tries {
		s.eval.TooLarge = false
		if from == nil {
			if inputs := s.draw(s.system.InitInputs); s.system.Start(&s.eval, inputs) {
				return Read(&s.eval, s.system), inputs
			}
			continue
		}
		Load(&s.eval, s.system, from)
		if inputs := s.draw(s.system.Inputs); s.system.Step(&s.eval, inputs) {
			return Read(&s.eval, s.system), inputs
		}
	}
	return nil, nil
}

// Meets returns one of a few random runs whose last step makes a term true, or nil.
func (s *Simulator) Meets(ctx context.Context, t *smt.Term) *task.Run {
	const runs, length = 3, 600
	for range runs {
		point, inputs := s.Next(nil)
		run := &task.Run{Initial: inputs, Loop: task.NoLoop}
		for point != nil && len(run.Steps) < length && ctx.Err() == nil {
			inputs = s.draw(s.system.Inputs)
			Load(&s.eval, s.system, point)
			if s.eval.Give(inputs); s.eval.Holds(t) && !s.eval.TooLarge {
				run.Steps = append(run.Steps, inputs)
				return run
			}
			point, inputs = s.Next(point)
			run.Steps = append(run.Steps, inputs)
		}
	}
	return nil
}

// walk lists a point and up to so many that follow it.
func (s *Simulator) walk(from Point, steps int) (points []Point) {
	for ; from != nil && len(points) <= steps; from, _ = s.Next(from) {
		points = append(points, from)
	}
	return points
}
