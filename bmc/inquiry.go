package bmc

import (
	"context"
	"errors"
	"slices"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

const (
	// Of a larger ordinary tree, merely asking the questions would take a noticeable time.
	maxCasualNodes = 2_000
	// Up to this many questions cost a search next to nothing.
	maxRiders = 200
	// Findings are most of what an XML tree is checked for, so they are worth a wait. It is shorter
	// where the tree counts without bound, since then no wait is sure to be enough.
	finiteDocumentExtra, unboundedDocumentExtra = time.Minute, 10 * time.Second
)

// inquiry gets the answers that the rules of findings need, without holding up a verdict.
//
// Its questions may depend on far more variables than the specifications do. So they join the check
// only where the searches cover them anyway, and otherwise get a short check of their own afterwards.
type inquiry struct {
	*checker
	translator  *translator
	questions   []*task.Goal
	asked       map[*temporal.Formula]*task.Goal
	planned     map[*smt.Term]*task.Goal // by target, the goals that the check has anyway
	excuses     map[*task.Goal]*task.Goal
	claims      map[*task.Goal]*sbt.Expr // what the run that answers a question breaks, where that is a formula
	conclusions []func() []Finding
	missed      bool // a conclusion has wanted an answer that is not there

	sequel *checker
	again  map[*task.Goal]*task.Goal // the sequel's goal for each question that the check left open
}

func newInquiry(c *checker) *inquiry {
	q := &inquiry{checker: c, translator: &translator{encoding: c.encoding}, asked: map[*temporal.Formula]*task.Goal{}, planned: map[*smt.Term]*task.Goal{},
		excuses: map[*task.Goal]*task.Goal{}, claims: map[*task.Goal]*sbt.Expr{}}
	// Whoever picks out specifications of an ordinary tree is waiting for those alone.
	picked := len(c.options.Specs) > 0
	if (picked || len(c.model.Nodes) > maxCasualNodes) && c.model.Document == nil && !c.options.Thorough {
		return q
	}
	for _, g := range c.goals {
		if !g.Optional && g.Target() != nil {
			q.planned[g.Target()] = g
		}
	}
	for _, r := range rules {
		q.conclusions = append(q.conclusions, r.ask(q))
	}
	if q.canRide() {
		c.goals = slices.Concat(c.goals, q.questions)
	}
	return q
}

// canRide reports whether the questions would cost the check's own searches next to nothing.
func (q *inquiry) canRide() bool {
	system, slack := q.encoding.System, 0
	// The network of a choosy system answers any number at once, and only it can take branching goals.
	if q.model.Document == nil && isChoosy(system) && slices.ContainsFunc(q.goals, func(g *task.Goal) bool { return !g.Linear() }) {
		slack = len(system.Inputs) / 8
	} else if len(q.questions) > maxRiders {
		return false
	}
	if len(q.questions) == 0 || !system.Finite() {
		return false
	}
	without, with := system.Cone(task.Roots(q.goals...)...), system.Cone(task.Roots(slices.Concat(q.goals, q.questions)...)...)
	return len(with.States)+len(with.Inputs) <= len(without.States)+len(without.Inputs)+slack
}

// ask poses the question whether there is a run of some kind, and for the run itself if it is to be shown.
func (q *inquiry) ask(f *temporal.Formula, show bool) *task.Goal {
	return q.pose(q.assumed.restrict(f), show)
}

// pose is ask for a formula that allows for the assumptions itself.
func (q *inquiry) pose(f *temporal.Formula, show bool) *task.Goal {
	if g := q.planned[f.Target()]; g != nil && !show {
		return g
	}
	g := q.asked[f]
	if g == nil {
		g = &task.Goal{Formula: f, Optional: true, Quiet: true, Rough: true}
		q.asked[f], q.questions = g, append(q.questions, g)
	}
	g.Quiet = g.Quiet && !show
	return g
}

// whether asks if a term is true in some step of some run.
func (q *inquiry) whether(happens *smt.Term, show bool) *task.Goal {
	return q.ask(q.translator.Finally(q.translator.Atom(happens)), show)
}

// possible asks if a condition is true of some whole tick of some run.
func (q *inquiry) possible(condition *sbt.Expr, show bool) *task.Goal {
	spec := &sbt.Spec{Kind: sbt.Possible, Formula: condition}
	g := q.ask(q.translator.violation(spec), show)
	q.claims[g] = claimOf(spec)
	return g
}

// unless withdraws a question once another, its excuse, has a run. A question that has two
// different excuses is kept.
func (q *inquiry) unless(excuse, question *task.Goal) {
	if earlier, known := q.excuses[question]; known && earlier != excuse {
		excuse = nil
	}
	q.excuses[question] = excuse
}

func (q *inquiry) excused(excuse *task.Goal) bool {
	c, g := q.holder(excuse)
	return c.board.Status(g).Outcome == task.Found
}

// run returns the replayed run that answers a question, or nil.
func (q *inquiry) run(question *task.Goal) *sbt.Trace {
	c, g := q.holder(question)
	if q.never(question) || c.board.Status(g).Outcome != task.Found {
		return nil
	}
	if w := c.witness(g); w.err == nil && w.trace.Fault == nil {
		if claim := q.claims[question]; claim != nil {
			return c.plainer(w.trace, claim)
		}
		return w.trace
	}
	q.missed = true
	return nil
}

// holder returns the check that last worked on a question, and the goal that stood for it there.
func (q *inquiry) holder(question *task.Goal) (*checker, *task.Goal) {
	if g := q.again[question]; g != nil {
		return q.sequel, g
	}
	return q.checker, question
}

// never reports whether a question's run is proved not to exist. Engines see only fault-free runs,
// so that takes a proof of safety too.
func (q *inquiry) never(question *task.Goal) bool {
	c, g := q.holder(question)
	outcome := c.board.Status(g).Outcome
	proved := q.safe() && outcome == task.Impossible
	q.missed = q.missed || !proved && outcome != task.Found
	return proved
}

func (q *inquiry) safe() bool { return q.board.Status(q.safety).Outcome == task.Impossible }

// pursue gives the questions that the check left open their share of the time.
func (q *inquiry) pursue(ctx context.Context) {
	open := slices.DeleteFunc(slices.Clone(q.questions), func(g *task.Goal) bool {
		return !g.Open() || q.excuses[g] != nil && q.excused(q.excuses[g])
	})
	if len(open) == 0 || ctx.Err() != nil || !q.safe() && !slices.ContainsFunc(open, func(g *task.Goal) bool { return !g.Quiet }) {
		return
	}
	if !q.options.Thorough {
		share := q.extraTime()
		if q.model.Document != nil && q.encoding.System.Finite() {
			share = max(share, finiteDocumentExtra)
		} else if q.model.Document != nil {
			share = max(share, unboundedDocumentExtra)
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, share)
		defer cancel()
	}
	s := newChecker(q.model, q.options)
	q.sequel, q.again = s, map[*task.Goal]*task.Goal{}
	s.options.Progress, s.encoding, s.assumed, s.safety = nil, q.encoding, q.assumed, &task.Goal{Quiet: true}
	for _, g := range open {
		q.again[g] = &task.Goal{Formula: g.Formula, Quiet: g.Quiet, Rough: true}
		s.goals = append(s.goals, q.again[g])
	}
	for _, g := range open {
		if excuse := q.again[q.excuses[g]]; excuse != nil {
			excuse.Moots = append(excuse.Moots, q.again[g])
		}
	}
	s.required = slices.Clone(s.goals)
	_ = s.race(ctx, q.bequeath) // what is left open is no finding, whatever the reason
	if err := s.failure(); err != nil {
		q.locked(func() { q.internal = errors.Join(q.internal, err) })
	}
}

// bequeath tells the sequel what the check has proved.
func (q *inquiry) bequeath(board *task.Board) {
	if q.safe() {
		board.Close(q.sequel.safety, q.board.Status(q.safety))
	}
	lemmas, invariants := q.board.Knowledge()
	for _, g := range lemmas {
		board.Close(&task.Goal{Formula: g.Formula, Lemma: g.Lemma}, q.board.Status(g))
	}
	board.Share(invariants)
}
