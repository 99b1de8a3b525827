package temporal

import (
	"slices"

	"sbtbmc/smt"
)

// Sign returns a term that is true in some tick of every run, or tree of runs, that satisfies the
// formula. It is often enough to show that no tick is like that.
func (f *Formula) Sign(b *smt.Builder) *smt.Term {
	if !f.Eventually() || f.Universal {
		return smt.True
	}
	now := map[*Formula]*smt.Term{} // what a formula asks of the tick in which it holds
	for _, g := range slices.Backward(f.Right.parentsFirst()) {
		switch g.Op {
		case Atom:
			now[g] = g.Term
		case And:
			now[g] = b.And(now[g.Left], now[g.Right])
		case Or, Until, Since:
			now[g] = b.Or(now[g.Left], now[g.Right])
		case Release, Triggered:
			now[g] = now[g.Right]
		default:
			now[g] = smt.True
		}
	}
	return now[f.Right]
}
