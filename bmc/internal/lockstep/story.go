package lockstep

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// ActKind says what a tree does.
type ActKind uint8

// The kinds of act. Those from Halts on are compared, and those from Starts on in their order.
const (
	Reads     ActKind = iota // takes the values in Text from its environment
	Asks                     // ticks a leaf that is no action
	Decides                  // an inner node answers
	Halts                    // halts an action
	Starts                   // starts an action
	Continues                // ticks an action that is running
	Returns                  // ends the tick
	Throws                   // has the fault in Text
	Hangs                    // goes round for ever, and calls no action
)

func (k ActKind) String() string {
	return [...]string{"reads", "asks", "decides", "halts", "starts", "continues", "returns", "throws", "hangs"}[k]
}

// Act is one thing that a tree does.
type Act struct {
	Kind ActKind
	Node *sbt.Node
	// Status is the node's answer, or Invalid if it has none or the run ends first.
	Status sbt.Status
	Text   string

	same int // equal for the acts of both trees that are about the same node
}

// Replay has the interpreter run both trees on a run of the product, and returns what each does, tick
// by tick. If the run is endless, the tree that has not got to a call hangs.
func (p *Product) Replay(ctx context.Context, initial smt.Valuation, steps []smt.Valuation, endless bool) (acts [2][][]Act, err error) {
	for tree, s := range p.sides {
		var eval smt.Evaluator
		own := func(inputs []*smt.Term) smt.Valuation {
			values := smt.Valuation{}
			for _, input := range inputs {
				values[input] = eval.Value(s.terms[input])
			}
			return values
		}
		eval.Give(initial)
		start := own(s.encoding.System.InitInputs)
		p.Start(&eval, initial)
		var moves []smt.Valuation
		for _, inputs := range steps {
			if eval.Give(inputs); eval.Holds(s.moves) {
				moves = append(moves, own(s.encoding.System.Inputs))
			}
			p.Step(&eval, inputs)
		}
		trace, err := s.encoding.Replay(ctx, start, moves)
		if err != nil {
			return acts, err
		}
		acts[tree] = p.acts(tree, trace, endless && eval.Holds(s.moves))
		s.trace = trace
	}
	return acts, nil
}

func (p *Product) acts(tree int, trace *sbt.Trace, hangs bool) (ticks [][]Act) {
	s := p.sides[tree]
	for i := range trace.Ticks {
		tick, last := &trace.Ticks[i], i == len(trace.Ticks)-1
		acts, answer := p.tickActs(tree, tick)
		if text := s.reads(tick, i == 0); text != "" {
			acts = slices.Insert(acts, 0, Act{Kind: Reads, Text: text})
		}
		switch {
		case last && trace.Fault != nil:
			acts = append(acts, Act{Kind: Throws, Node: trace.Fault.Node, Text: trace.Fault.Error()})
		case last && hangs:
			acts = append(acts, Act{Kind: Hangs})
		case !last || !trace.Unfinished:
			acts = append(acts, Act{Kind: Returns, Node: s.model.Nodes[0], Status: answer})
		}
		ticks = append(ticks, acts)
	}
	return ticks
}

// tickActs reads a tick's events. An XML action really acts where it pauses. The halts of an ordinary
// tree have no set order, and come last.
func (p *Product) tickActs(tree int, tick *sbt.Tick) (acts []Act, answer sbt.Status) {
	var halts []Act
	calling := false
	for i, e := range tick.Events {
		n := e.Node
		act := Act{Node: n, Status: e.Status, same: p.kinds[tree][n.Index]}
		if n.Parent == nil && e.Kind == sbt.Returned && e.Status != sbt.Skipped {
			answer = e.Status
		}
		switch _, pauses := slices.BinarySearch(tick.Rounds, i+1); {
		case e.Kind == sbt.Entered && isAction(n) && (pauses || n.Program == nil):
			act.Kind, calling = map[bool]ActKind{true: Starts, false: Continues}[e.Starts], true
			acts = append(acts, act)
		case e.Kind == sbt.Halted && isAction(n):
			if act.Kind = Halts; n.Program == nil {
				halts = append(halts, act)
			} else {
				acts = append(acts, act)
			}
		case e.Kind != sbt.Returned:
		case calling:
			acts[len(acts)-1].Status, calling = e.Status, false
		case !isAction(n):
			act.Kind = map[bool]ActKind{true: Asks, false: Decides}[isLeaf(n)]
			acts = append(acts, act)
		}
	}
	return append(acts, halts...), answer
}

// reads lists the variables that the environment chooses, as the tree finds them, and in the first
// tick also those whose initial value is chosen.
func (s *side) reads(tick *sbt.Tick, first bool) string {
	var values []string
	seen := map[*sbt.Variable]bool{nil: true}
	initial, step := s.encoding.Choices()
	for i, c := range slices.Concat(initial, step) {
		v := c.Target
		if c.Node != nil || seen[v] || v.Hidden || i < len(initial) && !first {
			continue
		}
		cells := tick.Start[v.Index]
		for j, stage := range tick.Stages {
			if stage.Variable == v && len(tick.Events) > 0 && j < tick.Events[0].Stages {
				cells = stage.Cells
			}
		}
		text := cells[0].String()
		if v.Array {
			text = fmt.Sprint(cells)
		}
		seen[v], values = true, append(values, v.Name+" = "+text)
	}
	return strings.Join(values, ", ")
}

// Confirm runs the trees as they are once released, with the choices of the last Replay, and fails
// unless they do the same as they did with their pauses.
func (p *Product) Confirm() error {
	for _, s := range p.sides {
		answers := s.trace.Initial
		run, err := sbt.Start(s.model, func(sbt.Choice) (answer sbt.Value, err error) {
			if len(answers) == 0 {
				return answer, errors.New("the run goes no further")
			}
			answer, answers = answers[0], answers[1:]
			return answer, nil
		})
		for i := 0; i < len(s.trace.Ticks) && s.model.Document != nil; i++ {
			want := s.trace.Ticks[i]
			var got sbt.Tick
			if answers = want.Choices; err == nil {
				got, err = run.Tick()
			}
			var fault *sbt.Fault
			if len(got.Events) < len(want.Events) || !slices.EqualFunc(got.Events[:len(want.Events)], want.Events, sameEvent) ||
				s.trace.Fault != nil && i == len(s.trace.Ticks)-1 && !errors.As(err, &fault) {
				return fmt.Errorf("in tick %d a tree does something else than it did beside the other", i+1)
			}
		}
	}
	return nil
}

func sameEvent(a, b sbt.Event) bool {
	return a.Node == b.Node && a.Kind == b.Kind && a.Status == b.Status
}
