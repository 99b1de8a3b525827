package invariant

import (
	"fmt"
	"slices"

	"sbtbmc/smt"
)

const (
	fewNumbers                        = 3
	maxOctagonNumbers                 = 14
	maxHullNumbers                    = 64
	maxStrideForms                    = 32
	maxExtendedNumbers, maxExtensions = 6, 12
	maxPartForms                      = 16
)

// form is a linear combination of the numbers, with integer factors.
type form struct {
	factors     []smt.Number
	used        []int // where the factors are not 0
	left, right *smt.Term
	integral    bool
}

func (f *form) at(values []smt.Number) (sum smt.Number) {
	for _, i := range f.used {
		sum = sum.Add(f.factors[i].Mul(values[i]))
	}
	return sum
}

func (f *form) isDifference() bool {
	return f.integral && len(f.used) == 2 && f.factors[f.used[0]].Add(f.factors[f.used[1]]).IsZero()
}

// templates are the shapes of the candidates. The first forms are the numbers themselves.
type templates struct {
	*Hints
	columns    []int // where each of the Numbers is in a point
	forms      []*form
	known      map[string]bool
	predicates []*smt.Term
	thresholds []smt.Number // sorted, and closed under negation
}

func newTemplates(h *Hints, s *smt.System, walks [][]Point, level Level) *templates {
	if level == MonitorStates {
		return &templates{Hints: &Hints{b: h.b}}
	}
	own := *h
	h, own.Numbers = &own, nil
	t := &templates{Hints: h, known: map[string]bool{}, predicates: slices.Clone(h.Conditions)}
	// Where a cell fixes every mode, or the modes would swamp the counters, they are no numbers.
	withoutModes := level == PerModeCombination || level == Global && h.Crowded()
	for i, state := range s.States {
		switch {
		case withoutModes && h.IsMode(state.Var):
		case state.Var.Sort == smt.Bool:
			t.predicates = append(t.predicates, state.Var)
		default:
			h.Numbers, t.columns = append(h.Numbers, state.Var), append(t.columns, i)
		}
	}
	n := len(h.Numbers)
	for i := range n {
		t.addPair(i, smt.N(1), i, smt.N(1))
	}
	for _, term := range h.Forms {
		factors := make([]smt.Number, n)
		for _, summand := range smt.AsLinear(term).Summands {
			v := summand.Term
			if v.Op == smt.OpToReal {
				v = v.Args[0]
			}
			if i := slices.Index(h.Numbers, v); i >= 0 {
				factors[i] = summand.Factor
			}
		}
		t.add(factors)
	}
	stated := len(t.forms)
	if t.addParts(); level <= PerMode && n <= maxExtendedNumbers {
		t.addExtensions(t.forms[:stated])
	}
	// The places of a tree are many cells, in which the equalities and the tree's own tests say nearly all.
	if n <= maxOctagonNumbers && (level != PerModeCombination || !h.Crowded()) {
		for i := range n {
			for j := range i {
				t.addPair(j, smt.N(1), i, smt.N(-1))
				// Sums mostly give bounds that nothing needs, which is costly where the cells are many.
				if level != PerModeCombination || n <= fewNumbers {
					t.addPair(j, smt.N(1), i, smt.N(1))
				}
			}
		}
		t.addStrides(walks)
	}
	t.setThresholds()
	return t
}

func (t *templates) addPair(i int, x smt.Number, j int, y smt.Number) {
	factors := make([]smt.Number, len(t.Numbers))
	factors[i], factors[j] = x, y
	t.add(factors)
}

func (t *templates) add(factors []smt.Number) {
	normalise(factors)
	f := &form{factors: factors, integral: true}
	for i, factor := range factors {
		if !factor.IsZero() {
			f.used, f.integral = append(f.used, i), f.integral && t.Numbers[i].Sort == smt.Int
		}
	}
	if len(f.used) == 0 {
		return
	}
	key, sign := "", smt.N(int64(factors[f.used[0]].Sign()))
	for _, i := range f.used {
		factors[i] = factors[i].Mul(sign)
		key += fmt.Sprint(i, "*", factors[i], " ")
	}
	if !t.known[key] {
		f.left, f.right = sides(t.b, factors, t.Numbers)
		t.known[key], t.forms = true, append(t.forms, f)
	}
}

// addParts adds the longer forms with one number left out. A guard often counts the move that it
// allows, and what then holds of every state is the guard without that move.
func (t *templates) addParts() {
	limit := len(t.forms) + maxPartForms
	for _, f := range t.forms {
		for _, i := range f.used {
			if len(f.used) > 3 && len(t.forms) < limit {
				factors := slices.Clone(f.factors)
				factors[i] = smt.Number{}
				t.add(factors)
			}
		}
	}
}

// addExtensions adds the forms of two numbers or more with one number more. A claim about a total
// is often inductive only with the part that is still under way.
func (t *templates) addExtensions(stated []*form) {
	limit := len(t.forms) + maxExtensions
	for _, f := range stated {
		for i := 0; i < len(t.Numbers) && len(f.used) > 1; i++ {
			for _, sign := range []int64{1, -1} {
				if f.factors[i].IsZero() && !t.IsMode(t.Numbers[i]) && len(t.forms) < limit {
					factors := slices.Clone(f.factors)
					factors[i] = smt.N(sign)
					t.add(factors)
				}
			}
		}
	}
}

// addStrides adds, for two numbers that often move together by the same amounts, the combination
// that such a move leaves unchanged.
func (t *templates) addStrides(walks [][]Point) {
	const often, longStride = 8, 10_000
	type stride struct {
		i, j   int
		di, dj string
	}
	counts, limit := map[stride]int{}, len(t.forms)+maxStrideForms
	for _, walk := range walks {
		for step := 1; step < len(walk); step++ {
			before, moves := t.numbersOf(walk[step-1]), t.numbersOf(walk[step])
			keys := make([]string, len(moves)) // empty for no move, or one too odd to come often
			for i := range moves {
				moves[i] = moves[i].Sub(before[i])
				if by := moves[i]; !by.IsZero() && by.Abs().Cmp(smt.N(longStride)) < 0 && by.Denominator().Cmp(smt.N(longStride)) <= 0 {
					keys[i] = by.String()
				}
				for j := range i {
					if key := (stride{i, j, keys[i], keys[j]}); key.di != "" && key.dj != "" {
						if counts[key]++; counts[key] == often*(1+len(walks)/8) && len(t.forms) < limit {
							t.addPair(i, moves[j], j, moves[i].Neg())
						}
					}
				}
			}
		}
	}
}

func (t *templates) numbersOf(p Point) []smt.Number {
	values := make([]smt.Number, len(t.columns))
	for i, column := range t.columns {
		values[i] = p[column]
	}
	return values
}
