package board

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Distinctions records which values a tree tells apart in each entry. A value from outside is one of
// a few that stand for all, so two trees can be given the same values only if each also makes the
// distinctions of the other.
type Distinctions struct {
	// classes is by the entries' names; the texts that belong to no entry have the empty name.
	classes map[string]class
}

// Equal reports whether two records are the same.
func (d *Distinctions) Equal(other *Distinctions) bool {
	return maps.EqualFunc(d.classes, other.classes, func(a, b class) bool { return a.summary() == b.summary() })
}

func (c *class) summary() string {
	return fmt.Sprint(c.entries, c.isBool, c.isNumber, c.isReal, c.isText, c.hint, c.ordered, c.unbounded, c.remembers, c.constants(), c.texts)
}

// Distinctions returns those that the tree makes, once the board is finished.
func (b *Board) Distinctions() Distinctions {
	d := Distinctions{map[string]class{"": *b.loose.root()}}
	for _, e := range b.entries {
		d.classes[e.name()] = *e.class.root()
	}
	return d
}

// Adopt makes another tree's distinctions too. An entry that the other lacks may have moved into or out
// of a subtree, and is taken for those that this one lacks and that have its key.
func (b *Board) Adopt(other *Distinctions) {
	adopt := func(own *class, theirs class) {
		entries := max(own.root().entries, theirs.entries)
		theirs.numbers, theirs.texts, theirs.settled = slices.Clone(theirs.numbers), slices.Clone(theirs.texts), nil
		own.merge(&theirs).entries = entries
	}
	adopt(b.loose, other.classes[""])
	moved := map[string][]class{}
	for _, name := range slices.Sorted(maps.Keys(other.classes)) {
		if key := name[strings.LastIndex(name, "/")+1:]; b.byName[name] == nil {
			moved[key] = append(moved[key], other.classes[name])
		}
	}
	for _, e := range b.entries {
		counterparts := moved[e.key]
		if theirs, known := other.classes[e.name()]; known {
			counterparts = []class{theirs}
		}
		for _, theirs := range counterparts {
			adopt(e.class, theirs)
		}
	}
}
