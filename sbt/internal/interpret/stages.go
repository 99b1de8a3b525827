package interpret

import "sbtbmc/sbt/internal/model"

// stageNumbers gives each statement the k for which "x at k" is its result.
type stageNumbers struct {
	assignments map[*model.Assignment]int
	flags       map[*model.Step]int
}

func numberStages(m *model.Model) stageNumbers {
	numbers := stageNumbers{map[*model.Assignment]int{}, map[*model.Step]int{}}
	counts := make([]int, len(m.Variables))
	var last []*model.Assignment
	number := func(a *model.Assignment, now bool) {
		if now {
			counts[a.Variable.Index]++
			if numbers.assignments[a] = counts[a.Variable.Index]; m.Document != nil {
				numbers.assignments[a] = 1 // a tick that loops has only a start and an end
			}
		}
	}
	for _, a := range m.Environment {
		number(a, a.Instant)
	}
	for _, n := range m.Nodes {
		for _, step := range n.Steps {
			if step.Flag != nil {
				counts[step.Flag.Index]++
				numbers.flags[step] = counts[step.Flag.Index]
			}
			for _, a := range step.Assignments {
				delayed := step.Kind == model.WriteEnvironment && !a.Instant
				if number(a, !delayed); delayed {
					last = append(last, a)
				}
			}
		}
	}
	for _, a := range last {
		number(a, true)
	}
	for _, a := range m.Environment {
		number(a, !a.Instant)
	}
	return numbers
}
