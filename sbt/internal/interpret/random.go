package interpret

import (
	"math/big"

	"sbtbmc/sbt/internal/model"
)

// RandomChooser answers each choice at random; a seed always gives the same answers. Numbers with
// no bounds are drawn from -100 to 100, and a range of reals is cut into 16 equal parts.
//
// The generator is SplitMix64, which is short enough for the exported programs to repeat, so that a
// seed gives the same run in all of them.
func RandomChooser(seed uint64) Chooser {
	below := func(count *big.Int) *big.Int {
		draw := new(big.Int)
		for range count.BitLen()/64 + 2 {
			seed += 0x9E3779B97F4A7C15
			z := (seed ^ seed>>30) * 0xBF58476D1CE4E5B9
			z = (z ^ z>>27) * 0x94D049BB133111EB
			draw.Lsh(draw, 64).Or(draw, new(big.Int).SetUint64(z^z>>31))
		}
		return draw.Mod(draw, count)
	}
	small := func(count int) int64 { return below(big.NewInt(int64(count))).Int64() }
	return func(c Choice) (model.Value, error) {
		switch {
		case len(c.Domain.Members) > 0:
			return c.Domain.Members[small(len(c.Domain.Members))], nil
		case c.Domain.Ranged && c.Type == model.Real:
			low, width := c.Domain.Min.Rat(), c.Domain.Max.Rat()
			width.Sub(width, low).Mul(width, big.NewRat(small(17), 16))
			return model.RealValue(low.Add(low, width)), nil
		case c.Domain.Ranged:
			low := c.Domain.Min.Rat().Num()
			count := new(big.Int).Sub(c.Domain.Max.Rat().Num(), low)
			offset := below(count.Add(count, big.NewInt(1)))
			return model.BigValue(offset.Add(offset, low)), nil
		case c.Type == model.Bool:
			return model.BoolValue(small(2) == 1), nil
		case c.Type == model.Real:
			return model.RealValue(big.NewRat(small(801)-400, 4)), nil
		}
		return model.IntValue(small(201) - 100), nil
	}
}
