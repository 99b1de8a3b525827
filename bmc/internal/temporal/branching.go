package temporal

import "sbtbmc/smt"

// Ticks is an engine's view of a state space, with S a set of fault-free ticks. It also holds
// one path, which the methods after Start extend.
type Ticks[S any] interface {
	Atom(*smt.Term) S
	And(a, b S) S
	Not(a S) S
	ExistsNext(a S) S
	ExistsUntil(a, b S) S
	ExistsGlobally(a S) S

	// Start begins the path with a first tick in the set, if there is one.
	Start(first S) bool
	// EndsIn reports whether the path's last tick is in the set.
	EndsIn(a S) bool
	// Extend adds the fewest ticks, and at least one, that lead through one set into another.
	Extend(through, into S)
	// Circle closes the path into a lasso within a set that ExistsGlobally returned.
	Circle(within S)
}

// Branching reports whether a CTL formula holds in some first tick. If so, the path follows the
// formula for as long as one run can.
func Branching[S any](ticks Ticks[S], f *Formula) bool {
	c := &ctl[S]{ticks, map[*Formula]S{}}
	if !ticks.Start(c.set(f)) {
		return false
	}
	for f != nil {
		f = c.follow(f)
	}
	return true
}

type ctl[S any] struct {
	Ticks[S]
	sets map[*Formula]S
}

func (c *ctl[S]) set(f *Formula) S {
	s, known := c.sets[f]
	if !known {
		s = c.compute(f)
		c.sets[f] = s
	}
	return s
}

func (c *ctl[S]) or(a, b S) S { return c.Not(c.And(c.Not(a), c.Not(b))) }

func (c *ctl[S]) compute(f *Formula) S {
	if f.Op == Atom {
		return c.Atom(f.Term)
	}
	right := c.set(f.Right)
	left := right
	if f.Left != nil {
		left = c.set(f.Left)
	}
	if f.Universal {
		return c.Not(c.exists(f.Op.Dual(), c.Not(left), c.Not(right)))
	}
	return c.exists(f.Op, left, right)
}

func (c *ctl[S]) exists(op Op, left, right S) S {
	switch op {
	case And:
		return c.And(left, right)
	case Or:
		return c.or(left, right)
	case Next:
		return c.ExistsNext(right)
	case Until:
		return c.ExistsUntil(left, right)
	}
	return c.or(c.ExistsUntil(right, c.And(left, right)), c.ExistsGlobally(right))
}

// follow extends a path whose last tick satisfies f, and returns what is left to show there.
func (c *ctl[S]) follow(f *Formula) *Formula {
	switch {
	case f.present || f.Universal:
		return nil
	case f.Op == And && !f.Left.present && !f.Left.Universal:
		return f.Left
	case f.Op == Or && c.EndsIn(c.set(f.Left)):
		return f.Left
	case f.Op == Next:
		c.Extend(c.set(f.Right), c.set(f.Right))
	case f.Op == Until && !c.EndsIn(c.set(f.Right)):
		c.Extend(c.set(f.Left), c.set(f.Right))
	case f.Op == Release:
		lasting := c.set(f.Right)
		released := c.And(c.set(f.Left), lasting)
		if !c.EndsIn(c.ExistsUntil(lasting, released)) {
			c.Circle(c.ExistsGlobally(lasting))
			return nil
		}
		if !c.EndsIn(released) {
			c.Extend(lasting, released)
		}
		return f.Left
	}
	return f.Right
}
