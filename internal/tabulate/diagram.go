package tabulate

import (
	"encoding/binary"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// diagram builds a decision diagram from sorted rows. Neighbours with one answer become a span and
// equal branches are shared, so its size follows the boundaries between answers, not the rows.
type diagram struct {
	*network
	outcomeOf func(row int) int32
	// operand returns an operand of the first of some rows that agree on the earlier operands, and
	// where those with that value end.
	operand func(operand, from, to int) (value smt.Number, end int)

	branches []*sbt.Branch // the first are the leaves, by outcome
	known    map[string]int
	spans    [][]span // being collected, by operand
}

type span struct {
	low, high smt.Number
	next      int
}

func (n *network) table(rows int, gaps sbt.Gaps, outcomeOf func(int) int32, operand func(int, int, int) (smt.Number, int)) *sbt.Table {
	table := &sbt.Table{Gaps: gaps}
	d := diagram{network: n, outcomeOf: outcomeOf, operand: operand, known: map[string]int{}, spans: make([][]span, len(n.operands))}
	for outcome, values := range n.values {
		table.Outcomes, d.branches = append(table.Outcomes, n.Cells(values)), append(d.branches, &sbt.Branch{Outcome: outcome})
	}
	if rows > 0 {
		root := d.branch(0, 0, rows)
		table.Root = d.branches[root]
	}
	return table
}

// branch returns the position of the branch for some rows that agree on the earlier operands.
func (d *diagram) branch(operand, from, to int) int {
	if operand == len(d.operands) {
		return int(d.outcomeOf(from))
	}
	spans, kind := d.spans[operand][:0], d.operands[operand].Type
	for from < to {
		value, end := d.operand(operand, from, to)
		next := d.branch(operand+1, from, end)
		if last := len(spans) - 1; last >= 0 && spans[last].next == next && kind != sbt.Real && spans[last].high.Add(smt.N(1)).Cmp(value) == 0 {
			spans[last].high = value
		} else {
			spans = append(spans, span{value, value, next})
		}
		from = end
	}
	d.spans[operand] = spans
	key := make([]byte, 0, 128)
	for _, s := range spans {
		key = binary.AppendUvarint(d.codec.pack(d.codec.pack(key, s.low), s.high), uint64(s.next))
	}
	position, known := d.known[string(key)]
	if !known {
		branch := &sbt.Branch{Spans: slices.Grow([]sbt.Span(nil), len(spans))}
		for _, s := range spans {
			branch.Spans = append(branch.Spans, sbt.Span{Low: valueOf(kind, s.low), High: valueOf(kind, s.high), Next: d.branches[s.next]})
		}
		position = len(d.branches)
		d.branches, d.known[string(key)] = append(d.branches, branch), position
	}
	return position
}
