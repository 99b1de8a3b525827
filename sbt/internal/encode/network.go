package encode

import (
	"fmt"
	"math/big"
	"slices"

	"sbtbmc/internal/neural"
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Call is a use of a network whose table may have a gap.
type Call struct {
	Network  *model.Network
	Operands []*smt.Term
	// Outputs are the inputs of the system that give the answer in a gap that is not forbidden: the
	// position of the class, or each cell.
	Outputs []*smt.Term
	// Probe is an input that counts as a fault wherever the answer is used, for a probed table.
	Probe *smt.Term
}

// networks keeps the terms for each network and list of operands.
type networks struct {
	calls    []*Call
	answers  map[string]answer
	operands map[*model.Network][]*model.Expr
}

type answer struct {
	cells []*smt.Term
	fault *smt.Term
}

// Calls lists the uses of networks so far, each after those that it depends on.
func (e *Encoding) Calls() []*Call { return e.networks.calls }

// network encodes an OpNetwork with ordinary terms, so that no engine need know of networks.
func (r *encoder) network(e *model.Expr, g *guard) *smt.Term {
	n, known := e.Network, &r.networks
	if !slices.Equal(e.Args, n.Inputs) {
		panic("sbt: the inputs of a network were rewritten, but not its Network")
	} else if known.answers == nil {
		known.answers, known.operands = map[string]answer{}, map[*model.Network][]*model.Expr{}
	}
	args, table := r.exprs(e.Args, g), r.Model.Tables[n]
	if table == nil && !n.Function.Exact {
		table = &model.Table{}
	}
	if table != nil {
		if known.operands[n] == nil {
			known.operands[n], _ = n.Operands()
		}
		faults := slices.Clip(r.faults) // those of the inputs, which guard their operands
		args, r.faults = r.exprs(known.operands[n], g), faults
	}
	key := fmt.Sprintf("%p %p", n, r.inputs)
	for i, arg := range args {
		if key += fmt.Sprint(" ", arg.ID); arg.Sort == smt.Bool {
			args[i] = r.b.Ite(arg, r.b.Int(1), r.b.Int(0))
		}
	}
	a, done := known.answers[key]
	if !done && table == nil {
		a = answer{r.piecewise(n, args), smt.False}
	} else if !done {
		a = r.lookUp(n, table, args)
	}
	known.answers[key] = a
	r.fault(g, a.fault)
	return a.cells[e.Low]
}

func (r *encoder) exprs(exprs []*model.Expr, g *guard) []*smt.Term {
	terms := make([]*smt.Term, len(exprs))
	for i, e := range exprs {
		terms[i] = r.expr(e, g)
	}
	return terms
}

func (r *encoder) class(n *model.Network, position *smt.Term) *smt.Term {
	classes := make([]*smt.Term, len(n.Classes))
	for i, class := range n.Classes {
		classes[i] = r.constant(class)
	}
	return r.b.Select(position, classes)
}

func (r *encoder) lookUp(n *model.Network, table *model.Table, operands []*smt.Term) answer {
	b, v := r.b, n.Variable
	outcome := r.branch(table.Root, operands, map[*model.Branch]*smt.Term{})
	gap := b.Lt(outcome, b.Int(0))
	a, call := answer{fault: gap}, &Call{Network: n, Operands: operands}
	for cell := range v.Cells {
		values := []*smt.Term{b.Const(sortOf(v.Type), smt.N(0))}
		if n.Classes != nil {
			values[0] = r.constant(n.Classes[0])
		}
		for i, cells := range table.Outcomes {
			values = append(values[:i], r.constant(cells[cell]))
		}
		a.cells = append(a.cells, b.Select(outcome, values))
	}
	if table.Gaps == model.Forbidden || gap == smt.False {
		return a
	}
	for cell, value := range a.cells {
		if n.Classes != nil {
			call.Outputs = append(call.Outputs, r.input(v.Name, smt.Int, smt.Interval{Hi: int64(len(n.Classes) - 1)}))
			a.cells[cell] = b.Ite(gap, r.class(n, call.Outputs[cell]), value)
		} else {
			call.Outputs = append(call.Outputs, r.input(v.Name, sortOf(v.Type), smt.Everything))
			a.cells[cell] = b.Ite(gap, call.Outputs[cell], value)
		}
	}
	if a.fault = smt.False; table.Gaps == model.Probed {
		call.Probe = r.input(v.Name, smt.Bool, smt.Interval{})
		a.fault = call.Probe
	}
	r.networks.calls = append(r.networks.calls, call)
	return a
}

// piece is the values of an operand up to a limit, and the term for them.
type piece struct {
	within func() *smt.Term
	value  *smt.Term
}

// branch is the position of the outcome, or -1 in a gap.
func (r *encoder) branch(at *model.Branch, operands []*smt.Term, done map[*model.Branch]*smt.Term) *smt.Term {
	b := r.b
	switch {
	case at == nil:
		return b.Int(-1)
	case len(operands) == 0:
		return b.Int(int64(at.Outcome))
	case done[at] != nil:
		return done[at]
	}
	x := operands[0]
	var pieces []piece
	for i, span := range at.Spans {
		if i == 0 || x.Sort == smt.Real || r.Number(span.Low).Sub(r.Number(at.Spans[i-1].High)).Cmp(smt.N(1)) != 0 {
			pieces = append(pieces, piece{func() *smt.Term { return b.Lt(x, r.constant(span.Low)) }, b.Int(-1)})
		}
		pieces = append(pieces, piece{func() *smt.Term { return b.Le(x, r.constant(span.High)) }, r.branch(span.Next, operands[1:], done)})
	}
	done[at] = r.bisect(append(pieces, piece{value: b.Int(-1)}))
	return done[at]
}

func (r *encoder) bisect(pieces []piece) *smt.Term {
	if half := len(pieces) / 2; half > 0 {
		return r.b.Ite(pieces[half-1].within(), r.bisect(pieces[:half]), r.bisect(pieces[half:]))
	}
	return pieces[0].value
}

// piecewise is an exact network as piecewise-linear terms.
func (r *encoder) piecewise(n *model.Network, inputs []*smt.Term) []*smt.Term {
	b, zero := r.b, r.b.Int(0)
	outputs := neural.Compute(n.Function.Network, termArithmetic{b}, inputs)
	best, top := zero, outputs[0]
	for i, y := range outputs {
		switch n.Function.Readout {
		case neural.Class:
			best, top = b.Ite(b.Lt(top, y), b.Int(int64(i)), best), b.Max(top, y)
		case neural.Whole:
			outputs[i] = b.Ite(b.Le(zero, y), b.Floor(y), b.Neg(b.Floor(b.Neg(y))))
		default:
			outputs[i] = b.ToReal(y)
		}
	}
	if n.Classes != nil {
		return []*smt.Term{r.class(n, best)}
	}
	return outputs
}

type termArithmetic struct{ b *smt.Builder }

func (a termArithmetic) real(x float64) *smt.Term {
	return a.b.Const(smt.Real, smt.FromRat(new(big.Rat).SetFloat64(x)))
}

func (a termArithmetic) Sum(weights []float32, values []*smt.Term, offset float64) *smt.Term {
	terms := []*smt.Term{a.real(offset)}
	for i, weight := range weights {
		terms = append(terms, a.b.Mul(a.real(float64(weight)), values[i]))
	}
	return a.b.Add(terms...)
}

func (a termArithmetic) Rectify(x *smt.Term, slope float32) *smt.Term {
	if slope > 1 {
		return a.b.Min(x, a.b.Mul(a.real(float64(slope)), x))
	}
	return a.b.Max(x, a.b.Mul(a.real(float64(slope)), x))
}
