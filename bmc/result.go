package bmc

import (
	"io"
	"time"

	"sbtbmc/sbt"
)

// Verdict is the answer for one specification.
type Verdict string

// The verdicts. Holds means proved for all time.
const (
	Holds    Verdict = "holds"
	Violated Verdict = "violated"
	Unknown  Verdict = "unknown"
)

// Report holds the results for one model.
type Report struct {
	// Safety is the built-in specification: no run has a fault.
	Safety Result
	// Specs is in source order and has the specifications that Options.Specs selects.
	Specs []Result
	// Coverage is by Node.Index, and empty without Options.Coverage.
	Coverage []NodeCoverage
	// Findings are warnings, in the order of the tree. Each is certain.
	Findings []Finding
	// Unsettled names the rules that may have further findings: their questions were left open, for
	// want of time (see Options.Thorough) or since safety is not proved.
	Unsettled []string
	// Waived names the rules that left something out because the tree plainly means it.
	Waived []string
}

// Result is the verdict on one specification, with its evidence.
type Result struct {
	Spec    *sbt.Spec // nil for safety
	Verdict Verdict
	Engine  Engine // empty if no engine settled it
	// Depth is the length of a counterexample, the depth of a proof (the k of an induction, the
	// rounds of a search), or for Unknown the number of ticks known to be clean.
	Depth int
	Time  time.Duration // from the start of the check

	// A specification of kind Possible has its evidence the other way round: a Trace where it Holds,
	// and a Proof where it is Violated.
	//
	// Trace is the counterexample, replayed by the interpreter. Under assumptions, one that stops is
	// the beginning of an endless run that satisfies them, which was replayed too. Note says what it shows where
	// that is not plain, such as a CTL formula that no single run can refute.
	Trace *sbt.Trace
	Note  string
	// MaybeLonger marks a counterexample that is not known to be a shortest one.
	MaybeLonger bool
	// Recurrence proves that a Trace that Diverges does go on forever, where that needs a proof. Its
	// Invariant is a set of states that the run never leaves.
	Recurrence *Proof
	// Relevant lists the variables that the specification depends on, those it names first.
	Relevant []*sbt.Variable

	Proof *Proof // for Holds
	// Vacuous marks a specification that holds only because its premise never does.
	Vacuous bool

	// For Unknown: why, what to try next, the invariants that were established, and the state in
	// which induction failed, if it did.
	Reason      string
	Advice      string
	Established []string
	Obstacle    []Binding
}

// Binding is the value of a variable or an array cell, in the syntax of the language.
type Binding struct{ Name, Value string }

// Proof says why a specification holds. Formulas are in the syntax of the language.
type Proof struct {
	Method    string   // a phrase, such as "2-induction" or "search of all 196 reachable states"
	Invariant []string // the conjuncts of the supporting invariant
	Ranking   []string // a lexicographic ranking function, most significant part first
	Lemmas    []int    // the numbers of the specifications that the proof uses
	Choices   []string // in a Recurrence, the choices that depend on the state
	// Certificate writes an SMT-LIB script whose queries are all unsat. It is nil for a proof by
	// exhaustive search.
	Certificate func(io.Writer) error
}

// NodeCoverage says what a node can do.
type NodeCoverage struct {
	Node                            *sbt.Node
	Runs, Success, Running, Failure Reachability
}

// Reachability says whether something can happen on a fault-free run. It says never only of a model
// whose safety holds.
type Reachability struct {
	Decided bool
	// FirstTick counts from 1; it is 0 for never.
	FirstTick int
	// MaybeEarlier marks a FirstTick in which it can happen, but that is not known to be the first.
	MaybeEarlier bool
}
