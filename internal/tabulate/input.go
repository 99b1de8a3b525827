package tabulate

import (
	"math/big"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// input is one input of a network, as a formula over its operands.
type input struct {
	formula *sbt.Expr
	reads   []int32
}

func newInput(formula *sbt.Expr) input {
	in := input{formula: formula}
	substitute(formula, map[*sbt.Expr]*sbt.Expr{}, func(read *sbt.Expr) *sbt.Expr {
		if !slices.Contains(in.reads, read.Low) {
			in.reads = append(in.reads, read.Low)
		}
		return read
	})
	return in
}

// substitute returns a copy of e with its reads replaced.
func substitute(e *sbt.Expr, done map[*sbt.Expr]*sbt.Expr, replace func(*sbt.Expr) *sbt.Expr) *sbt.Expr {
	if e.Op == sbt.OpRead {
		return replace(e)
	} else if done[e] == nil {
		like := *e
		like.Args = make([]*sbt.Expr, len(e.Args))
		for i, arg := range e.Args {
			like.Args[i] = substitute(arg, done, replace)
		}
		done[e] = &like
	}
	return done[e]
}

func (in input) value(row []smt.Number) sbt.Value {
	value, err := substitute(in.formula, map[*sbt.Expr]*sbt.Expr{}, func(read *sbt.Expr) *sbt.Expr {
		if read.Type == sbt.Bool {
			return &sbt.Expr{Value: sbt.BoolValue(!row[read.Low].IsZero())}
		}
		return &sbt.Expr{Type: read.Type, Value: valueOf(read.Type, row[read.Low])}
	}).Constant()
	if err != nil {
		return sbt.IntValue(0) // a tick that gets here has a fault, and no use for the answer
	}
	return value
}

func (n *network) inputsFor(row []smt.Number) (inputs []sbt.Value) {
	for _, in := range n.inputs {
		inputs = append(inputs, in.value(row))
	}
	return inputs
}

func (n *network) exactInputs(row []smt.Number) (inputs []*big.Rat) {
	for _, value := range n.inputsFor(row) {
		inputs = append(inputs, value.Rat())
	}
	return inputs
}

// rounder rounds one input to float32. Exact arithmetic is far slower than a small network, so it
// remembers the results.
type rounder struct {
	input
	codec codec
	key   []byte
	known map[string]float32
	// near is in front of known, for an input of one integer operand. It goes by the lowest bits.
	near [256]roundedInteger
}

type roundedInteger struct {
	operand int64
	rounded float32
	set     bool
}

func (r *rounder) round(row []smt.Number) float32 {
	if len(r.reads) != 1 || row[r.reads[0]].Bits() > 0 {
		return r.lookUp(row)
	}
	operand, _ := row[r.reads[0]].Int64()
	slot := &r.near[uint8(operand)]
	if !slot.set || slot.operand != operand {
		*slot = roundedInteger{operand, r.lookUp(row), true}
	}
	return slot.rounded
}

func (r *rounder) lookUp(row []smt.Number) float32 {
	const remembered = 1 << 16
	if len(r.known) == remembered || r.known == nil {
		r.codec, r.known = codec{}, map[string]float32{}
	}
	r.key = r.key[:0]
	for _, operand := range r.reads {
		r.key = r.codec.pack(r.key, row[operand])
	}
	rounded, known := r.known[string(r.key)]
	if !known {
		rounded, _ = r.value(row).Rat().Float32()
		r.known[string(r.key)] = rounded
	}
	return rounded
}
