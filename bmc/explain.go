package bmc

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"sbtbmc/bmc/internal/explain"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

func (c *checker) speller(g *task.Goal) *explain.Speller {
	return explain.New(c.encoding, g.Formula, c.atoms)
}

func (c *checker) proof(spec *sbt.Spec, g *task.Goal, p *task.Proof) *Proof {
	s := c.speller(g)
	proof := &Proof{Method: p.Method, Invariant: s.Facts(p.Invariant), Ranking: s.Ranks(p.Ranking)}
	for _, lemma := range p.Lemmas {
		proof.Lemmas = append(proof.Lemmas, lemma.Lemma)
	}
	if p.Queries != nil {
		proof.Certificate = func(out io.Writer) error { return c.writeCertificate(out, spec, g) }
	}
	return proof
}

// headway says how far the proof of an open goal got.
func (c *checker) headway(g *task.Goal, status task.Status) (established []string, obstacle []Binding) {
	s := c.speller(g)
	s.State(status.Obstacle, func(name, value string) { obstacle = append(obstacle, Binding{name, value}) })
	return s.Facts(status.Established), obstacle
}

// recurrence returns the proof that a goal's run goes on forever, or nil if it has none.
func (c *checker) recurrence(spec *sbt.Spec, g *task.Goal) *Proof {
	run := c.board.Status(g).Run
	if run == nil || run.Recurrence == nil {
		return nil
	}
	p, s := run.Recurrence, c.speller(g)
	proof := &Proof{Method: p.Method, Invariant: s.Facts(p.Invariant), Ranking: s.Ranks(p.Ranking)}
	var all []string
	for _, choice := range p.Choices {
		text := fmt.Sprintf("%s, in step %d of each round: %s", choice.Input.Name, choice.Step+1, strings.Join(s.Ranks([]*smt.Term{choice.Value}), ""))
		if all = append(all, text); !choice.Value.IsConst() {
			proof.Choices = append(proof.Choices, text)
		}
	}
	proof.Certificate = func(out io.Writer) error {
		c.engines.Wait() // as for any certificate
		script := smt.NewScript(out)
		script.Comment("A proof that the run shown for " + title(spec) + " goes on forever. Every query below must be unsat.\n" + spec.Text)
		script.Comment("It starts from a state of that run, and takes the same round of choices again and again.")
		for _, line := range slices.Concat(labelled("Choice: ", all), labelled("Recurrent set: ", proof.Invariant), labelled("Rank: ", proof.Ranking)) {
			script.Comment(line)
		}
		p.Queries(script)
		return script.Err()
	}
	return proof
}

func labelled(label string, texts []string) (lines []string) {
	for _, text := range texts {
		lines = append(lines, label+text)
	}
	return lines
}
