package tabulate

import (
	"context"
	"math/big"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

const unanswered = -1

// network is what is known of one network. A row is a list of values for its operands.
type network struct {
	*sbt.Network
	operands []*sbt.Expr
	inputs   []input
	outcomes

	// The rows that were asked for, in that order. Those past the answers are pending.
	codec     codec
	positions map[string]int
	rows      []smt.Number
	answers   []int32

	// ranges holds the operands of every call. It is nil for a network that has none.
	ranges []smt.Interval
	whole  *sbt.Table

	closeInReached, closeInWhole closeRows
}

type closeRows struct {
	count int
	first []smt.Number
}

func newNetwork(n *sbt.Network) *network {
	operands, inputs := n.Operands()
	own := &network{Network: n, operands: operands, positions: map[string]int{}}
	for _, formula := range inputs {
		own.inputs = append(own.inputs, newInput(formula))
	}
	for class := range n.Classes { // so the position of a class is that of its outcome
		own.values = append(own.values, []*big.Rat{big.NewRat(int64(class), 1)})
	}
	return own
}

// cover widens the ranges to a call's operands.
func (n *network) cover(call *sbt.Call) {
	if n.ranges == nil {
		n.ranges = make([]smt.Interval, 0, len(call.Operands))
	}
	for i, operand := range call.Operands {
		if i == len(n.ranges) {
			n.ranges = append(n.ranges, operand.Range)
		}
		n.ranges[i] = n.ranges[i].Hull(operand.Range)
	}
}

const maxRows = 1 << 26

// size is the number of rows within the ranges, or more than maxRows.
func (n *network) size() int64 {
	if n.ranges == nil {
		return 0
	}
	size := int64(1)
	for _, r := range n.ranges {
		size = min(size*min(r.Hi-r.Lo+1, maxRows+1), maxRows+1)
	}
	return size
}

func (n *network) fits(memory int64) bool {
	bytesPerRow := int64(16)
	if n.Classes == nil { // each row may have an outcome of its own
		bytesPerRow = 500 * int64(len(n.Variable.Cells))
	}
	return n.size() <= min(maxRows, memory/bytesPerRow)
}

// work is what one row costs.
func (n *network) work() int64 {
	const perRow, exactFactor = 1000, 100
	if n.Function.Exact {
		return exactFactor * int64(n.Function.Work()+perRow)
	}
	return int64(n.Function.Work() + perRow)
}

// ask returns the position of the outcome for a row, or leaves the row pending.
func (n *network) ask(row []smt.Number) int32 {
	key := make([]byte, 0, 64)
	for _, value := range row {
		key = n.codec.pack(key, value)
	}
	position, known := n.positions[string(key)]
	if !known {
		position = len(n.positions)
		n.positions[string(key)], n.rows = position, append(n.rows, row...)
	}
	if position >= len(n.answers) {
		return unanswered
	}
	return n.answers[position]
}

// answer evaluates the pending rows, and returns how many there were.
func (n *network) answer(ctx context.Context) int {
	width, first := len(n.operands), len(n.answers)
	n.answers = append(n.answers, n.evaluate(ctx, len(n.positions)-first, &n.closeInReached, func(i int, row []smt.Number) {
		copy(row, n.rows[(first+i)*width:])
	})...)
	return len(n.answers) - first
}

// reached returns the table of the rows that have been answered.
func (n *network) reached(gaps sbt.Gaps) *sbt.Table {
	width, order := len(n.operands), make([]int, len(n.answers))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		return slices.CompareFunc(n.rows[i*width:][:width], n.rows[j*width:][:width], smt.Number.Cmp)
	})
	return n.table(len(order), gaps, func(i int) int32 { return n.answers[order[i]] }, func(operand, i, to int) (smt.Number, int) {
		value, end := n.rows[order[i]*width+operand], i+1
		for end < to && n.rows[order[end]*width+operand].Cmp(value) == 0 {
			end++
		}
		return value, end
	})
}

// evaluateAll makes the table of every row within the ranges, unless ctx ends.
func (n *network) evaluateAll(ctx context.Context) {
	strides := make([]int, len(n.ranges))
	for i, stride := len(strides)-1, 1; i >= 0; i-- {
		strides[i] = stride
		stride *= int(n.ranges[i].Hi - n.ranges[i].Lo + 1)
	}
	answers := n.evaluate(ctx, int(n.size()), &n.closeInWhole, func(i int, row []smt.Number) {
		for operand, stride := range strides {
			row[operand], i = smt.N(n.ranges[operand].Lo+int64(i/stride)), i%stride
		}
	})
	if ctx.Err() == nil {
		n.whole = n.table(len(answers), sbt.ForbiddenGaps, func(i int) int32 { return answers[i] }, func(operand, i, _ int) (smt.Number, int) {
			r := n.ranges[operand]
			return smt.N(r.Lo + int64(i/strides[operand])%(r.Hi-r.Lo+1)), i + strides[operand]
		})
	}
}
