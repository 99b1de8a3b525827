package sbt_test

import (
	"fmt"

	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

const doubling = `
	variables {variable {bl x VAR INT assign {result {3}}}}
	actions {action {double write_variables {x} update {
		variable_statement {x assign {result {(mult, 2, x)}}}
		return_statement {result {running}}}}}
	tree {double {}}`

func ExampleStart() {
	model, _ := dsl.Load("doubling.tree", []byte(doubling), dsl.Options{})
	run, _ := sbt.Start(model, sbt.RandomChooser(1))
	for range 2 {
		tick, _ := run.Tick()
		fmt.Println(tick.Start[0][0], "->", tick.End[0][0])
	}
	// Output:
	// 3 -> 6
	// 6 -> 12
}

func ExampleEncode() {
	model, _ := dsl.Load("doubling.tree", []byte(doubling), dsl.Options{})
	system := sbt.Encode(model).System
	fmt.Println(system.States[0].Var.Name, "starts at", system.States[0].Init.Value, "with", len(system.Inputs), "choices in a tick")
	// Output: x starts at 3 with 0 choices in a tick
}
