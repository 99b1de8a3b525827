// Package pdr gives goals to Z3's Spacer as Horn clauses, strengthened by discovered invariants.
//
// Spacer's word is never taken. Its invariant is read back and checked like any other proof, and
// where it claims a violation, the bounded engine must find the run. A liveness goal is turned into
// a safety goal by k-liveness: no run is fair more than k times.
package pdr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sbtbmc/bmc/internal/engine/bounded"
	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/polynomial"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	// Each goal gets this long in the first pass, and passGrowth times longer in each further one.
	firstAllowance = 2 * time.Second
	passGrowth     = 2
	// Spacer cannot take up where it stopped, so only this share of a vain attempt counts toward a rest.
	restShare     = 4
	maxFairRounds = 8
)

// Run works on the problem's linear goals.
func Run(ctx context.Context, problem *task.Problem) {
	goals := slices.DeleteFunc(problem.OpenGoals(), func(g *task.Goal) bool { return !g.Linear() })
	rounds := map[*task.Goal]int{} // the k of k-liveness that each goal has got to
	// Lemmas and the other engines' invariants help Spacer as often as they lead it astray, so the passes take turns.
	for allowance, helped := firstAllowance, false; len(goals) > 0 && allowance < 24*time.Hour; allowance, helped = allowance*passGrowth, !helped {
		broken := false
		goals = slices.DeleteFunc(goals, func(g *task.Goal) bool {
			if broken || !g.Unmet() || ctx.Err() != nil {
				return true
			}
			limited, cancel := context.WithTimeout(problem.ProofContext(g), allowance)
			defer cancel()
			began := time.Now()
			if err := attempt(limited, problem, g, helped, rounds); err != nil {
				broken = problem.Trouble(g, err)
			}
			slow := errors.Is(limited.Err(), context.DeadlineExceeded)
			if slow {
				problem.Yield(time.Since(began) / restShare)
			}
			lemmas, _ := problem.Knowledge()
			return !slow && (helped || len(lemmas) == 0)
		})
	}
}

func attempt(ctx context.Context, problem *task.Problem, g *task.Goal, helped bool, rounds map[*task.Goal]int) error {
	problem.Doing("Horn clauses")
	b := problem.Builder.Fork()
	product, err := problem.Product(b, g)
	if err != nil {
		return err
	}
	// Spacer is slow to reach a deep violation, which a random run may simply walk into.
	if run := invariant.NewSimulator(product.Cone).Meets(ctx, product.Bad); run != nil {
		problem.Offer(g, len(run.Steps), func() *task.Run { return run })
		unrollTo(problem.Context(g), *problem, g, len(run.Steps))
		return nil
	}
	known, err := gather(ctx, problem, b, product, helped)
	if err != nil {
		return err
	}
	if !product.Liveness {
		if err = solve(ctx, problem, b, g, proof.Argument{Knowledge: known, Product: product, Method: "an invariant from Spacer"}); errors.Is(err, proof.ErrBase) {
			problem.Suspect(g, "Spacer says that a run breaks it, but has not shown one", "raise --timeout")
			unrollTo(ctx, *problem, g, math.MaxInt)
			return nil
		}
		return err
	}
	for k := rounds[g]; k <= maxFairRounds; k = max(1, 2*k) {
		rounds[g] = k
		method := fmt.Sprintf("k-liveness with k = %d, and an invariant from Spacer", k)
		if err = solve(ctx, problem, b, g, proof.Argument{Knowledge: known, Product: countFair(b, product, k), Method: method}); !errors.Is(err, proof.ErrBase) {
			return err
		}
	}
	problem.GiveUp(g, fmt.Sprintf("k-liveness fails up to k = %d", maxFairRounds), "use --engine auto, which also tries ranking functions")
	return nil
}

// unrollTo unrolls past the usual bound, for a goal that some run is known to meet.
func unrollTo(ctx context.Context, problem task.Problem, g *task.Goal, depth int) {
	problem.Goals, problem.Depth = []*task.Goal{g}, depth
	bounded.Run(ctx, &problem)
}

// gather takes what has been proved already, if it is to be helped, and adds the cheapest invariants of its own.
func gather(ctx context.Context, problem *task.Problem, b *smt.Builder, product *task.Product, helped bool) (proof.Knowledge, error) {
	lemmas, shared := problem.Knowledge()
	if !helped {
		lemmas, shared = nil, nil
	}
	lemmas = slices.DeleteFunc(lemmas, func(g *task.Goal) bool { return !polynomial.Linear(g.Target()) })
	known := proof.Knowledge{System: problem.System, Lemmas: lemmas}
	for _, fact := range shared {
		known.Invariant = append(known.Invariant, b.Import(fact))
	}
	solver, err := problem.Solver.Start(ctx)
	if err != nil {
		return known, err
	}
	defer solver.Close()
	solver.Limit = firstAllowance / 4
	found, err := invariant.Discover(ctx, b, solver, product, known.Terms(b), invariant.Global)
	if known.Invariant = append(known.Invariant, found...); errors.Is(err, smt.ErrGaveUp) {
		err = nil
	}
	return known, err
}

// solve returns proof.ErrBase if a bad step can be reached.
func solve(ctx context.Context, problem *task.Problem, b *smt.Builder, g *task.Goal, a proof.Argument) error {
	cone := a.Product.Cone
	given, inCone := []*smt.Term{}, map[*smt.Term]bool{}
	var clauses smt.Horn
	init, step := []*smt.Term{b.Not(cone.InitBlocked)}, []*smt.Term{b.Not(cone.Blocked)}
	for _, state := range cone.States {
		next := b.Var(state.Var.Name+"_next", state.Var.Sort, state.Var.Range)
		clauses.Vars, clauses.NextVars = append(clauses.Vars, state.Var), append(clauses.NextVars, next)
		init, step = append(init, b.Eq(state.Var, state.Init)), append(step, b.Eq(next, state.Next))
		given, inCone[state.Var] = append(given, state.Domain), true
	}
	for _, input := range cone.Inputs {
		inCone[input] = true
	}
	for _, fact := range a.Terms(b) {
		// One product of variables, even in a lemma, is enough to make Spacer give up.
		if polynomial.Linear(fact) && !slices.ContainsFunc(smt.Variables(fact), func(v *smt.Term) bool { return !inCone[v] }) {
			given = append(given, fact)
		}
	}
	assumed := b.And(given...)
	clauses.Init, clauses.Step, clauses.Bad = b.And(init...), b.And(assumed, b.And(step...)), b.And(assumed, a.Product.Bad)
	found, err := problem.Solver.Solve(ctx, b, clauses)
	if err != nil {
		return err
	} else if found == nil {
		return proof.ErrBase
	}
	a.Invariant = append(slices.Clone(a.Invariant), conjuncts(found)...)
	return proof.Submit(ctx, problem, b, g, a)
}

func conjuncts(t *smt.Term) (parts []*smt.Term) {
	if t.Op != smt.OpAnd {
		return []*smt.Term{t}
	}
	for _, arg := range t.Args {
		parts = append(parts, conjuncts(arg)...)
	}
	return parts
}

// countFair returns a product whose bad steps include meeting all the fairness conditions, in turn,
// for the k+1st time.
func countFair(b *smt.Builder, p *task.Product, k int) *task.Product {
	conditions := int64(max(len(p.Fair), 1))
	last := int64(k+1)*conditions - 1
	count := b.Var("spec#fair", smt.Int, smt.Interval{Hi: last})
	var advances []*smt.Term
	for n := range last + 1 {
		advances = append(advances, b.And(b.Eq(count, b.Int(n)), proof.FairCondition(p, int(n%conditions))))
	}
	counter := smt.State{Var: count, Init: b.Int(0), Domain: smt.True, Next: b.Ite(b.Or(advances...), b.Min(b.Add(count, b.Int(1)), b.Int(last)), count)}
	with := func(s *smt.System) *smt.System {
		extended := *s
		extended.States = append(slices.Clone(s.States), counter)
		return &extended
	}
	return &task.Product{Whole: with(p.Whole), Cone: with(p.Cone), Monitor: p.Monitor, Atoms: p.Atoms, InitBad: smt.False,
		Bad: b.Or(p.Bad, b.And(b.Not(p.Whole.Blocked), advances[last]))}
}
