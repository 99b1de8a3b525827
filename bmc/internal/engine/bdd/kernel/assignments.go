package kernel

// Pick sets the variables along one path to True, preferring false. It leaves the others alone.
func (k *Kernel) Pick(f Ref, assignment []bool) {
	for f > True {
		level := k.level(f)
		low, high := k.cofactors(f, level)
		if f, assignment[level] = low, low == False; low == False {
			f = high
		}
	}
}

// Eval returns the value of f under an assignment.
func (k *Kernel) Eval(f Ref, assignment []bool) bool {
	return k.follow(f, terminalLevel, assignment) == True
}

// follow takes the path of an assignment as far as a level.
func (k *Kernel) follow(f Ref, level uint32, assignment []bool) Ref {
	for n := &k.nodes[f>>1]; n.level < level; n = &k.nodes[f>>1] {
		if assignment[n.level] {
			f = n.high ^ f&1
		} else {
			f = n.low ^ f&1
		}
	}
	return f
}

// Complete sets the free variables, which are in increasing order, so that f and g hold with the
// others as they are. It prefers false, and reports whether there is a way.
func (k *Kernel) Complete(f, g Ref, free []int, assignment []bool) bool {
	var failed map[[3]Ref]bool
	var try func(f, g Ref, free []int) bool
	try = func(f, g Ref, free []int) bool {
		if len(free) == 0 {
			return k.Eval(f, assignment) && k.Eval(g, assignment)
		}
		level := uint32(free[0])
		f, g = k.follow(f, level, assignment), k.follow(g, level, assignment)
		key := [3]Ref{f, g, Ref(level)}
		if f == False || g == False || failed[key] {
			return false
		}
		f0, f1 := k.cofactors(f, level)
		g0, g1 := k.cofactors(g, level)
		if assignment[level] = false; try(f0, g0, free[1:]) {
			return true
		}
		if assignment[level] = true; try(f1, g1, free[1:]) {
			return true
		}
		if failed == nil {
			failed = map[[3]Ref]bool{}
		}
		failed[key] = true
		return false
	}
	return try(f, g, free)
}

// Meets reports whether f and g hold together somewhere. It makes no nodes.
func (k *Kernel) Meets(f, g Ref) bool {
	if f > g {
		f, g = g, f
	}
	switch f {
	case False, g ^ 1:
		return false
	case True, g:
		return true
	}
	if e := k.slot(f, g, tagAnd); e.a == f && e.b == g && e.c == tagAnd {
		return e.result != False
	}
	level := min(k.level(f), k.level(g))
	f0, f1 := k.cofactors(f, level)
	g0, g1 := k.cofactors(g, level)
	if k.Meets(f0, g0) || k.Meets(f1, g1) {
		return true
	}
	k.remember(f, g, tagAnd, False)
	return false
}
