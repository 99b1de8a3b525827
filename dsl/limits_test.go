package dsl_test

import (
	"strings"
	"testing"

	"sbtbmc/dsl"
)

func TestShortFormsPastALimitAreRefused(t *testing.T) {
	const n = 60_000
	many := strings.Repeat
	for want, body := range map[string]string{
		"operators nest deeper":    "x := " + many("-", n) + "x",
		"operators nest deeper ":   "x := x" + many(" - x", n),
		"operators nest deeper t":  "x := " + many("if true then 1 else ", n) + "0",
		"statements nest deeper":   many("if x > 0 { x := 0 } else ", 2000) + "{}",
		"statements nest deeper t": "return " + many("if x > 0 then success else ", 2000) + "failure",
		"repeats an operand":       "if " + many("0 < (if ", 40) + "true" + many(" then 1 else 0) < 2", 40) + " {}",
		"repeats its operand":      "if x" + many(" + x", 3000) + " in {0" + many(", 1", 3000) + "} {}",
		"expand beyond the limit":  "for i in 0..9999 { for j in 0..9999 { x := 0 } }",
	} {
		_, diagnostics := dsl.Load("m", []byte("var x: int = 0\naction a {\n"+body+"\n}\ntree a"), dsl.Options{})
		if err := diagnostics.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %.200v, want %q", body, err, want)
		}
	}
}
