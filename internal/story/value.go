package story

import (
	"math/big"
	"strings"

	"sbtbmc/sbt"
)

// RoundedMark stands before a number that is not exact.
const RoundedMark = "≈"

// Value gives a value as people read it: a real as a decimal, rounded if it has many digits.
func Value(v sbt.Value) string {
	if v.Type() != sbt.Real {
		return v.String()
	}
	const exactDigits, roundedDigits, precision = 10, 6, 128
	r := v.Rat()
	if r.IsInt() {
		return v.String()
	}
	// A longer denominator takes more places than will be shown, and long to examine.
	if r.Denom().IsInt64() {
		places, finite := r.FloatPrec()
		if text := r.FloatString(places); finite && len(strings.Trim(text, "-0.")) <= exactDigits+1 {
			return text
		}
	}
	// Whole digits are kept for as long as there are few, so that a rounded number is no other integer.
	digits := roundedDigits
	if whole := len(new(big.Int).Quo(r.Num(), r.Denom()).String()); whole < 2*roundedDigits {
		digits = max(digits, whole+2)
	}
	return RoundedMark + new(big.Float).SetPrec(precision).SetRat(r).Text('g', digits)
}

// Cells gives a scalar's value, or an array's as a list.
func Cells(v *sbt.Variable, cells []sbt.Value) string {
	if !v.Array {
		return Value(cells[0])
	}
	return "[" + strings.Join(CellTexts(cells), ",") + "]"
}

// CellTexts gives each of some values.
func CellTexts(cells []sbt.Value) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = Value(cell)
	}
	return texts
}
