package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// survey is what earlier attempts to encode an XML tree have found able to change.
//
// A library's nodes provide for much that a given tree never does, such as counting skipped
// children. So the first attempt takes every variable and stored status for a constant and every
// loop for one that never goes round, and notes where the programs say otherwise. An attempt that
// has nothing to add has shown, by induction on the steps, that it took nothing for granted.
type survey struct {
	grew      bool
	variables []bool             // by Variable.Index
	statuses  [][statusBits]bool // by Node.Index
	driver    *call

	haltCanWait []bool // by Node.Index
}

func newSurvey(m *model.Model) *survey {
	return &survey{variables: make([]bool, len(m.Variables)), statuses: make([][statusBits]bool, len(m.Nodes)),
		driver: &call{}, haltCanWait: haltsThatCanWait(m)}
}

func (s *survey) mark(varies *bool) {
	s.grew, *varies = s.grew || !*varies, true
}

// resumePoint is a loop or a call in which a step may end.
type resumePoint struct {
	live   bool
	ranges map[*model.Variable]smt.Interval // of the temporaries there
}

// cover makes a resume point keep the values of a temporary. A range that goes on growing becomes
// the whole domain.
func (s *survey) cover(point *resumePoint, v *model.Variable, values, domain smt.Interval) {
	if values = values.Meet(domain); values.Lo > values.Hi {
		values = domain // a fault, so any range will do
	}
	kept, known := point.ranges[v]
	if known && kept.Covers(values) {
		return
	} else if known {
		if values = values.Hull(kept); !(smt.Interval{Hi: int64(model.Skipped)}).Covers(values) && kept.Lo < kept.Hi {
			values = domain
		}
	}
	if point.ranges == nil {
		point.ranges = map[*model.Variable]smt.Interval{}
	}
	point.ranges[v], s.grew = values, true
}

// call is one copy of a program, known by the statements that lead to it.
type call struct {
	point      resumePoint
	callees    map[callKey]*call
	loops      map[*model.Stmt]*resumePoint
	resumable  map[*model.Stmt]bool        // the statements around the live points
	live       map[*model.Stmt]temporaries // see liveAt; nil until it is needed
	wasRunning model.Variable              // a temporary of the caller, during a Halt
}

// wasRunning is a name that no definition can give a temporary.
const wasRunning = "was#running"

type callKey struct {
	stmt *model.Stmt
	node *model.Node
	// sweep tells the two halts of the root in a HaltTreeStmt apart.
	sweep bool
}

func (c *call) callee(key callKey) *call {
	if c.callees == nil {
		c.callees = map[callKey]*call{}
	}
	if c.callees[key] == nil {
		c.callees[key] = &call{wasRunning: model.Variable{Name: wasRunning, Kind: model.Temporary, Type: model.Bool}}
	}
	return c.callees[key]
}

func (c *call) loop(s *model.Stmt) *resumePoint {
	if c.loops == nil {
		c.loops = map[*model.Stmt]*resumePoint{}
	}
	if c.loops[s] == nil {
		c.loops[s] = &resumePoint{}
	}
	return c.loops[s]
}

func (c *call) allowResuming(s *model.Stmt) {
	if c.resumable == nil {
		c.resumable = map[*model.Stmt]bool{}
	}
	c.resumable[s] = true
}

// surveyUnticked looks at the subtrees that an attempt did not reach, if there will be another.
// Otherwise each level of a deep tree could take an attempt of its own.
func (r *encoder) surveyUnticked() {
	for _, n := range r.Model.Nodes {
		if r.survey.grew && !r.ticked[n.Index] {
			f := &frame{encoder: r, node: n.Parent, call: &call{}, entered: always.when(smt.False), here: smt.True}
			f.tickChild(&model.Stmt{Kind: model.TickStmt, Node: n, Variable: &model.Variable{Kind: model.Temporary}})
			f.leave()
		}
	}
}
