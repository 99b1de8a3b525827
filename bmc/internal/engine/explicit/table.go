package explicit

import (
	"math/bits"
	"slices"

	"sbtbmc/bmc/internal/large"
	"sbtbmc/smt"
)

// layout packs variables into words, each in as few bits as its range needs.
type layout struct {
	fields []field
	words  int
}

type field struct {
	word, shift int
	mask        uint64
	base        int64
}

func newLayout(variables []*smt.Term) layout {
	l, used := layout{words: 1}, 0
	for _, v := range variables {
		width, base := 64, int64(0)
		if v.Range.Finite() {
			width, base = bits.Len64(uint64(v.Range.Hi-v.Range.Lo)), v.Range.Lo
		}
		if used+width > 64 {
			l.words, used = l.words+1, 0
		}
		l.fields = append(l.fields, field{l.words - 1, used % 64, 1<<width - 1, base})
		used += width
	}
	return l
}

// pack appends the words for the values in the given registers.
func (l layout) pack(to []uint64, r []int64, registers []int32) []uint64 {
	word, current := uint64(0), 0
	for i, f := range l.fields {
		if f.word != current {
			to, word, current = append(to, word), 0, f.word
		}
		word |= uint64(r[registers[i]]-f.base) & f.mask << (f.shift & 63)
	}
	return append(to, word)
}

func (l layout) unpack(key []uint64, r []int64) {
	for i, f := range l.fields {
		r[i] = int64(key[f.word]>>(f.shift&63)&f.mask) + f.base
	}
}

// table numbers keys of a fixed width in the order they are added.
type table struct {
	width int
	keys  []uint64
	slots []uint32 // number plus one; open addressing
	count int
}

const absent = ^uint32(0)

func newTable(width int) *table { return &table{width: width, slots: make([]uint32, 64)} }

func (t *table) key(number uint32) []uint64 { return t.keys[int(number)*t.width:][:t.width] }

func (t *table) bytes() int64 { return int64(8*cap(t.keys) + 4*len(t.slots)) }

func (t *table) slot(key []uint64) int {
	var hash uint64
	for _, word := range key {
		high, low := bits.Mul64(hash^word^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
		hash = high ^ low
	}
	mask := len(t.slots) - 1
	slot := int(hash) & mask
	for t.slots[slot] != 0 && !slices.Equal(t.key(t.slots[slot]-1), key) {
		slot = (slot + 1) & mask
	}
	return slot
}

// find may be called concurrently, between additions.
func (t *table) find(key []uint64) uint32 { return t.slots[t.slot(key)] - 1 }

func (t *table) add(key []uint64) (number uint32, isNew bool) {
	slot := t.slot(key)
	if t.slots[slot] != 0 {
		return t.slots[slot] - 1, false
	}
	t.count++
	t.keys, t.slots[slot] = append(t.keys, key...), uint32(t.count)
	if 2*t.count > len(t.slots) {
		t.slots = large.Make[uint32](2 * len(t.slots))
		for n := range uint32(t.count) {
			t.slots[t.slot(t.key(n))] = n + 1
		}
	}
	return uint32(t.count - 1), true
}
