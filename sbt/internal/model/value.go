package model

import (
	"cmp"
	"math/big"
	"strconv"
	"unique"
)

// Type is the type of a value.
type Type uint8

// The types.
const (
	Bool Type = iota
	Int
	Real
	Enum
)

func (t Type) String() string { return [...]string{"BOOLEAN", "INT", "REAL", "ENUM"}[t] }

// Value is a Boolean, an integer of any size, an exact rational or a member of an enumeration.
// The zero Value is False. Compare values with Equal, not ==.
type Value struct {
	typ    Type
	small  int64
	large  *big.Rat // nil whenever the number is an integer that fits in small
	symbol unique.Handle[string]
}

// BoolValue returns True or False.
func BoolValue(b bool) Value {
	if b {
		return Value{small: 1}
	}
	return Value{}
}

// IntValue returns the integer n.
func IntValue(n int64) Value { return Value{typ: Int, small: n} }

// BigValue returns the integer n.
func BigValue(n *big.Int) Value { return NumberValue(Int, new(big.Rat).SetInt(n)) }

// RealValue returns the real r.
func RealValue(r *big.Rat) Value { return NumberValue(Real, new(big.Rat).Set(r)) }

// EnumValue returns the member of the enumerations with this name.
func EnumValue(name string) Value { return Value{typ: Enum, symbol: unique.Make(name)} }

// NumberValue returns r, which it keeps, as an Int or a Real.
func NumberValue(t Type, r *big.Rat) Value {
	if r.IsInt() && r.Num().IsInt64() {
		return Value{typ: t, small: r.Num().Int64()}
	}
	return Value{typ: t, large: r}
}

// Type returns the type of v.
func (v Value) Type() Type { return v.typ }

// Bool returns the truth of a Boolean.
func (v Value) Bool() bool { return v.small != 0 }

// Int64 returns a number as an int64, and whether it is one.
func (v Value) Int64() (int64, bool) { return v.small, v.large == nil }

// Rat returns a copy of a number.
func (v Value) Rat() *big.Rat {
	if v.large != nil {
		return new(big.Rat).Set(v.large)
	}
	return new(big.Rat).SetInt64(v.small)
}

// Equal reports whether two values of one type, or two numbers, are the same.
func (v Value) Equal(w Value) bool {
	if v.large == nil || w.large == nil {
		return v.large == w.large && v.small == w.small && v.symbol == w.symbol
	}
	return v.large.Cmp(w.large) == 0
}

// Compare orders two numbers, as cmp.Compare does.
func (v Value) Compare(w Value) int {
	if v.large == nil && w.large == nil {
		return cmp.Compare(v.small, w.small)
	}
	return v.Rat().Cmp(w.Rat())
}

// String returns True or False, a number as 7 or 7/2, or the name of a member without quotes.
func (v Value) String() string {
	switch {
	case v.typ == Enum:
		return v.symbol.Value()
	case v.typ == Bool && v.Bool():
		return "True"
	case v.typ == Bool:
		return "False"
	case v.large != nil:
		return v.large.RatString()
	}
	return strconv.FormatInt(v.small, 10)
}

// As gives a value another type, as an integer gets that of a real place that it is put in.
func As(v Value, t Type) Value {
	v.typ = t
	return v
}
