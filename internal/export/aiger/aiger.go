// Package aiger writes a finite model in binary AIGER 1.9, the format of hardware model checkers.
//
// Each question that is about one tick becomes a bad-state property: is there a fault, is an
// invariant false, is a possible true.
package aiger

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"sbtbmc/internal/circuit"
	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

func carried(spec *sbt.Spec) bool {
	return (spec.Kind == sbt.Invariant || spec.Kind == sbt.Possible) && !spec.Formula.Temporal()
}

// LeftOut lists the numbers of the specifications that Write cannot carry.
func LeftOut(m *sbt.Model) (numbers []int) {
	for _, spec := range m.Specs {
		if !carried(spec) {
			numbers = append(numbers, spec.Number)
		}
	}
	return numbers
}

// Write writes the model, which was read from the named source.
func Write(out io.Writer, m *sbt.Model, source string) error {
	if len(m.Assumptions) > 0 {
		return errors.New("the aiger export cannot carry assume, since it has no temporal formulas; the smv export can")
	}
	return code.Encoded(m, func(e *sbt.Encoding) error { return write(out, e, source) })
}

func write(out io.Writer, e *sbt.Encoding, source string) error {
	m, names := e.Model, []string{"safety"}
	b := e.Builder
	var targets []*smt.Term
	for _, spec := range m.Specs {
		if !carried(spec) {
			continue
		}
		value, undefined := e.Atom(spec.Formula)
		name, target := "possible_", b.And(value, b.Not(undefined))
		if spec.Kind == sbt.Invariant {
			name, target = "spec_", b.Not(target)
		}
		if e.System.TickEnds != nil {
			target = b.And(e.System.TickEnds, target)
		}
		names, targets = append(names, fmt.Sprint(name, spec.Number)), append(targets, target)
	}
	var bad []circuit.Bit
	machine, err := circuit.NewMachine(e.System.Cone(targets...), func(m *circuit.Machine) {
		bad = append(bad, m.Fault)
		for _, t := range targets {
			bad = append(bad, m.Meets(t))
		}
	})
	if err != nil {
		return fmt.Errorf("the aiger export needs a finite model, and %w; the smv and smt2 exports do not", err)
	}
	w := bufio.NewWriter(out)
	writeGraph(w, machine, bad)
	writeSymbols(w, machine, names)
	fmt.Fprintf(w, "c\nExported by sbtbmc from %s.\n", oneLine(source))
	return w.Flush()
}

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", " ") }

// writeGraph numbers the nodes as the format wants them: inputs, latches, and then the gates in use.
func writeGraph(w io.Writer, m *circuit.Machine, bad []circuit.Bit) {
	literals, count := make([]circuit.Bit, len(m.Nodes)), 0
	number := func(node int) {
		count++
		literals[node] = circuit.Bit(2 * count)
	}
	literal := func(b circuit.Bit) circuit.Bit { return literals[b.Node()] | b&1 }
	for _, input := range m.Inputs {
		for _, bit := range input.Bits {
			number(bit.Node())
		}
	}
	inputs := count
	var nexts []circuit.Bit
	for _, latch := range m.Latches {
		number(latch.Now.Node())
		nexts = append(nexts, latch.Next)
	}
	var gates []byte
	for node, used := range m.Under(slices.Concat(nexts, bad)...) {
		if used && m.IsGate(node) {
			number(node)
			x, y := literal(m.Nodes[node].X), literal(m.Nodes[node].Y)
			gates = binary.AppendUvarint(binary.AppendUvarint(gates, uint64(literals[node]-max(x, y))), uint64(max(x, y)-min(x, y)))
		}
	}
	fmt.Fprintf(w, "aig %d %d %d 0 %d %d\n", count, inputs, len(nexts), count-inputs-len(nexts), len(bad))
	for _, bit := range slices.Concat(nexts, bad) {
		fmt.Fprintln(w, literal(bit))
	}
	fmt.Fprintf(w, "%s", gates)
}

// writeSymbols makes the names unique, which ABC insists on.
func writeSymbols(w io.Writer, m *circuit.Machine, properties []string) {
	taken := map[string]int{}
	write := func(kind string, names []string) {
		for i, name := range names {
			name = strings.Join(strings.Fields(name), "_")
			if taken[name]++; taken[name] > 1 {
				name += fmt.Sprint("~", taken[name])
			}
			fmt.Fprintf(w, "%s%d %s\n", kind, i, name)
		}
	}
	var inputs, latches []string
	for _, input := range m.Inputs {
		for i := range input.Bits {
			inputs = append(inputs, fmt.Sprintf("%s[%d]", input.Var.Name, i))
		}
	}
	for _, latch := range m.Latches {
		latches = append(latches, latch.Name)
	}
	write("i", inputs)
	write("l", latches)
	write("b", properties)
}
