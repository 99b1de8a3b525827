package tabulate

import (
	"context"
	"maps"
	"slices"
	"sync"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Guide gives the runs of an encoding with free gaps the networks' true answers. It is safe for
// concurrent use.
type Guide struct {
	tables *Tables
	mutex  sync.Mutex
	noted  []notedRow
}

type notedRow struct {
	network *network
	row     []smt.Number
}

// Guide returns a new guide.
func (t *Tables) Guide() *Guide { return &Guide{tables: t} }

// Correct returns the inputs of a step, whose state is in eval, with the true answer in each gap.
// They are also given to eval. Only those among own are replaced, which tells a start from a step.
// If note is set, Learn will fill these gaps.
func (g *Guide) Correct(e *sbt.Encoding, eval *smt.Evaluator, inputs smt.Valuation, own []*smt.Term, note bool) smt.Valuation {
	corrected := smt.Valuation{}
	maps.Copy(corrected, inputs)
	eval.Give(inputs)
	for _, call := range e.Calls() { // no term that reads a call's outputs is evaluated before they are set
		if !slices.Contains(own, call.Outputs[0]) {
			continue
		}
		n, row := g.tables.network(call.Network), operandsOf(call, eval)
		for cell, value := range n.Infer(n.inputsFor(row)).Values {
			answer := smt.N(int64(slices.IndexFunc(n.Classes, value.Equal)))
			if n.Classes == nil {
				answer = smt.FromRat(value.Rat())
			}
			corrected[call.Outputs[cell]] = answer
			eval.Set(call.Outputs[cell], answer)
		}
		if note {
			g.mutex.Lock()
			g.noted = append(g.noted, notedRow{n, row})
			g.mutex.Unlock()
		}
	}
	return corrected
}

// Learn adds the answers that a guide has noted to the tables, and reports whether any is new.
func (t *Tables) Learn(ctx context.Context, g *Guide) (news bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for _, noted := range g.noted {
		news = noted.network.ask(noted.row) == unanswered || news
	}
	t.learned = t.learned || news
	return t.search.answerAll(ctx) && news
}
