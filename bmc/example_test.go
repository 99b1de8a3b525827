package bmc_test

import (
	"context"
	"fmt"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

func ExampleCheck() {
	model, _ := dsl.Load("counter.tree", []byte(`
		variables {variable {bl x VAR [0, 3] assign {result {0}}}}
		actions {action {count write_variables {x} update {
			variable_statement {x assign {result {(min, 3, (add, x, 1))}}}
			return_statement {result {success}}}}}
		tree {count {}}
		specifications {LTLSPEC {(finally, (eq, x, 3))} INVARSPEC {(lt, x, 2)}}`), dsl.Options{})

	report, err := bmc.Check(context.Background(), model, bmc.Options{})
	if err != nil {
		panic(err)
	}
	for _, result := range report.Specs {
		fmt.Println(result.Spec.Text, result.Verdict)
	}
	for i, tick := range report.Specs[1].Trace.Ticks {
		fmt.Println("tick", i+1, "ends with x =", tick.End[0][0])
	}
	// Output:
	// (finally, (eq, x, 3)) holds
	// (lt, x, 2) violated
	// tick 1 ends with x = 1
	// tick 2 ends with x = 2
}
