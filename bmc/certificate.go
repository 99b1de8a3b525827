package bmc

import (
	"fmt"
	"io"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// certifier writes one certificate.
//
// The encoding settles what it can from the ranges of the variables, and may leave an engine nothing
// to prove. Such a step is put to the solver too, on a second encoding that settles no comparison.
type certifier struct {
	*checker
	script  *smt.Script
	written map[*task.Goal]bool
	literal *sbt.Encoding // made on demand
}

func (c *checker) writeCertificate(out io.Writer, spec *sbt.Spec, g *task.Goal) error {
	c.engines.Wait() // one that was slow to stop may still be using the proof's builder
	w := certifier{checker: c, script: smt.NewScript(out), written: map[*task.Goal]bool{}}
	claim := "A proof of " + title(spec)
	if spec != nil && spec.Kind == sbt.Possible {
		claim = "A proof that no run meets " + title(spec)
	}
	w.script.Comment(claim + ". Every query below must be unsat.")
	for _, a := range c.model.Assumptions {
		w.script.Comment("Built into the system, which stands still once it is broken: assume " + a.Text)
	}
	if spec != nil {
		w.script.Comment(spec.Text + "\nIt speaks of runs without faults; that there are no others is the proof of safety.")
	}
	w.certify(spec, g)
	return w.script.Err()
}

// certify writes the proofs of the lemmas first, so that the file stands alone.
func (w *certifier) certify(spec *sbt.Spec, g *task.Goal) {
	p, speller := w.board.Status(g).Proof, w.speller(g)
	for _, lemma := range p.Lemmas {
		if w.written[lemma] {
			continue
		}
		w.written[lemma] = true
		w.script.Line()
		if own := w.board.Status(lemma).Proof; own.Queries == nil {
			w.script.Comment(fmt.Sprintf("Assumed: specification %d, which was proved by %s.", lemma.Lemma, own.Method))
		} else {
			w.script.Comment(fmt.Sprintf("Lemma: specification %d.", lemma.Lemma))
			w.certify(w.model.Specs[lemma.Lemma-1], lemma)
		}
	}
	w.script.Line()
	w.script.Comment("Proof by " + p.Method + ".")
	for _, fact := range speller.Facts(p.Invariant) {
		w.script.Comment("Invariant: " + fact)
	}
	for _, rank := range speller.Ranks(p.Ranking) {
		w.script.Comment("Rank: " + rank)
	}
	if usual := sbt.Encode(w.model); spec != nil {
		w.settledParts(usual, spec.Formula, spec.Formula.TemporalParts())
	} else if usual.System.Blocked == smt.False && usual.System.InitBlocked == smt.False {
		w.settledSafety()
	}
	p.Queries(w.script)
}

func (w *certifier) literalEncoding() *sbt.Encoding {
	if w.literal == nil {
		w.literal = sbt.EncodeWith(smt.NewLiteralBuilder(), w.model)
	}
	return w.literal
}

// settledParts has a query for each part of a formula that the usual encoding turns into a constant.
func (w *certifier) settledParts(usual *sbt.Encoding, e *sbt.Expr, temporal map[*sbt.Expr]bool) {
	if temporal[e] {
		for _, arg := range e.Args {
			w.settledParts(usual, arg, temporal)
		}
	} else if settled, _ := usual.Atom(e); settled.IsConst() {
		literal := w.literalEncoding()
		b := literal.Builder
		value, _ := literal.Atom(e)
		claim := fmt.Sprintf("The condition at %s is %s in every tick without a fault, from any state.", e.Pos, sbt.BoolValue(settled == smt.True))
		w.aboutATick(claim, literal.System.Cone(value), b.Not(literal.System.Blocked), b.Not(b.Eq(value, settled)))
	}
}

func (w *certifier) settledSafety() {
	literal := w.literalEncoding()
	if system := literal.System; system.InitBlocked != smt.False {
		w.query("The initial values are in their domains, and computing them is no fault.", system.InitBlocked)
	}
	claim := "From any state, a tick has no fault and leaves every variable in its domain."
	if literal.System.Blocked == smt.False {
		claim += "\nNothing in a tick could be one: no divisor, index or range varies, and nothing is computed into a bounded domain."
	}
	w.aboutATick(claim, literal.System, literal.System.Blocked)
}

// aboutATick states what a tick does, and then denies a claim about it.
func (w *certifier) aboutATick(claim string, system *smt.System, denial ...*smt.Term) {
	b := w.literal.Builder
	var facts []*smt.Term
	for _, state := range system.States {
		facts = append(facts, state.Domain, b.Eq(b.Var(state.Var.Name+"_next", state.Var.Sort, smt.Everything), state.Next))
	}
	w.query(claim, append(facts, denial...)...)
}

func (w *certifier) query(claim string, facts ...*smt.Term) {
	w.script.Line()
	w.script.Comment(claim)
	w.script.Line("(set-logic ALL)")
	for _, fact := range facts {
		w.script.Assert(fact)
	}
	w.script.Line("(check-sat)")
	w.script.Reset()
}
