package board

import (
	"cmp"
	"math/big"
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// class is a set of entries and expressions whose values meet, by being compared or copied. How they
// are used says what type a value from outside must have, and how few values can stand for all: if a
// class is only compared, its constants and a fresh value for each entry do.
type class struct {
	parent  *class
	entries int

	isBool, isNumber, isReal, isText bool
	// hint is the type of a port that reads it, which counts if nothing else says.
	hint      btxml.PortType
	ordered   bool // by < or the like
	unbounded bool // it is computed with, so no few values will do
	remembers bool // one entry is copied to another
	numbers   []*big.Rat
	texts     []string
	// settled is the type that it was guessed to have when a specification first asked.
	settled *sbt.Type
}

func (c *class) root() *class {
	for c.parent != nil {
		if c.parent.parent != nil {
			c.parent = c.parent.parent
		}
		c = c.parent
	}
	return c
}

func (c *class) merge(other *class) *class {
	c, d := c.root(), other.root()
	if c == d {
		return c
	}
	if len(c.numbers)+len(c.texts) < len(d.numbers)+len(d.texts) {
		c, d = d, c
	}
	d.parent = c
	c.entries += d.entries
	c.isBool, c.isNumber, c.isReal, c.isText = c.isBool || d.isBool, c.isNumber || d.isNumber, c.isReal || d.isReal, c.isText || d.isText
	c.ordered, c.unbounded, c.remembers = c.ordered || d.ordered, c.unbounded || d.unbounded, c.remembers || d.remembers
	c.settled = cmp.Or(c.settled, d.settled)
	c.hint = max(c.hint, d.hint)
	c.numbers = append(c.numbers, d.numbers...)
	for _, text := range d.texts {
		c.addText(text)
	}
	return c
}

func (c *class) addText(text string) bool {
	c = c.root()
	i, found := slices.BinarySearch(c.texts, text)
	if !found {
		c.texts = slices.Insert(c.texts, i, text)
	}
	return !found
}

// meets notes a constant.
func (c *class) meets(v sbt.Value) {
	c = c.root()
	switch v.Type() {
	case sbt.Bool:
		c.isBool = true
	case sbt.Enum:
		// A number that is compared with a text is compared with what that spells.
		if c.isText = true; c.addText(v.String()) {
			if spelt, isNumber := asInScripts(v.String()); isNumber {
				c.numbers = append(c.numbers, spelt.low)
			}
		}
	default:
		c.isNumber, c.isReal, c.numbers = true, c.isReal || v.Type() == sbt.Real, append(c.numbers, v.Rat())
	}
}

// meetsAny notes a value of a type, about which no more is known.
func (c *class) meetsAny(t sbt.Type) {
	c = c.root()
	c.isBool, c.isText = c.isBool || t == sbt.Bool, c.isText || t == sbt.Enum
	if t == sbt.Int || t == sbt.Real {
		c.isNumber, c.isReal, c.unbounded = true, c.isReal || t == sbt.Real, true
	}
}

// meetsDomain notes each value of a variable.
func (c *class) meetsDomain(t sbt.Type, d sbt.Domain) {
	switch values := domainSpan(sbt.Int, sbt.Domain{Ranged: d.Ranged, Min: d.Min, Max: d.Max}).values(true); {
	case len(d.Members) > 0:
		for _, m := range d.Members {
			c.meets(m)
		}
	case values != nil:
		for _, r := range values {
			c.meets(numberValue(r))
		}
	default:
		c.meetsAny(t)
	}
}

func (c *class) untold() bool {
	c = c.root()
	return !c.isBool && !c.isNumber && !c.isText && c.hint == btxml.AnyPort
}
