package script

import (
	"strings"
	"testing"
)

// grouped writes an expression with every operation in brackets.
func grouped(e *Expr) string {
	var args []string
	for _, arg := range e.Args {
		args = append(args, grouped(arg))
	}
	switch e.Kind {
	case Integer:
		return e.Number.RatString()
	case Real:
		return e.Number.FloatString(2)
	case Text:
		return "'" + e.Text + "'"
	case Name:
		return e.Text
	case Comparison:
		return "(" + strings.Join(e.Ops, "") + " " + strings.Join(args, " ") + ")"
	}
	return "(" + e.Op + " " + strings.Join(args, " ") + ")"
}

func TestGrouping(t *testing.T) {
	for source, want := range map[string]string{
		"a - b + c":                  "(+ (- a b) c)",
		"a || b && c":                "(|| a (&& b c))",
		"a == b | c & d + e * -f":    "(== a (| b (& c (+ d (* e (- f))))))",
		"0 < x <= 2":                 "(<<= 0 x 2)",
		"a := b = c ? 1 : d ? 2 : 3": "(:= a (= b (? c 1 (? d 2 3))))",
		"a := 1;; b += 0x1F c":       "(:= a 1) (+= b 31) c",
		"1..'x y'..@z":               "(.. (.. 1 'x y') @z)",
		"1e2 + 0.1 + true":           "(+ (+ 100.00 0.10) 1.00)",
		`größe == "it's"`:            "(== größe 'it's')",
		"!a == ~b":                   "(== (! a) (~ b))",
	} {
		statements, err := Parse(source)
		var got []string
		for _, statement := range statements {
			got = append(got, grouped(statement))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v (%v), want %s", source, got, err, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct {
		source string
		offset int
		says   string
	}{
		{"", 0, "end of the script"},
		{"a + ", 4, "expected a value"},
		{"a % 2", 2, "no remainder"},
		{"{a} == 1", 0, "without braces"},
		{"a == 'b", 5, "closing quote"},
		{"a := 1.", 5, "not a number"},
		{"a := 12abc", 5, "not a number"},
		{"a := 99999999999999999999", 5, "too large"},
		{"a + 1 = 2", 6, "write =="},
		{"(a ? b", 6, `expected ":"`},
		{strings.Repeat("(", 2*maxDepth), maxDepth, "nests deeper"},
		{strings.Repeat("a+", 2*maxDepth) + "a", 2*maxDepth - 2, "nests deeper"},
	} {
		if _, err := Parse(c.source); err == nil || err.Offset != c.offset || !strings.Contains(err.Message, c.says) {
			t.Errorf("%.20s: got %#v, want %q at %d", c.source, err, c.says, c.offset)
		}
	}
}

func FuzzScript(f *testing.F) {
	f.Add("a := 0 < x <= 2 ? 'y' .. 1.5e3 : -~!@b; c += 0x1F")
	f.Fuzz(func(t *testing.T, source string) {
		statements, err := Parse(source)
		if (err == nil) == (len(statements) == 0) || err != nil && (err.Offset < 0 || err.Offset > len(source)) {
			t.Fatalf("%d statements, and the error %#v", len(statements), err)
		}
		for _, statement := range statements {
			grouped(statement) // it must be whole
		}
	})
}
