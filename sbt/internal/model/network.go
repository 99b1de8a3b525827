package model

import (
	"math/big"
	"slices"
	"strings"
	"sync"

	"sbtbmc/internal/neural"
)

// Network is what defines a NEURAL variable. Each cell of the variable is an OpNetwork.
type Network struct {
	Variable *Variable
	Path     string // of the ONNX file, as it was opened
	Function neural.Function
	Inputs   []*Expr
	// Classes has the value for each output of a classification, and is nil for a regression.
	Classes []Value

	mutex  sync.Mutex
	recent map[string]*Inference
}

// Networks lists the networks of the model's NEURAL variables.
func (m *Model) Networks() (networks []*Network) {
	for _, v := range m.Variables {
		if n := v.Network(); n != nil {
			networks = append(networks, n)
		}
	}
	return networks
}

// Network returns the network that defines the variable, or nil.
func (v *Variable) Network() *Network {
	if v.Kind != Defined {
		return nil
	}
	return v.Cells[0].Cases[0].Options[0].Network
}

// Infer evaluates the network. The result must not be changed.
func (n *Network) Infer(inputs []Value) *Inference {
	const remembered = 4096
	var key strings.Builder
	numbers := make([]*big.Rat, len(inputs))
	for i, input := range inputs {
		numbers[i] = input.Rat()
		key.WriteString(input.String() + " ")
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if known := n.recent[key.String()]; known != nil {
		return known
	} else if len(n.recent)%remembered == 0 {
		n.recent = map[string]*Inference{}
	}
	answer := n.Function.Apply(numbers)
	n.recent[key.String()] = &Inference{n, inputs, answer.Scores, n.Cells(answer.Values), answer.Close}
	return n.recent[key.String()]
}

// Cells turns the Function's values into those of the variable.
func (n *Network) Cells(values []*big.Rat) (cells []Value) {
	if n.Classes != nil {
		return []Value{n.Classes[values[0].Num().Int64()]}
	}
	for _, value := range values {
		cells = append(cells, NumberValue(n.Variable.Type, value))
	}
	return cells
}

// Operands takes the inputs apart into what varies in them, and the arithmetic that only scales
// and combines that. Operands are mostly integers with few values, even where the inputs are reals.
// The second result is Inputs on top of reads whose Low is the position of an operand.
func (n *Network) Operands() (operands, inputs []*Expr) {
	parts := map[*Expr]*Expr{}
	var split func(*Expr) *Expr
	split = func(e *Expr) *Expr {
		if e.Op == OpConst {
			return e
		} else if parts[e] != nil {
			return parts[e]
		}
		part := *e
		if formula := plainDefinition(e); formula != nil && (transparent(formula) || formula.Op == OpConst || formula.Op == OpRead) {
			part = *split(formula)
		} else if transparent(e) {
			part.Args = make([]*Expr, len(e.Args))
			for i, arg := range e.Args {
				part.Args[i] = split(arg)
			}
		} else {
			position := slices.IndexFunc(operands, func(o *Expr) bool { return o.Op == OpRead && e.Op == OpRead && o.Variable == e.Variable })
			if position < 0 {
				position, operands = len(operands), append(operands, e)
			}
			part = Expr{Op: OpRead, Type: e.Type, Low: int32(position)}
		}
		parts[e] = &part
		return &part
	}
	for _, input := range n.Inputs {
		inputs = append(inputs, split(input))
	}
	return operands, inputs
}

// plainDefinition returns the formula of the DEFINE that e reads, if it has no cases.
func plainDefinition(e *Expr) *Expr {
	if e.Op != OpRead || e.Variable.Kind != Defined || len(e.Variable.Cells[0].Cases) > 1 {
		return nil
	}
	return e.Variable.Cells[0].Cases[0].Options[0]
}

// transparent reports whether e's arguments are better operands than e.
func transparent(e *Expr) bool {
	if e.Type == Real {
		return e.Op == OpIf || OpAdd <= e.Op && e.Op <= OpRdiv
	}
	varying := slices.DeleteFunc(slices.Clone(e.Args), func(arg *Expr) bool { return arg.Op == OpConst })
	return OpAdd <= e.Op && e.Op <= OpNeg && len(varying) <= 1
}

// Table is how the encoding represents a network: by its answers for some values of its Operands,
// among which a Boolean is 0 or 1.
type Table struct {
	Root     *Branch
	Outcomes [][]Value // the distinct values of the variable
	Gaps     Gaps
}

// Branch tests the next operand, or after the last gives an outcome. Branches are shared, and a nil
// one is a gap.
type Branch struct {
	Spans   []Span // ascending; there are gaps between them
	Outcome int
}

// Span is the integers from Low to High, or one real.
type Span struct {
	Low, High Value
	Next      *Branch
}

// Gaps says what the encoding does where a Table has no answer.
type Gaps uint8

const (
	// Forbidden gaps are faults. So a proof of safety also proves that the table is large enough.
	Forbidden Gaps = iota
	// Free gaps may have any answer, which adds runs that the model does not have.
	Free
	// Probed gaps are free, and each has a flag that is tested wherever the answer is used.
	Probed
)
