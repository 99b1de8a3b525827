package invariant

import "sbtbmc/smt"

// differences is the graph of a cell's bounds on single numbers and on differences of two. The edge
// from x to y bounds x - y, and the last node stands for 0. Most such bounds follow from two others,
// and a solver that is spared them is several times faster.
type differences [][]*ceiling

// ends returns the nodes of a form, if it has an edge.
func (t *templates) ends(f *form) (x, y int, ok bool) {
	switch {
	case len(f.used) == 1:
		return f.used[0], len(t.Numbers), true
	case f.isDifference():
		return f.used[0], f.used[1], true
	}
	return 0, 0, false
}

// redundant returns the bounds that follow from the others.
func (c *cell) redundant(t *templates) map[*ceiling]bool {
	if len(t.Numbers) > maxOctagonNumbers {
		return nil
	}
	d := make(differences, len(t.Numbers)+1)
	for x := range d {
		d[x] = make([]*ceiling, len(d))
	}
	for i, f := range t.forms {
		if x, y, ok := t.ends(f); ok {
			d[x][y], d[y][x] = &c.forms[i].upper, &c.forms[i].lower
		}
	}
	dropped := map[*ceiling]bool{}
	// The bounds on single numbers are the plainest, and all stay.
	for x := len(t.Numbers) - 1; x >= 0; x-- {
		for y := x - 1; y >= 0; y-- {
			for _, edge := range [][2]int{{x, y}, {y, x}} {
				if from, to := edge[0], edge[1]; d.follows(from, to) {
					dropped[d[from][to]], d[from][to] = true, nil
				}
			}
		}
	}
	return dropped
}

func (d differences) follows(x, y int) bool {
	bound := func(c *ceiling) (smt.Number, bool) {
		if c == nil || c.gone {
			return smt.Number{}, false
		}
		return c.value, true
	}
	direct, bounded := bound(d[x][y])
	for via := 0; bounded && via < len(d); via++ {
		first, hasFirst := bound(d[x][via])
		if second, hasSecond := bound(d[via][y]); hasFirst && hasSecond && first.Add(second).Cmp(direct) <= 0 {
			return true
		}
	}
	return false
}
