package syntax

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
)

func (x *expander) variable(scope sbt.Scope, keyword string) {
	x.say("variable { " + keyword)
	x.scopes[x.copyName("the name of a variable")] = scope
	x.say("VAR")
	if x.peek(0) == '[' || x.peek(0) == '{' {
		x.copyToken()
		x.copyCode()
	}
	x.copyToken()
	x.accept(',')
	x.assign()
	x.say("}")
}

func (x *expander) assign() {
	x.say("assign {")
	for last := false; !last; {
		x.group(func() {
			code := x.capture(x.copyCode)
			if last = !x.accept('?'); !last {
				x.wrap("case", code)
				code = x.capture(x.copyCode)
			}
			x.wrap("result", code)
		})
	}
	x.say("}")
}

func (x *expander) wrap(keyword string, body []piece) {
	x.say(keyword + " {")
	x.out = append(x.out, body...)
	x.say("}")
}

func (x *expander) statement(modifier string) {
	x.say("variable_statement { " + modifier)
	x.copyName("the name of a variable")
	x.assign()
	x.say("}")
}

// mentioned lists the variables of a scope that code names.
func (x *expander) mentioned(code []piece, scope sbt.Scope) (names []string) {
	for _, p := range code {
		if s, ok := x.scopes[p.text]; ok && s == scope && p.kind == identifier {
			names = append(names, p.text)
		}
	}
	return names
}

func (x *expander) nameList(keyword string, names []string) {
	if slices.Sort(names); len(names) > 0 {
		x.say(keyword + " { " + strings.Join(slices.Compact(names), " , ") + " }")
	}
}

func (x *expander) checks() {
	var plain, environment []piece
	comments := x.capture(func() {
		x.part(func() {
			name := x.capture(func() { x.copyName("the name of a check") })
			code := x.capture(x.copyCode)
			keyword, section := "check", &plain
			if len(x.mentioned(code, sbt.Environment)) > 0 {
				keyword, section = "environment_check", &environment
			}
			*section = append(*section, x.capture(func() {
				x.say(keyword + " {")
				x.out = append(x.out, name...)
				x.nameList("read_variables", x.mentioned(code, sbt.Blackboard))
				x.wrap("condition", code)
				x.say("}")
			})...)
		})
	})
	x.section("checks", func() { x.out = append(x.out, plain...) })
	x.section("environment_checks", func() { x.out = append(x.out, environment...) })
	x.out = append(x.out, comments...)
}

func (x *expander) action() {
	x.say("action {")
	x.copyName("the name of an action")
	var writes []string
	update := x.capture(func() {
		for x.peek(0) == '{' {
			if x.peek(1) != identifier || x.peek(2) != ',' && x.peek(2) != '{' {
				x.say("return_statement {")
				x.outcomes()
				x.say("}")
				continue
			}
			if x.scopes[x.word(1)] == sbt.Blackboard {
				writes = append(writes, x.word(1))
			}
			x.group(x.actionStatement)
		}
	})
	slices.Sort(writes)
	x.nameList("read_variables", slices.DeleteFunc(x.mentioned(update, sbt.Blackboard), func(name string) bool {
		_, written := slices.BinarySearch(writes, name)
		return written
	}))
	x.nameList("write_variables", writes)
	x.wrap("update", update)
	x.say("}")
}

// actionStatement wraps a statement that touches the environment as the full grammar asks.
func (x *expander) actionStatement() {
	if x.scopes[x.word(0)] == sbt.Environment {
		x.say("write_environment { write_" + x.word(0))
		x.statement("instant")
		x.say("}")
		return
	}
	target := x.word(0)
	statement := x.capture(func() { x.statement("") })
	if len(x.mentioned(statement, sbt.Environment)) == 0 {
		x.out = append(x.out, statement...)
		return
	}
	x.say("read_environment { read_" + target + " condition { True }")
	x.out = append(x.out, statement...)
	x.say("}")
}

// outcomes accepts both {a ? success, {failure}} and {a ? success} {failure}.
func (x *expander) outcomes() {
	for last := false; !last; {
		x.group(func() {
			code := x.capture(x.copyCode)
			if last = !x.accept('?'); last {
				x.wrap("result", code)
				return
			}
			x.wrap("case", code)
			x.wrap("result", x.capture(func() { x.copyName("a status") }))
			if last = x.peek(0) == '{'; last {
				x.outcomes()
			}
		})
	}
}

func (x *expander) node() {
	// The grammar gives a leaf two names, "n, b := kind"; the listing leaves out the first.
	if x.peek(1) == ',' && x.peek(3) == becomes {
		x.at += 2
	}
	name := x.capture(func() { x.copyName("the name of a node") })
	if x.accept(becomes) {
		x.out = append(x.out, name...)
		x.say(":")
		x.copyName("the name of a check or an action")
		x.say("{ }")
		return
	}
	kinds := []string{"sequence", "selector", "parallel", "inverter", "X_is_Y"}
	kind := kinds[x.keyword(kinds...)]
	outer, inner := "composite", "children"
	switch kind {
	case "parallel":
		kind += []string{" policy success_on_one", " policy success_on_all"}[x.keyword("one", "all")]
	case "inverter":
		outer, inner = "decorator", "child"
	case "X_is_Y":
		outer, inner = "decorator", "child"
		kind += " X " + x.name("a status").Text
		kind += " Y " + x.name("a status").Text
	}
	x.say(outer + " {")
	x.out = append(x.out, name...)
	x.say(kind + " " + inner + " {")
	x.group(func() {
		if x.peek(0) != '{' {
			x.node()
		}
		for x.peek(0) == '{' {
			x.group(x.node)
		}
	})
	x.say("} }")
}
