package bmc

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"sbtbmc/internal/tabulate"
	"sbtbmc/sbt"
)

const (
	// A check with gaps in the tables gets this long in the first round, and more in each later one.
	firstShare = 250 * time.Millisecond
	// Once the tables can grow only by the runs that checks find, this many more rounds are tried.
	maxStuckRounds = 8
	// Coverage, findings and shortest runs want complete tables, and get this many rounds although
	// the verdicts are in.
	thoroughRounds = 5
)

// rounds is a check of a model with networks. It alternates between extending their tables and
// checking with those, until the tables are complete or the verdicts do not depend on their gaps.
//
// With any answer allowed in a gap, the system has every run of the model and more. So a proof
// stands, and a run counts if it still shows something once the gaps have their true answers.
type rounds struct {
	options Options
	began   time.Time
	tables  *tabulate.Tables
	best    *Report
}

func checkNetworks(ctx context.Context, model *sbt.Model, options Options) (*Report, error) {
	r := &rounds{options: options, began: time.Now()}
	var err error
	if r.tables, err = tabulate.New(ctx, model, options.Memory/2); err != nil {
		return newChecker(model, options).unchecked(ending(ctx)), nil //nolint:nilerr // The report says that ctx ended.
	}
	defer r.tables.Close()
	if err = r.run(ctx); errors.Is(err, ErrAssumptions) {
		return nil, err
	}
	if r.best == nil {
		r.best = newChecker(model, options).unchecked(ending(ctx))
	}
	r.explainUnknown(ctx)
	r.best.Findings = append(r.closeCalls(model), r.best.Findings...)
	return r.best, err
}

func (r *rounds) run(ctx context.Context) (err error) {
	share, stuckRounds := firstShare, 0
	for round := 1; stuckRounds < maxStuckRounds; round++ {
		if r.options.Progress != nil {
			r.options.Progress(Progress{Activity: "evaluating the networks"})
		}
		began := time.Now()
		if r.tables.Extend(ctx); ctx.Err() != nil {
			return nil //nolint:nilerr // running out of time leaves a report with unknowns, and is no error
		}
		model, exact := r.tables.Model(round > 1)
		stuck, c := r.tables.Stuck() != nil, newChecker(model, r.options)
		if r.tables.Complete() || exact && stuck {
			return r.check(ctx, c)
		}
		if c.options.Specs = r.open(); !exact {
			c.guide, c.round = r.tables.Guide(), round
		}
		share = max(share, 2*time.Since(began)) // the tables' allowance is work, which a busy machine stretches
		limited, cancel := context.WithTimeout(ctx, share)
		err = r.check(limited, c)
		cut := limited.Err() != nil
		if cancel(); c.failure() != nil || errors.Is(err, ErrAssumptions) {
			return err
		}
		if r.settled(!stuck && round < thoroughRounds) {
			return nil
		}
		if news := !exact && r.tables.Learn(ctx, c.guide); stuck && !news && !cut && round > 1 {
			return err
		}
		if stuck {
			stuckRounds++
		}
		if cut && stuck {
			share *= 4
		} else if cut {
			share *= 2
		}
	}
	return err
}

func (r *rounds) settled(thoroughly bool) bool {
	return !slices.ContainsFunc(r.results(), func(result *Result) bool {
		return result.Verdict == Unknown || thoroughly && (result.MaybeLonger || r.options.Coverage || r.options.Thorough)
	})
}

// check keeps the best result so far for each specification.
func (r *rounds) check(ctx context.Context, c *checker) error {
	report, err := c.check(ctx)
	if report == nil || c.board == nil && r.best != nil { // cut short before the engines started
		return err
	}
	if c.guide != nil && c.board != nil {
		c.allowForGaps(report)
	}
	earlier := map[*sbt.Spec]*Result{}
	for _, result := range r.results() {
		earlier[result.Spec] = result
	}
	before := r.best
	r.best = report
	for _, result := range r.results() {
		old := earlier[result.Spec]
		switch result.Time += c.began.Sub(r.began); {
		case old == nil:
			continue
		case old.Verdict != Unknown && (result.Verdict == Unknown || result.MaybeLonger && result.Depth >= old.Depth):
			continue
		case result.Verdict == Unknown:
			result.Depth = max(result.Depth, old.Depth)
		case old.Verdict != Unknown && !old.MaybeLonger:
			result.Time = old.Time
		}
		*old = *result
	}
	if before != nil {
		report.Safety, report.Specs = before.Safety, before.Specs
	}
	return err
}

// open lists the specifications that a check with gaps may still improve on. If there are none, it
// is the check's own selection.
func (r *rounds) open() (numbers []int) {
	for _, result := range r.results() {
		if result.Spec != nil && (result.Verdict == Unknown || result.MaybeLonger) {
			numbers = append(numbers, result.Spec.Number)
		}
	}
	if numbers == nil {
		return r.options.Specs
	}
	return numbers
}

func (r *rounds) results() (results []*Result) {
	if r.best == nil {
		return nil
	}
	for i := range r.best.Specs {
		results = append(results, &r.best.Specs[i])
	}
	return append(results, &r.best.Safety)
}

// explainUnknown says why the tables were left with gaps, if they were.
func (r *rounds) explainUnknown(ctx context.Context) {
	if r.tables.Complete() {
		return
	}
	why, advice := "not all the inputs of the networks could be listed", "narrow the domains that the networks' inputs depend on"
	cut, _ := whyEnded(context.DeadlineExceeded) // said of each round that used up its share
	if stuck := r.tables.Stuck(); stuck != nil {
		why, advice = why+", since "+stuck.Error(), advice+"; only a small exact network can be left to the solver"
	} else if ctx.Err() != nil {
		ended, remedy := whyEnded(ending(ctx))
		why, advice = ended+" before all the inputs of the networks were evaluated", strings.TrimPrefix(remedy+", or "+advice, ", or ")
	}
	for _, result := range r.results() {
		if result.Verdict == Unknown {
			reasons := slices.DeleteFunc(strings.Split(result.Reason, "; "), func(reason string) bool { return strings.HasPrefix(why, cut) && reason == cut })
			result.Time, result.Reason, result.Advice = time.Since(r.began), strings.Join(append([]string{why}, reasons...), "; "), advice
		}
	}
}
