package monitor

import (
	"maps"
	"math/big"
	"slices"

	"sbtbmc/sbt"
)

// subject is an expression that conditions compare with constants, or a Boolean one that is not
// looked into. Subjects count as independent, and may have any value of their type.
type subject struct {
	kind      sbt.Type
	constants []sbt.Value
	trial     sbt.Value
}

// group is some conditions that are linked by their subjects.
type group struct {
	conditions []int
	subjects   map[int]*subject // by shape
	size       int
}

// possibleLetters leaves out combinations such as x = 1 and x = 2, which no continuation has.
func (b *builder) possibleLetters(members int) []uint32 {
	var groups []*group
	subjects := map[int]*subject{}
	for i, condition := range b.conditions {
		own := &group{conditions: []int{i}, subjects: map[int]*subject{}}
		b.collect(condition, own, subjects)
		groups = append(slices.DeleteFunc(groups, own.absorb), own)
	}
	letters := []uint32{0}
	for _, g := range groups {
		var combined []uint32
		for _, part := range b.lettersOf(g, members) {
			for _, letter := range letters {
				combined = append(combined, letter|part)
			}
		}
		letters = combined
	}
	slices.Sort(letters)
	return letters
}

func (g *group) absorb(other *group) bool {
	for shape := range other.subjects {
		if g.subjects[shape] != nil {
			maps.Copy(g.subjects, other.subjects)
			g.conditions, g.size = append(g.conditions, other.conditions...), g.size+other.size
			return true
		}
	}
	return false
}

func connective(e *sbt.Expr) bool {
	return sbt.OpNot <= e.Op && e.Op <= sbt.OpIf || (e.Op == sbt.OpEq || e.Op == sbt.OpNeq) && e.Args[0].Type == sbt.Bool
}

// subjectOf returns the subject of a test, and the constant that it is compared with, if any.
func subjectOf(test *sbt.Expr) (subject, constant *sbt.Expr) {
	for i := 0; i < 2 && sbt.OpEq <= test.Op && test.Op <= sbt.OpGte; i++ {
		if test.Args[i].Op == sbt.OpConst {
			return test.Args[1-i], test.Args[i]
		}
	}
	return test, nil
}

func (b *builder) collect(e *sbt.Expr, g *group, subjects map[int]*subject) {
	b.spend(1)
	if g.size++; connective(e) || e.Op == sbt.OpConst {
		for _, arg := range e.Args {
			b.collect(arg, g, subjects)
		}
		return
	}
	tested, constant := subjectOf(e)
	shape := b.shapes.of(tested)
	if subjects[shape] == nil {
		subjects[shape] = &subject{kind: tested.Type}
	}
	s := subjects[shape]
	if g.subjects[shape] = s; constant != nil && !slices.ContainsFunc(s.constants, constant.Value.Equal) {
		s.constants = append(s.constants, constant.Value)
	}
}

// trials has a value from each set of values that the constants tell apart.
func (s *subject) trials(members int) (values []sbt.Value) {
	switch {
	case s.kind == sbt.Bool:
		return []sbt.Value{sbt.BoolValue(false), sbt.BoolValue(true)}
	case s.kind == sbt.Enum && len(s.constants) < members:
		return append(s.constants, sbt.EnumValue("\x00"))
	case s.kind == sbt.Enum:
		return s.constants
	}
	add := func(x *big.Rat) {
		if s.kind == sbt.Real || x.IsInt() {
			values = append(values, sbt.RealValue(x))
		}
	}
	slices.SortFunc(s.constants, sbt.Value.Compare)
	for i, constant := range s.constants {
		x := constant.Rat()
		floor := new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom()))
		if add(x); i == 0 {
			add(new(big.Rat).Sub(floor, big.NewRat(1, 1)))
		} else if s.kind == sbt.Real {
			add(x.Quo(x.Add(x, s.constants[i-1].Rat()), big.NewRat(2, 1)))
		}
		add(floor.Add(floor, big.NewRat(1, 1)))
	}
	return values
}

// lettersOf tries all the trials of a group's subjects. If those are too many, anything may occur.
func (b *builder) lettersOf(g *group, members int) (letters []uint32) {
	const maxTrialWork = 200_000
	subjects, count := slices.Collect(maps.Values(g.subjects)), 1
	trials := make([][]sbt.Value, len(subjects))
	for i, s := range subjects {
		trials[i] = s.trials(members)
		count = min(count*len(trials[i]), maxTrialWork)
	}
	tried := count < maxTrialWork/g.size
	if !tried {
		count = 1 << len(g.conditions)
	}
	for combination := range count {
		for i, rest := 0, combination; i < len(subjects) && tried; i++ {
			subjects[i].trial, rest = trials[i][rest%len(trials[i])], rest/len(trials[i])
		}
		letter := uint32(0)
		for i, condition := range g.conditions {
			if tried && b.try(b.conditions[condition], g).Value.Bool() || !tried && combination>>i&1 != 0 {
				letter |= 1 << condition
			}
		}
		letters = append(letters, letter)
	}
	slices.Sort(letters)
	return slices.Compact(letters)
}

// try returns the value of a condition, as a constant, given the trial values of its subjects.
func (b *builder) try(e *sbt.Expr, g *group) *sbt.Expr {
	if e.Op == sbt.OpConst {
		return e
	}
	tried := &sbt.Expr{Op: e.Op, Args: slices.Clone(e.Args)}
	if connective(e) {
		for i, arg := range e.Args {
			tried.Args[i] = b.try(arg, g)
		}
	} else {
		tested, constant := subjectOf(e)
		value := g.subjects[b.shapes.of(tested)].trial
		if constant == nil {
			return &sbt.Expr{Value: value}
		}
		tried.Args[slices.Index(e.Args, tested)] = &sbt.Expr{Type: value.Type(), Value: value}
	}
	value, _ := tried.Constant() // a comparison of constants has no fault
	return &sbt.Expr{Value: value}
}
