package ic3

import (
	"slices"

	"sbtbmc/smt"
)

// A proof about a system of many parts mostly rests on plain facts about neighbours: this flag is
// never set without that one, or never with it. IC3 would find them one hard query at a time, so all
// facts of a few shapes are guessed, and simulation weeds out most of the false ones.

// A latch is paired with at most so many of a part's, and with the flags of so many parts to each side.
const mostPaired, mostSiblings = 96, 24

// family is a part of the system, as the latches that it has.
type family struct {
	parent   *family
	children []*family
	// The latches of Boolean variables, of numbers, and of minor variables of either kind.
	flags, bits, minor []int
	numbers            [][]int // the same bits, by variable
}

// familiesOf leaves out the parts that have no latch in use.
func familiesOf(d *design, partOf func(*smt.Term) ([]int, bool), used []bool) (families []*family) {
	byPart, lineages := map[int]*family{}, map[*family][]int{}
	for i, latch := range d.Latches[:d.ownLatches] {
		if latch.Var == nil || !used[latch.Now.Node()] {
			continue
		}
		lineage, minor := partOf(latch.Var)
		f := byPart[lineage[0]]
		if f == nil {
			f = &family{}
			byPart[lineage[0]], lineages[f], families = f, lineage, append(families, f)
		}
		if minor {
			f.minor = append(f.minor, i)
		} else if latch.Var.Sort == smt.Bool {
			f.flags = append(f.flags, i)
		} else {
			if f.bits = append(f.bits, i); len(f.numbers) == 0 || d.Latches[i-1].Var != latch.Var {
				f.numbers = append(f.numbers, nil)
			}
			f.numbers[len(f.numbers)-1] = append(f.numbers[len(f.numbers)-1], i)
		}
	}
	for _, f := range families {
		if i := slices.IndexFunc(lineages[f][1:], func(part int) bool { return byPart[part] != nil }); i >= 0 {
			f.parent = byPart[lineages[f][1+i]]
			f.parent.children = append(f.parent.children, f)
		}
	}
	return families
}

func cubeOf(set int, others ...literal) cube {
	return slices.Sorted(slices.Values(append(slices.Clip(others), literalOf(set, true))))
}

func cleared(latches []int) (literals []literal) {
	for _, latch := range latches {
		literals = append(literals, literalOf(latch, false))
	}
	return literals
}

// guesser makes guesses that its samples do not refute.
type guesser struct {
	samples *knownStates
	cubes   []cube
}

func (g *guesser) never(set int, others ...literal) bool {
	return g.samples.within(append(cube{literalOf(set, true)}, others...)) == nil
}

func (g *guesser) implies(a, b int) bool { return g.never(a, literalOf(b, false)) }

func (g *guesser) try(set int, others ...literal) bool {
	stands := g.never(set, others...)
	if stands {
		g.cubes = append(g.cubes, cubeOf(set, others...))
	}
	return stands
}

func (g *guesser) seen(latches []int) []int {
	return slices.DeleteFunc(slices.Clone(latches), func(a int) bool { return g.never(a) })
}

func (g *guesser) about(f *family) {
	for _, a := range slices.Concat(f.flags, f.minor) {
		g.try(a)
	}
	flags := g.seen(f.flags[:min(len(f.flags), mostPaired)])
	// A count that has not been seen high is no less likely to get there.
	for _, a := range slices.Concat(flags, f.bits[:min(len(f.bits), mostPaired)], g.seen(f.minor)) {
		g.pair(a, flags, slices.Contains(flags, a))
	}
	for _, a := range flags {
		g.cover(a, f)
	}
	if f.parent == nil {
		return
	}
	above := g.seen(f.parent.flags[:min(len(f.parent.flags), mostPaired)])
	for _, a := range g.seen(f.minor) {
		if slices.ContainsFunc(flags, func(b int) bool { return g.implies(a, b) }) {
			continue
		}
		for _, b := range flags {
			g.try(a, literalOf(b, true))
		}
		g.try(a, cleared(above)...)
	}
	for _, a := range flags {
		// What a stronger flag of the same part says of the others is mostly said by the weaker one.
		if !slices.ContainsFunc(flags, func(b int) bool { return g.implies(a, b) && (!g.implies(b, a) || b < a) }) {
			g.relate(a, f, above)
		}
		for _, b := range above {
			if g.try(b, literalOf(a, false)); g.implies(a, b) {
				g.try(a, literalOf(b, false))
			}
		}
	}
}

// pair relates a latch to the flags of its own part.
func (g *guesser) pair(a int, flags []int, isFlag bool) {
	implied := false
	for _, b := range flags {
		if b != a && !g.never(a) && g.try(a, literalOf(b, false)) {
			implied = true
		} else if b < a && isFlag {
			g.try(a, literalOf(b, true))
		}
	}
	if !implied && !isFlag && len(flags) > 0 {
		g.try(a, cleared(flags)...)
	}
}

// cover guesses that a flag is never set without one of those below it that imply it.
func (g *guesser) cover(a int, f *family) {
	var causes []int
	for _, child := range f.children {
		causes = append(causes, slices.DeleteFunc(g.seen(child.flags), func(b int) bool { return !g.implies(b, a) })...)
	}
	if len(causes) > 1 && !slices.ContainsFunc(causes, func(b int) bool { return g.implies(a, b) }) {
		g.try(a, cleared(causes)...)
	}
}

// fix guesses the value of a number where a flag is set and some literals hold, if it has only one there.
func (g *guesser) fix(a int, where []literal, number []int) {
	before := len(g.cubes)
	for _, bit := range number {
		if !g.try(a, append(where, literalOf(bit, true))...) && !g.try(a, append(where, literalOf(bit, false))...) {
			g.cubes = g.cubes[:before]
			return
		}
	}
}

// relate pairs a flag with the flags and numbers of the part above, and the flags of earlier parts beside.
func (g *guesser) relate(a int, f *family, above []int) {
	var with, causes []int
	for _, b := range above {
		if !g.try(a, literalOf(b, true)) {
			with = append(with, b)
		}
		if g.implies(b, a) && !g.implies(a, b) {
			causes = append(causes, b)
		}
	}
	if len(with) > 1 && !slices.ContainsFunc(with, func(b int) bool { return g.implies(a, b) }) {
		g.try(a, cleared(with)...)
	}
	for _, number := range f.parent.numbers {
		// A number may be updated only once what has set the flag is over.
		if g.fix(a, nil, number); len(causes) > 0 {
			g.fix(a, cleared(causes), number)
		}
	}
	place := slices.Index(f.parent.children, f)
	for _, sibling := range f.parent.children[max(place-mostSiblings, 0):place] {
		flags := g.seen(sibling.flags)
		for _, b := range flags {
			if !slices.ContainsFunc(flags, func(c int) bool { return g.implies(b, c) && (!g.implies(c, b) || c < b) }) {
				g.try(a, literalOf(b, true))
			}
		}
	}
}
