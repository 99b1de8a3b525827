// Package proof checks what the solver-based engines claim.
//
// However an engine came by it, a proof is an Argument: an invariant, a depth of induction and, for
// liveness, a list of ranking steps. One function turns an argument into queries that must all be
// unsatisfiable. A fresh solver answers them before any verdict is given, and the very same
// queries are the certificate.
package proof

import (
	"fmt"

	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Knowledge is what may be assumed of every step of a run.
type Knowledge struct {
	// System is the one without a monitor, whose blocked steps the lemmas say nothing of.
	System *smt.System
	Lemmas []*task.Goal
	// Invariant is over the state. Its conjuncts are inductive together, given the lemmas.
	Invariant []*smt.Term
}

// Terms lists the lemmas and then the invariant.
func (k Knowledge) Terms(b *smt.Builder) (terms []*smt.Term) {
	for _, lemma := range k.Lemmas {
		terms = append(terms, b.Or(k.System.Blocked, b.Not(lemma.Target())))
	}
	return append(terms, k.Invariant...)
}

// Argument shows that a product has no run that meets its goal.
type Argument struct {
	Knowledge
	Product *task.Product
	Method  string
	// K is the depth of the induction that rules out bad steps. Distinct lists the pairs of its
	// states that it takes to differ, as all do on a shortest run.
	K        int
	Distinct [][2]int
	// Steps rule out fair endless runs. The last is a trap that takes in every state.
	Steps []Step

	stated bool // the obligations are for a certificate; see unroll.Unroller.Stated
}

// Step narrows down the ticks that an endless fair run can still take infinitely often.
type Step struct {
	// Rank never grows on those ticks, so the ones that lower it from 0 or more must run out.
	Rank *smt.Term
	// Trap, if there is no Rank, is a set of states that those ticks never leave and in which
	// fairness condition Fair is never met, so the run must stay out of it.
	Trap *smt.Term
	Fair int
}

// Tail holds three ticks in a row of a run's far future. The ticks on either side tell the solver
// that the middle one can be entered and left.
type Tail struct {
	*unroll.Unroller
	// Given is what is known of the three ticks.
	Given []*smt.Term

	b       *smt.Builder
	product *task.Product
}

// Middle is the tick of a Tail that claims are about.
const Middle = 1

// NewTail starts with all ticks that the knowledge allows and that are neither blocked nor bad.
func NewTail(b *smt.Builder, product *task.Product, known []*smt.Term) *Tail {
	t := &Tail{Unroller: unroll.FromAnywhere(b, product.Whole), b: b, product: product}
	for k := range Middle + 2 {
		t.Given = append(t.Given, t.AllAt(known, k), t.At(b.Not(b.Or(product.Whole.Blocked, product.Bad)), k))
	}
	return t
}

// FairCondition returns a fairness condition. A product with none has the one that every tick meets.
func FairCondition(product *task.Product, index int) *smt.Term {
	if len(product.Fair) == 0 {
		return smt.True
	}
	return product.Fair[index]
}

// Breaks says that the middle tick contradicts a step.
func (t *Tail) Breaks(s Step) *smt.Term {
	if s.Rank != nil {
		return t.b.Lt(t.At(s.Rank, Middle), t.At(s.Rank, Middle+1))
	}
	return t.b.And(t.At(s.Trap, Middle), t.b.Or(t.b.Not(t.At(s.Trap, Middle+1)), t.At(FairCondition(t.product, s.Fair), Middle)))
}

// Lowers says that tick k lowers a rank by at least 1, from 0 or more.
func (t *Tail) Lowers(rank *smt.Term, k int) *smt.Term {
	b := t.b
	return b.And(b.Le(b.Int(0), t.At(rank, k)), b.Le(b.Add(t.At(rank, k+1), b.Int(1)), t.At(rank, k)))
}

// Take removes the ticks that a step rules out.
func (t *Tail) Take(s Step) {
	for k := range Middle + 2 {
		if s.Rank != nil {
			t.Given = append(t.Given, t.b.Not(t.Lowers(s.Rank, k)))
		} else {
			t.Given = append(t.Given, t.b.Not(t.At(s.Trap, k)))
		}
	}
}

// role tells the obligations apart.
type role uint8

const (
	initiation role = iota
	consecution
	base
	conclusion
)

// obligation is a query that must be unsatisfiable.
type obligation struct {
	role     role
	claim    string
	unroller *unroll.Unroller
	query    *smt.Term
}

// obligations takes the knowledge to assume and the invariant to prove as terms, so that they can
// be given switches.
func (a *Argument) obligations(b *smt.Builder, known []*smt.Term, invariant *smt.Term) []obligation {
	p := a.Product
	start, step := unroll.FromStart(b, p.Whole), unroll.FromAnywhere(b, p.Whole)
	start.Stated, step.Stated = a.stated, a.stated
	lemmas := known[:len(a.Lemmas)]
	alive := b.Not(start.At(p.Whole.InitBlocked, 0))
	var list []obligation
	if invariant != smt.True {
		list = append(list,
			obligation{initiation, "The invariant holds at the start.", start, b.And(alive, start.AllAt(lemmas, 0), b.Not(start.At(invariant, 0)))},
			obligation{consecution, "Every tick keeps the invariant.", step,
				b.And(step.AllAt(known, 0), b.Not(step.At(p.Whole.Blocked, 0)), step.AllAt(lemmas, 1), b.Not(step.At(invariant, 1)))})
	}
	early := []*smt.Term{start.At(p.InitBad, 0)}
	for k := range a.K {
		early = append(early, b.And(alive, start.At(p.Bad, k)))
		alive = b.And(alive, b.Not(start.At(p.Whole.Blocked, k)))
	}
	if a.K > 0 || p.InitBad != smt.False {
		list = append(list, obligation{base, fmt.Sprintf("There is no violation at the start or in the first %d tick(s).", a.K), start, b.Or(early...)})
	}
	list = append(list, obligation{conclusion, fmt.Sprintf("No violation follows %d tick(s) without one.", a.K), step, b.And(a.InductionStep(b, step, known)...)})
	return append(list, NewTail(b, p, known).obligations(a.Steps, "The ticks that remain cannot make an endless violation.")...)
}

// obligations takes the steps in turn. The last is to show the given claim.
func (t *Tail) obligations(steps []Step, last string) (list []obligation) {
	for i, s := range steps {
		claim := "The next rank never grows; from here on, the ticks that lower it are left out."
		if i == len(steps)-1 {
			claim = last
		} else if s.Rank == nil {
			claim = "An endless violation cannot enter the next trap; from here on, it is left out."
		}
		list = append(list, obligation{conclusion, claim, t.Unroller, t.b.And(t.b.And(t.Given...), t.Breaks(s))})
		t.Take(s)
	}
	return list
}

// complete reports whether steps end by ruling out every tick that is left.
func complete(steps []Step) bool {
	return len(steps) > 0 && steps[len(steps)-1].Rank == nil && steps[len(steps)-1].Trap == smt.True
}

// InductionStep describes K good steps from any state, and then a bad one.
func (a *Argument) InductionStep(b *smt.Builder, u *unroll.Unroller, known []*smt.Term) (parts []*smt.Term) {
	p := a.Product
	for k := range a.K {
		parts = append(parts, u.AllAt(known, k), u.At(b.Not(b.Or(p.Whole.Blocked, p.Bad)), k))
	}
	for _, pair := range a.Distinct {
		parts = append(parts, b.Not(unroll.Same(b, u.State(p.Cone.States, pair[0]), u.State(p.Cone.States, pair[1]))))
	}
	return append(parts, u.AllAt(known, a.K), u.At(p.Bad, a.K))
}
