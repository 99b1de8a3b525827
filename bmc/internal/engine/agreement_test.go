package engine_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"sbtbmc/bmc/internal/engine/bdd"
	"sbtbmc/bmc/internal/engine/bounded"
	"sbtbmc/bmc/internal/engine/explicit"
	"sbtbmc/bmc/internal/engine/hunt"
	"sbtbmc/bmc/internal/engine/ic3"
	"sbtbmc/bmc/internal/engine/kind"
	"sbtbmc/bmc/internal/engine/pdr"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/smt"
)

type engine func(context.Context, *task.Problem)

// choices lists every valuation of some inputs.
func choices(inputs []*smt.Term) []smt.Valuation {
	all := []smt.Valuation{{}}
	for _, input := range inputs {
		var longer []smt.Valuation
		for _, values := range all {
			for n := input.Range.Lo; n <= input.Range.Hi; n++ {
				longer = append(longer, maps.Clone(values))
				longer[len(longer)-1][input] = smt.N(n)
			}
		}
		all = longer
	}
	return all
}

// graph is the steps of a product that are not blocked, as the evaluator alone finds them.
type graph struct {
	depths   []int // by state
	edges    []edge
	shortest int // of the finite runs that meet the goal; 0 if there is none
	complete bool
}

type edge struct {
	from, to int
	fair     []bool
}

func explore(p *task.Product) *graph {
	const mostStates = 400
	g, numbers := &graph{}, map[string]int{}
	var states []smt.Valuation
	var eval smt.Evaluator
	reached := func(depth int) int {
		state, key := smt.Valuation{}, ""
		for _, s := range p.Whole.States {
			state[s.Var] = eval.Value(s.Var)
			key += state[s.Var].String() + " "
		}
		if _, known := numbers[key]; !known {
			numbers[key], states, g.depths = len(states), append(states, state), append(g.depths, depth)
		}
		return numbers[key]
	}
	for _, inputs := range choices(p.Whole.InitInputs) {
		if p.Whole.Start(&eval, inputs) {
			reached(0)
		} else if p.InitBad != smt.False {
			g.shortest = 1
		}
	}
	steps, from := choices(p.Whole.Inputs), 0
	for ; from < min(len(states), mostStates); from++ {
		for _, inputs := range steps {
			eval.Reset()
			eval.Give(states[from])
			if eval.Give(inputs); eval.Holds(p.Bad) && g.shortest == 0 {
				g.shortest = g.depths[from] + 1
			}
			e := edge{from: from}
			for _, condition := range p.Fair {
				e.fair = append(e.fair, eval.Holds(condition))
			}
			if p.Whole.Step(&eval, inputs) {
				e.to = reached(g.depths[from] + 1)
				g.edges = append(g.edges, e)
			}
		}
	}
	g.complete = from == len(states)
	return g
}

// hasFairCycle keeps the states from which each condition can be met on the way to one that is kept.
func (g *graph) hasFairCycle(conditions int) bool {
	kept := slices.Repeat([]bool{true}, len(g.depths))
	for before := []bool(nil); !slices.Equal(before, kept); {
		before = kept
		for condition := range max(conditions, 1) {
			leads := make([]bool, len(kept))
			for grew := true; grew; {
				grew = false
				for _, e := range slices.Backward(g.edges) {
					if kept[e.from] && kept[e.to] && !leads[e.from] && (leads[e.to] || conditions == 0 || e.fair[condition]) {
						leads[e.from], grew = true, true
					}
				}
			}
			kept = leads
		}
	}
	return slices.Contains(kept, true)
}

// judge returns what is wrong with an engine's word on a goal.
func judge(ctx context.Context, p *task.Product, status task.Status) string {
	g := explore(p)
	exists, inSteps := g.shortest > 0 || p.Liveness && g.hasFairCycle(len(p.Fair)), !status.InTicks || p.Whole.TickEnds == nil
	switch run := status.Run; {
	case status.Outcome == task.Impossible && exists:
		return "it is proved, but has a run"
	case status.Outcome == task.Undecided && g.shortest > 0 && status.Depth >= g.shortest:
		return fmt.Sprintf("it is clean for %d steps, but has a run of %d", status.Depth, g.shortest)
	case status.Outcome != task.Found:
	case g.complete && !exists:
		return "it has no run, but one was found"
	case run.Recurrence == nil && !p.Watches(p.Whole.States[0].Var) && !p.Meets(ctx, run):
		return "its run does not meet it"
	case !p.Liveness && !status.MaybeLonger && inSteps && g.shortest > 0 && status.Depth != g.shortest:
		return fmt.Sprintf("its run of %d steps is said to be shortest, but that has %d", status.Depth, g.shortest)
	}
	return ""
}

// try counts an engine's outcomes on random systems. Running out of time only leaves goals undecided.
func try(t *testing.T, run engine, seeds uint64, unbounded bool, limit time.Duration) (outcomes [task.Impossible + 1]int) {
	for seed := range seeds * *scale {
		b := tasktest.New(t)
		goals := randomSystem(b, seed, unbounded && seed%2 == 1)
		problem, _ := b.Pose(&task.Goal{})
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		problem.Board, problem.Goals, problem.Memory = task.NewBoard(ctx, func(*task.Goal, task.Status) {}), goals, 4<<20
		problem.Turn = func(work func(int)) { work(1) }
		run(ctx, problem)
		cancel()
		problem.AcceptOffers()
		for i, g := range goals {
			product, err := problem.Product(b.Fork(), g)
			if err != nil {
				t.Fatal(err)
			}
			status := problem.Status(g)
			outcomes[status.Outcome]++
			if wrong := judge(t.Context(), product, status); wrong != "" {
				t.Errorf("seed %d, goal %d: %s", seed, i, wrong)
			}
		}
	}
	t.Log(outcomes)
	return outcomes
}

func TestSearchesDecideSmallSystems(t *testing.T) {
	t.Parallel()
	for name, run := range map[string]engine{"explicit": explicit.Run, "bdd": bdd.Run, "ic3": ic3.Run} {
		t.Run(name, func(t *testing.T) {
			if outcomes := try(t, run, 60, false, time.Hour); outcomes[task.Found] < 100 || outcomes[task.Impossible] < 100 || outcomes[task.Undecided] > 10 {
				t.Errorf("too little was decided: %v", outcomes)
			}
		})
	}
}

func TestNoEngineIsWrongOnUnboundedSystems(t *testing.T) {
	t.Parallel()
	t.Run("ic3", func(t *testing.T) { try(t, ic3.Run, 40, true, 200*time.Millisecond) })
	tasktest.NeedSolver(t)
	// The provers leave short runs to the unrolling.
	afterUnrolling := func(run engine) engine {
		return func(ctx context.Context, p *task.Problem) {
			p.Depth = 4
			bounded.Run(ctx, p)
			run(ctx, p)
		}
	}
	for name, run := range map[string]engine{"kind": afterUnrolling(kind.Run), "pdr": afterUnrolling(pdr.Run), "hunt": hunt.Run} {
		t.Run(name, func(t *testing.T) { try(t, run, 4, true, *patience) })
	}
}
