// Package randmodel writes small random models for the tests that set one part of sbtbmc against
// another. A seed always gives the same model.
package randmodel

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Options says what a model may have.
type Options struct {
	// Faults lets values leave their domains, divisors be 0 and indexes miss.
	Faults bool
	// Reals adds a real variable with a few members, which NuSMV and the bdd engine cannot carry.
	Reals bool
}

type generator struct {
	*rand.Rand
	Options
	// spec is set while a specification is written, and inAction while an action is.
	spec, inAction bool
	nodes, actions []string
}

// Source returns the text of a finite model with two specifications of each kind and more of LTL.
func Source(seed uint64, options Options) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 7)), Options: options}
	var text strings.Builder
	fmt.Fprintf(&text, `enumerations {'idle', 'spare', 'seek', 'dock'}
variables {
  variable {bl limit FROZENVAR [1, 2] assign {result {%s}}}
  variable {bl x VAR [-2, 3] assign {result {%s}}}
  variable {bl flag VAR BOOLEAN assign {result {%s}}}
  variable {bl mode VAR {'idle', 'seek', 'dock'} assign {result {%s}}}
  variable {bl cells VAR [0, 2] array 3 %s}
  variable {env wind VAR [0, 2] assign {result {%s}}}
  variable {bl sum DEFINE INT assign {case {flag} result {(add, x, wind)} result {limit}}}
  variable {bl table DEFINE INT array 3 iterative_assign, i condition {(eq, i, 0)} assign {result {x}}
    assign {result {(add, (index, table, (sub, i, 1)), (index, cells, i))}}}
  variable {local tries VAR [0, 2] assign {result {0}}}
`, g.pick("1", "2", "1, 2"), g.pick("0", "limit", "-1, 2", "(any, -1, limit)"), g.pick("False", "True, False"), g.pick("'idle'", "'seek', 'dock'"),
		g.pick("default {assign {result {0}}}", "default {assign {result {1}}} index_of {limit} assign {result {0, 2}}"), g.pick("0", "(any)"))
	if g.Reals {
		text.WriteString("  variable {bl level VAR {0, 0.5, 1.5} assign {result {0.5}}}\n")
	}
	text.WriteString("}\nenvironment_update {\n" + g.repeat(0, 2, "\n", func() string { return g.set(g.pick("", "instant "), "wind") }) + "\n}\n")
	var checks, actions []string
	tree := g.node(3, &checks, &actions)
	fmt.Fprintf(&text, "environment_checks {\n%s}\nactions {\n%s}\ntree {\n%s\n}\n", strings.Join(checks, ""), strings.Join(actions, ""), tree)
	fmt.Fprintf(&text, "tick_prerequisite {%s}\nspecifications {\n", g.pick("True", "True", "True", "(or, (lt, x, 3), flag)"))
	g.spec = true
	for range 2 {
		fmt.Fprintf(&text, "  INVARSPEC {(or, %s, %s, %s)}\n", g.boolean(1), g.boolean(1), g.boolean(1))
		fmt.Fprintf(&text, "  LTLSPEC {%s}\n  LTLSPEC {(globally, %s)}\n  CTLSPEC {%s}\n", g.temporal(3, ltl), g.temporal(2, ltl), g.temporal(3, ctl))
	}
	return text.String() + "}\n"
}

func (g *generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g *generator) repeat(least, most int, separator string, item func() string) string {
	items := make([]string, least+g.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, separator)
}

func call(function string, args ...string) string {
	return "(" + function + ", " + strings.Join(args, ", ") + ")"
}

func (g *generator) node(depth int, checks, actions *[]string) string {
	name := fmt.Sprintf("n%d", len(g.nodes))
	g.nodes = append(g.nodes, name)
	child := func() string { return g.node(depth-1, checks, actions) }
	switch kind := g.IntN(10); {
	case depth > 0 && (kind < 4 || len(g.nodes) == 1):
		memory := g.pick("", " with_partial_memory")
		return fmt.Sprintf("composite {%s %s children {\n%s}}", name,
			g.pick("sequence"+memory, "selector"+memory, "selector"+memory, "parallel policy success_on_all"+memory, "parallel policy success_on_one"), g.repeat(2, 3, "\n", child))
	case depth > 0 && kind < 6:
		return fmt.Sprintf("decorator {%s %s child {%s}}", name, g.pick("inverter", "X_is_Y X "+g.status()+" Y "+g.status(), "repeat "+g.pick("1", "2", "3"),
			"one_shot "+g.pick("success_only", "failure_only", "success_failure")), child())
	case kind%3 == 0:
		*checks = append(*checks, fmt.Sprintf("  environment_check {is_%s condition {%s}}\n", name, g.boolean(2)))
		return fmt.Sprintf("%s : is_%[1]s {}", name)
	}
	g.inAction, g.actions = true, append(g.actions, name)
	defer func() { g.inAction = false }()
	outcome := g.repeat(0, 2, " ", func() string { return "case {" + g.boolean(1) + "} result {" + g.status() + "}" })
	*actions = append(*actions, fmt.Sprintf("  action {do_%s arguments {step := INT} local_variables {tries} update {\n    %s\n    return_statement {%s result {%s}}\n    %s}}\n",
		name, g.repeat(0, 2, "\n    ", g.step), outcome, g.status(), g.repeat(0, 1, "", g.step)))
	return fmt.Sprintf("%s : do_%[1]s {%s}", name, g.pick("1", "-1", "2", "x"))
}

func (g *generator) status() string { return g.pick("success", "running", "failure") }

func (g *generator) step() string {
	own := func() string {
		if g.Reals && g.IntN(4) == 0 {
			return g.set("", "level")
		}
		return g.set("", g.pick("x", "x", "flag", "mode", "cells", "tries"))
	}
	switch g.IntN(6) {
	case 0:
		return fmt.Sprintf("read_environment {sense %s condition {%s%s} %s}", g.pick("", "condition_variable {flag}"), g.pick("", "non_determinism, "), g.boolean(1), g.repeat(1, 2, " ", own))
	case 1:
		return "write_environment {push " + g.repeat(1, 2, " ", func() string { return g.set(g.pick("", "instant "), "wind") }) + "}"
	}
	return own()
}

func (g *generator) set(modifier, variable string) string {
	value := func() string {
		low, high := "0", "2"
		switch variable {
		case "flag":
			return g.boolean(1)
		case "mode":
			return g.member()
		case "level":
			return call("if", call("lt", "level", g.pick("0.25", "1", "(rdiv, x, 2)")), g.pick("0.5", "1.5"), "0")
		case "x":
			low, high = "-2", "3"
		}
		switch n := g.IntN(24); {
		case n == 0:
			return g.pick("(any)", "(any, 0, limit)")
		case n == 1 && g.Faults:
			return g.pick(g.integer(1), "(any, wind, 1)")
		}
		return call("max", low, call("min", high, g.integer(2)))
	}
	assign := func() string {
		result := func() string { return "result {" + g.repeat(1, 1+g.IntN(4)/3, ", ", value) + "}" }
		return "assign {" + g.repeat(0, 1, " ", func() string { return "case {" + g.boolean(1) + "} " + result() }) + " " + result() + "}"
	}
	if variable == "cells" {
		return "variable_statement {cells " + g.repeat(1, 2, " ", func() string { return "index_of {" + g.index() + "} " + assign() }) + "}"
	}
	return "variable_statement {" + modifier + variable + " " + assign() + "}"
}
