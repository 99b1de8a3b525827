package syntax

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	someNames = strings.Fields("x y count not next once always if then else at node and or mod in for first until possible when is min")
	arities   = map[string]int{"not": 1, "neg": 1, "abs": 1, "next": 1, "previous": 1, "once": 1, "historically": 1, "globally": 1,
		"finally": 1, "not_previous_not": 1, "exists_next": 1, "implies": 2, "equivalent": 2, "xor": 2, "eq": 2, "neq": 2, "lt": 2, "lte": 2,
		"gt": 2, "gte": 2, "sub": 2, "idiv": 2, "mod": 2, "rdiv": 2, "until": 2, "release": 2, "since": 2, "triggered": 2, "if": 3}
	someFunctions = strings.Fields(`not neg abs next previous once historically globally finally not_previous_not exists_next implies equivalent
		xor eq neq lt lte gt gte sub idiv mod rdiv until release since triggered if and or add mult and or add mult min count`)
)

// randomPrefix writes an expression in the full grammar, with no regard for types.
func randomPrefix(r *rand.Rand, depth int) string {
	pick := func(list ...string) string { return list[r.IntN(len(list))] }
	inner := func() string { return randomPrefix(r, depth-1-r.IntN(2)) }
	name := pick(someNames...) + pick("", "", "", " at 0", " at -1", " node n", " node next at k", " trace 2")
	if depth <= 0 {
		return pick(name, name, name, "0", "-3", "2.5", "True", "'member'", "(any)", "(running, n)", "(active, next)")
	}
	loop := func() string {
		return fmt.Sprintf("%s, %s%s such_that %s, ", pick("i", "in", "for"), pick("", "reverse "),
			pick("["+inner()+", "+inner()+"]", "{"+inner()+"}"), pick("True", inner()))
	}
	switch r.IntN(24) {
	case 0:
		return "(index, " + name + ", " + inner() + ")"
	case 1:
		return "(loop, " + loop() + inner() + ")"
	case 2:
		return "(case_loop, " + loop() + inner() + ", " + inner() + ", " + inner() + ")"
	case 3:
		return "(" + pick("finally", "globally", "once") + "_bounded, [" + inner() + ", " + pick("+oo", "5") + "], " + inner() + ")"
	case 4:
		return "(" + pick("until", "triggered") + "_bounded, [0, 5], " + inner() + ", " + inner() + ")"
	}
	function := pick(someFunctions...)
	count := arities[function]
	if count == 0 {
		count = 1 + r.IntN(3)
	}
	for range count {
		function += ", " + inner()
	}
	return "(" + function + ")"
}

// shape writes all of a syntax tree but its places and forms.
func shape(e *Expr) string {
	if e == nil {
		return "-"
	}
	text := strings.ToLower(e.Text)
	if full := fullFunctions[text]; full != "" && e.Kind == Call {
		text = full
	}
	if text == "any" {
		return text
	}
	parts := []string{fmt.Sprint(e.Kind), text}
	all := func(list []Expr) {
		for i := range list {
			parts = append(parts, shape(&list[i]))
		}
	}
	all(e.Args)
	if x := e.Extra; x != nil {
		parts = append(parts, shape(x.Node), shape(x.At), shape(x.Trace))
		if x.Bound != nil {
			all(x.Bound.Items)
		}
		if l := x.Loop; l != nil {
			parts = append(parts, fmt.Sprint(l.Variable.Text, l.Range.Interval, l.Range.Reverse), shape(&l.Filter))
			all(l.Range.Items)
		}
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func formulaOf(t *testing.T, text string) *Spec {
	t.Helper()
	spec, errors := ParseFormula(text, true, 1)
	if spec == nil {
		t.Fatal(text, errors)
	}
	return spec
}

func TestPrintingAndParsingInfixKeepsEveryExpression(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 1))
	for range 8000 {
		// The brackets of "and" make it a text that the full grammar alone decides.
		prefix := "(and, " + randomPrefix(r, r.IntN(6)) + ", x)"
		want := &formulaOf(t, prefix).Formula.Args[0]
		w := infixWriter{bare: func(string) bool { return false }}
		infix := wrapped(w.text(func() { w.expr(want) }))
		got := formulaOf(t, infix)
		if shape(&got.Formula) != shape(want) {
			t.Fatalf("%s\nis printed as %s\nwhich is %s\n     not %s", prefix, infix, shape(&got.Formula), shape(want))
		}
		if again := formulaOf(t, got.Text); shape(&again.Formula) != shape(want) {
			t.Fatalf("%s\nis shown as %s", infix, got.Text)
		}
	}
}

func TestPrecedence(t *testing.T) {
	for infix, prefix := range map[string]string{
		"if a then b else c implies d":     "(if, a, b, (implies, c, d))",
		"a implies b implies c or d and e": "(implies, a, (implies, b, (or, c, (and, d, e))))",
		"a && b until c || !d":             "(or, (and, a, (until, b, c)), (not, d))",
		"not a until next b == c":          "(until, (not, a), (next, (eq, b, c)))",
		"always eventually[0, 200] x > 0":  "(globally, (finally_bounded, [0, 200], (gt, x, 0)))",
		"previous(a) and always(b)":        "(and, (previous, a), (globally, b))",
		"0 <= x < 5":                       "(and, (lte, 0, x), (lt, x, 5))",
		"x in {1, 2} iff x in 1..2":        "(equivalent, (or, (eq, x, 1), (eq, x, 2)), (and, (lte, 1, x), (lte, x, 2)))",
		"a-1 -2 * -b mod 3":                "(sub, (sub, a, 1), (mod, (mult, 2, (neg, b)), 3))",
		"next - 1 + -x at 0 / a[i] at 1":   "(add, (sub, next, 1), (rdiv, (neg, x at 0), (index, a at 1, i)))",
		"any(a[i] for i in 0..2 if i > 0)": "(or, (loop, i, [0, 2] such_that (gt, i, 0), (index, a, i)))",
		"if(c, n.x, (add, y, 1) * 2)":      "(if, c, x node n, (mult, (add, y, 1), 2))",
	} {
		if got, want := shape(&formulaOf(t, infix).Formula), shape(&formulaOf(t, prefix).Formula); got != want {
			t.Errorf("%s is %s, want %s", infix, got, want)
		}
	}
}
