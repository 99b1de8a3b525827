package ic3

import (
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/sat"
	"sbtbmc/internal/circuit"
)

// There are too many guesses to check them all. So a prover takes them for granted, and when it has a
// proof, checks just those that its judge has leant on, and those that these lean on in turn. If any
// fails, nothing that it has learnt counts, and another prover starts with better guesses.

// premise is a guess that the judge takes for granted.
type premise struct {
	cube
	clause           *sat.Clause
	checked, suspect bool
}

// speculation is what outlasts a prover.
type speculation struct {
	guesses  []cube
	attempts int
	// verdicts has the guesses that have been made before, as text, and is false for those that failed.
	verdicts map[string]bool
	shaken   map[int]bool // the latches of those that failed last
}

// guessingFrom is the work after which a proof counts as hard. Tests replace it.
var guessingFrom = func(d *design) int64 { return 8*firstBudget + 256*int64(d.ownLatches) }

func (p *prover) shouldGuess() bool {
	return p.attempts == 0 && p.Work > p.guessAt && p.proves && p.Lineage != nil
}

// speculate takes on the guesses, and checks at once those that are likeliest to fail: the ones
// that say that a latch is never set, are new, or are next to one that has failed.
func (p *prover) speculate() {
	if len(p.guesses) == 0 {
		return
	}
	var doubtful []int
	p.judge.granted = []sat.Lit{p.judge.Variable()}
	for _, c := range p.guesses {
		stands, old := p.verdicts[fmt.Sprint(c)]
		if old && !stands || slices.ContainsFunc(c, func(l literal) bool { return !p.used[p.now(l).Node()] }) {
			continue
		}
		if !old && (len(c) == 1 || p.attempts > 1) || slices.ContainsFunc(c, func(l literal) bool { return p.shaken[l.latch()] }) {
			doubtful = append(doubtful, len(p.premises))
		}
		p.exclude(c, circuit.True)
		p.verdicts[fmt.Sprint(c)], p.premises = true, append(p.premises, premise{cube: c, clause: p.judge.exclude(c, p.judge.granted[0])})
	}
	clear(p.shaken)
	for _, i := range doubtful {
		p.check(&p.premises[i])
	}
}

// check takes a premise that is too hard for false.
func (p *prover) check(g *premise) {
	holds := false
	if p.judge.within(p.budget, func() { holds = !p.judge.possible(p.after(g.cube)...) }) && !holds {
		p.keep(p.judgesStep())
	}
	if g.checked = true; !holds {
		p.refuted, p.verdicts[fmt.Sprint(g.cube)] = true, false
		for _, l := range g.cube {
			p.shaken[l.latch()] = true
		}
		// Where a part has copies, the same guess about each is as bad, whether or not it has been used yet.
		for i := range p.premises {
			if other := &p.premises[i]; len(g.cube) > 1 && !other.checked && other.isShifted(g.cube) {
				other.suspect = true
			}
		}
	}
}

// isShifted reports whether two cubes say the same of latches that stand the same way apart.
func (c cube) isShifted(d cube) bool {
	return (c[0]^d[0])&1 == 0 && slices.EqualFunc(c, d, func(a, b literal) bool { return a-c[0] == b-d[0] })
}

// vindicated reports whether all that the judge has said so far is true.
func (p *prover) vindicated() bool {
	for more := !p.refuted; more && p.judge.ctx.Err() == nil; {
		more = false
		for i := range p.premises {
			if g := &p.premises[i]; !g.checked && (g.suspect || g.clause.Used()) {
				more = true
				p.check(g)
			}
		}
	}
	return !p.refuted && p.judge.ctx.Err() == nil
}

// judgesStep is the step of the judge's last answer, which may start from a state that no run reaches.
func (p *prover) judgesStep() *step {
	t := &step{before: &step{state: newRow(len(p.Latches)), leapt: true, invented: true}, inputs: newRow(len(p.inputBits))}
	for i, latch := range p.Latches {
		t.before.state.set(i, p.judge.Holds(latch.Now))
	}
	for i, bit := range p.inputBits {
		t.inputs.set(i, p.judge.Holds(bit))
	}
	p.advance([]*step{t})
	return t
}

// refuteBy is for a run that has not gone as the prover said, and so has left a premise.
func (p *prover) refuteBy(last *step) {
	p.refuted = true
	for _, t := range last.path() {
		p.keep(t)
	}
	panic(outOfWork{})
}
