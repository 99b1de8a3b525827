// Package smt has terms, transition systems and an SMT solver. It knows nothing of trees.
//
// Terms are typed, shared and simplified as they are built, so equal terms are one pointer and a
// term's size is the size of its graph. Every function is total (x/0 is 0, and an index is held
// to its table), which lets a transition system be a plain function from a state and inputs to
// the next state, with faults as a separate term. Each integer term carries an interval, which
// settles many comparisons at once and tells the BDD engine how many bits it needs.
//
// The solver is a child process that speaks incremental SMT-LIB 2, so it can be killed.
package smt

// Sort is the type of a term.
type Sort uint8

// The sorts.
const (
	Bool Sort = iota
	Int
	Real
)

func (s Sort) String() string { return [...]string{"Bool", "Int", "Real"}[s] }

// Op is the operator of a term.
type Op uint8

// The operators.
const (
	OpConst Op = iota
	OpVar
	OpNot
	OpAnd // two or more arguments, as for OpOr and OpAdd
	OpOr
	OpIte
	OpEq
	OpLe
	OpIn // the integer Args[0] is in Set
	OpAdd
	OpMul // a constant factor comes first
	OpDiv // truncates toward zero
	OpMod // takes the sign of the dividend
	OpMin
	OpMax
	OpAbs
	OpClamp  // Args[0], held between Args[1] and Args[2]; the lower end prevails
	OpSelect // Args[1+i], where i is Args[0] held to the table
	OpToReal
	OpRealDiv
	OpFloor
)

// Term is an immutable node of a term graph. Terms come from a Builder.
type Term struct {
	Op   Op
	Sort Sort
	// hasRealVar is set if a real variable occurs in the term.
	hasRealVar bool
	// ID is unique among the terms of a builder and its ancestors, and above those of Args.
	ID int32
	// height counts the terms on the longest way down from this one.
	height int32
	Args   []*Term
	// Range holds every value of an integer term, provided each variable is within its own.
	// It is [0, 1] for a Boolean and unbounded for a real.
	Range Interval
	Value Number // OpConst; a Boolean is 0 or 1
	Set   Set    // OpIn
	Name  string // OpVar
}

// The Boolean constants, which all builders share.
var (
	False = &Term{ID: 0}
	True  = &Term{ID: 1, Value: Number{small: 1}, Range: Interval{1, 1}}
)

// Truth returns True or False.
func Truth(b bool) *Term {
	if b {
		return True
	}
	return False
}

// IsConst reports whether t is a constant.
func (t *Term) IsConst() bool { return t.Op == OpConst }

// Walk calls visit once for each term under the roots, arguments first.
func Walk(visit func(*Term), roots ...*Term) {
	w := walker{visit: visit}
	for _, root := range roots {
		w.walk(root)
	}
}

type walker struct {
	visit func(*Term)
	seen  []uint64
}

func (w *walker) walk(t *Term) {
	word, bit := int(t.ID/64), uint64(1)<<(t.ID%64)
	if word >= len(w.seen) {
		w.seen = append(w.seen, make([]uint64, word+1-len(w.seen))...)
	}
	if w.seen[word]&bit == 0 {
		w.seen[word] |= bit
		for _, arg := range t.Args {
			w.walk(arg)
		}
		w.visit(t)
	}
}

// Variables lists the variables under the roots, in the order they are met.
func Variables(roots ...*Term) (variables []*Term) {
	Walk(func(t *Term) {
		if t.Op == OpVar {
			variables = append(variables, t)
		}
	}, roots...)
	return variables
}
