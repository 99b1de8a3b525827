package bdd

import (
	"slices"

	"sbtbmc/smt"
)

const (
	// A piece of logic reads about this many variables and wires.
	pieceReads = 6
	// A wire for a number costs many bits, so a number must read this many to get one.
	dataReads = 16
)

// wire is a term that has levels of its own, like a variable, and the piece that defines it.
type wire struct{ term, value *smt.Term }

// cutter cuts a graph of terms into small pieces, which are joined by wires.
type cutter struct {
	builder *smt.Builder
	wires   []wire
	// By the ID of a term: how many others use it, whether it is a wire, and what it reads.
	uses  []int32
	isCut []bool
	known [][]*smt.Term
}

func cut(b *smt.Builder, roots []*smt.Term) *cutter {
	size := int32(0)
	for _, root := range roots {
		size = max(size, root.ID+1)
	}
	c := &cutter{builder: b, uses: make([]int32, size), isCut: make([]bool, size), known: make([][]*smt.Term, size)}
	var terms []*smt.Term
	smt.Walk(func(t *smt.Term) {
		if terms = append(terms, t); t.Op != smt.OpNot {
			c.use(t.Args)
		}
	}, roots...)
	c.use(roots)
	for _, t := range terms {
		c.consider(t)
	}
	// A term may have been cut after its first users were looked at.
	clear(c.known)
	return c
}

func positive(t *smt.Term) *smt.Term {
	if t.Op == smt.OpNot {
		return t.Args[0]
	}
	return t
}

func (c *cutter) use(terms []*smt.Term) {
	for _, t := range terms {
		c.uses[positive(t).ID]++
	}
}

// reads lists the variables and wires that stand for a term.
func (c *cutter) reads(t *smt.Term) []*smt.Term {
	switch t = positive(t); {
	case t.Op == smt.OpConst:
		return nil
	case int(t.ID) >= len(c.known):
		return []*smt.Term{t} // a link of a chain
	case c.known[t.ID] != nil:
	case t.Op == smt.OpVar || c.isCut[t.ID]:
		c.known[t.ID] = []*smt.Term{t}
	default:
		c.known[t.ID] = c.readsOfAll(t.Args)
	}
	return c.known[t.ID]
}

func (c *cutter) readsOfAll(terms []*smt.Term) []*smt.Term {
	if len(terms) == 1 {
		return c.reads(terms[0])
	}
	all := make([]*smt.Term, 0, 2*len(terms))
	for _, t := range terms {
		all = append(all, c.reads(t)...)
	}
	slices.SortFunc(all, func(a, b *smt.Term) int { return int(a.ID - b.ID) })
	return slices.Compact(all)
}

func (c *cutter) consider(t *smt.Term) {
	if len(t.Args) == 0 || t.Op == smt.OpNot {
		return
	}
	if len(c.reads(t)) > pieceReads {
		for _, arg := range t.Args {
			if arg = positive(arg); !isData(arg) && len(c.reads(arg)) > 1 {
				c.cut(arg, arg)
			}
		}
		c.known[t.ID] = nil
	}
	switch count := len(c.reads(t)); {
	case count > pieceReads && (t.Op == smt.OpAnd || t.Op == smt.OpOr) && len(t.Args) > pieceReads/2:
		c.cut(t, c.chain(t))
	case !isData(t) && count > 2 && c.uses[t.ID] > 1, t.Range.Finite() && count > dataReads:
		c.cut(t, t)
	}
}

func (c *cutter) cut(t, value *smt.Term) {
	if t.Range.Finite() {
		c.wires, c.isCut[t.ID], c.known[t.ID] = append(c.wires, wire{t, value}), true, nil
	}
}

// chain splits a long conjunction or disjunction into links, and returns the last. The links
// bypass the builder, which would merge them again.
func (c *cutter) chain(t *smt.Term) *smt.Term {
	link := &smt.Term{Op: t.Op, Range: t.Range}
	for _, arg := range t.Args {
		if len(link.Args) == pieceReads/2 {
			sofar := c.builder.Flag("link")
			c.wires, link = append(c.wires, wire{sofar, link}), &smt.Term{Op: t.Op, Range: t.Range, Args: []*smt.Term{sofar}}
		}
		link.Args = append(link.Args, arg)
	}
	return link
}

// disjuncts lists the terms whose disjunction is t.
func disjuncts(t *smt.Term) (terms []*smt.Term) {
	seen := map[*smt.Term]bool{smt.False: true}
	for pending := []*smt.Term{t}; len(pending) > 0; pending = pending[1:] {
		switch next := pending[0]; {
		case seen[next]:
		case next.Op == smt.OpOr:
			seen[next], pending = true, append(pending, next.Args...)
		default:
			seen[next], terms = true, append(terms, next)
		}
	}
	return terms
}
