package board

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// unknown is a value that is chosen freely: a number, a text or either, as temporaries.
type unknown struct {
	number, text *sbt.Variable
	guessed      bool
}

func (u unknown) value() value {
	var number, text value
	if u.number != nil {
		number = valueIn(u.number)
	}
	if u.text != nil {
		text = valueIn(u.text)
	}
	v := either(apply(sbt.OpAny, sbt.Bool), text, number)
	v.guessed = u.guessed
	return v
}

var modelTypes = map[btxml.PortType]sbt.Type{
	btxml.BoolPort: sbt.Bool, btxml.IntPort: sbt.Int, btxml.RealPort: sbt.Real, btxml.StatusPort: sbt.Int,
}

func modelType(t btxml.PortType) sbt.Type {
	if result, isNumber := modelTypes[t]; isNumber {
		return result
	}
	return sbt.Enum
}

// guess is any value that the uses allow.
func (c *class) guess() unknown {
	t := c.likelyType()
	u := c.anyOf(t, true)
	if c.root().isText && t != sbt.Enum {
		u.text = c.anyOf(sbt.Enum, true).text
	}
	return u
}

func (c *class) likelyType() sbt.Type {
	c = c.root()
	t := sbt.Int
	switch {
	case c.settled != nil:
		t = *c.settled
	case c.isReal || c.hint == btxml.RealPort || c.ordered && c.hint != btxml.IntPort && !c.unbounded && c.crowded():
		t = sbt.Real
	case c.isNumber:
	case c.isBool:
		t = sbt.Bool
	case c.isText:
		t = sbt.Enum
	case c.hint != btxml.AnyPort:
		t = modelType(c.hint)
	}
	return t
}

func (c *class) constants() []*big.Rat {
	numbers := c.numbers
	if c.isBool {
		numbers = append(slices.Clone(numbers), rat(0), rat(1))
	}
	if len(numbers) == 0 {
		return []*big.Rat{rat(0)}
	}
	return pointSpan(numbers...).points
}

// crowded reports whether whole numbers leave too little room between two constants.
func (c *class) crowded() bool {
	constants := c.constants()
	for i := 1; i < len(constants); i++ {
		if new(big.Rat).Sub(constants[i], constants[i-1]).Cmp(rat(int64(c.entries))) <= 0 {
			return true
		}
	}
	return false
}

// otherText starts the name of a text that the tree does not mention.
const otherText = "(other text"

func isOther(text string) bool { return strings.HasPrefix(text, otherText) }

// anyOf is any value of a type, as far as the class can tell values apart.
func (c *class) anyOf(t sbt.Type, guessed bool) unknown {
	c = c.root()
	v := &sbt.Variable{Name: "any", Kind: sbt.Temporary, Type: t}
	switch t {
	case sbt.Bool:
	case sbt.Enum:
		texts := append(slices.Clone(c.texts), otherText+")")
		for i := 2; i <= c.entries; i++ {
			texts = append(texts, otherText+" "+strconv.Itoa(i)+")")
		}
		v.Domain = textDomain(union(texts, nil))
		return unknown{text: v, guessed: guessed}
	default:
		// What is copied can be compared with a later value, and so on without end.
		if points := c.samples(t == sbt.Int); !c.unbounded && (!c.ordered || !c.remembers) && points != nil {
			if t == sbt.Real && !guessed { // a test throws on a negative number, and an integer entry on a fraction
				points = append(points, big.NewRat(-1, 2))
			}
			v.Domain = pointSpan(points...).domain(t)
		}
	}
	return unknown{number: v, guessed: guessed}
}

func textDomain(texts []string) (d sbt.Domain) {
	for _, text := range texts {
		d.Members = append(d.Members, sbt.EnumValue(text))
	}
	return d
}

// samples are the constants, and enough numbers around them for the entries to lie in any order.
func (c *class) samples(whole bool) []*big.Rat {
	const most = 1000
	constants, room := c.constants(), int64(max(c.entries, 1))
	if int64(len(constants))*room > most && c.ordered {
		return nil
	}
	var points []*big.Rat
	add := func(from, step *big.Rat) {
		for i := range room {
			points = append(points, new(big.Rat).Add(from, new(big.Rat).Mul(step, rat(i+1))))
		}
	}
	for i, k := range constants {
		if !whole || k.IsInt() {
			points = append(points, k)
		}
		switch {
		case !c.ordered || i == 0:
		case whole:
			add(floor(constants[i-1]), rat(1))
		default:
			gap := new(big.Rat).Sub(k, constants[i-1])
			add(constants[i-1], gap.Quo(gap, rat(room+1)))
		}
	}
	if add(floor(constants[len(constants)-1]), rat(1)); c.ordered {
		add(ceiling(constants[0]), rat(-1))
	}
	return points
}
