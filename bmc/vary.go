package bmc

import (
	"maps"
	"math/rand/v2"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// varied returns the run to replay for a goal. A run that was found may need answers that the
// networks do not give, and then random variations of it, also longer ones, are tried with the true
// answers. Where inputs are too many to list, that finds what happens for some fraction of them.
func (c *checker) varied(g *task.Goal, found task.Status) *task.Run {
	const work, stepWork = 100_000_000, 20_000
	best := found.Run
	if c.guide == nil || best.Loop != task.NoLoop || len(best.Leaps) > 0 || g.Target() == nil && g != c.safety {
		return best
	}
	cost := stepWork
	for _, call := range c.encoding.Calls() {
		cost += call.Network.Function.Work()
	}
	random, least := rand.New(rand.NewPCG(uint64(c.round), 0)), len(best.Steps)
	most := max(least, c.options.Depth)
	for try, left := 0, work/cost; most >= least && (try == 0 || left > 0) && c.ctx.Err() == nil; try++ {
		length := least
		if try%8 == 7 {
			length = most
		}
		variation := c.variation(random, found.Run, length, min(float64(try), random.Float64()))
		if steps, reached := c.reaches(g, variation); reached {
			best, variation.Steps, most = variation, variation.Steps[:steps], steps-1
		}
		left -= length + 1
	}
	if len(best.Steps) != least {
		found.Run, found.Depth, found.MaybeLonger = best, len(best.Steps), true
		c.board.Revise(g, found)
	}
	return best
}

// variation gives each input of a run a random value with some probability, and makes up more steps.
func (c *checker) variation(random *rand.Rand, run *task.Run, length int, rate float64) *task.Run {
	vary := func(values smt.Valuation, inputs []*smt.Term) smt.Valuation {
		varied := smt.Valuation{}
		maps.Copy(varied, values)
		for _, input := range inputs {
			if random.Float64() < rate {
				varied[input] = randomValue(random, input)
			}
		}
		return varied
	}
	system := c.encoding.System
	variation := &task.Run{Initial: vary(run.Initial, system.InitInputs), Loop: task.NoLoop}
	for _, inputs := range run.Steps {
		variation.Steps = append(variation.Steps, vary(inputs, system.Inputs))
	}
	for rate = 1; len(variation.Steps) < length; {
		variation.Steps = append(variation.Steps, vary(nil, system.Inputs))
	}
	return variation
}

// randomValue favours small numbers where the range has no end.
func randomValue(random *rand.Rand, input *smt.Term) smt.Number {
	const magnitudes, denominator = 20, 256
	r := input.Range
	if r.Finite() {
		return smt.N(r.Lo + random.Int64N(r.Hi-r.Lo+1))
	}
	limit := int64(2) << random.IntN(magnitudes)
	value := max(r.Lo, min(r.Hi, 0)) + random.Int64N(2*limit+1) - limit
	if input.Sort == smt.Real {
		return smt.N(value).Over(smt.N(denominator))
	}
	return smt.N(max(r.Lo, min(r.Hi, value)))
}

// reaches returns after how many steps a run first meets a goal, given the networks' true answers.
func (c *checker) reaches(g *task.Goal, run *task.Run) (steps int, reached bool) {
	e, system := c.encoding, c.encoding.System
	var eval smt.Evaluator
	allowed := system.Start(&eval, c.guide.Correct(e, &eval, run.Initial, system.InitInputs, false))
	for ; allowed && !reached && steps < len(run.Steps) && c.ctx.Err() == nil; steps++ {
		inputs := c.guide.Correct(e, &eval, run.Steps[steps], system.Inputs, false)
		reached = g != c.safety && eval.Holds(g.Target())
		allowed = system.Step(&eval, inputs)
	}
	return steps, allowed && reached || !allowed && !eval.TooLarge && g == c.safety
}
