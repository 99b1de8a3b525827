package invariant

import (
	"slices"

	"sbtbmc/smt"
)

// hull holds the linear equalities that all points so far satisfy (Karr's domain). Each row has a
// factor for each number, and last a constant; the sum is 0.
type hull [][]smt.Number

func newHull(values []smt.Number) hull {
	h := make(hull, len(values))
	for i, value := range values {
		h[i] = make([]smt.Number, len(values)+1)
		h[i][i], h[i][len(values)] = smt.N(1), value.Neg()
		normalise(h[i])
	}
	return h
}

// add returns the hull that also has a point: one broken equality is used up to mend the others.
func (h hull) add(values []smt.Number) hull {
	residues, pivot := make([]smt.Number, len(h)), -1
	for i, row := range h {
		residues[i] = row[len(values)]
		for j, value := range values {
			if !row[j].IsZero() {
				residues[i] = residues[i].Add(row[j].Mul(value))
			}
		}
		if pivot < 0 && !residues[i].IsZero() {
			pivot = i
		}
	}
	if pivot < 0 {
		return h
	}
	for i, row := range h {
		if i != pivot && !residues[i].IsZero() {
			for j := range row {
				row[j] = row[j].Mul(residues[pivot]).Sub(h[pivot][j].Mul(residues[i]))
			}
			normalise(row)
		}
	}
	return slices.Delete(h, pivot, pivot+1)
}

// normalise scales a row to integers with no common factor.
func normalise(row []smt.Number) {
	for i := range row {
		if scale := row[i].Denominator(); scale.Cmp(smt.N(1)) != 0 {
			for j := range row {
				row[j] = row[j].Mul(scale)
			}
		}
	}
	var divisor smt.Number
	for _, n := range row {
		divisor = divisor.GCD(n)
	}
	for i := range row {
		row[i], _ = row[i].QuoRem(divisor)
	}
}

// terms leaves out equalities with huge factors, which come from too few points.
func (h hull) terms(b *smt.Builder, numbers []*smt.Term) (equalities []*smt.Term) {
	const maxFactor = 1 << 20
	for _, row := range h {
		factors := row[:len(numbers)]
		if slices.ContainsFunc(factors, func(n smt.Number) bool { return n.Abs().Cmp(smt.N(maxFactor)) > 0 }) {
			continue
		}
		left, right := sides(b, factors, numbers)
		equalities = append(equalities, b.Eq(left, b.Sub(right, b.Const(smt.Int, row[len(numbers)]))))
	}
	return equalities
}

// sides splits a sum into left minus right, with positive factors, which reads better.
func sides(b *smt.Builder, factors []smt.Number, numbers []*smt.Term) (left, right *smt.Term) {
	var parts [2][]*smt.Term
	for i, factor := range factors {
		if sign := factor.Sign(); sign != 0 {
			parts[(1-sign)/2] = append(parts[(1-sign)/2], b.Mul(b.Const(smt.Int, factor.Abs()), numbers[i]))
		}
	}
	return b.Add(parts[0]...), b.Add(parts[1]...)
}
