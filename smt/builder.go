package smt

import "slices"

// Builder makes terms. It is not safe for concurrent use; each goroutine works in its own Fork.
type Builder struct {
	parent    *Builder
	table     []*Term // open addressing
	hashes    []uint32
	count     int
	nextID    int32
	fractions map[*Term]fraction
	literal   bool
	watch     func() error
	unwatched int // work since watch was last called
}

// NewBuilder returns an empty builder.
func NewBuilder() *Builder { return (&Builder{nextID: True.ID + 1}).Fork() }

// NewLiteralBuilder returns an empty builder that decides no comparison but those of two constants.
// Its terms are for a reader who is to take no such reasoning on trust.
func NewLiteralBuilder() *Builder {
	b := NewBuilder()
	b.literal = true
	return b
}

// Fork returns a builder that shares b's terms. From then on, b itself must make no more.
func (b *Builder) Fork() *Builder {
	const initialSize = 256
	return &Builder{parent: b, nextID: b.nextID, table: make([]*Term, initialSize), hashes: make([]uint32, initialSize)}
}

// Clear forgets the terms that b has made, which must not be used again.
func (b *Builder) Clear() {
	clear(b.table)
	b.count, b.nextID, b.fractions = 0, b.parent.nextID, nil
}

// Var returns a new variable. The range matters only for an integer. Names need not be unique.
func (b *Builder) Var(name string, sort Sort, within Interval) *Term {
	switch sort {
	case Bool:
		within = Interval{0, 1}
	case Real:
		within = Everything
	}
	b.nextID++
	return &Term{Op: OpVar, Sort: sort, ID: b.nextID - 1, Name: name, Range: within, hasRealVar: sort == Real}
}

// Flag returns a new Boolean variable.
func (b *Builder) Flag(name string) *Term { return b.Var(name, Bool, Interval{}) }

// Const returns a constant of any sort.
func (b *Builder) Const(sort Sort, value Number) *Term {
	if sort == Bool {
		return Truth(!value.IsZero())
	}
	t := Term{Sort: sort, Value: value, Range: Everything}
	if sort == Int {
		t.Range = pointInterval(value)
	}
	return b.intern(&t, nil)
}

// Int returns an integer constant.
func (b *Builder) Int(n int64) *Term { return b.Const(Int, N(n)) }

func (b *Builder) boolean(op Op, args ...*Term) *Term {
	return b.intern(&Term{Op: op, Range: Interval{0, 1}}, args)
}

// numeric makes a term of the sort of its last argument.
func (b *Builder) numeric(op Op, within Interval, args ...*Term) *Term {
	sort := args[len(args)-1].Sort
	if sort == Real {
		within = Everything
	} else if within.Lo == within.Hi {
		return b.Const(sort, N(within.Lo))
	}
	return b.intern(&Term{Op: op, Sort: sort, Range: within}, args)
}

func hashTerm(t *Term, args []*Term) uint32 {
	const prime = 0x9E3779B97F4A7C15
	h := (uint64(t.Op)<<8 | uint64(t.Sort) + uint64(t.Value.small)<<16) * prime
	if t.Value.large != nil {
		h ^= uint64(t.Value.large.Num().Bits()[0]) + uint64(t.Value.Bits())
	}
	for _, arg := range args {
		h = (h>>29 ^ h ^ uint64(arg.ID)) * prime
	}
	for _, i := range t.Set {
		h = (h>>29 ^ h ^ uint64(i.Lo+i.Hi<<20)) * prime
	}
	return uint32((h>>29 ^ h) * prime >> 32)
}

// intern returns the one term like the template with these arguments.
func (b *Builder) intern(template *Term, args []*Term) *Term {
	b.spend(1 + len(args) + len(template.Set) + template.Value.Bits())
	hash := hashTerm(template, args)
	for owner := b; owner.parent != nil; owner = owner.parent {
		mask := uint32(len(owner.table) - 1)
		for slot := hash & mask; owner.table[slot] != nil; slot = (slot + 1) & mask {
			if t := owner.table[slot]; owner.hashes[slot] == hash && t.Op == template.Op && t.Sort == template.Sort &&
				slices.Equal(t.Args, args) && slices.Equal(t.Set, template.Set) && t.Value.Cmp(template.Value) == 0 {
				return t
			}
		}
	}
	t := new(Term)
	*t = *template
	t.ID, t.Args = b.nextID, slices.Clone(args)
	t.hasRealVar = slices.ContainsFunc(args, func(arg *Term) bool { return arg.hasRealVar })
	for _, arg := range args {
		t.height = max(t.height, arg.height+1)
	}
	if t.height > maxWatchedHeight && b.watch != nil {
		panic(interruption{ErrTooDeep})
	}
	b.nextID++
	if b.count++; b.count*2 > len(b.table) {
		table, hashes := b.table, b.hashes
		b.table, b.hashes = make([]*Term, 2*len(table)), make([]uint32, 2*len(table))
		for i, old := range table {
			if old != nil {
				b.insert(old, hashes[i])
			}
		}
	}
	b.insert(t, hash)
	return t
}

func (b *Builder) insert(t *Term, hash uint32) {
	mask := uint32(len(b.table) - 1)
	slot := hash & mask
	for b.table[slot] != nil {
		slot = (slot + 1) & mask
	}
	b.table[slot], b.hashes[slot] = t, hash
}
