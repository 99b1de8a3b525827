package hunt

import (
	"math"
	"math/rand/v2"
	"slices"

	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/smt"
)

// fewValues is the size up to which a range is drawn from evenly.
const fewValues = 16

// sampler draws values for inputs: small ones, the system's constants and their neighbours, the
// ends of a range, and large ones.
type sampler struct {
	*rand.Rand
	constants []float64
	digits    float64 // of the large values
}

func clamp(v *smt.Term, value float64) float64 {
	return max(end(v.Range.Lo), min(end(v.Range.Hi), value))
}

func (s sampler) draw(v *smt.Term) float64 {
	r := v.Range
	if r.Hi-r.Lo < fewValues {
		return float64(r.Lo + s.Int64N(r.Hi-r.Lo+1))
	}
	var value float64
	switch kind := s.IntN(10); {
	case kind < 3:
		value = float64(s.IntN(9) - 2)
	case kind < 7 && len(s.constants) > 0:
		value = s.nearConstant()
	case kind == 7 && r.Finite():
		value = float64(r.Lo + s.Int64N(r.Hi-r.Lo+1))
	case kind == 8 && r.Finite():
		value = float64(r.Lo + s.Int64N(2)*(r.Hi-r.Lo))
	default:
		if value = math.Round(math.Pow(10, s.Float64()*s.digits)); s.IntN(4) == 0 {
			value = -value
		}
	}
	if v.Sort != smt.Real {
		value = math.Round(value)
	} else if s.IntN(3) == 0 {
		value += []float64{0.5, -0.5, 0.1, -0.1, 0.01, -0.01}[s.IntN(6)]
	}
	return clamp(v, value)
}

func (s sampler) nearConstant() float64 {
	value := s.constants[s.IntN(len(s.constants))]
	switch s.IntN(8) {
	case 0:
		value = -value
	case 1:
		value += s.constants[s.IntN(len(s.constants))]
	case 2:
		value *= 2
	}
	return value + []float64{0, 0, 1, -1}[s.IntN(4)]
}

func (s sampler) drawMany(v *smt.Term, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = s.draw(v)
	}
	return values
}

// A policy makes the choices of a walk, with a rule for each input.
type policy struct {
	rules  []rule
	period int
}

type ruleKind uint8

const (
	cycles  ruleKind = iota // takes its values in turn; with one, holds it
	reacts                  // takes its first value where a switch is at level, and else its second
	follows                 // is a dial, less another if there is one, plus its value
	// The other kinds are left to chance.
	favours // keeps to its value, and strays at the given odds
	lingers // keeps its last value, and changes at the given odds
)

type rule struct {
	kind        ruleKind
	values      []float64
	sensor, sub *sensor
	level, odds float64
}

// settled reports whether the policy leaves nothing to chance.
func (p *policy) settled() bool {
	return !slices.ContainsFunc(p.rules, func(r rule) bool { return r.kind >= favours })
}

func (g *rig) newPolicy(s sampler) *policy {
	p := &policy{period: []int{1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 8}[s.IntN(12)]}
	chance := []float64{0, 0, 0.5, 1}[s.IntN(4)]
	// With many inputs, a walk gets far only if they agree, as when every leaf succeeds.
	alike, rank := s.IntN(6) == 0, float64(s.IntN(3))
	for _, input := range g.product.Cone.Inputs {
		r := g.newRule(s, input, p.period, s.Float64() < chance)
		if alike && input.Range.Finite() {
			r = rule{values: []float64{clamp(input, float64(input.Range.Lo)+rank)}}
		}
		p.rules = append(p.rules, r)
	}
	return p
}

func (g *rig) newRule(s sampler, input *smt.Term, period int, byChance bool) rule {
	size := input.Range.Hi - input.Range.Lo + 1
	switch kind := s.IntN(8); {
	case byChance:
		return rule{kind: favours + ruleKind(s.IntN(2)), values: s.drawMany(input, 1), odds: []float64{1, 1, 0.5, 0.2, 0.05, 0.01}[s.IntN(6)]}
	case kind == 0 && len(g.switches) > 0:
		on := &g.switches[s.IntN(len(g.switches))]
		return rule{kind: reacts, values: s.drawMany(input, 2), sensor: on, level: s.draw(on.term)}
	case kind <= 2 && size > fewValues && len(g.dials) > 0:
		r := rule{kind: follows, values: []float64{float64(s.IntN(3) - 1)}, sensor: &g.dials[s.IntN(len(g.dials))]}
		if other := &g.dials[s.IntN(len(g.dials))]; s.IntN(3) == 0 && other.term.Sort <= input.Sort {
			r.sub = other
		}
		if r.sensor.term.Sort <= input.Sort {
			return r
		}
	case kind <= 4 && size == int64(period):
		var r rule
		for _, offset := range s.Perm(period) {
			r.values = append(r.values, float64(input.Range.Lo)+float64(offset))
		}
		return r
	case kind%2 == 1:
		return rule{values: s.drawMany(input, period)}
	}
	return rule{values: s.drawMany(input, 1)}
}

// mutated returns a policy with one rule drawn again.
func (g *rig) mutated(s sampler, p *policy) *policy {
	changed := &policy{slices.Clone(p.rules), p.period}
	if len(p.rules) > 0 {
		i := s.IntN(len(p.rules))
		changed.rules[i] = g.newRule(s, g.product.Cone.Inputs[i], p.period, s.IntN(3) == 0)
	}
	return changed
}

// choose sets the inputs of a step. The sensors must be up to date.
func (g *rig) choose(s sampler, p *policy, clock int, fresh bool) {
	for i := range p.rules {
		r, input, to := &p.rules[i], g.product.Cone.Inputs[i], &g.r[g.inputs[i]]
		switch {
		case r.kind == cycles:
			*to = r.values[clock%len(r.values)]
		case r.kind == reacts:
			*to = r.values[int(truth(g.r[r.sensor.at] != r.level))]
		case r.kind == follows:
			value := g.r[r.sensor.at] + r.values[0]
			if r.sub != nil {
				value -= g.r[r.sub.at]
			}
			*to = clamp(input, value)
		case s.Float64() < r.odds:
			*to = s.draw(input)
		case r.kind == favours || fresh:
			*to = r.values[0]
		}
	}
}

// strategy puts some steps of a settled policy as terms.
func (g *rig) strategy(p *policy, clock, steps int) proof.Strategy {
	b, strategy := g.b, make(proof.Strategy, steps)
	constant := func(like *smt.Term, value float64) *smt.Term { return b.Const(like.Sort, exact(value)) }
	for step := range strategy {
		strategy[step] = map[*smt.Term]*smt.Term{}
		for i, r := range p.rules {
			input := g.product.Cone.Inputs[i]
			choice := constant(input, r.values[0])
			switch r.kind {
			case reacts:
				choice = b.Ite(b.Eq(r.sensor.term, constant(r.sensor.term, r.level)), choice, constant(input, r.values[1]))
			case follows:
				if choice = b.Add(choice, r.sensor.term); r.sub != nil {
					choice = b.Sub(choice, r.sub.term)
				}
			default:
				choice = constant(input, r.values[(clock+step)%len(r.values)])
			}
			strategy[step][input] = choice
		}
	}
	return strategy
}
