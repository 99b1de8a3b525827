package smt_test

import (
	"fmt"

	"sbtbmc/smt"
)

// Tests of one integer merge into a set as they are built.
func ExampleBuilder() {
	b := smt.NewBuilder()
	x := b.Var("x", smt.Int, smt.Interval{Lo: 0, Hi: 100})
	test := b.Or(b.Eq(x, b.Int(4)), b.Eq(x, b.Int(5)), b.Lt(b.Abs(b.Sub(x, b.Int(7))), b.Int(2)))
	fmt.Println(test.Set)
	// Output: [{4 8}]
}
