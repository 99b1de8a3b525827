package python

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

// leaves writes a class for each definition, and returns each leaf's class by Node.Index. Uses of
// one definition get classes of their own only where their arguments change its code.
func (w *writer) leaves() []string {
	classes, written := make([]string, len(w.model.Nodes)), map[[2]string]string{}
	for _, n := range w.model.Nodes {
		if len(n.Children) > 0 {
			continue
		}
		body := &writer{model: w.model, classes: w.classes, attributes: w.attributes, locals: w.locals}
		body.Inside(indent, func() { body.leaf(n) })
		key := [2]string{n.Leaf, body.String()}
		if written[key] == "" {
			written[key] = w.classes.Name(code.UpperCamel(n.Leaf))
			w.Linef("\n\nclass %s(Leaf):%s", written[key], strings.TrimSuffix(body.String(), "\n"))
		}
		classes[n.Index] = written[key]
	}
	return classes
}

func (w *writer) leaf(n *sbt.Node) {
	namer, signature := code.NewNamer(leafNames), ""
	w.parameters = map[string]string{}
	for _, p := range code.Parameters(n) {
		w.parameters[p.Name] = namer.Name(p.Name)
		signature += fmt.Sprintf(", %s: %s", w.parameters[p.Name], typeNames[p.Value.Type()])
	}
	var held []*sbt.Variable
	for _, v := range w.locals[n] {
		if w.attributes[v.Index] = namer.Name(strings.TrimPrefix(v.Name, n.Name+".")); v.Kind != sbt.Defined {
			held = append(held, v)
		}
	}
	if w.annotations(held); signature != "" || held != nil {
		w.method("__init__(self, name: str, w: World"+signature+") -> None", "", func() {
			w.Linef("super().__init__(name, w)")
			for _, p := range code.Parameters(n) {
				w.Linef("self.%s = %[1]s", w.parameters[p.Name])
			}
			for _, v := range held {
				w.initialValue(v)
				w.declare("name + "+quote(strings.TrimPrefix(v.Name, n.Name)), v)
			}
		})
	}
	for _, v := range w.locals[n] {
		if v.Kind == sbt.Defined {
			w.definition(v, "self.world")
		}
	}
	w.method("update(self) -> Status", "self.world", func() {
		if n.Kind == sbt.Check {
			w.Linef("return Status.SUCCESS if %s else Status.FAILURE", w.expr(n.Condition))
			return
		}
		for _, step := range n.Steps {
			w.step(step)
		}
		w.Linef("return status")
	})
}

// tree builds the leaves in tree order, which initialises their locals in the model's order, and
// then each parent after its children. One flat statement a node keeps deep trees parsable.
func (w *writer) tree(classes []string) {
	namer := code.NewNamer(moduleNames + " w py_trees composites decorators common cast")
	names := code.Map(w.model.Nodes, func(n *sbt.Node) string { return namer.Name(strings.ToLower(n.Name)) })
	w.Linef("\n")
	w.block("def build_tree(w: World) -> Behaviour", func() {
		w.Linef("composites, decorators, common = py_trees.composites, py_trees.decorators, py_trees.common")
		for i, n := range w.model.Nodes {
			if classes[i] != "" {
				arguments := code.Map(code.Parameters(n), func(a sbt.Argument) string { return ", " + literal(a.Value) })
				w.Linef("%s = %s(%s, w%s)", names[i], classes[i], quote(n.Name), strings.Join(arguments, ""))
			}
		}
		for i, n := range slices.Backward(w.model.Nodes) {
			if classes[i] == "" {
				w.Linef("%s = %s", names[i], parent(n, strings.Join(code.Map(n.Children, func(c *sbt.Node) string { return names[c.Index] }), ", ")))
			}
		}
		w.Linef("return %s", names[0])
	})
}

func parent(n *sbt.Node, children string) string {
	name, memory := quote(n.Name), sbt.BoolValue(n.Memory)
	switch n.Kind {
	case sbt.Sequence, sbt.Selector:
		return fmt.Sprintf("composites.%s(%s, memory=%s, children=[%s])", code.UpperCamel(n.Kind.String()), name, memory, children)
	case sbt.ParallelAll:
		return fmt.Sprintf("composites.Parallel(%s, common.ParallelPolicy.SuccessOnAll(synchronise=%s), [%s])", name, memory, children)
	case sbt.ParallelOne:
		return fmt.Sprintf("composites.Parallel(%s, common.ParallelPolicy.SuccessOnOne(), [%s])", name, children)
	case sbt.Inverter:
		return fmt.Sprintf("decorators.Inverter(%s, %s)", name, children)
	case sbt.Repeat, sbt.Retry:
		return fmt.Sprintf("decorators.%s(%s, %s, %d)", code.UpperCamel(n.Kind.String()), name, children, n.Times)
	case sbt.Timeout:
		return fmt.Sprintf("TickTimeout(%s, %s, %d)", name, children, n.Times)
	case sbt.OneShot:
		policy := "common.OneShotPolicy.ON_COMPLETION"
		if !n.OnFailure {
			policy = "common.OneShotPolicy.ON_SUCCESSFUL_COMPLETION"
		} else if !n.OnSuccess {
			policy = "cast(common.OneShotPolicy, Latching.ON_FAILURE)"
		}
		return fmt.Sprintf("decorators.OneShot(%s, %s, %s)", name, children, policy)
	}
	if n.From == n.To {
		return fmt.Sprintf("decorators.PassThrough(%s, %s)", name, children)
	}
	return fmt.Sprintf("decorators.%sIs%s(%s, %s)", code.UpperCamel(n.From.String()), code.UpperCamel(n.To.String()), name, children)
}
