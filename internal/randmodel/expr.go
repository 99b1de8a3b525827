package randmodel

import (
	"fmt"
	"strconv"
	"strings"
)

func (g *generator) read(name string) string {
	if g.spec {
		return name + g.pick("", " at 0", " at 1", " at 2", " at -1")
	}
	return name
}

func (g *generator) risky() bool { return g.Faults && !g.spec && g.IntN(8) == 0 }

func (g *generator) index() string {
	if g.risky() {
		return g.read("x")
	}
	return g.pick("0", "2", call("mod", call("abs", g.read("x")), "3"), "limit")
}

func (g *generator) member() string { return g.pick("'idle'", "'seek'", "'dock'", g.read("mode")) }

func (g *generator) integer(depth int) string {
	if depth == 0 || g.IntN(4) == 0 {
		switch n := g.IntN(10); {
		case n == 0:
			return call("index", g.read(g.pick("cells", "table")), g.index())
		case n == 1 && g.inAction:
			return g.pick("tries", "step")
		case n == 1 && g.spec && len(g.actions) > 0:
			return g.read("tries node " + g.pick(g.actions...))
		case n < 5:
			return strconv.Itoa(g.IntN(6) - 2)
		}
		return g.read(g.pick("x", "x", "wind", "sum", "limit"))
	}
	a, b := g.integer(depth-1), g.integer(depth-1)
	switch g.IntN(10) {
	case 0:
		if !g.risky() {
			b = g.pick("2", "-2", "3", "limit", call("neg", "limit"))
		}
		return g.pick(call("idiv", a, b), call("mod", a, b), call("floor", call("rdiv", a, b)))
	case 1:
		return call("if", g.boolean(depth-1), a, b)
	case 2:
		return g.pick(call("neg", a), call("abs", a), call("count", g.boolean(0), g.boolean(0)))
	}
	return call(g.pick("add", "add", "sub", "mult", "min", "max"), a, b)
}

func (g *generator) boolean(depth int) string {
	switch n := g.IntN(10); {
	case n < 3 && depth > 0:
		return call(g.pick("and", "or", "implies", "xor", "equivalent"), g.boolean(depth-1), g.boolean(depth-1))
	case n < 5 && g.spec:
		return call(g.pick("active", "success", "running", "failure"), g.pick(g.nodes...))
	case n == 5:
		return g.pick(g.read("flag"), call("not", g.read("flag")))
	case n == 6:
		return call(g.pick("eq", "neq"), g.read("mode"), g.member())
	case n == 7:
		return call("lt", call("add", call("rdiv", g.integer(0), "3"), "0.25"), call("max", "-0.5", call("rdiv", g.integer(0), "limit")))
	}
	return call(g.pick("eq", "neq", "lt", "lte", "gt", "gte"), g.integer(depth), g.integer(0))
}

// logic lists operators by their number of operands.
type logic struct{ unary, binary []string }

var (
	ltl = logic{
		strings.Fields("not next globally globally finally finally previous not_previous_not historically once globally_bounded finally_bounded historically_bounded once_bounded"),
		strings.Fields("and or implies implies xor until release strong_release since triggered until_bounded release_bounded since_bounded triggered_bounded"),
	}
	ctl = logic{
		strings.Fields("not exists_next always_next exists_finally always_finally exists_globally always_globally always_globally"),
		strings.Fields("and or implies equivalent exists_until always_until"),
	}
)

func (g *generator) temporal(depth int, l logic) string {
	if depth == 0 || g.IntN(8) == 0 {
		return g.boolean(0)
	}
	operator, args := g.pick(l.unary...), []string{g.temporal(depth-1, l)}
	if g.IntN(5) < 2 {
		operator, args = g.pick(l.binary...), append(args, g.temporal(depth-1, l))
	}
	if low := g.IntN(3); strings.HasSuffix(operator, "_bounded") {
		operator += fmt.Sprintf(", [%d, %s]", low, g.pick(strconv.Itoa(low+g.IntN(3)), strconv.Itoa(low+1), "+oo"))
	}
	return call(operator, args...)
}
