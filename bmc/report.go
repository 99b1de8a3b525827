package bmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
)

// report turns the board into results. The error is why the check ended early, if it did.
func (c *checker) report(ended error) *Report {
	r := &Report{Safety: c.result(nil, c.safety, ended)}
	if r.Safety.Verdict == Holds && c.mayBeEmpty() {
		r.Safety.Verdict, r.Safety.Proof = Unknown, nil
		r.Safety.Reason, r.Safety.Advice = maybeEmpty, "raise --timeout, or assume only what the inputs do"
	}
	for _, s := range c.specs {
		result := c.result(s.spec, s.violation, ended)
		if result.Verdict != Violated {
			c.qualify(&result, s, r.Safety)
		}
		if s.spec.Kind == sbt.Possible {
			result.reverse()
		}
		r.Specs = append(r.Specs, result)
	}
	for i, goals := range c.coverage {
		var reach [sbt.Failure + 1]Reachability
		for status, g := range goals {
			if answer := c.board.Status(g); answer.Outcome == task.Found && (c.assumed == nil || c.witness(g).err == nil) {
				reach[status] = Reachability{true, answer.Depth, answer.MaybeLonger || c.countsSteps(answer) && answer.Depth > 1}
			} else {
				reach[status].Decided = answer.Outcome == task.Impossible && r.Safety.Verdict == Holds && !c.mayBeEmpty()
			}
		}
		r.Coverage = append(r.Coverage, NodeCoverage{c.model.Nodes[i], reach[sbt.Invalid], reach[sbt.Success], reach[sbt.Running], reach[sbt.Failure]})
	}
	return r
}

const maybeEmpty = "no run breaks it, but neither was one found that satisfies the assumptions"

// reverse turns the result for "no run reaches it" into that for "some run does".
func (r *Result) reverse() {
	r.Verdict = map[Verdict]Verdict{Holds: Violated, Violated: Holds, Unknown: Unknown}[r.Verdict]
	r.Reason = strings.NewReplacer("breaks it", "reaches it", "no violation", "no such run", "a counterexample", "a run").Replace(r.Reason)
}

func (c *checker) result(spec *sbt.Spec, g *task.Goal, ended error) Result {
	status := c.board.Status(g)
	r := Result{Spec: spec, Verdict: Unknown, Engine: Engine(status.Engine), Depth: status.Depth, Time: status.When.Sub(c.began)}
	switch status.Outcome {
	case task.Impossible:
		r.Verdict, r.Proof = Holds, c.proof(spec, g, status.Proof)
	case task.Found:
		c.counterexample(&r, g)
		r.MaybeLonger = r.Trace != nil && (status.MaybeLonger || c.countsSteps(status) && r.Depth > 1 && r.Trace.Ending == sbt.Stops)
	default:
		if r.Time = time.Since(c.began); c.countsSteps(status) {
			r.Depth = 0
		}
		r.Reason, r.Advice = c.whyOpen(g, status, ended)
		r.Established, r.Obstacle = c.headway(g, status)
	}
	return r
}

func (c *checker) counterexample(r *Result, g *task.Goal) {
	w := c.witness(g)
	if w.err == nil {
		r.Note, w.err = c.confirm(r.Spec, g, w.trace)
	}
	switch {
	case w.err == nil:
		if r.Spec != nil && r.Spec.Kind != sbt.CTL {
			w.trace = c.plainer(w.trace, claimOf(r.Spec))
		}
		r.Verdict, r.Trace, r.Depth, r.Relevant = Violated, w.trace, w.trace.Length(), c.relevant(r.Spec, g)
		if w.trace.Ending == sbt.Diverges {
			r.Recurrence = c.recurrence(r.Spec, g)
		}
		return
	case errors.Is(w.err, context.Canceled):
		r.Reason, r.Advice = fmt.Sprintf("a counterexample of %d ticks was found, but there was no time to replay it", r.Depth), "raise --timeout"
	case errors.Is(w.err, errAssumptionFaults):
		r.Reason, r.Advice = w.err.Error(), "guard that part with if, and, or or implies"
	case errors.Is(w.err, sbt.ErrTooLarge), errors.Is(w.err, sbt.ErrEndless), errors.Is(w.err, sbt.ErrLeap):
		r.Reason = "a counterexample cannot be replayed: " + w.err.Error()
	case c.guide != nil:
		r.Reason = errGuessed.Error()
	default:
		r.Reason = "internal error: a counterexample did not survive its replay"
		c.fail(fmt.Errorf("the %s engine's counterexample to %s: %w", r.Engine, title(r.Spec), w.err))
	}
	r.Depth = 0
}

func title(spec *sbt.Spec) string {
	if spec == nil {
		return "safety"
	} else if spec.Name != "" {
		return fmt.Sprintf("specification %d, %s", spec.Number, spec.Name)
	}
	return fmt.Sprintf("specification %d", spec.Number)
}

// qualify withholds Holds from a specification unless both the model and it are free of faults.
func (c *checker) qualify(r *Result, s specGoals, safety Result) {
	undefined := task.Status{Outcome: task.Impossible}
	if s.undefined != nil {
		undefined = c.board.Status(s.undefined)
	}
	doubt := func(clean int, reason, advice string) {
		if r.Verdict == Holds || r.Depth > clean {
			r.Depth = clean
		}
		r.Verdict, r.Proof, r.Reason, r.Advice = Unknown, nil, reason, advice
	}
	switch {
	case safety.Verdict == Violated && r.Verdict == Holds:
		doubt(safety.Depth-1, "no fault-free run breaks it, but safety is violated", "fix the fault first")
	case safety.Verdict == Violated:
		doubt(safety.Depth-1, "safety is violated, and "+r.Reason, "fix the fault first")
	case undefined.Outcome == task.Found:
		doubt(undefined.Depth-1, fmt.Sprintf("its own formula divides by zero or indexes outside an array, in tick %d", undefined.Depth), "guard that part with if, and, or or implies")
	case r.Verdict != Holds:
	case safety.Reason == maybeEmpty:
		doubt(r.Depth, maybeEmpty, safety.Advice)
	case safety.Verdict != Holds:
		doubt(safety.Depth, "no fault-free run breaks it, but safety is not proved", safety.Advice)
	case undefined.Outcome != task.Impossible:
		doubt(undefined.Depth, "its own formula may divide by zero or index outside an array", "guard that part with if, and, or or implies")
	default:
		r.Vacuous = s.trigger != nil && c.board.Status(s.trigger).Outcome == task.Impossible
	}
}

func (c *checker) whyOpen(g *task.Goal, status task.Status, ended error) (reason, advice string) {
	if len(status.Setbacks) == 1 && status.Setbacks[0].Engine == "" {
		return status.Setbacks[0].Reason, status.Setbacks[0].Advice
	}
	// A sign of a run says most about what to do next, and after that the provers' setbacks.
	rank := []string{string(Hunt), string(Induction), string(Unrolling), string(BDD), string(Explicit), string(PDR)}
	setbacks := slices.SortedFunc(slices.Values(status.Setbacks), func(a, b task.Setback) int {
		return slices.Index(rank, a.Engine) - slices.Index(rank, b.Engine)
	})
	var reasons []string
	var lastResort string
	if ended != nil {
		reasons = make([]string, 1)
		reasons[0], lastResort = whyEnded(ended)
	}
	searches := c.options.Engine == Auto || c.options.Engine == Explicit || c.options.Engine == BDD
	switch {
	case g.Linear() && c.board.SolverError() != nil && c.solverNeeded:
		reasons = append(reasons, "the solver is missing or broken")
	case g.Linear() && !searches && c.model.Finite():
		advice = "use --engine auto, which can search all the states of a finite model"
	case g.Linear():
	case !c.encoding.System.Cone(task.Roots(g)...).Finite():
		reasons, advice = append(reasons, "this CTL formula has no LTL equivalent, and needs a finite state space"), "bound the variables that it depends on, or restate it in LTL"
	case !searches:
		reasons, advice = append(reasons, "this CTL formula has no LTL equivalent, and needs the explicit or bdd engine"), "use --engine auto"
	}
	for _, s := range setbacks {
		reasons, advice = append(reasons, s.Engine+": "+s.Reason), cmp.Or(advice, s.Advice)
	}
	if i := slices.IndexFunc(setbacks, func(s task.Setback) bool { return s.Suspects }); i >= 0 {
		advice = setbacks[i].Advice
	} else if status.Obstacle != nil && (advice == "" || !c.model.Finite()) && c.board.SolverError() == nil {
		advice = c.adviceOnInduction(status, ended)
	} else if c.options.Engine == Hunt && g.Linear() && ended == nil {
		reasons, advice = append(reasons, "hunt: no walk breaks it, which is no proof"), "use --engine auto"
	}
	return cmp.Or(strings.Join(reasons, "; "), "no engine applies"), cmp.Or(advice, lastResort)
}

// adviceOnInduction covers both readings of a failed induction, since nothing tells them apart: the
// specification may be true and need a lemma, or false beyond the ticks that have been searched.
func (c *checker) adviceOnInduction(status task.Status, ended error) string {
	further := "raise -k"
	if ended != nil && status.Depth < c.options.Depth {
		further = "raise --timeout"
	} else if ended != nil {
		further = "raise -k and --timeout"
	}
	return "see the state that --explain shows: if a run can get there, " + further + " to find that run; if not, add an invariant that rules it out, as a lemma"
}
