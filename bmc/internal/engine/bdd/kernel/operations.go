package kernel

// A cache entry's third key is a cube for AndExists and otherwise a tag, which no Ref can equal.
const (
	tagged Ref = 1 << 31
	tagAnd     = tagged + iota
	tagXor
	tagRename // and upward, one for each Renaming
)

func (k *Kernel) slot(a, b, c Ref) *entry {
	return &k.cache[hash(uint32(a), uint32(b), uint32(c))&uint32(len(k.cache)-1)]
}

func (k *Kernel) remember(a, b, c, result Ref) Ref {
	if k.steps++; k.steps >= k.nextPoll {
		k.lookUp()
	}
	*k.slot(a, b, c) = entry{a, b, c, result}
	return result
}

func (k *Kernel) level(f Ref) uint32 { return k.nodes[f>>1].level }

func (k *Kernel) cofactors(f Ref, level uint32) (low, high Ref) {
	if n := &k.nodes[f>>1]; n.level == level {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

// Var returns the function that is true where a variable is.
func (k *Kernel) Var(level int) Ref { return k.keep(k.make(uint32(level), False, True)) }

// Cube returns the conjunction of the variables, which are in increasing order. With an
// assignment, each is negated where that is false.
func (k *Kernel) Cube(levels []int, assignment []bool) Ref {
	k.enter()
	cube := True
	for i := len(levels) - 1; i >= 0; i-- {
		if level := levels[i]; assignment == nil || assignment[level] {
			cube = k.make(uint32(level), False, cube)
		} else {
			cube = k.make(uint32(level), cube, False)
		}
	}
	return k.keep(cube)
}

// And returns f and g.
func (k *Kernel) And(f, g Ref) Ref {
	k.enter()
	return k.keep(k.and(f, g))
}

// Or returns f or g.
func (k *Kernel) Or(f, g Ref) Ref { return k.And(f.Not(), g.Not()).Not() }

func (k *Kernel) and(f, g Ref) Ref {
	if f > g {
		f, g = g, f
	}
	switch f {
	case False, g ^ 1:
		return False
	case True, g:
		return g
	}
	if e := k.slot(f, g, tagAnd); e.a == f && e.b == g && e.c == tagAnd {
		return e.result
	}
	level := min(k.level(f), k.level(g))
	f0, f1 := k.cofactors(f, level)
	g0, g1 := k.cofactors(g, level)
	return k.remember(f, g, tagAnd, k.make(level, k.and(f0, g0), k.and(f1, g1)))
}

// Xor returns "f or g but not both".
func (k *Kernel) Xor(f, g Ref) Ref {
	k.enter()
	return k.keep(k.xor(f, g))
}

func (k *Kernel) xor(f, g Ref) Ref {
	complement := (f ^ g) & 1
	f, g = min(f, g)&^1, max(f, g)&^1
	switch f {
	case g:
		return complement
	case False:
		return g ^ complement
	}
	if e := k.slot(f, g, tagXor); e.a == f && e.b == g && e.c == tagXor {
		return e.result ^ complement
	}
	level := min(k.level(f), k.level(g))
	f0, f1 := k.cofactors(f, level)
	g0, g1 := k.cofactors(g, level)
	return k.remember(f, g, tagXor, k.make(level, k.xor(f0, g0), k.xor(f1, g1))) ^ complement
}

// AndExists returns f and g with the variables of a cube quantified away.
func (k *Kernel) AndExists(f, g, cube Ref) Ref {
	k.enter()
	return k.keep(k.andExists(f, g, cube))
}

func (k *Kernel) andExists(f, g, cube Ref) Ref {
	if f == g {
		g = True
	}
	if f < g {
		f, g = g, f
	}
	switch {
	case g == False || f == g^1:
		return False
	case f == True:
		return True
	}
	level := min(k.level(f), k.level(g))
	for k.level(cube) < level {
		cube = k.nodes[cube>>1].high
	}
	if cube == True {
		return k.and(f, g)
	}
	if e := k.slot(f, g, cube); e.a == f && e.b == g && e.c == cube {
		return e.result
	}
	f0, f1 := k.cofactors(f, level)
	g0, g1 := k.cofactors(g, level)
	result := k.andExists(f0, g0, cube)
	if k.level(cube) != level {
		result = k.make(level, result, k.andExists(f1, g1, cube))
	} else if result != True {
		result = k.and(result.Not(), k.andExists(f1, g1, cube).Not()).Not()
	}
	return k.remember(f, g, cube, result)
}

// Renaming moves variables to other levels without changing their order.
type Renaming struct {
	tag    Ref
	levels []int
}

// NewRenaming takes the new level of each variable.
func (k *Kernel) NewRenaming(levels []int) *Renaming {
	k.renamings++
	return &Renaming{tagRename + Ref(k.renamings), levels}
}

// Rename applies a renaming, which must keep the order of f's variables.
func (k *Kernel) Rename(f Ref, r *Renaming) Ref {
	k.enter()
	return k.keep(k.rename(f, r))
}

func (k *Kernel) rename(f Ref, r *Renaming) Ref {
	if f <= True {
		return f
	}
	complement := f & 1
	f &^= 1
	if e := k.slot(f, False, r.tag); e.a == f && e.c == r.tag {
		return e.result ^ complement
	}
	n := k.nodes[f>>1]
	return k.remember(f, False, r.tag, k.make(uint32(r.levels[n.level]), k.rename(n.low, r), k.rename(n.high, r))) ^ complement
}
