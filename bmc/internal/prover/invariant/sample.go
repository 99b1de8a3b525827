package invariant

import (
	"context"

	"sbtbmc/smt"
)

// sample takes bounds as they are from runs with small inputs. One that longer runs with larger
// inputs break is probably no bound at all, and is loosened before the solver is asked.
func (d *Discovery) sample(ctx context.Context) {
	var runs [][]Point
	hints, simulator := d.hints, d.simulator
	for i := 0; i < walks && ctx.Err() == nil; i++ {
		length := walkLength
		if i >= walks*2/3 {
			simulator.Scale, length = simulator.Scale*4, length*(i-walks*2/3+2)
		}
		first, _ := simulator.Next(nil)
		runs = append(runs, simulator.walk(first, length))
	}
	simulator.Scale = 1000
	d.templates = newTemplates(hints, d.cone, runs, d.level)
	for i, run := range runs {
		if ctx.Err() != nil {
			return
		} else if i < walks*2/3 {
			d.learn(run, nil)
		} else {
			d.learn(run, d.thresholds)
		}
	}
}

// learn reports whether the points weakened any candidate.
func (d *Discovery) learn(points []Point, thresholds []smt.Number) (news bool) {
	for _, point := range points {
		Load(&d.eval, d.cone, point)
		o := observation{point: point, numbers: d.numbersOf(point), forms: make([]smt.Number, len(d.forms)), truths: make([]bool, len(d.predicates))}
		for i, f := range d.forms {
			o.forms[i] = f.at(o.numbers)
		}
		for i, predicate := range d.predicates {
			o.truths[i] = d.eval.Holds(predicate)
		}
		for _, p := range d.partitions {
			news = p.add(d.templates, &d.eval, o) || news
		}
	}
	for _, p := range d.partitions {
		for _, c := range p.cells {
			c.settle(thresholds)
		}
	}
	return news
}

// follow learns from a state that the solver has found, and from a few walks that start there. A walk
// costs much less than a query, so there are more of them for as long as they tell something new.
func (d *Discovery) follow(point Point) {
	for walk := range maxFollowUps {
		if news := d.learn(d.simulator.walk(point, followUp<<min(walk, 2)), d.thresholds); !news && walk > 0 {
			return
		}
	}
}

// spread walks on from the latest point of each cell in turn, for as long as that tells something new.
// Runs from the start seldom get to some cells, and never with large values.
func (d *Discovery) spread(ctx context.Context, steps int) {
	const stroll, calmRounds = 8, 2
	for calm := 0; calm < calmRounds && d.level == PerModeCombination; calm++ {
		p := d.partitions[0]
		for i := 0; i < len(p.cells); i++ {
			if steps -= stroll; steps < 0 || ctx.Err() != nil {
				return
			} else if d.learn(d.simulator.walk(p.cells[i].latest, stroll), d.thresholds) {
				calm = -1
			}
		}
	}
}
