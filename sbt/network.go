package sbt

import (
	"sbtbmc/sbt/internal/encode"
	"sbtbmc/sbt/internal/model"
)

type (
	// Network is what defines a NEURAL variable.
	Network = model.Network
	// Inference is one evaluation of a network.
	Inference = model.Inference
	// Table is how an Encoding represents a network: by its answers for some of its inputs.
	Table = model.Table
	// Branch is a node of a Table's decision diagram.
	Branch = model.Branch
	// Span is an edge of a Table's decision diagram.
	Span = model.Span
	// Gaps says what an Encoding does where a Table has no answer.
	Gaps = model.Gaps
	// Call is a use of a network where its Table may have a gap that is not forbidden.
	Call = encode.Call
)

// What a gap in a Table is.
const (
	ForbiddenGaps = model.Forbidden // a fault
	FreeGaps      = model.Free      // any answer
	ProbedGaps    = model.Probed    // any answer, and a fault if Call.Probe is true
)

// Calls lists the calls encoded so far, each after those that it depends on.
func (e *Encoding) Calls() []*Call { return e.inner.Calls() }
