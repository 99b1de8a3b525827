package narrow

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/sbt"
)

func number(n int) *sbt.Expr { return &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(int64(n))} }

func read(v *sbt.Variable) *sbt.Expr { return &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v} }

func sum(op sbt.Op, args ...*sbt.Expr) *sbt.Expr { return &sbt.Expr{Op: op, Type: sbt.Int, Args: args} }

func test(op sbt.Op, args ...*sbt.Expr) *sbt.Expr { return &sbt.Expr{Op: op, Args: args} }

func just(e *sbt.Expr) *sbt.Assign { return &sbt.Assign{Cases: []sbt.Case{{Options: []*sbt.Expr{e}}}} }

func ranged(low, high int64) sbt.Domain {
	return sbt.Domain{Ranged: true, Min: sbt.IntValue(low), Max: sbt.IntValue(high)}
}

func temporary(d sbt.Domain) *sbt.Variable {
	return &sbt.Variable{Name: "t", Kind: sbt.Temporary, Type: sbt.Int, Domain: d}
}

func assign(v *sbt.Variable, e *sbt.Expr) *sbt.Stmt {
	return &sbt.Stmt{Kind: sbt.AssignStmt, Variable: v, Value: just(e)}
}

var anyInt = just(&sbt.Expr{Op: sbt.OpAny, Type: sbt.Int})

// sample is a model of one node, with an input that steers it and an output that shows what it did.
type sample struct {
	*rand.Rand
	model         *sbt.Model
	input, output *sbt.Variable
	memory, scope []*sbt.Variable
	blocks        []*sbt.Stmt
}

func newSample(seed uint64) *sample {
	s := &sample{Rand: rand.New(rand.NewPCG(seed, 1))}
	variable := func(index int) *sbt.Variable {
		return &sbt.Variable{Index: index, Name: fmt.Sprint("v", index), Type: sbt.Int, Cells: []*sbt.Assign{just(number(0))}}
	}
	s.input, s.output, s.memory = variable(0), variable(1), []*sbt.Variable{variable(2), variable(3)}
	s.input.Domain, s.input.Input, s.memory[0].Hidden, s.memory[1].Hidden = ranged(-1, 4), true, true, true
	root := &sbt.Node{Name: "root", Kind: sbt.Programmed, Program: &sbt.Program{}}
	s.model = &sbt.Model{Nodes: []*sbt.Node{root}, Variables: []*sbt.Variable{s.input, s.output}, Prerequisite: &sbt.Expr{Value: sbt.BoolValue(true)},
		Environment: []*sbt.Assignment{{Variable: s.input, Instant: true, Entries: []sbt.Entry{{Value: anyInt}}}},
		Document: &sbt.Document{Driver: []*sbt.Stmt{
			{Kind: sbt.IfStmt, Expr: test(sbt.OpEq, read(s.input), number(4)), Body: []*sbt.Stmt{{Kind: sbt.HaltStmt, Node: root}}},
			{Kind: sbt.TickStmt, Node: root, Variable: temporary(sbt.Domain{})}}}}
	s.scope = slices.Clone(s.memory)
	return s
}

func (s *sample) integer(depth int) *sbt.Expr {
	switch kind := s.IntN(4 + 5*min(depth, 1)); kind {
	case 0:
		return number(s.IntN(12) - 3)
	case 1:
		return read(s.input)
	case 2, 3:
		return read(s.scope[s.IntN(len(s.scope))])
	case 4:
		return sum(sbt.OpIf, s.condition(depth-1), s.integer(depth-1), s.integer(depth-1))
	case 5:
		return sum(sbt.OpMin, sum(sbt.OpAdd, s.integer(0), number(1)), number(s.IntN(9)))
	case 6:
		return sum(sbt.OpMod, s.integer(depth-1), sum(sbt.OpAdd, s.integer(0), number(5)))
	}
	return sum([]sbt.Op{sbt.OpAdd, sbt.OpSub, sbt.OpMin, sbt.OpMax}[s.IntN(4)], s.integer(depth-1), s.integer(depth-1))
}

func (s *sample) condition(depth int) *sbt.Expr {
	if depth > 0 && s.IntN(3) == 0 {
		return test([]sbt.Op{sbt.OpAnd, sbt.OpOr}[s.IntN(2)], s.condition(depth-1), test(sbt.OpNot, s.condition(depth-1)))
	}
	return test(sbt.OpEq+sbt.Op(s.IntN(6)), s.integer(depth), s.integer(0))
}

func (s *sample) statements(depth int) (list []*sbt.Stmt) {
	defer func(outer int) { s.scope = s.scope[:outer] }(len(s.scope))
	for range 1 + s.IntN(4) {
		switch kind := s.IntN(4 + 4*min(depth, 1)); kind {
		case 0:
			list = append(list, assign(s.output, sum(sbt.OpAdd, read(s.output), s.integer(1))))
		case 1:
			list = append(list, &sbt.Stmt{Kind: sbt.LetStmt, Variable: temporary(sbt.Domain{}), Value: just(s.integer(2))})
			s.scope = append(s.scope, list[len(list)-1].Variable)
		case 2:
			list = append(list, assign(s.scope[s.IntN(len(s.scope))], s.integer(1)))
		case 3:
			if len(s.blocks) > 0 {
				leave := &sbt.Stmt{Kind: sbt.BreakStmt, Target: s.blocks[s.IntN(len(s.blocks))]}
				list = append(list, &sbt.Stmt{Kind: sbt.IfStmt, Expr: s.condition(1), Body: []*sbt.Stmt{leave}})
			}
		case 4, 5:
			list = append(list, &sbt.Stmt{Kind: sbt.IfStmt, Expr: s.condition(1), Body: s.statements(depth - 1), Else: s.statements(depth - 1)})
		default:
			list = append(list, s.block(depth, kind == 6)...)
		}
	}
	return list
}

// block makes a block, or a loop of a few rounds.
func (s *sample) block(depth int, loops bool) []*sbt.Stmt {
	block, rounds := &sbt.Stmt{Kind: sbt.BlockStmt}, temporary(sbt.Domain{})
	s.blocks = append(s.blocks, block)
	block.Body, s.blocks = s.statements(depth-1), s.blocks[:len(s.blocks)-1]
	if loops {
		block.Kind = sbt.LoopStmt
		block.Body = append(block.Body, assign(rounds, sum(sbt.OpAdd, read(rounds), number(1))), &sbt.Stmt{Kind: sbt.IfStmt,
			Expr: test(sbt.OpGt, read(rounds), number(s.IntN(7))), Body: []*sbt.Stmt{{Kind: sbt.BreakStmt, Target: block}}})
	}
	return []*sbt.Stmt{{Kind: sbt.LetStmt, Variable: rounds, Value: just(number(0))}, block}
}

func (s *sample) write(tick, halt []*sbt.Stmt) {
	program := s.model.Nodes[0].Program
	program.Tick, program.Halt = append(tick, &sbt.Stmt{Kind: sbt.ReturnStmt, Expr: number(int(sbt.Running))}), halt
}

// outputs runs the model with the memory that it has kept.
func (s *sample) outputs(t *testing.T, memory []*sbt.Variable) (outputs []string) {
	t.Helper()
	for _, v := range memory {
		v.Index, s.model.Variables = len(s.model.Variables), append(s.model.Variables, v)
	}
	run, err := sbt.Start(s.model, sbt.RandomChooser(7))
	if err != nil {
		t.Fatal(err)
	}
	for range 25 {
		if _, err := run.Tick(); err != nil {
			return append(outputs, err.Error())
		}
		outputs = append(outputs, run.State()[s.output.Index][0].String())
	}
	return outputs
}

// A wrong bound shows as a fault, and a branch wrongly dropped as another output.
func TestNarrowingKeepsEveryRun(t *testing.T) {
	bounded := 0
	for seed := range uint64(800) {
		plain, narrowed := newSample(seed), newSample(seed)
		for _, s := range []*sample{plain, narrowed} {
			s.write(s.statements(3), s.statements(0))
		}
		kept := Programs(narrowed.model.Nodes, [][]*sbt.Variable{narrowed.memory})
		if slices.ContainsFunc(kept, func(v *sbt.Variable) bool { return v.Domain.Ranged }) {
			bounded++
		}
		if want, got := plain.outputs(t, plain.memory), narrowed.outputs(t, kept); !slices.Equal(want, got) {
			t.Fatalf("seed %d: the program gives %v, and once narrowed %v", seed, want, got)
		}
	}
	if bounded < 80 {
		t.Errorf("only %d programs got a bound", bounded)
	}
}

func TestASaturatingCounterGetsItsLimit(t *testing.T) {
	s := newSample(0)
	count, unread := s.memory[0], s.memory[1]
	s.write([]*sbt.Stmt{
		{Kind: sbt.IfStmt, Expr: test(sbt.OpEq, read(s.input), number(0)), Body: []*sbt.Stmt{assign(count, sum(sbt.OpMin, sum(sbt.OpAdd, read(count), number(1)), number(960)))}},
		assign(unread, sum(sbt.OpAdd, read(unread), number(1))),
		assign(s.output, read(count)),
	}, nil)
	if kept := Programs(s.model.Nodes, [][]*sbt.Variable{s.memory}); len(kept) != 1 || kept[0] != count || count.Domain.String() != "[0, 960]" {
		t.Errorf("%d variables are kept, and the counter has %s", len(kept), count.Domain)
	}
}

func TestOnlyChoicesThatCannotBeToldApartBecomeConstants(t *testing.T) {
	equals := func(v *sbt.Variable, n int) *sbt.Expr { return test(sbt.OpEq, read(v), number(n)) }
	for name, c := range map[string]struct {
		formula func(*sbt.Variable) *sbt.Expr
		domain  sbt.Domain
		stays   bool
	}{
		"another value":       {formula: func(v *sbt.Variable) *sbt.Expr { return equals(v, 0) }},
		"all of them":         {formula: func(v *sbt.Variable) *sbt.Expr { return test(sbt.OpOr, equals(v, 5), equals(v, 6)) }},
		"one of them":         {formula: func(v *sbt.Variable) *sbt.Expr { return equals(v, 6) }, stays: true},
		"arithmetic":          {formula: func(v *sbt.Variable) *sbt.Expr { return test(sbt.OpEq, sum(sbt.OpAdd, read(v), number(1)), number(7)) }, stays: true},
		"a domain that parts": {formula: func(v *sbt.Variable) *sbt.Expr { return equals(v, 0) }, domain: ranged(0, 5), stays: true},
	} {
		s := newSample(0)
		choice := &sbt.Stmt{Kind: sbt.LetStmt, Variable: temporary(ranged(5, 6)), Value: anyInt}
		s.write([]*sbt.Stmt{choice, assign(s.output, read(choice.Variable))}, nil)
		s.output.Domain, s.model.Specs = c.domain, []*sbt.Spec{{Formula: c.formula(s.output)}}
		if Choices(s.model); IsChoice(choice) != c.stays {
			t.Errorf("%s: the choice stays: %t, want %t", name, IsChoice(choice), c.stays)
		}
	}
}
