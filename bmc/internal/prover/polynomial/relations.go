package polynomial

import (
	"math/big"
	"math/bits"
	"slices"

	"sbtbmc/smt"
)

const (
	// The linear algebra is done modulo this prime, in machine words.
	prime = 1<<61 - 1
	// A relation with a larger factor than this is an accident of too few points.
	maxFactor    = 1 << 20
	maxMonomials = 200
)

func times(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return (high<<3 | low>>61 + low&prime) % prime
}

func residue(n *big.Int) uint64 { return new(big.Int).Mod(n, big.NewInt(prime)).Uint64() }

func inverse(x uint64) uint64 {
	if n := new(big.Int).ModInverse(new(big.Int).SetUint64(x), big.NewInt(prime)); n != nil {
		return n.Uint64()
	}
	return 0
}

// fraction returns the small fraction with a given residue, if there is one.
func fraction(x uint64) (smt.Number, bool) {
	remainder, next, before, factor := int64(prime), int64(x), int64(0), int64(1)
	for next > maxFactor {
		quotient := remainder / next
		remainder, next, before, factor = next, remainder-quotient*next, factor, before-quotient*factor
	}
	return smt.N(next).Over(smt.N(factor)), max(factor, -factor) <= maxFactor
}

// column is a monomial's value in each point, followed by a factor for each monomial so far. The
// factors say which sum of monomials the values have become.
type column struct {
	values []uint64
	pivot  int
}

// Relations returns equalities of up to some degree that all the points satisfy. None is a multiple
// of a simpler one (the method is Buchberger and Möller's). They are guesses, and need a proof.
func Relations(b *smt.Builder, variables []*smt.Term, points [][]smt.Number, degree int) (relations []*smt.Term) {
	residues := make([][]uint64, len(variables))
	for _, point := range points {
		for i, value := range point {
			r := value.Rat()
			residues[i] = append(residues[i], times(residue(r.Num()), inverse(residue(r.Denom()))))
		}
	}
	limit := min(maxMonomials, len(points)*2/3)
	var monomials, leading [][]int // as sorted positions in variables; the first are independent
	var basis []column
	for pending := [][]int{nil}; len(pending) > 0 && len(monomials) < limit; pending = pending[1:] {
		m := pending[0]
		if slices.ContainsFunc(leading, func(divisor []int) bool { return divides(divisor, m) }) {
			continue
		}
		values := append(slices.Repeat([]uint64{1}, len(points)), make([]uint64, limit)...)
		for _, i := range m {
			for p, value := range residues[i] {
				values[p] = times(values[p], value)
			}
		}
		values[len(points)+len(monomials)] = 1
		if pivot := reduce(values, basis); pivot < len(points) {
			monomials, basis = append(monomials, m), append(basis, scaled(values, pivot))
			for i := range variables {
				if len(m) < degree && (m == nil || i >= m[len(m)-1]) {
					pending = append(pending, append(slices.Clone(m), i))
				}
			}
			continue
		}
		leading = append(leading, m)
		if relation := equality(b, variables, append(slices.Clone(monomials), m), values[len(points):]); relation != nil {
			relations = append(relations, relation)
		}
	}
	return relations
}

func divides(divisor, m []int) bool {
	for _, i := range m {
		if len(divisor) > 0 && divisor[0] == i {
			divisor = divisor[1:]
		}
	}
	return len(divisor) == 0
}

// reduce clears the pivots of the basis out of a column, and returns its first entry that is not 0.
func reduce(values []uint64, basis []column) int {
	for _, c := range basis {
		if factor := values[c.pivot]; factor != 0 {
			for i, value := range c.values {
				values[i] = (values[i] + times(prime-factor, value)) % prime
			}
		}
	}
	return slices.IndexFunc(values, func(value uint64) bool { return value != 0 })
}

func scaled(values []uint64, pivot int) column {
	by := inverse(values[pivot])
	for i := range values {
		values[i] = times(values[i], by)
	}
	return column{values, pivot}
}

// equality says that a sum of monomials is 0, with whole and positive factors on both sides. It is
// nil for a product that only lists the few values that one variable has had.
func equality(b *smt.Builder, variables []*smt.Term, monomials [][]int, residues []uint64) *smt.Term {
	factors, scale := make([]smt.Number, len(monomials)), smt.N(1)
	used := map[int]bool{}
	for i, m := range monomials {
		var small bool
		if factors[i], small = fraction(residues[i]); !small {
			return nil
		}
		scale = scale.Mul(factors[i].Mul(scale).Denominator())
		for _, v := range m {
			if residues[i] != 0 {
				used[v] = true
			}
		}
	}
	if len(used) == 1 && len(monomials[len(monomials)-1]) > 1 || scale.Cmp(smt.N(maxFactor)) > 0 {
		return nil
	}
	var sides [2][]*smt.Term
	for i, m := range monomials {
		var terms []*smt.Term
		for _, v := range m {
			terms = append(terms, variables[v])
		}
		if sign := factors[i].Sign(); sign != 0 {
			sides[(1-sign)/2] = append(sides[(1-sign)/2], b.Mul(b.Const(smt.Int, factors[i].Mul(scale).Abs()), Monomial(b, terms)))
		}
	}
	return b.Eq(b.Add(sides[0]...), b.Add(sides[1]...))
}
