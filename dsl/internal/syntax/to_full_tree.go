package syntax

import (
	"fmt"
	"strconv"
	"strings"

	"sbtbmc/sbt"
)

func (w *expansion) leavesAndTrees() {
	for _, keyword := range []string{"check", "environment_check", "action"} {
		w.block(keyword+"s", func() {
			for _, l := range w.file.Leaves {
				if l.Keyword == keyword && w.kept[l] == "" {
					w.leaf(l)
				}
			}
		})
	}
	w.block("sub_trees", func() {
		for _, s := range w.file.SubTrees {
			w.item(s.Name.Pos)
			w.block("sub_tree", func() { w.line(s.Name.Text); w.node(s.Root) })
		}
	})
	w.block("tree", func() { w.node(w.file.Root) })
}

func texts(names []Name) (list []string) {
	for _, name := range names {
		list = append(list, name.Text)
	}
	return list
}

func (w *expansion) leaf(l *Leaf) {
	var names, parameters []string
	for _, p := range l.Parameters {
		names, parameters = append(names, p.Name.Text), append(parameters, p.Name.Text+" := "+p.Type.String())
	}
	reads, writes := texts(l.Reads), texts(l.Writes)
	if l.Short {
		reads, writes = w.accesses(l)
	}
	list := func(keyword string, items []string) { w.linef("%s {%s}", keyword, strings.Join(items, ", ")) }
	w.item(l.Name.Pos)
	w.linef("%s { %s", l.Keyword, l.Name.Text)
	list("arguments", parameters)
	w.within(func() {
		if l.Condition != nil {
			list("read_variables", reads)
			w.linef("condition {%s}", w.prefix(l.Condition))
			return
		}
		list("local_variables", texts(l.Locals))
		list("read_variables", reads)
		list("write_variables", writes)
		w.block("initial_values", func() {
			for _, s := range l.Initial {
				w.statement(s, false, true)
			}
		})
		w.block("update", func() {
			for _, step := range l.Steps {
				w.step(step)
			}
		})
	}, names...)
	w.line("}")
}

func (w *expansion) step(step *Step) {
	statements := func() {
		for _, s := range step.Statements {
			if s.Feed() != nil && step.Kind == sbt.Set {
				w.monitorStatement(s)
			} else {
				w.statement(s, s.Instant, false)
			}
		}
	}
	switch step.Kind {
	case sbt.Return:
		if step.Name.Pos != fileStart {
			w.item(step.Name.Pos)
		}
		w.block("return_statement", func() {
			for _, o := range step.Outcomes {
				if o.When != nil {
					w.linef("case {%s}", w.prefix(o.When))
				}
				w.linef("result {%s}", o.Status)
			}
		})
	case sbt.WriteEnvironment:
		w.block("write_environment", func() { w.line(step.Name.Text); statements() })
	case sbt.ReadEnvironment:
		w.block("read_environment", func() {
			if w.line(step.Name.Text); step.FlagIndex != nil {
				w.linef("condition_variable {(%s, %s)}", step.Flag.Text, w.prefix(step.FlagIndex))
			} else if step.Flag != nil {
				w.linef("condition_variable {%s}", step.Flag.Text)
			}
			w.linef("condition {%s%s}", map[bool]string{true: "non_determinism, "}[step.MayFail], w.prefix(step.Condition))
			statements()
		})
	default:
		statements()
	}
}

func (w *expansion) node(n *Node) {
	w.item(n.Name.Pos)
	children := func() {
		for _, child := range n.Children {
			w.node(child)
		}
	}
	switch {
	case n.Insert:
		w.linef("insert {%s}", n.Name.Text)
	case n.Control == nil && n.Leaf.Text != n.Name.Text:
		w.linef("%s : %s {%s}", n.Name.Text, n.Leaf.Text, w.spelled(func() { w.list(n.Arguments) }))
	case n.Control == nil:
		w.linef("%s {%s}", n.Name.Text, w.spelled(func() { w.list(n.Arguments) }))
	case n.Control.Kind < sbt.Inverter:
		kind := strings.Replace(n.Control.Kind.String(), " ", " policy ", 1) + map[bool]string{true: " with_partial_memory"}[n.Control.Memory]
		w.block("composite", func() { w.block(n.Name.Text+" "+kind+" children", children) })
	case w.decorator(n) == "":
		w.note(n.Name.Pos, "BehaVerify lacks this %s", n.Control.Kind)
		w.block(fmt.Sprintf("%s(%s) %s", n.Control.Kind, w.prefix(n.Count), n.Name.Text), children)
	default:
		w.block("decorator", func() { w.block(n.Name.Text+" "+w.decorator(n)+" child", children) })
	}
}

// decorator is the kind of a node as the full grammar has it, or empty if that has none.
func (w *expansion) decorator(n *Node) string {
	c := n.Control
	switch times := max(c.Times, w.facts.Counts[n.Name.Pos]); {
	case c.Kind == sbt.Inverter:
		return "inverter"
	case c.Kind == sbt.Remap:
		return fmt.Sprintf("X_is_Y X %s Y %s", c.From, c.To)
	case c.Kind == sbt.Repeat && times > 0:
		return "repeat " + strconv.Itoa(times)
	case c.Kind != sbt.OneShot:
		return ""
	case c.OnSuccess && c.OnFailure:
		return "one_shot success_failure"
	}
	return "one_shot " + map[bool]string{true: "success_only", false: "failure_only"}[c.OnSuccess]
}
