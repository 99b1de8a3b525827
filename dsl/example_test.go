package dsl_test

import (
	"fmt"

	"sbtbmc/dsl"
)

func ExampleLoad() {
	source := `variables {variable {bl speed VAR INT assign {result {0}}}}
checks {check {slow read_variables {speed} condition {(lt, sped, 3)}}}
tree {slow {}}`
	_, diagnostics := dsl.Load("robot.tree", []byte(source), dsl.Options{})
	fmt.Println(diagnostics[0].Pos, diagnostics[0].Message)
	// Output: 2:60 unknown name "sped"; did you mean "speed"?
}

func ExampleFormat() {
	text, _ := dsl.Format("robot.tree", []byte("constants{ top:=3 , }   tree{wait{top}}"))
	fmt.Print(string(text))
	// Output:
	// constants {top := 3}
	//
	// tree {wait {top}}
}
