package smt

import "slices"

// Not returns the negation of t.
func (b *Builder) Not(t *Term) *Term {
	switch t.Op {
	case OpConst:
		return Truth(t == False)
	case OpNot:
		return t.Args[0]
	case OpIn:
		return b.In(t.Args[0], t.Set.Complement(t.Args[0].Range))
	}
	return b.boolean(OpNot, t)
}

// And returns the conjunction of any number of terms.
func (b *Builder) And(args ...*Term) *Term { return b.junction(OpAnd, args) }

// Or returns the disjunction of any number of terms.
func (b *Builder) Or(args ...*Term) *Term { return b.junction(OpOr, args) }

// Implies returns "not premise, or conclusion".
func (b *Builder) Implies(premise, conclusion *Term) *Term { return b.Or(b.Not(premise), conclusion) }

// Only short lists are merged into their parent's: a chain built one link at a time stays linear.
const flattenUpTo = 4

func (b *Builder) junction(op Op, args []*Term) *Term {
	decisive := Truth(op == OpOr)
	var buffer [8]*Term
	flat := buffer[:0]
	for _, arg := range args {
		switch {
		case arg == decisive:
			return decisive
		case arg.Op == op && len(arg.Args) <= flattenUpTo:
			flat = append(flat, arg.Args...)
		case !arg.IsConst():
			flat = append(flat, arg)
		}
	}
	flat = b.mergeSets(op, flat)
	var index map[*Term]bool
	if len(flat) > 2*len(buffer) {
		index = make(map[*Term]bool, len(flat))
	}
	kept := flat[:0]
	has := func(t *Term) bool { return index[t] || index == nil && slices.Contains(kept, t) }
	for _, arg := range flat {
		if arg == decisive {
			return decisive
		} else if !arg.IsConst() && !has(arg) {
			if kept = append(kept, arg); index != nil {
				index[arg] = true
			}
		}
	}
	switch {
	case len(kept) == 0:
		return Truth(op == OpAnd)
	case len(kept) == 1:
		return kept[0]
	case !b.literal && slices.ContainsFunc(kept, func(t *Term) bool { return t.Op == OpNot && has(t.Args[0]) }):
		return decisive
	}
	return b.boolean(op, kept...)
}

// mergeSets turns all the tests of one subject into one, which is how a selector of a thousand
// comparisons becomes an interval test. The merged tests are left as neutral constants.
func (b *Builder) mergeSets(op Op, args []*Term) []*Term {
	var buffer [16]int
	tests := buffer[:0]
	for i, arg := range args {
		if arg.Op == OpIn {
			tests = append(tests, i)
		}
	}
	subject := func(i int) *Term { return args[i].Args[0] }
	slices.SortStableFunc(tests, func(i, j int) int { return int(subject(i).ID - subject(j).ID) })
	for len(tests) > 1 {
		t, count, size := subject(tests[0]), 0, 0
		for ; count < len(tests) && subject(tests[count]) == t; count++ {
			size += len(args[tests[count]].Set)
		}
		// Adding one test at a time to a large set would be quadratic.
		if count > 1 && size <= 16+4*count {
			union := make(Set, 0, size+count)
			for _, i := range tests[:count] {
				if op == OpOr {
					union = append(union, args[i].Set...)
				} else {
					union = args[i].Set.appendComplement(union, t.Range)
				}
				args[i] = Truth(op == OpAnd)
			}
			if union = NewSet(union...); op == OpAnd {
				union = union.Complement(t.Range)
			}
			args[tests[0]] = b.In(t, union)
		}
		tests = tests[count:]
	}
	return args
}

// Ite returns "if condition then yes else no".
func (b *Builder) Ite(condition, yes, no *Term) *Term {
	yes, no = b.unify(yes, no)
	if condition.Op == OpNot {
		condition, yes, no = condition.Args[0], no, yes
	}
	if yes.Op == OpIte && yes.Args[0] == condition {
		yes = yes.Args[1]
	}
	if no.Op == OpIte && no.Args[0] == condition {
		no = no.Args[2]
	}
	switch {
	case condition == True || yes == no:
		return yes
	case condition == False:
		return no
	case yes.Sort != Bool:
		return b.numeric(OpIte, rangeGiven(yes, condition, true).Hull(rangeGiven(no, condition, false)), condition, yes, no)
	case yes == True || yes == condition:
		return b.Or(condition, no)
	case no == False || no == condition:
		return b.And(condition, yes)
	case yes == False:
		return b.And(b.Not(condition), no)
	case no == True:
		return b.Implies(condition, yes)
	}
	return b.boolean(OpIte, condition, yes, no)
}

// rangeGiven narrows the range of x+k by what a condition says of x, so that "if x < 5 then x+1
// else x" is seen to stay in range.
func rangeGiven(t, condition *Term, holds bool) Interval {
	subject, offset := t, Interval{}
	if t.Op == OpAdd && len(t.Args) == 2 && t.Args[1].IsConst() {
		subject, offset = t.Args[0], t.Args[1].Range
	}
	tests := []*Term{condition}
	if condition.Op == OpAnd && holds || condition.Op == OpOr && !holds {
		tests = condition.Args[:min(len(condition.Args), 2*flattenUpTo)]
	}
	for _, test := range tests {
		if test.Op == OpIn && test.Args[0] == subject && len(test.Set) <= flattenUpTo {
			set := test.Set
			if !holds {
				set = set.Complement(subject.Range)
			}
			return set.Hull().plus(offset).Meet(t.Range)
		}
	}
	return t.Range
}

// Select returns the entry of a table at an index, which is held to the table.
func (b *Builder) Select(index *Term, table []*Term) *Term {
	last := int64(len(table) - 1)
	reachable := table[max(min(index.Range.Lo, last), 0) : max(min(index.Range.Hi, last), 0)+1]
	first, within := reachable[0], reachable[0].Range
	same, counting := true, first.IsConst() && first.Sort == Int && (Interval{0, last}).Covers(index.Range)
	for i, entry := range reachable {
		within = within.Hull(entry.Range)
		same = same && entry == first
		counting = counting && entry.IsConst() && entry.Value.Cmp(first.Value.Add(N(int64(i)))) == 0
	}
	switch {
	case same:
		return first
	case counting:
		return b.Add(index, b.Const(Int, first.Value.Sub(N(index.Range.Lo))))
	case len(table) == 2:
		return b.Ite(b.Le(index, b.Int(0)), table[0], table[1])
	}
	return b.numeric(OpSelect, within, append([]*Term{index}, table...)...)
}
