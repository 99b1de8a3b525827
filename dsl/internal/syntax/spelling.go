package syntax

import "strings"

// infixSigns has the operator for each function that has one.
var infixSigns = func() map[string]string {
	signs := map[string]string{"neg": "-"}
	for sign, op := range binaryOperators {
		if sign != "||" && sign != "&&" {
			signs[op.function] = sign
		}
	}
	for word, function := range prefixOperators {
		signs[function] = word
	}
	return signs
}()

// Spelling is a call's function or operator as the source has it, for a message.
func (e *Expr) Spelling() string {
	if sign := infixSigns[strings.TrimSuffix(e.Text, "_bounded")]; e.Form == Operator && sign != "" {
		return `"` + sign + `"`
	}
	return e.Text
}
