package bmc

import (
	"io"

	"sbtbmc/bmc/internal/explain"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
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
