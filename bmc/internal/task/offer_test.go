package task_test

import (
	"testing"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/smt"
)

func TestAnOfferIsAlwaysReportedAndSaysWhetherItIsShortest(t *testing.T) {
	for name, c := range map[string]struct {
		then        func(*task.Problem, *task.Goal)
		ticks       int
		maybeLonger bool
	}{
		"nothing":         {func(*task.Problem, *task.Goal) {}, 9, true},
		"a shorter offer": {func(p *task.Problem, g *task.Goal) { p.Offer(g, 7, func() *task.Run { return &task.Run{} }) }, 7, true},
		"a longer offer":  {func(p *task.Problem, g *task.Goal) { p.Offer(g, 10, func() *task.Run { return &task.Run{} }) }, 9, true},
		"a shortest run":  {func(p *task.Problem, g *task.Goal) { p.Found(g, 4, func() *task.Run { return &task.Run{} }) }, 4, false},
		"7 clean ticks":   {func(p *task.Problem, g *task.Goal) { p.Clean(g, 7) }, 9, true},
		"8 clean ticks":   {func(p *task.Problem, g *task.Goal) { p.Clean(g, 8) }, 9, false},
		"a wrong proof":   {func(p *task.Problem, g *task.Goal) { p.Prove(g, 0, &task.Proof{}) }, 9, true},
	} {
		b := tasktest.New(t)
		g := b.Reaching(smt.True)
		problem, _ := b.Pose(g)
		problem.Offer(g, 9, func() *task.Run { return &task.Run{} })
		c.then(problem, g)
		problem.AcceptOffers()
		if s := problem.Status(g); s.Outcome != task.Found || s.Run == nil || s.Depth != c.ticks || s.MaybeLonger != c.maybeLonger {
			t.Errorf("after %s: %+v", name, s)
		}
	}
}
