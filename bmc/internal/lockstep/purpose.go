package lockstep

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// purpose is what a choice is for. The k-th choice for a purpose since the trees last met has the
// same answer in both.
type purpose struct {
	owner    int // a number of the pairing; 0 for the environment
	variable string
	sort     smt.Sort
	within   smt.Interval // of the choices that are not listed, the ranges that overlap
	// listed marks a choice among constants, whose answer is the constant and not its position.
	listed, initial bool
	inCall          bool // an XML action makes it as it acts
}

// purposes is by tree, in the order of side.choices.
func (p *Product) purposes() (purposes [2][]purpose) {
	for tree, s := range p.sides {
		inOther, remembers := map[string]bool{}, map[*sbt.Node]bool{}
		for _, v := range p.sides[1-tree].model.Variables {
			inOther[v.Name] = true
		}
		for _, v := range s.model.Variables {
			remembers[v.Owner] = true
		}
		initial, _ := s.encoding.Choices()
		for i, c := range s.choices() {
			key, owner := purpose{sort: c.Input.Sort, listed: c.Options != nil, initial: i < len(initial)}, c.Node
			key.inCall = owner != nil && owner.Program != nil && isAction(owner) && !s.betweenCalls[c.Target]
			if v := c.Target; v != nil && (!v.Hidden || s.model.Document != nil) {
				if key.variable = v.Name; v.Owner != nil {
					key.variable = strings.TrimPrefix(v.Name, v.Owner.Name)
				} else if !inOther[v.Name] { // it may have moved into or out of a subtree
					key.variable = v.Name[strings.LastIndex(v.Name, "/")+1:]
				}
				if key.initial {
					owner = v.Owner
				}
			}
			switch {
			case owner == nil:
			case isLeaf(owner) && !key.initial && (isAction(owner) || !remembers[owner]):
				key.owner = p.kinds[tree][owner.Index]
			default:
				key.owner = p.partners[tree][owner.Index]
			}
			purposes[tree] = append(purposes[tree], key)
		}
	}
	p.separateRanges(purposes)
	return purposes
}

// separateRanges gives choices that can never have the same answer different purposes.
func (p *Product) separateRanges(purposes [2][]purpose) {
	ranges := map[purpose][]smt.Interval{}
	for tree, s := range p.sides {
		for i, c := range s.choices() {
			ranges[purposes[tree][i]] = smt.NewSet(append(ranges[purposes[tree][i]], c.Input.Range)...)
		}
	}
	for tree, s := range p.sides {
		for i, c := range s.choices() {
			if key := &purposes[tree][i]; !key.listed {
				all := ranges[*key]
				key.within = all[slices.IndexFunc(all, func(r smt.Interval) bool { return r.Covers(c.Input.Range) })]
			}
		}
	}
}
