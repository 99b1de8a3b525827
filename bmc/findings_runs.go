package bmc

import (
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
)

// endlessTicks finds the loops that can go round for ever within one tick.
func endlessTicks(q *inquiry) func() []Finding {
	var loops []sbt.EncodedLoop
	var goals []*task.Goal
	var x temporal.Factory // with no clock, since these runs end no more ticks
	for _, loop := range q.encoding.Loops() {
		if loop.Node != nil && !loop.Stmt.Ends {
			spins := x.Junction(temporal.And, x.Globally(x.Atom(q.assumed.whileKept(loop.Lasts))), x.Globally(x.Finally(x.Atom(loop.GoesRound))))
			loops, goals = append(loops, loop), append(goals, q.pose(x.Finally(spins), true))
		}
	}
	return func() (findings []Finding) {
		for i, loop := range loops {
			switch trace := q.run(goals[i]); {
			case trace == nil || trace.Spins == 0:
			case q.breaksBySpinning(trace, loop.Node):
				q.missed = true // another run may keep the assumptions
			default:
				findings = append(findings, endless(q.encoding, loop.Node, trace))
			}
		}
		return findings
	}
}

// endless describes a loop by what happens in the rounds that a run repeats.
func endless(encoding *sbt.Encoding, loop *sbt.Node, trace *sbt.Trace) Finding {
	tick := trace.Ticks[len(trace.Ticks)-1]
	events := tick.Events
	if before := len(tick.Rounds) - 1 - trace.Spins; before >= 0 {
		events = events[tick.Rounds[before]:]
	}
	var decisive sbt.Event // the last answer of a leaf
	var action *sbt.Node   // one that could have answered running
	for _, e := range events {
		if e.Kind == sbt.Returned && len(e.Node.Children) == 0 && e.Status != sbt.Skipped && e.Status != sbt.Running && !isConstant(e.Node) {
			if decisive = e; mayRun(encoding, e.Node) {
				action = e.Node
			}
		}
	}
	var while, kin string
	if decisive.Node != nil {
		doing := map[sbt.Status]string{sbt.Success: "succeeding", sbt.Failure: "failing"}[decisive.Status]
		while, kin = fmt.Sprintf(", while %s keeps %s", called(decisive.Node), doing), "<"+decisive.Node.Leaf+">"
	}
	if action != nil {
		// Whether actions can do that is one question, however many loops it concerns.
		if kin = "actions"; action == decisive.Node {
			while += " without first answering RUNNING"
		} else {
			while += " and " + called(action) + " finishes at once"
		}
	}
	f := finding("endless-tick", loop, "%s can go round for ever within one tick%s. Meanwhile no other node is ticked and the tree cannot be halted. "+
		"Give it a limit, or let something in it answer RUNNING in every round", called(loop), while)
	f.Trace, f.kin = trace, kin
	return f
}

// alarms finds the runs that meet an AlarmStmt.
func alarms(q *inquiry) func() []Finding {
	alarms := q.encoding.Alarms()
	goals := make([]*task.Goal, len(alarms))
	for i, alarm := range alarms {
		goals[i] = q.whether(alarm.Met, true)
	}
	return func() (findings []Finding) {
		for i, alarm := range alarms {
			trace := q.run(goals[i])
			if trace != nil && slices.ContainsFunc(trace.Ticks[len(trace.Ticks)-1].Alarms, func(met sbt.Alarm) bool { return met.Stmt == alarm.Stmt }) {
				f := finding(alarm.Stmt.Rule, alarm.Node, "%s", alarm.Stmt.Message)
				f.Trace = trace
				findings = append(findings, f)
			}
		}
		return findings
	}
}
