package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
)

// clusterSize bounds the nodes of a conjunction of parts.
const clusterSize = 2500

// product is a conjunction of parts with some variables quantified away, each as soon as the last
// part that has it is in.
type product struct {
	parts, cubes []kernel.Ref
}

func (s *space) newProduct(parts []kernel.Ref, roles ...role) product {
	if len(parts) == 0 {
		parts = []kernel.Ref{kernel.True}
	}
	last, occurs := make([]int, len(s.roles)), make([]bool, len(s.roles))
	for i, part := range parts {
		s.Support(part, func(level int) { last[level], occurs[level] = i, true })
	}
	quantified := make([][]int, len(parts))
	for level, kind := range s.roles {
		if slices.Contains(roles, kind) || kind == hidden && occurs[level] {
			quantified[last[level]] = append(quantified[last[level]], level)
		}
	}
	p := product{parts: parts}
	for _, levels := range quantified {
		p.cubes = append(p.cubes, s.Cube(levels, nil))
	}
	return p
}

func (s *space) backwardProduct(parts []kernel.Ref) product {
	reversed := slices.Clone(parts)
	slices.Reverse(reversed)
	return s.newProduct(reversed, next, input)
}

// all conjoins a list as a balanced tree.
func (s *space) all(parts []kernel.Ref) kernel.Ref {
	switch len(parts) {
	case 0:
		return kernel.True
	case 1:
		return parts[0]
	}
	return s.And(s.all(parts[:len(parts)/2]), s.all(parts[len(parts)/2:]))
}

func (s *space) apply(p product, f kernel.Ref) kernel.Ref {
	mark := s.Mark()
	for i, part := range p.parts {
		f = s.AndExists(f, part, p.cubes[i])
		s.Release(mark, f)
	}
	return f
}

func (s *space) cluster(parts []kernel.Ref) (clusters []kernel.Ref) {
	size := clusterSize + 1
	for _, part := range parts {
		if part == kernel.True {
			continue
		}
		own := s.Size(part)
		if size+own <= clusterSize {
			joined := s.And(clusters[len(clusters)-1], part)
			if size = s.Size(joined); size <= clusterSize {
				clusters[len(clusters)-1] = joined
				continue
			}
		}
		clusters, size = append(clusters, part), own
	}
	return clusters
}

// relation is a partitioned transition relation. A set of ticks is a function of the current
// state, the inputs and the next state that matters only where the relation holds.
type relation struct {
	*space
	steps
	start             beginning
	forward, backward product
	toCurrent, toNext *kernel.Renaming
	stateLevels       []int
}

// beginning relates the initial states to the inputs that they are made from.
type beginning struct {
	parts  []kernel.Ref
	states kernel.Ref
}

func (s *space) newRelation(start beginning, ticks steps) *relation {
	r := &relation{space: s, steps: ticks, start: start, stateLevels: s.withRoles(current, frozen)}
	r.forward, r.backward = s.newProduct(r.parts, current, input), s.backwardProduct(r.parts)
	down, up := make([]int, len(s.roles)), make([]int, len(s.roles))
	for level, kind := range s.roles {
		down[level], up[level] = level, level
		if kind == next {
			up[level], down[level-1] = level-1, level
		}
	}
	r.toCurrent, r.toNext = s.NewRenaming(up), s.NewRenaming(down)
	return r
}

// targets returns the states that some ticks lead to.
func (r *relation) targets(ticks kernel.Ref) kernel.Ref {
	return r.Rename(r.apply(r.forward, ticks), r.toCurrent)
}

// sources returns the states that some ticks start from.
func (r *relation) sources(ticks kernel.Ref) kernel.Ref { return r.apply(r.backward, ticks) }

// into returns the ticks that lead to some states.
func (r *relation) into(states kernel.Ref) kernel.Ref { return r.Rename(states, r.toNext) }
