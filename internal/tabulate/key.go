package tabulate

import (
	"encoding/binary"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// codec packs lists of numbers into keys. A number that is no small integer gets a serial number.
type codec struct {
	numbers []smt.Number
	serials map[string]int64
}

func (c *codec) pack(key []byte, n smt.Number) []byte {
	code, small := n.Int64()
	if small && code<<1>>1 == code {
		return binary.AppendVarint(key, code<<1)
	}
	code, known := c.serials[n.String()]
	if !known {
		if c.serials == nil {
			c.serials = map[string]int64{}
		}
		code = int64(len(c.numbers))
		c.numbers, c.serials[n.String()] = append(c.numbers, n), code
	}
	return binary.AppendVarint(key, code<<1|1)
}

func (c *codec) unpack(numbers []smt.Number, key string) []smt.Number {
	for rest := []byte(key); len(rest) > 0; {
		code, length := binary.Varint(rest)
		if rest = rest[length:]; code&1 == 0 {
			numbers = append(numbers, smt.N(code>>1))
		} else {
			numbers = append(numbers, c.numbers[code>>1])
		}
	}
	return numbers
}

// valueOf returns an operand as a table has it: a Boolean is an integer.
func valueOf(t sbt.Type, n smt.Number) sbt.Value {
	if t == sbt.Real {
		return sbt.RealValue(n.Rat())
	} else if small, fits := n.Int64(); fits {
		return sbt.IntValue(small)
	}
	return sbt.BigValue(n.Rat().Num())
}
